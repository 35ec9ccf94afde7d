"""Where the pages are shown."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QStackedWidget


class PageArea(QScrollArea):
    """A page fills it, and scrolls only on a screen too small for its least size, such as a laptop's at 200%."""

    def __init__(self) -> None:
        super().__init__()
        self.stack = QStackedWidget()
        self.stack.setMinimumSize(1, 1)  # or the largest page would decide for all
        self.setWidget(self.stack)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.stack.currentChanged.connect(self._fit)

    def _fit(self) -> None:
        # Qt's own resizing would give a page with wrapped text its preferred height rather than its least.
        if page := self.stack.currentWidget():
            self.stack.resize(self.viewport().size().expandedTo(page.minimumSizeHint()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._fit()
        return super().eventFilter(watched, event)
