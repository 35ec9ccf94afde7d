"""A pivot on the screen. Its row names, which open and close, stay in sight while the columns scroll."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QIcon, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from qse_shadow.gui import theme
from qse_shadow.gui.pages.charges.pivot_model import PivotModel
from qse_shadow.gui.pages.charges.pivot_transfer import pivot_listing
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables.grid import PADDING, paint_figure
from qse_shadow.gui.tables.listing import Listing
from qse_shadow.gui.tables.model import Index
from qse_shadow.reports.pivot import TOTAL, Pivot
from qse_shadow.reports.pivot_facts import WORDS, Mark, doubts
from qse_shadow.reports.pivot_layout import Members
from qse_shadow.words import number

_MARK_ICONS = {
    Mark.MISSING: ("alert-outline", "warn"),
    Mark.UNCHECKED: ("help-circle-outline", "warn"),
    Mark.AWAITED: ("clock-outline", "info"),
    Mark.ESTIMATE: ("approximately-equal", "info"),
    Mark.WAITING: ("timer-sand", "faint"),
}
_ALIGN = Qt.AlignmentFlag
_RIGHT = _ALIGN.AlignRight | _ALIGN.AlignVCenter
_ICON, _GUTTER, _INDENT = 14, 20, 14
_WIDEST_NAMES, _ROOMY, _FEW_COLUMNS = 440, 130, 3


class _RowNames(QHeaderView):
    def __init__(self, grid: "PivotGrid") -> None:
        super().__init__(Qt.Orientation.Vertical, grid)
        self._grid, self.needed = grid, 0
        self.setSectionsClickable(True)
        self.setStyleSheet("QHeaderView { background: transparent; }")
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setDefaultSectionSize(self.fontMetrics().height() + 10)

    def sizeHint(self) -> QSize:
        return QSize(self.needed, 0)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        model = self._grid.source
        if (pivot := model.pivot) is None:
            return
        row = model.rows[section]
        _paint_ground(painter, rect, row, False)
        area = rect.adjusted(_indent(pivot.depth[row]), 0, -PADDING, 0)
        if row != TOTAL and pivot.is_divisible[row]:
            arrow = theme.icon("chevron-down" if model.is_open(row) else "chevron-right")
            arrow.paint(painter, _icon_at(area.left() - _ICON - 2, area))
        painter.setFont(_weighted(self._grid.font(), self._grid.is_group(row)))
        painter.setPen(theme.color("text"))
        name = painter.fontMetrics().elidedText(
            model.headerData(section, Qt.Orientation.Vertical).lstrip(), Qt.TextElideMode.ElideMiddle, area.width() + 1
        )
        painter.drawText(area, _ALIGN.AlignVCenter | Qt.TextFlag.TextSingleLine, name)


class _CellPainter(QStyledItemDelegate):
    """A mark follows its amount, in a gutter that keeps the digits in line."""

    def __init__(self, grid: "PivotGrid") -> None:
        super().__init__(grid)
        self._grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, cell = self._grid.source, option.rect
        row, cents = model.rows[index.row()], model.cents(index)
        _paint_ground(painter, cell, row, bool(option.state & QStyle.StateFlag.State_Selected))
        strong = cents is not None and (
            self._grid.is_group(row) or (index.column() == TOTAL and model.columnCount() > 1)
        )
        painter.setFont(_weighted(self._grid.figures, strong))
        painter.setPen(theme.color("text" if cents else "muted"))
        text, area = index.data(), cell.adjusted(PADDING, 0, -_GUTTER, 0)
        fits = painter.fontMetrics().horizontalAdvance(text) <= area.width()
        paint_figure(painter, area, _RIGHT, text if fits else "###", self._grid.viewport().width())
        if gaps := doubts(model.marks(index)):
            mark_icon(gaps[0]).paint(painter, _icon_at(area.right() + 4, cell))


class PivotGrid(QTableView):
    """The totals come first, where no scrolling hides them."""

    cell_chosen = Signal()
    copy_requested = Signal()

    def __init__(self) -> None:
        super().__init__(showGrid=False, wordWrap=False, cornerButtonEnabled=False)
        self.setTabKeyNavigation(False)
        self.source, self.figures = PivotModel(self), theme.figures_font()
        self._restoring = False
        self._names = _RowNames(self)
        self.setAccessibleName("Pivot")
        self.horizontalScrollBar().valueChanged.connect(lambda _: self.viewport().update())
        self.setVerticalHeader(self._names)
        self.setModel(self.source)
        self.setItemDelegate(_CellPainter(self))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setStyleSheet(f"QHeaderView::section {{ padding-right: {_GUTTER}px; }}")
        for each in (header, self._names):  # a click sorts or opens; it does not select
            each.sectionPressed.disconnect()
            each.sectionEntered.disconnect()
        header.sortIndicatorChanged.connect(self._sort)
        self._names.sectionClicked.connect(self._name_clicked)
        self.doubleClicked.connect(lambda index: self._toggle(index.row()))
        self.selectionModel().currentChanged.connect(self._current_changed)

    @property
    def cell(self) -> Members | None:
        """The chosen one."""
        return self.source.members(index) if (index := self.currentIndex()).isValid() else None

    def listing(self) -> Listing:
        """For printing, with its marks in words."""
        assert self.source.pivot is not None
        return pivot_listing(self.source.pivot, self.source.rows, self.accessibleName(), SIGNS.current)

    def is_group(self, row: int) -> bool:
        pivot = self.source.pivot
        return row == TOTAL or bool(pivot and pivot.is_divisible[row] and self.source.is_open(row))

    def show_pivot(self, pivot: Pivot) -> None:
        same = self.source.pivot is not None and self.source.pivot.layout == pivot.layout
        with self._keeping_place(same):
            self.source.show(pivot)
        self._fit_columns(pivot)

    def open_to(self, depth: int) -> None:
        with self._keeping_place():
            self.source.open_to(depth)
            self.source.arrange()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = {Qt.Key.Key_Plus: True, Qt.Key.Key_Minus: False, Qt.Key.Key_Space: None, Qt.Key.Key_Return: None}
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_requested.emit()
        elif event.key() in keys and self.currentIndex().isValid():
            self._toggle(self.currentIndex().row(), keys[Qt.Key(event.key())])
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Qt's own would walk every row for an amount that starts so."""

    def _current_changed(self) -> None:
        if not self._restoring:
            self.cell_chosen.emit()

    def _name_clicked(self, position: int) -> None:
        if not self._toggle(position):
            self.setCurrentIndex(self.source.index(position, TOTAL))

    def _toggle(self, position: int, is_open: bool | None = None) -> bool:
        model, row = self.source, self.source.rows[position]
        if row == TOTAL or not (model.pivot and model.pivot.is_divisible[row]):
            return False
        with self._keeping_place():
            model.set_open(row, not model.is_open(row) if is_open is None else is_open)
            model.arrange()
        return True

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        if not self._restoring and (pivot := self.source.pivot):
            with self._keeping_place():
                descending = order == Qt.SortOrder.DescendingOrder
                self.source.sorted_by = (pivot.columns[column], descending) if column >= 0 else None
                self.source.arrange()

    @contextmanager
    def _keeping_place(self, wanted: bool = True) -> Iterator[None]:
        """The chosen cell and the scroll bars stay as they are while the rows are made anew."""
        model, bars = self.source, (self.horizontalScrollBar(), self.verticalScrollBar())
        cell, places = self.cell if wanted else None, [bar.value() * wanted for bar in bars]
        self._restoring = True
        yield
        pivot = model.pivot
        assert pivot is not None
        if cell is not None and (place := pivot.find(cell)) and place[0] in model.rows:
            self.setCurrentIndex(model.index(model.rows.index(place[0]), place[1]))
        column, descending = model.sorted_by or (None, False)
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self.horizontalHeader().setSortIndicator(pivot.columns.index(column) if column in pivot.columns else -1, order)
        self._fit_names(pivot)
        for bar, value in zip(bars, places, strict=True):
            bar.setValue(value)
        self._restoring = False

    def _fit_names(self, pivot: Pivot) -> None:
        metrics, rows = QFontMetrics(_weighted(self.font(), True)), np.array(self.source.rows)
        # Of the many intervals of a year, the first few are as wide as any.
        measured = (row for depth in np.unique(pivot.depth[rows]) for row in rows[pivot.depth[rows] == depth][:500])
        widths = (
            _indent(pivot.depth[row]) + metrics.horizontalAdvance((pivot.names(pivot.members(row)) or ["Total"])[-1])
            for row in measured
        )
        self._names.needed = min(max(widths) + 2 * PADDING, _WIDEST_NAMES)
        self.updateGeometries()

    def _fit_columns(self, pivot: Pivot) -> None:
        figures, largest = QFontMetrics(_weighted(self.figures, True)), np.abs(pivot.cents).max(axis=0).tolist()
        roomy = _ROOMY if len(largest) <= _FEW_COLUMNS else 0
        for column, cents in enumerate(largest):
            words = (WORDS[mark][0] for mark in doubts(int(pivot.marks[TOTAL, column])))
            widths = map(figures.horizontalAdvance, [number(-cents / 100, 2), *words])
            title = self.fontMetrics().size(0, self.source.headerData(column, Qt.Orientation.Horizontal)).width()
            self.setColumnWidth(column, max(title, *widths, roomy) + PADDING + _GUTTER + 6)


def mark_icon(mark: Mark) -> QIcon:
    return theme.icon(*_MARK_ICONS[mark])


def _icon_at(left: int, row: QRect) -> QRect:
    return QRect(left, row.center().y() - _ICON // 2 + 1, _ICON, _ICON)


def _indent(depth: int) -> int:
    return PADDING + (_ICON + 2 + (depth - 1) * _INDENT if depth else 0)


def _weighted(font: QFont, strong: bool) -> QFont:
    font = QFont(font)
    font.setWeight(QFont.Weight.DemiBold if strong else QFont.Weight.Normal)
    return font


def _paint_ground(painter: QPainter, area: QRect, row: int, selected: bool) -> None:
    painter.fillRect(area, theme.color("selection" if selected else "sunken" if row == TOTAL else "surface"))
    painter.fillRect(area.left(), area.bottom(), area.width(), 1, theme.color("border" if row == TOTAL else "grid"))
