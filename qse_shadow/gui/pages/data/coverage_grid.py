"""A grid of inputs against days: what is loaded, and what charges need and lack."""

from dataclasses import dataclass, replace
from datetime import date
from enum import IntEnum
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap, QPixmapCache
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from qse_shadow.gui import theme
from qse_shadow.gui.formatting import count, tooltip
from qse_shadow.gui.tables.model import ROOT, Index
from qse_shadow.market.clock import Ints

_ROLE = Qt.ItemDataRole
_LABEL_WIDTH = 330
_WIDEST_HOLE = 31  # days


class State(IntEnum):
    NOTHING = 0
    LOADED = 1
    MISSING = 2
    PARTLY = 3  # loaded and missing


# icon, tone, wording
LOOKS = {
    State.LOADED: ("check", "good", "Loaded"),
    State.PARTLY: ("exclamation", "warn", "Partly missing"),
    State.MISSING: ("close", "bad", "Missing"),
}


@dataclass(frozen=True, eq=False)
class Coverage:
    inputs: pd.DataFrame  # input, side, title and kind of each row
    days: pd.DatetimeIndex
    counts: Ints  # rows × days
    states: Ints
    needed_by: dict[tuple[date, str], str]  # the charges that lack an input on a day

    @classmethod
    def of(cls, loaded: pd.DataFrame, gaps: pd.DataFrame | None = None) -> Self:
        """`loaded` is `Data.coverage`. `gaps` has the operating_day, input, title and charges of what is lacking."""
        cells = loaded.assign(state=int(State.LOADED))
        if gaps is not None and len(gaps):
            lacking = gaps.drop_duplicates(["operating_day", "input"]).assign(
                side="own", kind="", values=0, state=int(State.MISSING)
            )
            cells = pd.concat([cells, lacking[cells.columns]], ignore_index=True)
        cells = cells.astype({"input": "str", "title": "str", "operating_day": "datetime64[s]"})
        inputs = cells.groupby(["input", "side"], as_index=False).agg(
            title=("title", "first"), kind=("kind", "first"), worst=("state", "max")
        )
        inputs["is_input"] = inputs["kind"] != "statement"
        inputs = inputs.sort_values(
            ["worst", "is_input", "side"], ascending=[False, True, False], kind="stable", ignore_index=True
        )
        days = _with_holes(pd.DatetimeIndex(cells["operating_day"].unique()))
        keys = ["input", "side"]
        row = pd.MultiIndex.from_frame(inputs[keys]).get_indexer(pd.MultiIndex.from_frame(cells[keys]))
        place = (row, days.get_indexer(pd.DatetimeIndex(cells["operating_day"])))
        counts, states = np.zeros((2, len(inputs), len(days)), dtype=np.int64)
        np.add.at(counts, place, cells["values"].to_numpy(dtype=np.int64))
        np.bitwise_or.at(states, place, cells["state"].to_numpy())
        needs = (
            {}
            if gaps is None
            else dict(zip(zip(gaps["operating_day"].dt.date, gaps["input"], strict=True), gaps["charges"], strict=True))
        )
        return cls(inputs, days, counts, states, needs)

    def only(self, rows: Any) -> Self:
        return replace(self, inputs=self.inputs[rows], counts=self.counts[rows], states=self.states[rows])

    def names(self) -> list[str]:
        return [
            title if kind == "statement" else f"{code}  {'(ERCOT’s) ' * (side == 'ercot')}{title}"
            for code, side, title, kind in self.inputs[["input", "side", "title", "kind"]].itertuples(index=False)
        ]

    def as_table(self) -> pd.DataFrame:
        row, column = np.nonzero(self.states)
        table = self.inputs.iloc[row][["input", "title", "side"]].reset_index(drop=True)
        table.insert(0, "operating_day", self.days[column])
        wording = {int(state): look[2].lower() for state, look in LOOKS.items()}
        return table.assign(values=self.counts[row, column], state=pd.Series(self.states[row, column]).map(wording))


def _with_holes(held: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """A day with nothing at all must show as a hole, but the months between two stretches of work need not."""
    held = held.sort_values()
    holes = [
        pd.date_range(day, after, unit="s") for day, after in pairwise(held) if 1 < (after - day).days <= _WIDEST_HOLE
    ]
    return held.append(holes).unique().sort_values()


class CoverageModel(QAbstractTableModel):
    coverage: Coverage | None = None

    def show(self, coverage: Coverage) -> None:
        self.beginResetModel()
        self.coverage, self._names, self._days = coverage, coverage.names(), list(coverage.days.date)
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
        values = count(self.coverage.counts[cell], "value")
        charges = self.coverage.needed_by.get((self._days[cell[1]], self.coverage.inputs["input"].iloc[cell[0]]))
        wording = {
            State.NOTHING: "Nothing loaded",
            State.LOADED: f"{values} loaded",
            State.MISSING: f"Missing, and needed for {charges}",
            State.PARTLY: f"{values} loaded, but others are needed for {charges}",
        }
        text = f"{self._names[cell[0]]}\n{self._days[cell[1]]:%a %Y-%m-%d}\n{wording[state]}"
        return tooltip(text) if role == _ROLE.ToolTipRole else text

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role not in (_ROLE.DisplayRole, _ROLE.ToolTipRole) or not self.coverage:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self._names[section] if role == _ROLE.DisplayRole else tooltip(self._names[section])
        day = self._days[section]
        if role == _ROLE.ToolTipRole:
            return f"{day:%A %Y-%m-%d}"
        follows = section > 0 and (day - self._days[section - 1]).days == 1
        return f"\n{day.day}" if follows and day.day not in (1, 10, 20) else f"{day:%b}\n{day.day}"


class _MarkPainter(QStyledItemDelegate):
    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self._icons = {state: theme.icon(icon, tone) for state, (icon, tone, _) in LOOKS.items()}

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        state, cell = State(index.data(_ROLE.UserRole)), option.rect.adjusted(1, 1, -1, -1)
        painter.fillRect(cell, theme.color(f"{LOOKS[state][1]}_soft" if state else "window"))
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
        self.setAccessibleName("Inputs by day")
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        for header, size in ((self.horizontalHeader(), 27), (self.verticalHeader(), 23)):
            header.setMinimumSectionSize(size)
            header.setDefaultSectionSize(size)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setHighlightSections(False)
        self.verticalHeader().setFixedWidth(_LABEL_WIDTH)
        self.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Entering from Python keeps the interpreter lock for the whole paint, instead of queueing for it per cell."""
        super().paintEvent(event)
