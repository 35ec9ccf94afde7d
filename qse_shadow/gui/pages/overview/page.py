"""The Overview page. It rests on the review, which a saved workspace has at hand, so it settles nothing anew."""

from datetime import date
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedWidget

from qse_shadow.api import Scope, Shadow
from qse_shadow.disputes.calendar import today
from qse_shadow.disputes.findings import Finding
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
from qse_shadow.gui.pages.overview import grids
from qse_shadow.gui.pages.overview.figures import COMPARED, Due, Figures, having, next_deadline
from qse_shadow.gui.pages.overview.findings_list import FindingsList, decided_money, largest_open
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import DataTable
from qse_shadow.gui.widgets import StatCard, hbox, restyle, splitter
from qse_shadow.reconcile.layout import Status
from qse_shadow.records import Progress

_ROOMY_WIDTH = 980
_VARIANCES = ("Short", "In our favour", "Matches")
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
    figures: Figures
    due: Due
    largest: list[Finding]
    findings: int
    decided: str
    periods: grids.Periods
    bars: list[Bars]
    heat: grids.Heat
    by_charge: pd.DataFrame
    today: date


def glance(shadow: Shadow, scope: Scope, progress: Progress) -> Glance | None:
    review = shadow.review(scope, progress=progress)
    totals = review.totals
    if totals.empty:
        return None
    now, figures, periods = today(), Figures.of(review), grids.periods_of(totals)
    findings = shadow.findings.all(scope, now, progress=progress)
    compared, awaited = having(totals, *COMPARED), grids.with_an_amount(having(totals, Status.NO_STATEMENT))
    bars = [
        Bars("Expected", periods.sums(compared, compared["expected"]), "blue"),
        Bars("Stated", periods.sums(compared, compared["stated"]), "orange"),
        Bars(
            "Expected, no statement yet",
            periods.sums(awaited, awaited["expected"]),
            "grey" if len(compared) else "blue",
        ),
    ]
    return Glance(
        figures,
        next_deadline(findings, shadow.disputes.all(Scope(scope.qse)), now),
        largest_open(findings),
        len(findings),
        decided_money(findings),
        periods,
        [each for each in bars if np.isfinite(each.values).any()],
        grids.heat_of(totals, periods, of_variance=figures.stated_lines > 0),
        grids.expected_by_charge(totals),
        now,
    )


class OverviewPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.glance: Glance | None = None
        self.expected = StatCard("Expected", partial(session.navigate, "charges"))
        self.stated = StatCard("Stated", partial(self._show_lines, show="all"))
        self.variance = StatCard("Variance", partial(self._show_lines, show=Status.VARIANCE.value))
        self.shadowed = StatCard("Dollars shadowed", self._show_unchecked)
        self.deadline = StatCard("Next deadline", self._show_due)
        self.cards = (self.expected, self.stated, self.variance, self.shadowed, self.deadline)
        self.by_day, self.heat_map = BarChart("Expected against stated"), HeatMap("Variance")
        self.findings, self.by_charge = (
            FindingsList(session),
            DataTable("Expected by charge", noun="charge", searchable=False),
        )
        self._lay_out()
        self.by_day.clicked.connect(partial(self._follow, None))
        self.heat_map.clicked.connect(self._follow)
        self.by_charge.row_activated.connect(lambda row: session.navigate("charges", charge=row["charge"]))

    def _lay_out(self) -> None:
        for chart in (self.by_day, self.heat_map):
            chart.empty.say("No amount is known yet", "Data > Loaded and missing says what to load.")
        self.heat_map.setMinimumHeight(_LOWEST_MAP)  # a name for each row
        self.by_charge.title.setText("Expected by charge")
        self.by_charge.title.show()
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
        figures, stated = seen.figures, seen.figures.stated_lines > 0
        headlines = (figures.expected_figure(), figures.stated_figure(), figures.variance_figure())
        for card, figure in zip(self.cards, (*headlines, figures.shadowed_figure(), seen.due.figure), strict=True):
            card.set(*figure)
        lacking = figures.gross_without_inputs or figures.awaited_missing or figures.unchecked_charges
        offer = ("What is missing", lambda: self.session.navigate("data", tab="coverage")) if lacking else None
        if figures.nameless:
            offer = ("Go to Data", lambda: self.session.navigate("data", tab="history"))
        self.banner.say(*figures.verdict(), offer or (None if stated else ("Import files", self.session.import_files)))
        unit, heat = seen.periods.unit, seen.heat
        self.by_day.title.setText(f"{'Expected against stated' if stated else 'Expected'} by {unit}")
        self.by_day.set_bars(seen.periods.names, seen.bars)
        self.heat_map.title.setText(f"{'Variance' if stated else 'Expected'} by {unit} and charge")
        self.heat_map.meanings = _VARIANCES if stated else _AMOUNTS
        self.heat_map.set_cells(heat.names, seen.periods.names, heat.values, heat.marks)
        self.findings.show_findings(seen.largest, seen.findings, seen.today, seen.by_charge["qse"].nunique() > 1)
        self.findings.show_decided(seen.decided)
        if not stated:
            self.by_charge.set_frame(seen.by_charge, [qse_column(seen.by_charge), *CHARGE_COLUMNS, AMOUNT, BASIS])
        self._beside.setCurrentWidget(self.findings if stated else self.by_charge)

    def _show_lines(self, **arguments: object) -> None:
        self.session.navigate("reconcile", tab="lines", **arguments)

    def _show_unchecked(self) -> None:
        lacking = self.glance and self.glance.figures.gross_without_inputs
        self._show_lines(show=(Status.MISSING_INPUT if lacking else Status.NOT_SHADOWED).value)

    def _show_due(self) -> None:
        if self.glance:
            self.session.navigate(self.glance.due.page, **dict(self.glance.due.arguments))

    def _follow(self, row: int | None, column: int) -> None:
        """To the problems behind a cell or a bar; failing those to all its lines, or to the expected charges."""
        if self.glance is None:
            return
        heat, days, rows = self.glance.heat, self.glance.periods.days[column], slice(None) if row is None else [row]
        charges = () if row is None else heat.charges[row]
        if heat.stated[rows, column].any():
            self._show_lines(
                days=days, charges=charges, show="problems" if heat.troubled[rows, column].any() else "all"
            )
        else:
            self.session.navigate("charges", day=days[0], charge=charges[0] if len(charges) == 1 else "")
