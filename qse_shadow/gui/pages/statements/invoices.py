"""Invoices against the statements that they list."""

from typing import Any

import pandas as pd

from qse_shadow.api import Scope
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import qse_column
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import STATEMENT_LABELS, STATUS_BADGES, Badge, Column, DataTable
from qse_shadow.reports.comparison import InvoiceTotals
from qse_shadow.words import counted

_STATUSES = {**STATUS_BADGES, "no_previous_statement": Badge("No earlier run", "info")}
_INVOICE = (
    Column("invoice", "Invoice"),
    Column("operating_day", "Day", "day", tip="Operating day"),
)
_CHECK = (
    Column("statement", "Statement", labels=STATEMENT_LABELS),
    Column("version", "Version", "ordinal", hidden=True),
    Column("invoiced", "Invoiced ($)", "dollars", signed=True, total=True),
    Column(
        "expected",
        "By statement ($)",
        "dollars",
        blank="–",
        tip="The statement's total less the previous run's",
        signed=True,
        total=True,
    ),
    Column(
        "variance", "Variance ($)", "dollars", blank="–", tip="Invoiced minus by statement", signed=True, total=True
    ),
    Column("status", "Status", badges=_STATUSES),
    Column("invoice_date", "Issued", "day", optional=True),
    Column("due_date", "Due", "day", optional=True),
    Column("note", "Note", optional=True, wrap=True),
)


class InvoicesTab(Page):
    follows_days = follows_statement = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.table = DataTable("Invoice checks", title="Invoice lines", whole_rows=True, single_click=True, noun="line")
        self.body.addWidget(self.table, 1)
        self.table.row_activated.connect(self._show_statement)

    def reveal(self, **arguments: Any) -> None:
        """Takes the number of an `invoice` to show alone."""
        self.table.set_filter(arguments.get("invoice", ""))

    def _show_statement(self, line: pd.Series) -> None:
        self.session.navigate(
            "statements", qse=line["qse"], day=line["operating_day"].date(), statement=line["statement"]
        )

    def refresh(self) -> None:
        shadow, scope = self.session.shadow, Scope(self.session.scope.qse)

        def in_order(checks: pd.DataFrame) -> pd.DataFrame:
            # Those that could not be checked come between those that differ and those that match.
            size = checks["variance"].abs().fillna(0.001)
            return checks.assign(_size=size).sort_values(["_size", "invoice_date"], ascending=False, kind="stable")

        self.load(lambda _: in_order(shadow.invoice_checks(scope)), self._show)

    def _show(self, checks: pd.DataFrame) -> None:
        if checks.empty:
            text = "Import ERCOT's settlement invoices, and each is checked against the statements that it lists."
            self.show_empty("No invoices", text, ("Import files", self.session.import_files), "receipt-text-outline")
            return
        self.table.set_frame(checks, [*_INVOICE, qse_column(checks), *_CHECK])
        totals = InvoiceTotals(checks)
        differing, checked, unchecked = totals.differing_lines, totals.checked_lines, totals.unchecked_lines
        net = f", by {SIGNS.money(totals.net_cents, signed=True)} net" * bool(differing)
        verdict = f"Invoice and statement differ in {differing or 'none':} of {counted(checked, 'checked line')}{net}."
        rest = f" To check {counted(unchecked, 'more line')}, import the statements." * bool(unchecked)
        advice = "Import the statements that these invoices list, and each day's run before."
        self.banner.say(verdict + rest if checked else advice, "bad" if differing else "info" if rest else "good")
