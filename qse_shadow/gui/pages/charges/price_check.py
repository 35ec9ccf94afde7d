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
from qse_shadow.gui.widgets import Card, label, scrolling, splitter, vbox
from qse_shadow.market.clock import QUARTER
from qse_shadow.records import Progress, Scope
from qse_shadow.reports.names import with_code
from qse_shadow.reports.price_gaps import NOTHING_LOADED, describe_checks, describe_gaps
from qse_shadow.reports.sums import largest_first, titles

_COLUMNS = (
    *TIME_COLUMNS,
    Column("title", "Price", stretch=True),
    Column("price", "Code"),
    Column("keys", "Where", optional=True),
    Column("published", "Published", "number", 2),
    Column("derived", "From SCED", "number", 4),
    Column("difference", "Difference", "number", 4, tip="Published minus derived"),
    Column("differs", "Check", badges={True: Badge("Differs", "warn"), False: Badge("Agrees", "good")}),
)


class PriceCheckTab(Page):
    follows_statement = follows_signs = False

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
        self.gaps, self._gap_card = label(wrap=True, selectable=True), Card("What is missing")
        self._gap_card.body.addWidget(scrolling(vbox(self.gaps, None)), 1)
        panes = (self._gap_card, 2), (self.table, 3), (self.chart, 2)
        self.body.addWidget(splitter("price check", *panes, vertical=True), 1)
        self.only_differing.toggled.connect(self._show_rows)
        self.table.row_selected.connect(self._chart)

    def followed(self) -> set[str]:
        return {"first", "last"}

    def refresh(self) -> None:
        shadow, scope = self.session.shadow, Scope(None, self.session.scope.first, self.session.scope.last)

        def work(progress: Progress) -> tuple[pd.DataFrame, pd.DataFrame, str, list[str]]:
            checks = shadow.price_checks(scope, progress).astype({"price": "category", "keys": "category"})
            checks["title"], gaps = titles(checks["price"]), shadow.price_gaps(scope, progress)
            differing = largest_first(checks[checks["differs"]], "difference")
            return checks, differing, describe_checks(checks, gaps), describe_gaps(gaps)

        self.load(work, lambda frames: self._show(*frames))

    def _show(self, checks: pd.DataFrame, differing: pd.DataFrame, verdict: str, gaps: list[str]) -> None:
        self._all, self._differing = checks, differing
        if checks.empty and not gaps:
            show_nothing_loaded(self, "No prices to check", NOTHING_LOADED, "tag-check-outline")
            return
        advice = " Charges use the published price. Look for a missing SCED run or a price correction."
        self.banner.say(verdict + advice * bool(len(differing)), "warn" if gaps or len(differing) else "good")
        self.gaps.setText("\n\n".join(gaps))
        self._gap_card.setVisible(bool(gaps))
        for view in (self.table, self.chart):
            view.setVisible(not checks.empty)
        self._show_rows()
        if len(checks):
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
            self.chart.title.setText(with_code(row["price"]) + (f" at {row['keys']}" if row["keys"] else ""))
            self.chart.unit = term.unit if term else "$"
            self.chart.caption.setText(f"{self.chart.unit}, Central time")
            self.chart.set_traces(traces)
            self.chart.mark(start, start + QUARTER)

        self._charting.start(work, show)
