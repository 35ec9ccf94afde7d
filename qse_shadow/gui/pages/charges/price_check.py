"""Published prices against the same prices worked out from SCED data."""

import numpy as np
import pandas as pd
from PySide6.QtWidgets import QCheckBox

from qse_shadow.api import Time
from qse_shadow.api.reference import rulebook
from qse_shadow.api.times import starts_of
from qse_shadow.gui.charts import TimeChart, Trace
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import show_nothing_loaded
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import TIME_COLUMNS, Badge, Column, DataTable
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import splitter
from qse_shadow.market.clock import QUARTER
from qse_shadow.records import Progress
from qse_shadow.reports.sums import largest_first
from qse_shadow.words import counted

_COLUMNS = (
    *TIME_COLUMNS,
    Column("price", "Price"),
    Column("keys", "Where", optional=True, stretch=True),
    Column("published", "Published", "number", 2),
    Column("derived", "From SCED", "number", 4),
    Column("difference", "Difference", "number", 4, tip="Published minus derived"),
    Column("differs", "Check", badges={True: Badge("Differs", "warn"), False: Badge("Agrees", "good")}),
)


class PriceCheckTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self._all = self._differing = pd.DataFrame()
        self._charting = Task(self)
        self.only_differing = QCheckBox("Only those that differ")
        self.only_differing.setChecked(True)
        self.table = DataTable("Price check", _COLUMNS, title="Prices", noun="price")
        self.table.tools.addWidget(self.only_differing)
        self.table.empty.say("No price differs", "Clear the box above to see them all.", icon="check-circle-outline")
        self.chart = TimeChart("Price", "$")
        self.body.addWidget(splitter("prices", (self.table, 3), (self.chart, 2), vertical=True), 1)
        self.only_differing.toggled.connect(self._show_rows)
        self.table.row_selected.connect(self._chart)

    def refresh(self) -> None:
        shadow, scope = self.session.shadow, self.session.scope

        def work(progress: Progress) -> tuple[pd.DataFrame, pd.DataFrame]:
            checks = shadow.price_checks(scope, progress).astype({"price": "category", "keys": "category"})
            return checks, largest_first(checks[checks["differs"]], "difference")

        self.load(work, lambda frames: self._show(*frames))

    def _show(self, checks: pd.DataFrame, differing: pd.DataFrame) -> None:
        self._all, self._differing = checks, differing
        if checks.empty:
            text = "Import ERCOT's 15-minute prices and its SCED prices for the same days, and they are compared here."
            show_nothing_loaded(self, "No prices to check", text, "tag-check-outline")
            return
        total = counted(len(checks), "published price")
        if differing.empty:
            self.banner.say(f"SCED data gives the same, to the cent, for {total}.", "good")
        else:
            advice = "Charges use the published price. Look for a missing SCED run or a price correction."
            self.banner.say(f"SCED data gives another price for {len(differing):,} of {total}. {advice}", "warn")
        self._show_rows()
        self._chart((checks if differing.empty else differing).iloc[0])

    def _show_rows(self) -> None:
        self.table.set_frame(self._differing if self.only_differing.isChecked() else self._all)

    def _chart(self, row: pd.Series) -> None:
        checks, start, term = self._all, Time.of_row(row).start, rulebook().find(row["price"])

        def work(progress: Progress) -> list[Trace]:
            day = checks[np.logical_and.reduce([checks[key] == row[key] for key in ("operating_day", "price", "keys")])]
            starts = starts_of(day)
            return [
                Trace("Published", starts, day["published"], QUARTER, "orange"),
                Trace("From SCED data", starts, day["derived"], QUARTER, "blue", "dashed"),
            ]

        def show(traces: list[Trace]) -> None:
            self.chart.title.setText(f"{row['price']} {row['keys']}".strip() + (f": {term.title}" if term else ""))
            self.chart.unit = term.unit if term else "$"
            self.chart.caption.setText(f"{self.chart.unit}, Central time")
            self.chart.set_traces(traces)
            self.chart.mark(start, start + QUARTER)

        self._charting.start(work, show)
