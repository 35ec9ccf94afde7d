"""A list of pages down the side of a window."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QListWidget, QListWidgetItem


class Sidebar(QListWidget):
    def __init__(self, pages: Iterable[tuple[QIcon, str]], width: int) -> None:
        super().__init__()
        self.setObjectName("sidebar")
        self.setAccessibleName("Pages")
        self.setIconSize(QSize(18, 18))
        self.setSpacing(1)
        self.setFixedWidth(width)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for icon, title in pages:
            QListWidgetItem(icon, f" {title}", self).setSizeHint(QSize(0, self.fontMetrics().height() + 18))
