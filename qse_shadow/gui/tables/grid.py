"""The view of a table: how cells are painted, sized and selected."""

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from qse_shadow.gui import theme
from qse_shadow.gui.tables.columns import Badge, Column
from qse_shadow.gui.tables.model import FrameModel, Index, alignment
from qse_shadow.gui.tables.selection import CellSelection

_PADDING = 7
_WIDEST, _NARROWEST_STRETCH = 300, 110
_SAMPLE_ROWS = 24
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus


def paint_badge(painter: QPainter, area: QRect, badge: Badge) -> None:
    metrics = painter.fontMetrics()
    text = metrics.elidedText(badge.text, Qt.TextElideMode.ElideRight, area.width() - 10)
    pill = QRect(area.left(), area.top() + 3, metrics.horizontalAdvance(text) + 12, area.height() - 7)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.color(f"{badge.tone}_soft"))
    painter.drawRoundedRect(pill, 4, 4)
    painter.setPen(theme.color(badge.tone))
    painter.drawText(pill, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


class _CellPainter(QStyledItemDelegate):
    """Paints a cell in one call, where Qt's own delegate would ask the model about seven roles."""

    def __init__(self, grid: "TableView") -> None:
        super().__init__(grid)
        self._grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        grid, row, cell, state = self._grid, index.row(), option.rect, option.state
        column = grid.source.sheet.columns[index.column()]
        if state & _SELECTED or row == grid.painted_current_row:
            painter.fillRect(cell, theme.color("selection" if state & _SELECTED else "sunken"))
        painter.fillRect(cell.left(), cell.bottom(), cell.width(), 1, theme.color("grid"))
        if state & _FOCUSED:
            painter.fillRect(cell.left(), cell.bottom(), cell.width(), 1, theme.color("accent"))
        value, area = grid.source.value(row, column.key), cell.adjusted(_PADDING, 0, -_PADDING, 0)
        painter.setFont(grid.figures if column.numeric else grid.font())
        if column.badges and value in column.badges:
            paint_badge(painter, area, column.badges[value])
        elif text := column.text(value):
            painter.setPen(theme.color("muted" if text == column.blank else "text"))
            shown = painter.fontMetrics().elidedText(text.replace("\n", " "), Qt.TextElideMode.ElideRight, area.width())
            # Part of a number would read as another number.
            painter.drawText(area, alignment(column), "###" if column.numeric and shown != text else shown)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        column = self._grid.source.sheet.columns[index.column()]
        return QSize(self._grid.width_of(column, [self._grid.source.text(index.row(), column)]), 0)


class TableView(QTableView):
    copy_requested = Signal(bool)  # with headers?
    typed = Signal(str)

    def __init__(self, whole_rows: bool) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setTabKeyNavigation(False)
        self.source = FrameModel(self)
        self.figures = theme.figures_font()
        self.painted_current_row = -1
        self._chosen: dict[str, bool] = {}
        self._dragged: dict[str, int] = {}
        self._natural: dict[str, int] = {}
        self._fitting = False
        self.setModel(self.source)
        self.setItemDelegate(_CellPainter(self))
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        if whole_rows:
            self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setMinimumSectionSize(2 * _PADDING)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setResizeContentsPrecision(200)
        # A header asks, row by row, whether its whole column is selected. An empty selection of its own spares that.
        header.setSelectionModel(QItemSelectionModel(self.source, self))
        header.sectionPressed.disconnect()  # a click sorts; it does not select the column
        header.sectionEntered.disconnect()
        header.sectionResized.connect(self._note_drag)
        self.selectionModel().currentRowChanged.connect(lambda *_: self.viewport().update())

    def is_shown(self, column: Column) -> bool:
        return self._chosen.get(column.key, not column.hidden and column.key not in self.source.sheet.unused)

    def show_column(self, key: str, shown: bool) -> None:
        self._chosen[key] = shown
        self.fit_columns()

    def selection(self) -> CellSelection:
        ranges = self.selectionModel().selection()
        blocks = [ranges.at(position) for position in range(ranges.count())]
        spans: dict[str, list[slice]] = {}
        for position, column in enumerate(self.source.sheet.columns):
            chosen = [slice(b.top(), b.bottom() + 1) for b in blocks if b.left() <= position <= b.right()]
            if chosen and self.is_shown(column):
                spans[column.key] = chosen
        return CellSelection(self.source.sheet, self.source.rows, spans)

    def width_of(self, column: Column, texts: list[str]) -> int:
        metrics = QFontMetrics(self.figures if column.numeric else self.font())
        return max(map(metrics.horizontalAdvance, texts)) + 2 * _PADDING + (14 if column.badges else 3)

    def measure_columns(self) -> None:
        sheet = self.source.sheet
        rows = np.unique(np.linspace(0, len(sheet.frame) - 1, min(len(sheet.frame), _SAMPLE_ROWS), dtype=np.int64))
        for column in sheet.columns:
            values = [*(sheet.value(row, column.key) for row in rows), *sheet.longest(column)]
            needed = self.width_of(column, [column.title, *map(column.text, values)])
            self._natural[column.key] = column.width or min(needed, _WIDEST)
        self.fit_columns()

    def fit_columns(self) -> None:
        columns = self.source.sheet.columns
        shown = [column for column in columns if self.is_shown(column)]
        widths = {column.key: self._dragged.get(column.key, self._natural.get(column.key, 0)) for column in shown}
        free = [column for column in shown if column.key not in self._dragged]
        spare = self.viewport().width() - sum(widths.values())
        elastic = [column for column in free if column.stretch] or (free if spare > 0 else [])
        for column in elastic:
            least = min(widths[column.key], _NARROWEST_STRETCH)
            widths[column.key] = max(widths[column.key] + spare // len(elastic), least)
        self._fitting = True
        for position, column in enumerate(columns):
            self.setColumnHidden(position, column.key not in widths)
            if column.key in widths:
                self.setColumnWidth(position, widths[column.key])
        self._fitting = False

    def _note_drag(self, position: int, before: int, width: int) -> None:
        if not self._fitting and before and width and self.horizontalHeader().underMouse():
            self._dragged[self.source.sheet.columns[position].key] = width

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_columns()

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entering from Python also keeps the interpreter lock for the whole paint, instead of queueing for it per cell.
        self.painted_current_row = self.currentIndex().row()
        super().paintEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        with_headers = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_requested.emit(False)
        elif event.key() == Qt.Key.Key_C and event.modifiers() == with_headers:
            self.copy_requested.emit(True)
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Typing goes to the filter; Qt's own search would walk every row."""
        self.typed.emit(search)
