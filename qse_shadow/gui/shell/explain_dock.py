"""The dock at the right that holds the explanation of an amount."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QFrame

from qse_shadow.gui.pages import Page
from qse_shadow.gui.session import Session
from qse_shadow.gui.widgets import EmptyState, hbox, label, tool_button

WIDTH = 420


class ExplainDock(QDockWidget):
    def __init__(self, session: Session) -> None:
        super().__init__("Explain")
        self._session = session
        self.panel: Page | None = None
        self.setObjectName("explain")
        self.setAllowedAreas(Qt.DockWidgetArea.RightDockWidgetArea)
        self.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self.setMinimumWidth(320)
        title = QFrame()
        title.setObjectName("dockTitle")
        close = tool_button("close", "Close (Ctrl+E)", self.hide)
        title.setLayout(hbox(label("Explain", "heading"), None, close, margins=(12, 3, 4, 3)))
        self.setTitleBarWidget(title)
        self.clear()

    def clear(self) -> None:
        self.panel = None
        hint = "Select an amount in Charges or Reconcile to see its formula, with your numbers in it."
        self._hold(EmptyState("Nothing selected", hint, icon="text-search"))

    def explain(self, subject: object) -> None:
        if self.panel is None:
            from qse_shadow.gui.explain import ExplainPanel

            self.panel = ExplainPanel(self._session)
            self._hold(self.panel)
        self.panel.reveal(subject=subject)
        self.show()

    def _hold(self, content: EmptyState | Page) -> None:
        previous = self.widget()
        self.setWidget(content)
        content.show()
        if previous:
            previous.deleteLater()
