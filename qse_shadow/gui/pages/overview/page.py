"""The Overview page. It rests on the review, which a saved workspace has at hand, so it settles nothing anew."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedWidget

from qse_shadow.api import Finding, LineStatus, Scope, Shadow
from qse_shadow.gui.charts import BarChart, Bars, HeatMap
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import (
    AMOUNT,
    BASIS,
    CHARGE_COLUMNS,
    SIGN_TIP,
    VARIANCE_TIP,
    qse_column,
    show_nothing_loaded,
)
from qse_shadow.gui.pages.overview import figures
from qse_shadow.gui.pages.overview.findings_list import FindingsList
from qse_shadow.gui.pages.waiting import WaitingNote
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import DataTable
from qse_shadow.gui.widgets import StatCard, hbox, restyle, splitter
from qse_shadow.market.clock import today
from qse_shadow.records import Progress
from qse_shadow.reports.comparison import Comparison
from qse_shadow.reports.day_grid import DayGrid
from qse_shadow.reports.expected import expected_by_charge
from qse_shadow.reports.sums import in_dollars
from qse_shadow.reports.waiting import Waiting

_ROOMY_WIDTH = 980
_VARIANCES = ("Short", "In our favor", "Matches")
_AMOUNTS = ("We pay", "ERCOT pays", "Zero")
_NARROWEST_FIGURE, _LOWEST_MAP = 116, 200
_TIPS = (
    f"Our amounts, for the lines that can be compared with a statement. {SIGN_TIP}",
    f"ERCOT's amounts for the same lines. {SIGN_TIP}",
    f"{VARIANCE_TIP} Days without a statement and charges that cannot be checked are no part of it.",
    "The share of the statements' dollars, counted without their signs, that we can work out ourselves.",
    "The first deadline to come, of the open findings on these days and of all disputes.",
)


class Glance(NamedTuple):
    comparison: Comparison
    grid: DayGrid
    by_charge: pd.DataFrame
    findings: list[Finding]
    decided: str
    due: figures.Due
    waiting: Waiting


def glance(shadow: Shadow, scope: Scope, progress: Progress) -> Glance | None:
    review = shadow.review(scope, progress=progress)
    if review.totals.empty:
        return None
    findings = shadow.findings.all(scope, today(), progress=progress)
    due = figures.next_deadline(findings, shadow.disputes.all(Scope(scope.qse)), today())
    by_charge = in_dollars(expected_by_charge(review))
    decided, waiting = figures.decided_money(findings), Waiting(review.waiting)
    return Glance(Comparison(review), DayGrid(review), by_charge, findings, decided, due, waiting)


class OverviewPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.glance: Glance | None = None
        self.expected = StatCard("Expected", partial(session.navigate, "charges"))
        self.stated = StatCard("Stated", partial(self._show_lines, show="all"))
        self.variance = StatCard("Variance", partial(self._show_lines, show=LineStatus.VARIANCE.value))
        self.shadowed = StatCard("Dollars shadowed", self._show_unchecked)
        self.deadline = StatCard("Next deadline", self._show_due)
        self.cards = (self.expected, self.stated, self.variance, self.shadowed, self.deadline)
        self.by_day, self.heat_map = BarChart("Expected against stated"), HeatMap("Variance")
        self.findings, self.waiting = FindingsList(session), WaitingNote()
        self.by_charge = DataTable("Expected by charge", title="Expected by charge", noun="charge", searchable=False)
        self._lay_out()
        self.by_day.clicked.connect(partial(self._follow, None))
        self.heat_map.clicked.connect(self._follow)
        self.by_charge.row_activated.connect(lambda row: session.navigate("charges", charge=row["charge"]))

    def _lay_out(self) -> None:
        for chart in (self.by_day, self.heat_map):
            chart.empty.say("No amount is known yet", "Data > What to get says what to load.")
        self.heat_map.setMinimumHeight(_LOWEST_MAP)  # a name for each row
        self._beside = QStackedWidget()
        self._beside.addWidget(self.findings)
        self._beside.addWidget(self.by_charge)
        charts = splitter("overview charts", (self.by_day, 4), (self.heat_map, 5), vertical=True)
        for card, tip in zip(self.cards, _TIPS, strict=True):
            card.setToolTip(tooltip(tip))
            card.title.setToolTip("")
            card.value.setMinimumWidth(_NARROWEST_FIGURE)  # its type shrinks with the page, as far as this
        self.body.addLayout(hbox(*((card, 1) for card in self.cards)))
        self.body.addWidget(splitter("overview", (charts, 3), (self._beside, 2)), 1)
        self.body.addWidget(self.waiting)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for card in self.cards:
            restyle(card.value, role="figure" if self.width() >= _ROOMY_WIDTH else "heading")

    def refresh(self) -> None:
        self.load(partial(glance, self.session.shadow, self.session.scope), self._show, "Reconciling")

    def _show(self, seen: Glance | None) -> None:
        self.glance = seen
        if seen is None:
            text = "Drop files on this window: your awards, ERCOT's prices, and the statements to check."
            show_nothing_loaded(self, "Nothing to settle yet", text, "tray-arrow-down")
            return
        totals, stated = seen.comparison, seen.comparison.stated_lines > 0
        self.expected.set(*figures.expected_figure(totals))
        self.stated.set(*figures.stated_figure(totals))
        self.variance.set(*figures.variance_figure(totals))
        self.shadowed.set(*figures.shadowed_figure(totals))
        self.deadline.set(*seen.due.figure)
        lacking = totals.no_inputs_cents or totals.awaited_missing_lines or totals.unchecked_charges
        offer = ("What is missing", lambda: self.session.navigate("data", tab="needs")) if lacking else None
        if totals.lacks_a_qse:
            offer = ("Go to Data", lambda: self.session.navigate("data", tab="history"))
        importing = None if stated else ("Import files", self.session.import_files)
        self.banner.say(*figures.verdict(totals), offer or importing)
        self.waiting.tell(seen.waiting)
        self._chart(seen.grid, stated)
        self.findings.show_findings(seen.findings, seen.decided, today(), seen.by_charge["qse"].nunique() > 1)
        if not stated:
            self.by_charge.set_frame(seen.by_charge, [qse_column(seen.by_charge), *CHARGE_COLUMNS, AMOUNT, BASIS])
        self._beside.setCurrentWidget(self.findings if stated else self.by_charge)

    def _chart(self, grid: DayGrid, stated: bool) -> None:
        day_of_month, year = grid.unit == "day", grid.unit == "month" or grid.days[0][0].year != grid.days[-1][0].year
        names = [f"{day:%b}" + f" {day.day}" * day_of_month + f" {day.year}" * year for day, _ in grid.days]
        series = [
            ("Expected", grid.expected_cents, "blue"),
            ("Stated", grid.stated_cents, "orange"),
            ("Expected, no statement yet", grid.awaited_cents, "gray" if grid.stated_cents.count() else "blue"),
        ]
        bars = [Bars(name, (cents / 100).filled(np.nan), color) for name, cents, color in series if cents.count()]
        self.by_day.title.setText(f"{'Expected against stated' if stated else 'Expected'} by {grid.unit}")
        self.by_day.set_bars(names, bars)
        rows = [codes[0] if len(codes) == 1 else f"{len(codes)} others" for codes in grid.charges]
        marks = {(int(row), int(column)): ("?", "Inputs missing") for row, column in np.argwhere(grid.lacks_inputs)}
        self.heat_map.title.setText(f"{'Variance' if stated else 'Expected'} by {grid.unit} and charge")
        self.heat_map.meanings = _VARIANCES if stated else _AMOUNTS
        self.heat_map.set_cells(rows, names, (grid.cell_cents / 100).filled(np.nan), marks)

    def _show_lines(self, **arguments: object) -> None:
        self.session.navigate("reconcile", tab="lines", **arguments)

    def _show_unchecked(self) -> None:
        lacking = self.glance and self.glance.comparison.no_inputs_cents
        self._show_lines(show=(LineStatus.MISSING_INPUT if lacking else LineStatus.NOT_SHADOWED).value)

    def _show_due(self) -> None:
        if self.glance:
            self.session.navigate(self.glance.due.page, **dict(self.glance.due.arguments))

    def _follow(self, row: int | None, column: int) -> None:
        """To the problems behind a cell or a bar; failing those to all its lines, or to the expected charges."""
        if self.glance is None:
            return
        grid, rows = self.glance.grid, slice(None) if row is None else [row]
        days, charges = grid.days[column], () if row is None else grid.charges[row]
        if grid.has_stated_lines[rows, column].any():
            troubled = grid.has_lines_to_look_at[rows, column].any()
            self._show_lines(days=days, charges=charges, show="problems" if troubled else "all")
        else:
            self.session.navigate("charges", day=days[0], charge=charges[0] if len(charges) == 1 else "")
