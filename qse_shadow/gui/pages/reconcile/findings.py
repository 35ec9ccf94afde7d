"""Findings, what the analyst decides about them, and the lines of the selected one."""

from functools import partial
from typing import Any, NamedTuple

import pandas as pd
from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from qse_shadow.api import Decision, Finding
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import explain_finding, explain_row
from qse_shadow.gui.pages.reconcile.columns import AMOUNTS, LINE_IDENTITY, for_display, show_no_statement
from qse_shadow.gui.pages.reconcile.decision_bar import DecisionBar
from qse_shadow.gui.pages.reconcile.finding_rows import finding_columns, finding_rows
from qse_shadow.gui.pages.reconcile.interval_chart import IntervalChart
from qse_shadow.gui.pages.reconcile.tolerance import Tolerance
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import splitter, vbox
from qse_shadow.market.clock import today
from qse_shadow.records import Progress
from qse_shadow.reports.comparison import Comparison

_SHARE_TIP = "The part of the variance that has this finding's cause"
_LINE_COLUMNS = (
    *TIME_COLUMNS,
    Column("charge_name", "Charge", stretch=True, tip_key="charge"),
    *AMOUNTS,
    Column("share_amount", "Of it here ($)", "dollars", optional=True, tip=_SHARE_TIP, signed=True, total=True),
    Column("charge", "Code", hidden=True),
)


class Found(NamedTuple):
    findings: list[Finding]
    table: pd.DataFrame
    open_table: pd.DataFrame
    any_stated: bool


class FindingsTab(Page):
    def __init__(self, session: Session, tolerance: Tolerance) -> None:
        super().__init__(session, margin=0)
        self._tolerance, self._listing = tolerance, Task(self)
        self._found: Found | None = None
        self._detailed: Finding | None = None
        self._wanted, self._row = "", 0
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
        below = splitter("finding details", (self.chart, 4), (self.lines, 5))
        self.body.addWidget(splitter("findings", (above, 5), (below, 3), vertical=True), 1)

    def reveal(self, **arguments: Any) -> None:
        """Takes the id of a `finding` to select."""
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
            table = finding_rows(shadow.findings.table(findings), findings)
            return Found(findings, table, table[table["decision"] == Decision.OPEN.value], any_stated)

        self.load(work, self._show, "Reconciling")

    def _show(self, found: Found) -> None:
        self._found, self._detailed = found, None
        self.chart.forget()
        self._show_rows()
        if not found.any_stated:
            show_no_statement(self)
        elif not found.findings:
            lines = ("Show the lines", lambda: self.session.navigate("reconcile", tab="lines", show="all"))
            text = f"Every stated line matches what we expect{self._tolerance.proviso}."
            self.show_empty("No findings", text, lines, "check-circle-outline")

    def _show_rows(self) -> None:
        if found := self._found:
            rows = found.open_table if self.hide_decided.isChecked() else found.table
            self.table.set_frame(rows, finding_columns(rows))

    def _keep_a_selection(self) -> None:
        """A decided finding moves down or out of the list, and the next takes its place."""
        wanted, self._wanted = self._wanted, ""
        if wanted:
            self.table.select_where(_id=wanted)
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
        self.lines.set_frame(lines, _LINE_COLUMNS)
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
