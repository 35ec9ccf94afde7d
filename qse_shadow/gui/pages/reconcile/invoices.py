"""Invoices against the statements that they list."""

import pandas as pd

from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import qse_column, show_nothing_loaded
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import STATEMENT_LABELS, STATUS_BADGES, Badge, Column, DataTable
from qse_shadow.reports.comparison import InvoiceTotals
from qse_shadow.words import counted, money

_STATUSES = {**STATUS_BADGES, "no_previous_statement": Badge("No earlier run", "info")}
_INVOICE = (
    Column("invoice", "Invoice", stretch=True),
    Column("invoice_date", "Issued", "day", optional=True),
    Column("due_date", "Due", "day", optional=True),
    Column("operating_day", "Operating day", "day"),
)
_CHECK = (
    Column("statement", "Statement", labels=STATEMENT_LABELS),
    Column("version", "Version", "ordinal", hidden=True),
    Column("invoiced", "Invoiced ($)", "dollars"),
    Column("expected", "By statement ($)", "dollars", blank="–", tip="The statement's total less the previous run's"),
    Column("variance", "Variance ($)", "dollars", blank="–", tip="Invoiced minus by statement"),
    Column("status", "Status", badges=_STATUSES),
)


class InvoicesTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.table = DataTable("Invoice checks", title="Invoice lines", noun="line")
        self.body.addWidget(self.table, 1)

    def refresh(self) -> None:
        shadow, scope = self.session.shadow, self.session.scope

        def size(variance: pd.Series) -> pd.Series:
            return -variance.abs().fillna(0.001)  # those that could not be checked come before those that match

        self.load(lambda _: shadow.invoice_checks(scope).sort_values("variance", key=size, kind="stable"), self._show)

    def _show(self, checks: pd.DataFrame) -> None:
        if checks.empty:
            text = "Import ERCOT's settlement invoices, and each is checked against the statements that it lists."
            show_nothing_loaded(self, "No invoices", text, "receipt-text-outline")
            return
        self.table.set_frame(checks, [*_INVOICE, qse_column(checks), *_CHECK])
        totals = InvoiceTotals(checks)
        differing, checked, unchecked = totals.differing_lines, totals.checked_lines, totals.unchecked_lines
        net = f", by {money(totals.net_cents, signed=True)} net" * bool(differing)
        verdict = f"Invoice and statement differ in {differing or 'none':} of {counted(checked, 'checked line')}{net}."
        rest = f" To check {counted(unchecked, 'more line')}, import the statements." * bool(unchecked)
        advice = "Import the statements that these invoices list, and each day's run before."
        self.banner.say(verdict + rest if checked else advice, "bad" if differing else "info" if rest else "good")
