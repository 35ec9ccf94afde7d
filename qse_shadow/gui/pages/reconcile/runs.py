"""Run against run: what changed from each statement of a day to the next."""

from dataclasses import replace

import pandas as pd
from PySide6.QtWidgets import QCheckBox

from qse_shadow.api import StatementKind
from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import Line, qse_column, show_nothing_loaded
from qse_shadow.gui.pages.reconcile.names import cause_name
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import STATEMENT_LABELS, TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.widgets import ViewSwitch, splitter
from qse_shadow.records import Progress
from qse_shadow.reports.names import charge_name
from qse_shadow.reports.summaries import net_by
from qse_shadow.reports.sums import in_dollars, largest_first

_MOST_BARS = 10
_NO_INPUTS = "(not known)"
_CHANGE = (
    Column("change", "Change ($)", "dollars", tip="The later run minus the earlier", signed=True, total=True),
    Column("lines", "Lines", "number", tip="How many lines changed"),
)
_VALUE_TIP = "The input's value in the first line that changed"
_COLUMNS = {
    "charge": (
        Column("before", "Before ($)", "dollars", signed=True),
        Column("after", "After ($)", "dollars", signed=True),
    ),
    "input": (
        Column("input_name", "Input", stretch=True, tip="Naming it takes ERCOT's extracts for both runs"),
        Column("input", "Input's code", hidden=True),
        Column("before", "Value before", "number", blank="–", tip=_VALUE_TIP),
        Column("after", "Value after", "number", blank="–", tip=_VALUE_TIP),
    ),
}


def _run_columns(changes: pd.DataFrame) -> list[Column]:
    """Versions are shown where nothing else tells two runs apart, as with a second resettlement."""
    distinct = bool((changes["from_statement"].astype("str") != changes["to_statement"].astype("str")).all())
    return [
        Column("from_statement", "From", labels=STATEMENT_LABELS),
        Column("from_version", "From version", "ordinal", hidden=distinct),
        Column("to_statement", "To", labels=STATEMENT_LABELS),
        Column("to_version", "To version", "ordinal", hidden=distinct),
        Column("charge_name", "Charge", stretch=True, tip_key="charge"),
        Column("charge", "Code", hidden=True),
    ]


class RunsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self._charted: list[str] = []
        self.by = ViewSwitch({"charge": "By charge", "input": "By input"})
        self.only_changed = QCheckBox("Only what changed")
        self.only_changed.setChecked(True)
        self.table = DataTable("Run against run", noun="row")
        self.table.tools.addWidget(self.by)
        self.table.tools.addWidget(self.only_changed)
        self.table.empty.say("Nothing changed between the runs", icon="check-circle-outline")
        self.chart = BarChart("Largest changes", horizontal=True)
        self.chart.empty.say("No change to chart")
        self.body.addWidget(splitter("runs", (self.table, 3), (self.chart, 2), vertical=True), 1)
        self.by.changed.connect(self.invalidate)
        self.only_changed.toggled.connect(self.invalidate)
        self.table.row_activated.connect(self._explain)
        self.chart.clicked.connect(lambda position: self.table.set_filter(self._charted[position]))

    def refresh(self) -> None:
        shadow, scope, by = self.session.shadow, self.session.scope, self.by.current
        only_changed = self.only_changed.isChecked()
        self.only_changed.setVisible(by == "charge")

        def work(progress: Progress) -> tuple[pd.DataFrame, pd.Series, bool]:
            changes = shadow.runs(scope, by, progress)
            any_runs = len(changes) > 0 or (by == "input" and len(shadow.runs(scope, "charge", progress)) > 0)
            changes = changes.assign(charge_name=list(map(charge_name, changes["charge"])))
            if by == "input":
                names = map(cause_name, changes["input"], changes["input_keys"])
                changes = changes.assign(input_name=[name or _NO_INPUTS for name in names])
            changes = changes[changes["lines"] > 0] if only_changed else changes
            net = in_dollars(net_by(changes, f"{by}_name", "change"))
            return largest_first(changes, "change"), net["change"].head(_MOST_BARS), any_runs

        self.load(work, lambda result: self._show(by, *result), "Comparing runs")

    def _show(self, by: str, changes: pd.DataFrame, largest: pd.Series, any_runs: bool) -> None:
        if not any_runs:
            text = "Import a day's later statement, such as its Final after its Initial, to see what ERCOT changed."
            show_nothing_loaded(self, "No day has two runs", text, "compare-horizontal")
            return
        columns = [TIME_COLUMNS[0], qse_column(changes), *_run_columns(changes), *_COLUMNS[by], *_CHANGE]
        self.table.set_frame(changes, columns)
        self._charted = list(largest.index)
        self.chart.title.setText(f"Largest net changes, by {by}")
        self.chart.set_bars(self._charted, [Bars("Change", largest.to_numpy() * SIGNS.factor, "orange")])

    def _explain(self, row: pd.Series) -> None:
        self.session.explain(replace(Line.from_row(row), statement=StatementKind(row["to_statement"])))
