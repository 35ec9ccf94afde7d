"""The first cell of a row of the tree: its code, its plain name, and the file and line of a loaded value."""

from math import ceil

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QTextCharFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTreeView

from qse_shadow.gui import theme
from qse_shadow.gui.tables.model import Index

TITLE, SOURCES = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_MARGIN = 3


class WrappedName(QStyledItemDelegate):
    """It takes as many lines as it needs."""

    def __init__(self, tree: QTreeView) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        size = self._document(index).size()
        return QSize(int(size.width()), ceil(size.height()))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        self._tree.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, option, painter, self._tree)
        painter.save()
        painter.translate(option.rect.topLeft())
        self._document(index).drawContents(painter)
        painter.restore()

    def _document(self, index: Index) -> QTextDocument:
        document = QTextDocument(documentMargin=_MARGIN, defaultFont=self._tree.font())
        cursor, name, muted = QTextCursor(document), QTextCharFormat(), QTextCharFormat()
        name.setFont(index.data(Qt.ItemDataRole.FontRole) or self._tree.font())
        name.setForeground(theme.color("text"))
        muted.setForeground(theme.color("muted"))
        cursor.insertText(index.data(), name)
        cursor.insertText(f"  {index.data(TITLE)}".rstrip(), muted)
        muted.setFontItalic(True)
        cursor.insertText("".join(f"\n{source}" for source in index.data(SOURCES)), muted)
        depth, above = 1, index.parent()
        while above.isValid():
            depth, above = depth + 1, above.parent()
        document.setTextWidth(max(self._tree.columnWidth(index.column()) - depth * self._tree.indentation(), 60))
        return document
