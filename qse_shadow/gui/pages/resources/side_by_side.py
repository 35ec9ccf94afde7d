"""All resources, and what belongs to none, by market or by product."""

import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from qse_shadow.gui.charts import BarChart
from qse_shadow.gui.pages.amounts import SIGN_TIP, qse_column
from qse_shadow.gui.pages.resources import figures
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.widgets import Caption, ViewSwitch, splitter, vbox
from qse_shadow.reports.resources.fleet import Fleet
from qse_shadow.reports.sums import in_dollars

_MOST_BARS = 8
_RESOURCE = Column(
    "resource",
    "Resource",
    blank=figures.NOBODY,
    tip="Click one to open it. The QSE as a whole has load, hubs, obligations, and awards that name no resource.",
)
_RATES = (
    Column("rate", "$/kW-month", "dollars", blank="–", tip=SIGN_TIP, tip_key="rate_note", signed=True),
    Column("megawatts", "Capacity (MW)", "number", blank="–", tip_key="rate_note", optional=True),
    Column("whole_days", "Complete days", "ordinal", tip="Those that $/kW-month is over", hidden=True),
)


class SideBySide(QWidget):
    opened = Signal(str, str)  # a QSE and a resource

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._fleet: Fleet | None = None
        self._charted = pd.DataFrame()
        self.table = DataTable("Resources", title="Expected", identity=("qse", "resource"), single_click=True)
        self.columns = ViewSwitch({"market": "By market", "product": "By product"})
        self.table.tools.addWidget(self.columns)
        self.chart, self.rate_note = BarChart("By product", horizontal=True), Caption(role="muted")
        self.chart.legend_into_header()
        self.chart.empty.say("No resource has an amount that is known")
        panes = splitter("fleet", (self.table, 3), (self.chart, 2), vertical=True)
        self.setLayout(vbox((panes, 1), self.rate_note, spacing=6))
        self.columns.changed.connect(self._fill_table)
        self.table.cell_activated.connect(self._activated)
        self.chart.clicked.connect(self._bar_clicked)

    def set_fleet(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._fill_table()
        self.rate_note.setText(fleet.rate_note)
        self.rate_note.setVisible(bool(fleet.rate_note))
        named = in_dollars(fleet.table[fleet.table["resource"] != ""])
        self._charted = named.dropna(subset="net").head(_MOST_BARS)
        some = f"The {len(self._charted)} of {len(named):,} that earned most"
        self.chart.title.setText(some if 0 < len(self._charted) < len(named) else "Resources")
        figures.stack_products(self.chart, self._charted["resource"].tolist(), self._charted, self._charted)

    def _fill_table(self) -> None:
        if self._fleet:
            rows = in_dollars(self._fleet.table)
            by_market = self.columns.current == "market"
            chosen = [*figures.market_columns(rows), *_RATES] if by_market else figures.product_columns(rows)
            self.table.set_frame(rows, [_RESOURCE, qse_column(rows), figures.NET_COLUMN, figures.BASIS, *chosen])

    def _bar_clicked(self, position: int) -> None:
        self.opened.emit(*self._charted[["qse", "resource"]].to_numpy()[position])

    def _activated(self, row: pd.Series, column: str) -> None:
        if column in (_RESOURCE.key, "qse"):
            self.opened.emit(row["qse"], row["resource"])
        elif self._fleet:
            figures.explain_figure(self._session, self._fleet.parts_for(row["qse"], row["resource"]), column)
