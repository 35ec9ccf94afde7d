"""What a table or tree shows at one moment, for a worker thread to export or print."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QTableView, QTreeView

from qse_shadow.gui.tables.columns import Column
from qse_shadow.gui.tables.sheet import Sheet, Total
from qse_shadow.market.clock import Ints
from qse_shadow.words import MINUS

_FIGURE = re.compile(rf"[{MINUS}+-]?\$?\d[\d,]*(?:\.(\d+))?")
_NO_FIGURE = ("", "–")
_INDENT = "\u00a0" * 4


@dataclass(frozen=True, eq=False)
class Listing:
    name: str
    sheet: Sheet
    rows: Ints
    columns: Sequence[Column]
    totals: Mapping[str, Total] = field(default_factory=dict)
    left_out: str = ""  # what the totals lack
    filtered: str = ""  # says so, where the user's filter hides rows

    @property
    def totals_row(self) -> list[Total | str]:
        """With the word "Total" in the first column that has none. Empty where no column adds up."""
        cells: list[Total | str] = [self.totals.get(column.key, "") for column in self.columns]
        if not any(cells):
            return []
        if "" in cells:
            cells[cells.index("")] = "Total"
        return cells

    @classmethod
    def of_view(cls, view: QAbstractItemView) -> Self:
        """From the texts of a tree's open rows, or of any other of Qt's own views."""
        model, across = view.model(), Qt.Orientation.Horizontal
        positions = [0]
        if isinstance(view, QTreeView | QTableView):
            positions = [n for n in range(model.columnCount()) if not view.isColumnHidden(n)]
        rows = list(_open_rows(view, QModelIndex(), 0))
        columns, values = [], {}
        if isinstance(view, QTableView) and not view.verticalHeader().isHidden():
            columns.append(Column("row", " ", "text"))
            values["row"] = [str(model.headerData(row.row(), Qt.Orientation.Vertical)) for row, _ in rows]
        for position in positions:
            texts = [_text(row.siblingAtColumn(position), depth * (position == 0)) for row, depth in rows]
            title = str(model.headerData(position, across)) if isinstance(view, QTreeView | QTableView) else " "
            column, values[str(position)] = _typed(str(position), " ".join(title.split()) or " ", texts, not columns)
            columns.append(column)
        sheet = Sheet(pd.DataFrame(values), columns)
        return cls(view.accessibleName(), sheet, np.arange(len(rows)), sheet.columns)


def _open_rows(view: QAbstractItemView, parent: QModelIndex, depth: int) -> Iterator[tuple[QModelIndex, int]]:
    for number in range(view.model().rowCount(parent)):
        yield (row := view.model().index(number, 0, parent)), depth
        if isinstance(view, QTreeView) and view.isExpanded(row):
            yield from _open_rows(view, row, depth + 1)


def _text(cell: QModelIndex, depth: int) -> str:
    return _INDENT * depth + str(cell.data() or cell.data(Qt.ItemDataRole.AccessibleTextRole) or "")


def _typed(key: str, title: str, texts: list[str], names_rows: bool) -> tuple[Column, list[Any]]:
    """A column of nothing but figures becomes numbers again, which Excel can add up."""
    figures = [_FIGURE.fullmatch(text) for text in texts if text not in _NO_FIGURE]
    if names_rows or not figures or not all(figures):
        return Column(key, title, "text"), texts
    decimals = {len(figure[1] or "") for figure in figures if figure}
    numbers = [np.nan if t in _NO_FIGURE else float(re.sub("[$,]", "", t).replace(MINUS, "-")) for t in texts]
    return Column(key, title, "number", decimals.pop() if len(decimals) == 1 else None, blank="–"), numbers
