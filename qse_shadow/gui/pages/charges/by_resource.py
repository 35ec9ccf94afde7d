"""Expected charges by resource, where the formula allows."""

from typing import NamedTuple

import pandas as pd
from PySide6.QtWidgets import QCheckBox

from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import AMOUNT, CHARGE_COLUMNS, qse_column
from qse_shadow.gui.pages.charges.marks import show_no_charges, warn_of_missing
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.widgets import splitter
from qse_shadow.records import Progress

_NO_RESOURCE = "(QSE as a whole)"
_MOST_BARS = 20
_RESOURCE = Column(
    "resource",
    blank=_NO_RESOURCE,
    tip="What a formula does not sum over resources, such as load, trades and rounding, belongs to the QSE as a whole",
)


class Split(NamedTuple):
    rows: pd.DataFrame
    largest: pd.Series  # dollars by resource
    resources: int
    missing: int


class ResourceTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self._charted: list[str] = []
        self.daily = QCheckBox("By day")
        self.table = DataTable("Charges by resource", title="By resource")
        self.table.tools.addWidget(self.daily)
        self.chart = BarChart("Net by resource", horizontal=True)
        self.body.addWidget(splitter("resources", (self.table, 3), (self.chart, 2)), 1)
        self.daily.toggled.connect(self.invalidate)
        self.chart.clicked.connect(lambda position: self.table.set_filter(self._charted[position]))

    def refresh(self) -> None:
        shadow, scope, daily = self.session.shadow, self.session.scope, self.daily.isChecked()

        def work(progress: Progress) -> Split:
            parts = shadow.by_resource(scope, progress)
            missing = int(shadow.settle(scope, progress=progress)["amount"].isna().sum())
            net = _summed(parts, ["resource"]).set_index("resource")["amount"]
            largest = net[net.abs().nlargest(_MOST_BARS).index].sort_values()
            rows = parts if daily else _summed(parts, ["qse", "resource", "charge", "title"])
            rows = rows.sort_values("resource", key=lambda names: names == "", kind="stable")
            return Split(rows, largest, len(net), missing)

        self.load(work, self._show)

    def _show(self, split: Split) -> None:
        if split.rows.empty and not split.missing:
            show_no_charges(self)
            return
        warn_of_missing(self, split.missing, [])
        self.table.set_frame(split.rows, [TIME_COLUMNS[0], qse_column(split.rows), _RESOURCE, *CHARGE_COLUMNS, AMOUNT])
        self._charted = [name or _NO_RESOURCE for name in split.largest.index]
        some = split.resources > len(self._charted)
        self.chart.title.setText(f"The {_MOST_BARS} largest of {split.resources}" if some else "Net by resource")
        self.chart.set_bars(self._charted, [Bars("Expected", split.largest.to_numpy(), "blue")])


def _summed(parts: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    return parts.groupby(keys, observed=True, as_index=False)[["amount"]].sum().round({"amount": 2})
