"""The view of what is loaded and missing: a mark for each report and day."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap, QPixmapCache
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from qse_shadow.gui import theme
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.tables.model import ROOT, Index
from qse_shadow.reports.coverage import Coverage, State

_ROLE = Qt.ItemDataRole

# icon and tone
LOOKS = {
    State.LOADED: ("check", "good"),
    State.NOT_DUE: ("clock-outline", "muted"),
    State.PARTLY_MISSING: ("exclamation", "warn"),
    State.MISSING: ("close", "bad"),
}


class CoverageModel(QAbstractTableModel):
    coverage: Coverage | None = None

    def show(self, coverage: Coverage) -> None:
        self.beginResetModel()
        self.coverage, self._names, self._days = coverage, coverage.titles(), coverage.days
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._names) if self.coverage and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._days) if self.coverage and not parent.isValid() else 0

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if not self.coverage or not index.isValid():
            return None
        cell = index.row(), index.column()
        state = State(self.coverage.states[cell])
        if role == _ROLE.UserRole:
            return int(state)
        if role not in (_ROLE.ToolTipRole, _ROLE.AccessibleTextRole):
            return None
        text = f"{self._names[cell[0]]}\n{self._days[cell[1]]:%a %Y-%m-%d}\n{self.coverage.describe(*cell)}"
        return tooltip(text) if role == _ROLE.ToolTipRole else text

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role not in (_ROLE.DisplayRole, _ROLE.ToolTipRole) or not self.coverage:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self._names[section] if role == _ROLE.DisplayRole else None
        day = self._days[section]
        if role == _ROLE.ToolTipRole:
            return f"{day:%A %Y-%m-%d}"
        follows = section > 0 and (day - self._days[section - 1]).days == 1
        return f"\n{day.day}" if follows and day.day not in (1, 10, 20) else f"{day:%b}\n{day.day}"


class _MarkPainter(QStyledItemDelegate):
    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self._icons = {state: theme.icon(icon, tone) for state, (icon, tone) in LOOKS.items()}

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        state, cell = State(index.data(_ROLE.UserRole)), option.rect.adjusted(1, 1, -1, -1)
        is_calm = state in (State.NOTHING, State.NOT_DUE)
        painter.fillRect(cell, theme.color("window" if is_calm else f"{LOOKS[state][1]}_soft"))
        if state:
            painter.drawPixmap(QRect(cell.center().x() - 6, cell.center().y() - 6, 14, 14), self._mark(state, painter))
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(theme.color("accent"))
            painter.drawRect(cell.adjusted(0, 0, -1, -1))

    def _mark(self, state: State, painter: QPainter) -> QPixmap:
        """Drawing an icon from its font a thousand times would be slow."""
        scale = painter.device().devicePixelRatioF()
        key = f"coverage {state} {theme.THEME.dark} {scale}"
        if not QPixmapCache.find(key, mark := QPixmap()):
            mark = self._icons[state].pixmap(QSize(14, 14), scale)
            QPixmapCache.insert(key, mark)
        return mark


class CoverageGrid(QTableView):
    def __init__(self) -> None:
        super().__init__(showGrid=False, cornerButtonEnabled=False)
        self.source = CoverageModel(self)
        self.setModel(self.source)
        self.setItemDelegate(_MarkPainter(self))
        self.setObjectName("coverage")
        self.setAccessibleName("Reports by day")
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        width = self.fontMetrics().horizontalAdvance("May") + 8
        for header, size in ((self.horizontalHeader(), width), (self.verticalHeader(), 23)):
            header.setMinimumSectionSize(size)
            header.setDefaultSectionSize(size)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setHighlightSections(False)
        days = self.horizontalScrollBar()
        days.rangeChanged.connect(lambda _, latest: days.setValue(latest))  # those are the days that lack something

    def paintEvent(self, event: QPaintEvent) -> None:
        """Entering from Python keeps the interpreter lock for the whole paint, instead of queueing for it per cell."""
        super().paintEvent(event)
