"""The Qt model over a pivot: which rows are open, their order, and the text of each cell."""

import textwrap
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables.model import ROOT, Index
from qse_shadow.reports.names import with_code
from qse_shadow.reports.pivot import Pivot
from qse_shadow.reports.pivot_facts import WORDS, Mark, doubts
from qse_shadow.reports.pivot_layout import Dimension, Layout, Member, Members
from qse_shadow.words import number

_ROLE, _ALIGN = Qt.ItemDataRole, Qt.AlignmentFlag
_HEADER = textwrap.TextWrapper(16, break_long_words=False, break_on_hyphens=False)
_ROWS_AT_FIRST = 40
_INDENT = "\u00a0" * 3  # for a printout
Path = tuple[Member, ...]


class PivotModel(QAbstractTableModel):
    """What is open and the order are remembered by members, so that they outlast a refresh."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.pivot: Pivot | None = None
        self.rows: list[int] = []
        self.sorted_by: tuple[Members, bool] | None = None  # a column, and whether it descends
        self._layout, self._toggled = Layout(), dict[Path, bool]()
        self._depth = self._open_depth = 0  # as the user asked, and as it is

    def show(self, pivot: Pivot) -> None:
        if (pivot.layout.rows, pivot.layout.only) != (self._layout.rows, self._layout.only):
            self._depth, self._toggled, self.sorted_by = 0, {}, None
        self.beginResetModel()
        self.pivot, self._layout, self.rows = pivot, pivot.layout, []
        self.endResetModel()
        self.arrange()

    def arrange(self) -> None:
        pivot = self._shown
        column, descending = self.sorted_by or ({}, False)
        by = pivot.columns.index(column) if self.sorted_by and column in pivot.columns else None
        self._open_depth = self._depth or pivot.depth_within(_ROWS_AT_FIRST)
        self.beginResetModel()
        self.rows = pivot.outline(self.is_open, by, descending != (SIGNS.factor < 0))
        self.endResetModel()

    def is_open(self, row: int) -> bool:
        usual = bool(self._shown.depth[row] < self._open_depth)
        return self._toggled.get(self.path(row), usual) if self._toggled else usual

    def set_open(self, row: int, is_open: bool) -> None:
        self._toggled[self.path(row)] = is_open

    def open_to(self, depth: int) -> None:
        self._depth, self._toggled = depth, {}

    def path(self, row: int) -> Path:
        return tuple(self._shown.members(row).values())

    def members(self, index: Index) -> Members:
        return {**self._shown.members(self.rows[index.row()]), **self._shown.columns[index.column()]}

    def marks(self, index: Index) -> int:
        return int(self._shown.marks[self.rows[index.row()], index.column()])

    def cents(self, index: Index) -> int | None:
        """As it is shown."""
        cents = int(self._shown.cents[self.rows[index.row()], index.column()]) * SIGNS.factor
        return cents if self.marks(index) & Mark.KNOWN else None

    @property
    def _shown(self) -> Pivot:
        assert self.pivot is not None
        return self.pivot

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() or not self.pivot else len(self.pivot.columns)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role in (_ROLE.DisplayRole, _ROLE.AccessibleTextRole):
            cents, gaps = self.cents(index), doubts(self.marks(index))
            return number(cents / 100, 2) if cents is not None else WORDS[gaps[0]][0] if gaps else ""
        if role == _ROLE.ToolTipRole:
            return tooltip("\n".join(f"{WORDS[mark][1]}." for mark in doubts(self.marks(index))))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        if role == _ROLE.TextAlignmentRole:
            return _ALIGN.AlignRight | _ALIGN.AlignBottom
        count = self.columnCount() if across else self.rowCount()
        if role not in (_ROLE.DisplayRole, _ROLE.ToolTipRole) or not 0 <= section < count:
            return None
        members = self._shown.columns[section] if across else self._shown.members(self.rows[section])
        names = self._shown.names(members) or ["Total"]
        if role == _ROLE.ToolTipRole:
            return tooltip(with_code(str(members[Dimension.CHARGE])) if Dimension.CHARGE in members else names[-1])
        if not across:
            return _INDENT * max(len(members) - 1, 0) + names[-1]
        return "\n".join(map(_HEADER.fill, names))
