"""The first cell of a row of the tree: its code, its plain name, and the file and line of a loaded value."""

from math import ceil

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QTextCharFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTreeView

from qse_shadow.gui import theme
from qse_shadow.gui.tables.model import Index

TITLE, SOURCES = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_MARGIN, _LEAST_WIDTH = 3, 40


class WrappedName(QStyledItemDelegate):
    """It takes as many lines as it needs."""

    def __init__(self, tree: QTreeView) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        name, sources = self._name(index).size(), self._sources(index)
        return QSize(int(name.width()), ceil(name.height() + (sources.size().height() - _MARGIN * 2 if sources else 0)))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        self._tree.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, option, painter, self._tree)
        _draw(painter, self._name(index), option.rect.left(), option.rect.top())

    def paint_sources(self, painter: QPainter, index: Index) -> None:
        """After the row's other cells, since they run on beneath the figures."""
        if sources := self._sources(index):
            cell = self._tree.visualRect(index)
            _draw(painter, sources, cell.left(), cell.bottom() + 1 - sources.size().height())

    def _name(self, index: Index) -> QTextDocument:
        document, name = self._document(index, self._tree.columnWidth(0)), _colored("text")
        name.setFont(index.data(Qt.ItemDataRole.FontRole) or self._tree.font())
        cursor = QTextCursor(document)
        cursor.insertText(index.data(), name)
        cursor.insertText(f"  {index.data(TITLE)}".rstrip(), _colored("muted"))
        return document

    def _sources(self, index: Index) -> QTextDocument | None:
        if not index.data(SOURCES):
            return None
        document, look = self._document(index, self._tree.viewport().width()), _colored("muted")
        look.setFontItalic(True)
        QTextCursor(document).insertText("\n".join(index.data(SOURCES)), look)
        return document

    def _document(self, index: Index, right: int) -> QTextDocument:
        depth, above = 1, index.parent()
        while above.isValid():
            depth, above = depth + 1, above.parent()
        width = max(right - depth * self._tree.indentation(), _LEAST_WIDTH)
        return QTextDocument(documentMargin=_MARGIN, defaultFont=self._tree.font(), textWidth=width)


def _colored(role: str) -> QTextCharFormat:
    look = QTextCharFormat()
    look.setForeground(theme.color(role))
    return look


def _draw(painter: QPainter, document: QTextDocument, x: float, y: float) -> None:
    painter.save()
    painter.translate(x, y)
    document.drawContents(painter)
    painter.restore()
