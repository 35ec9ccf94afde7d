"""The view of a table: how cells are painted, sized and selected."""

from functools import lru_cache
from itertools import accumulate

import numpy as np
from PySide6.QtCore import QItemSelectionModel, QModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QFont,
    QFontMetrics,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from qse_shadow.gui import theme
from qse_shadow.gui.tables.columns import Badge, Column
from qse_shadow.gui.tables.model import FrameModel, Index, alignment
from qse_shadow.gui.tables.selection import CellSelection
from qse_shadow.gui.tables.sheet import Total
from qse_shadow.gui.wrapping import wrapped

PADDING = 7
_WIDEST = 300
_SQUEEZED = (110, 220)  # a column that gives way stops between these widths, at about two lines
_MOST_LINES, _MOST_WRAPPED_LINES = 3, 20
_FITTED_ROWS = 100  # around those in sight
_SAMPLE_ROWS = 24
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus


_wrapped = lru_cache(maxsize=4096)(wrapped)


def paint_badge(painter: QPainter, area: QRect, badge: Badge) -> None:
    metrics = painter.fontMetrics()
    text = metrics.elidedText(badge.text, Qt.TextElideMode.ElideRight, area.width() - 10)
    height = min(area.height() - 7, metrics.height() + 3)
    pill = QRect(area.left(), area.center().y() - height // 2, metrics.horizontalAdvance(text) + 12, height)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.color(f"{badge.tone}_soft"))
    painter.drawRoundedRect(pill, 4, 4)
    painter.setPen(theme.color(badge.tone))
    painter.drawText(pill, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


def paint_figure(painter: QPainter, area: QRect, align: Qt.AlignmentFlag, text: str, width: int) -> None:
    """One that is partly scrolled out of a view of that width would read as another, and is shown as dots."""
    ink, in_sight = (
        painter.boundingRect(area, align, text),
        area.intersected(QRect(0, area.top(), width, area.height())),
    )
    is_whole = ink.left() >= 0 and ink.right() < width
    painter.drawText(area if is_whole else in_sight, align, text if is_whole else "…")


def _paint_tile(painter: QPainter, cell: QRect, tone: str, is_selected: bool) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(theme.color("accent" if is_selected else f"{tone}_soft"))
    painter.setBrush(theme.color(f"{tone}_soft"))
    painter.drawRoundedRect(cell.adjusted(2, 2, -2, -3), 4, 4)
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
        value, area = grid.source.value(row, column.key), cell.adjusted(PADDING, 0, -PADDING, 0)
        painter.setFont(grid.figures if column.numeric else grid.font())
        if tone := column.tone_key and grid.source.value(row, column.tone_key):
            _paint_tile(painter, cell, tone, bool(state & _SELECTED))
        if column.badges and value in column.badges:
            paint_badge(painter, area, column.badges[value])
        elif text := column.text(value):
            painter.setPen(theme.color("muted" if text == column.blank or (column.tone_key and not tone) else "text"))
            text = "\n".join(grid.lines(column, text, cell.width()))
            if column.kind == "text" and not column.tone_key:
                painter.drawText(area, alignment(column), text)
            else:
                paint_figure(painter, area, alignment(column), text, grid.viewport().width())

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        column = self._grid.source.sheet.columns[index.column()]
        return QSize(self._grid.width_of(column, [self._grid.source.text(index.row(), column)]), 0)


class TableView(QTableView):
    copy_requested = Signal(bool)  # with headers?
    typed = Signal(str)
    columns_changed = Signal()

    def __init__(self, whole_rows: bool, single_click: bool = False) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setTabKeyNavigation(False)
        self.source = FrameModel(self)
        self.figures, self.bold_figures = theme.figures_font(), theme.figures_font()
        self.bold_figures.setWeight(QFont.Weight.DemiBold)
        self.totals: dict[str, Total] = {}
        self._single_click, self._pressed = single_click, QModelIndex()
        self.painted_current_row = -1
        self._chosen: dict[str, bool] = {}
        self._dragged: dict[str, int] = {}
        self._natural: dict[str, int] = {}
        self._least: dict[str, int] = {}
        self._fitted: set[int] = set()  # rows whose heights suit the present widths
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
        header.setMinimumSectionSize(2 * PADDING)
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
        self.verticalScrollBar().valueChanged.connect(lambda _: self._fit_rows())
        self.horizontalScrollBar().valueChanged.connect(lambda _: self.viewport().update())
        if single_click:
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    @property
    def shown(self) -> list[Column]:
        return [column for column in self.source.sheet.columns if self.is_shown(column)]

    def is_shown(self, column: Column) -> bool:
        return self._chosen.get(column.key, not column.hidden and column.key not in self.source.sheet.unused)

    def show_column(self, key: str, shown: bool) -> None:
        self._chosen[key] = shown
        self.fit_columns()
        self.columns_changed.emit()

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
        texts = [line for text in texts for line in text.split("\n")] if column.tone_key else texts
        return max(map(metrics.horizontalAdvance, texts)) + 2 * PADDING + (14 if column.badges else 3)

    def lines(self, column: Column, text: str, width: int) -> tuple[str, ...]:
        """What is painted in a cell of that width."""
        if column.tone_key and "\n" in text:
            return tuple(line for part in text.split("\n") for line in self.lines(column, part, width))
        font, room, text = self.figures if column.numeric else self.font(), width - 2 * PADDING, text.replace("\n", " ")
        if not text or QFontMetrics(font).horizontalAdvance(text) <= room:
            return (text,)
        if column.kind != "text":
            return ("###",)  # part of a number or date would read as another
        return _wrapped(text, font, room, _MOST_WRAPPED_LINES if column.wrap else _MOST_LINES)

    def measure_columns(self) -> None:
        sheet = self.source.sheet
        rows = np.unique(np.linspace(0, len(sheet.frame) - 1, min(len(sheet.frame), _SAMPLE_ROWS), dtype=np.int64))
        for column in sheet.columns:
            values = [*(sheet.value(row, column.key) for row in rows), *sheet.longest(column)]
            texts = list(map(column.text, values))
            header = self.fontMetrics().horizontalAdvance(column.title) + 2 * PADDING + 3
            natural = least = max(header, self.width_of(column, ["", *texts]))
            if column.kind == "text" and not column.badges:
                word = self.width_of(column, ["", *(word for text in texts for word in text.split())])
                least = max(header, min(word, _WIDEST), min(natural, int(np.clip(natural * 0.6, *_SQUEEZED))))
                natural = min(natural, _WIDEST)
            self._natural[column.key], self._least[column.key] = max(column.width or natural, least), least
        self.fit_columns()

    def _width(self, column: Column, by_column: dict[str, int]) -> int:
        total = self.totals.get(column.key)
        for_total = QFontMetrics(self.bold_figures).horizontalAdvance(total.text) + 2 * PADDING + 3 if total else 0
        return self._dragged.get(column.key, max(by_column.get(column.key, 0), for_total))

    def fit_columns(self) -> None:
        """Text gives way by wrapping. Where that is not enough, the table scrolls sideways."""
        columns, shown = self.source.sheet.columns, self.shown
        widths = {column.key: self._width(column, self._natural) for column in shown}
        free = [column for column in shown if column.key not in self._dragged]
        elastic = [column for column in free if column.stretch or column.wrap]
        spare = self.viewport().width() - sum(widths.values())
        for group in (elastic, free):
            # Those with the least to give come first, so that the others make up for them.
            ordered = sorted(group, key=lambda column: widths[column.key] - self._width(column, self._least))
            for done, column in enumerate(ordered):
                change = max(spare // (len(group) - done), self._width(column, self._least) - widths[column.key])
                widths[column.key] += change
                spare -= change
        for column, left in zip(shown, accumulate(widths.values(), initial=0), strict=False):
            if left >= self.viewport().width():  # squeezing what is out of sight would only stretch the rows
                widths[column.key] = max(widths[column.key], self._width(column, self._natural))
        self._fitting = True
        for position, column in enumerate(columns):
            self.setColumnHidden(position, column.key not in widths)
            if column.key in widths:
                self.setColumnWidth(position, widths[column.key])
        self._fitting = False
        self._fitted.clear()
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Only those near the view, so that a million cost nothing."""
        sheet, top = self.source.sheet, max(self.rowAt(0), 0)
        near = set(range(max(top - _FITTED_ROWS // 2, 0), min(top + _FITTED_ROWS, self.source.rowCount())))
        due, self._fitted = sorted(near - self._fitted), near
        lines = np.ones(len(due), dtype=np.int64)
        for position, column in enumerate(sheet.columns):
            if due and column.kind == "text" and not column.badges and self.is_shown(column):
                places, texts = sheet.texts_of(column, self.source.rows[due])
                counts = [len(self.lines(column, text, self.columnWidth(position))) for text in texts]
                lines = np.maximum(lines, np.array(counts)[places])
        heights = self.verticalHeader().defaultSectionSize() + (lines - 1) * self.fontMetrics().lineSpacing()
        for row, height in zip(due, heights.tolist(), strict=True):
            if height != self.rowHeight(row):
                self.setRowHeight(row, height)

    def _note_drag(self, position: int, before: int, width: int) -> None:
        if not self._fitting and before and width and self.horizontalHeader().underMouse():
            self._dragged[self.source.sheet.columns[position].key] = width
            self._fitted.clear()
            self._fit_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        current = self.currentIndex()
        was_in_sight = current.isValid() and 0 <= self.rowViewportPosition(current.row()) < event.oldSize().height()
        super().resizeEvent(event)
        self.fit_columns()
        if was_in_sight:  # as when Explain opens, and rows grow
            self.scrollTo(self.source.index(current.row(), max(self.columnAt(0), 0)))

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entering from Python also keeps the interpreter lock for the whole paint, instead of queueing for it per cell.
        self.painted_current_row = self.currentIndex().row()
        super().paintEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        index = self.indexAt(event.position().toPoint())
        plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers() and index == self._pressed
        self._pressed = QModelIndex()
        if self._single_click and plain and index.isValid():
            self.activated.emit(index)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self.indexAt(event.position().toPoint())
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._single_click:  # or its first click has acted already
            super().mouseDoubleClickEvent(event)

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
