"""Findings, what the analyst decides about them, and the lines of the selected one."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from qse_shadow.api import Decision, Finding
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import explain_finding, explain_row
from qse_shadow.gui.pages.going import go_to
from qse_shadow.gui.pages.reconcile.columns import AMOUNTS, LINE_IDENTITY, for_display, show_no_statement
from qse_shadow.gui.pages.reconcile.decision_bar import DecisionBar
from qse_shadow.gui.pages.reconcile.finding_rows import finding_columns, finding_rows
from qse_shadow.gui.pages.reconcile.interval_chart import IntervalChart
from qse_shadow.gui.pages.reconcile.tolerance import Tolerance
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import Banner, splitter, vbox
from qse_shadow.gui.widgets.controls import Action
from qse_shadow.market.clock import today
from qse_shadow.records import EVERYTHING, Progress
from qse_shadow.reports.comparison import Comparison
from qse_shadow.reports.inbox import Item
from qse_shadow.words import counted

_SHARE_TIP = "The part of the variance that has this finding's cause"
_SHARE = Column("share_amount", "Of it here ($)", "dollars", optional=True, tip=_SHARE_TIP, signed=True, total=True)
_ROOMY_WIDTH = 1000


class Found(NamedTuple):
    findings: list[Finding]
    table: pd.DataFrame
    open_table: pd.DataFrame
    any_stated: bool
    invoices: list[Item]  # that differ from their statements


class FindingsTab(Page):
    def __init__(self, session: Session, tolerance: Tolerance) -> None:
        super().__init__(session, margin=0)
        self._tolerance, self._listing = tolerance, Task(self)
        self._found: Found | None = None
        self._detailed: Finding | None = None
        self._wanted, self._row, self._narrow = "", 0, False
        self.hide_decided = QCheckBox("Hide decided")
        self.table = DataTable("Findings", identity=("_id",), whole_rows=True, noun="finding")
        self.table.tools.addWidget(self.hide_decided)
        self.table.empty.say(
            "Every finding is decided", "Clear the box above to see them.", icon="check-circle-outline"
        )
        self.bar, self.chart = DecisionBar(session), IntervalChart(session)
        self.lines = DataTable(
            "Lines of the finding", title="Its lines", identity=LINE_IDENTITY, searchable=False, noun="line"
        )
        self.invoices = Banner()
        self._lay_out()
        tolerance.changed.connect(self.invalidate)
        self.hide_decided.toggled.connect(self._show_rows)
        self.table.arranged.connect(self._keep_a_selection)
        self.table.selection_changed.connect(self._selection_changed)
        self.table.row_activated.connect(self._explain)
        self.table.menu_opening.connect(self._add_to_menu)
        self.bar.buttons.explanation_wanted.connect(self._explain)
        self.lines.row_selected.connect(self._explain_line)
        self.chart.line_picked.connect(self._explain_line)

    def _lay_out(self) -> None:
        above = QWidget()
        above.setLayout(vbox((self.table, 1), self.bar, spacing=6))
        above.setMinimumHeight(280)  # a small screen scrolls, rather than show two findings
        below = splitter("finding details", (self.chart, 2), (self.lines, 3))
        self.body.addWidget(self.invoices)
        self.body.addWidget(splitter("findings", (above, 2), (below, 1), vertical=True), 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._narrow != (self.width() < _ROOMY_WIDTH):
            self._narrow = not self._narrow
            self._show_rows()

    def reveal(self, **arguments: Any) -> None:
        """Takes the id of a `finding` to select. If the bar's choice hides it, that gives way to all days."""
        self._wanted = arguments.get("finding", "")
        self.table.clear_filters()
        if self._wanted:
            self.hide_decided.setChecked(False)
        self.invalidate()

    def refresh(self) -> None:
        shadow, scope, tolerance = self.session.shadow, self.session.scope, self._tolerance.dollars

        def work(progress: Progress) -> Found:
            any_stated = Comparison(shadow.review(scope, tolerance, progress)).stated_lines > 0
            findings = shadow.findings.all(scope, today(), tolerance, progress)
            table = finding_rows(
                shadow.findings.table(findings), findings, [*shadow.data.register(), *shadow.data.learned_resources()]
            )
            return Found(
                findings,
                table,
                table[table["decision"] == Decision.OPEN.value],
                any_stated,
                shadow.desk.invoice_differences(scope),
            )

        self.load(work, self._show, "Reconciling")

    def _show(self, found: Found) -> None:
        is_absent = self._wanted and not (found.table["_id"] == self._wanted).any()
        if is_absent and self.session.scope != EVERYTHING:
            self.session.set_scope(EVERYTHING)
            return
        self._found, self._detailed, wanted, self._wanted = found, None, self._wanted, ""
        self.chart.forget()
        self._show_rows()
        self.banner.say(f"That finding is no longer there{self._tolerance.proviso}." if is_absent else "", "warn")
        if wanted:
            self.table.select_where(_id=wanted)
        misbilled, to_statement = _misbilled(self.session, found.invoices)
        self.invoices.say(misbilled, "bad", to_statement)
        if not found.any_stated:
            show_no_statement(self)
        elif misbilled and not found.findings:
            self.show_empty("An invoice differs", misbilled, to_statement, "receipt-text-outline")
        elif not found.findings:
            lines = ("Show the lines", lambda: self.session.navigate("reconcile", tab="lines", show="all"))
            text = f"Every stated line matches what we expect{self._tolerance.proviso}."
            self.show_empty("No findings", text, lines, "check-circle-outline")

    def _show_rows(self) -> None:
        if found := self._found:
            rows = found.open_table if self.hide_decided.isChecked() else found.table
            self.table.set_frame(rows, finding_columns(rows, self._narrow))

    def _keep_a_selection(self) -> None:
        """A decided finding moves down or out of the list, and the next takes its place."""
        if self.table.current_row() is None:
            self.table.select_row(min(self._row, len(self.table.model.rows) - 1))

    def selected(self) -> list[Finding]:
        return list(self.table.selected_frame().get("_finding", ()))

    def _selection_changed(self) -> None:
        chosen = self.selected()
        self.bar.show_findings(chosen)
        if chosen:
            self._row = max(self.table.view.currentIndex().row(), 0)
        finding = chosen[0] if len(chosen) == 1 else None
        if finding is None:
            self._listing.cancel()
            self.chart.forget()
            self.lines.set_frame(pd.DataFrame())
        elif finding is not self._detailed:
            lines_of = self.session.shadow.findings.lines
            self._listing.start(lambda _: for_display(lines_of(finding)), partial(self._show_lines, finding))
        self._detailed = finding

    def _show_lines(self, finding: Finding, lines: pd.DataFrame) -> None:
        day = replace(TIME_COLUMNS[0], hidden=finding.first_day == finding.last_day)
        charge = Column("charge_name", "Charge", stretch=True, tip_key="charge", hidden=len(finding.charges) == 1)
        self.lines.set_frame(lines, [day, *TIME_COLUMNS[1:], charge, *AMOUNTS, _SHARE])
        self.chart.follow(finding.qse, finding.largest_charge, finding.start, finding.end, self._tolerance.dollars)

    def _explain(self) -> None:
        if chosen := self.selected():
            explain_finding(self.session, chosen[0], self._tolerance.dollars)

    def _explain_line(self, line: pd.Series) -> None:
        explain_row(self.session, line, self._tolerance.dollars)

    def _add_to_menu(self, menu: QMenu) -> None:
        for each in self.bar.buttons.each:
            if each.isVisible() and each.isEnabled():
                menu.addAction(each.text(), each.click)


def _misbilled(session: Session, invoices: list[Item]) -> tuple[str, tuple[str, Action] | None]:
    """An invoice has no lines of ours, so its finding stands above the table."""
    if not invoices:
        return "", None
    more = f" Today lists {counted(len(invoices) - 1, 'more difference')}." * (len(invoices) > 1)
    largest = max(invoices, key=lambda item: abs(item.cents or 0))
    return largest.text + more, ("Show the statement", lambda: go_to(session, largest))
