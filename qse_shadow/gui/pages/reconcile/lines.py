"""Compared lines, the largest problem first, over a chart of the selected charge."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.api import LineStatus, Scope, Shadow
from qse_shadow.api.reference import BY_INVOICE
from qse_shadow.api.results import reconcile_table
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import explain_row, qse_column
from qse_shadow.gui.pages.reconcile.columns import AMOUNTS, LINE_IDENTITY, for_display, show_no_statement
from qse_shadow.gui.pages.reconcile.interval_chart import IntervalChart
from qse_shadow.gui.pages.reconcile.names import cause_name, what_to_load
from qse_shadow.gui.pages.reconcile.tolerance import Tolerance
from qse_shadow.gui.pages.waiting import WaitingNote
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import STATEMENT_LABELS, STATUS_BADGES, TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.tables.columns import spell_rows
from qse_shadow.gui.widgets import combo, splitter
from qse_shadow.market.clock import HOUR, Bools, Grain, period_end
from qse_shadow.records import Progress
from qse_shadow.reports.bridge import Step, lines_in
from qse_shadow.reports.comparison import Comparison, problems_first
from qse_shadow.reports.names import charge_name, named_note
from qse_shadow.reports.waiting import Waiting, is_waiting
from qse_shadow.words import day_range, describe_span

PROBLEMS, ALL = "problems", "all"
_MOST_NAMED = 3
_PROBLEM_STEPS = (Step.SHORT, Step.IN_FAVOR, Step.NO_RULE, Step.NO_INPUTS)
# These come before the QSE, so that the variance stays in sight beside Explain.
_FOREMOST = (*TIME_COLUMNS, Column("charge_name", "Charge", stretch=True, tip_key="charge"), *AMOUNTS)
_AFTER_QSE = (
    Column("status", "Status", badges=STATUS_BADGES),
    Column("why", "Why", wrap=True, optional=True, tip="The input that explains most, a hint, or what to load"),
    Column("statement", "Statement", labels=STATEMENT_LABELS),
    Column("charge", "Code", hidden=True),
    Column("cause", "Cause's code", hidden=True),
    Column("version", "Version", "ordinal", hidden=True),
    Column("note", "Note", hidden=True),
)


@dataclass(frozen=True)
class Focus:
    """The part of the scope that a click elsewhere asked for."""

    days: tuple[date, date] | None = None
    part: tuple[int, Grain] | None = None  # of that day: an hour's start, or the lines for the day as a whole
    charges: tuple[str, ...] = ()
    step: Step | None = None

    def __str__(self) -> str:
        if self.step:
            return f"the lines of “{self.step}”"
        many, when = len(self.charges) > _MOST_NAMED, self.days and day_range(*self.days)
        charges = [f"{len(self.charges)} charges"] if many else list(map(charge_name, self.charges))
        if self.part:
            start, grain = self.part
            when = f"lines for the whole of {when}" if grain is Grain.DAY else describe_span(start, start + HOUR)
        return ", ".join(filter(None, [*charges, when]))

    def admits(self, lines: pd.DataFrame) -> Bools:
        keep = np.ones(len(lines), dtype=bool)
        if self.days:
            keep &= lines["operating_day"].between(pd.Timestamp(self.days[0]), pd.Timestamp(self.days[1])).to_numpy()
        if self.part:
            start, grain = self.part
            is_daily, in_hour = lines["grain"] == Grain.DAY, lines["start"].between(start, start + HOUR - 1)
            keep &= (is_daily if grain is Grain.DAY else in_hour & ~is_daily).to_numpy()
        if self.charges:
            keep &= lines["charge"].isin(self.charges).to_numpy()
        if self.step:
            keep &= lines_in(self.step, lines).to_numpy()
        return keep


class Compared(NamedTuple):
    lines: pd.DataFrame
    columns: list[Column]
    any_stated: bool
    waiting: Waiting


class LinesTab(Page):
    def __init__(self, session: Session, tolerance: Tolerance) -> None:
        super().__init__(session, margin=0)
        self._tolerance, self.focus = tolerance, Focus()
        choices = [("Problems only", PROBLEMS), ("All lines", ALL)]
        self.show_only = combo([*choices, *((b.text, s) for s, b in STATUS_BADGES.items())], "Lines", self.invalidate)
        self.table = DataTable("Reconciliation", identity=LINE_IDENTITY, noun="line")
        self.table.tools.addWidget(self.show_only)
        self.chart = IntervalChart(session)
        self.body.addWidget(splitter("lines", (self.table, 3), (self.chart, 2), vertical=True), 1)
        self.waiting = WaitingNote()
        self.body.addWidget(self.waiting)
        tolerance.changed.connect(self.invalidate)
        session.scope_changed.connect(self._drop_focus)
        self.table.row_selected.connect(self._line_selected)
        self.table.arranged.connect(self._chart_current)
        self.chart.line_picked.connect(self._line_picked)

    def reveal(self, **arguments: Any) -> None:
        """Takes the fields of a `Focus`, and what to `show`: problems, all or a status."""
        asked = arguments.get
        self.focus = Focus(asked("days"), asked("part"), tuple(asked("charges", ())), asked("step"))
        show = PROBLEMS if self.focus.step is None or self.focus.step in _PROBLEM_STEPS else ALL
        self.show_only.setCurrentIndex(self.show_only.findData(asked("show", show)))
        self.table.clear_filters()
        self.invalidate()

    def refresh(self) -> None:
        asked = (self.session.shadow, self.session.scope, self._tolerance.dollars, self.show_only.currentData())
        focus = self.focus
        self.load(lambda progress: _compare(*asked, focus, progress), self._show, "Reconciling")

    def _drop_focus(self) -> None:
        self.focus = Focus()

    def _show(self, compared: Compared) -> None:
        shown = self.show_only.currentData()
        if not compared.any_stated and compared.lines.empty:
            show_no_statement(self)
            return
        widen = ("Show the rest", lambda: self.reveal(show=shown))
        self.banner.say(f"Only {self.focus}." if str(self.focus) else "", "info", widen)
        everything = ("Show all lines", lambda: self.reveal(**vars(self.focus), show=ALL))
        if shown == PROBLEMS:
            self.table.empty.say(
                f"Every stated line matches{self._tolerance.proviso}", "", everything, "check-circle-outline"
            )
        else:
            self.table.empty.say("There is no such line", "", None if shown == ALL else everything)
        self.waiting.tell(compared.waiting)
        self.chart.forget()
        self.table.set_frame(compared.lines, compared.columns)

    def _chart_current(self) -> None:
        row, model = self.table.current_row(), self.table.model
        if row is not None or len(model.rows):
            self._chart(model.sheet.frame.iloc[model.rows[0]] if row is None else row)

    def _chart(self, row: pd.Series) -> None:
        start = int(row["_start"])
        end = int(period_end(np.array(start), np.array(row["_grain"])))
        self.chart.follow(row["qse"], row["charge"], start, end, self._tolerance.dollars)

    def _line_selected(self, row: pd.Series) -> None:
        self._chart(row)
        explain_row(self.session, row, self._tolerance.dollars)

    def _line_picked(self, line: pd.Series) -> None:
        self.table.view.selectionModel().clear()
        self.table.select_where(_start=line["start"], qse=line["qse"], charge=line["charge"])
        self._line_selected(line.rename({"start": "_start", "grain": "_grain"}))


def _compare(
    shadow: Shadow, scope: Scope, tolerance: float | None, shown: str, focus: Focus, progress: Progress
) -> Compared:
    review = shadow.review(scope, tolerance, progress)
    if shown not in (ALL, LineStatus.MATCH, LineStatus.NO_STATEMENT):
        lines = reconcile_table(review.lines, True)
    else:
        within = replace(scope, first=focus.days[0], last=focus.days[1]) if focus.days else scope
        lines = shadow.reconcile(within, tolerance, all_lines=True, detail=True, progress=progress)
    keep = focus.admits(lines) & (shown in (PROBLEMS, ALL) or lines["status"] == shown)
    lines = problems_first(lines[keep & ~is_waiting(lines)])
    columns = [*_FOREMOST, qse_column(lines), *_AFTER_QSE]
    why = spell_rows(lines, ["cause", "cause_keys", "hint", "missing", "market"], _reason)
    any_stated = Comparison(review).stated_lines > 0
    return Compared(for_display(lines).assign(why=why), columns, any_stated, Waiting(review.waiting))


def _reason(cause: str, cause_keys: str, hint: str, missing: str, market: str) -> str:
    if market == BY_INVOICE and not missing:
        return "Billed by invoice, so on no statement"
    if missing:
        return what_to_load(missing)
    return cause_name(cause, cause_keys) if cause else named_note(hint)
