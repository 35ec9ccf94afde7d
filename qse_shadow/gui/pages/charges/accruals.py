"""The best figure for each month: the latest statement where there is one, else our estimate."""

import pandas as pd

from qse_shadow.gui.extent import month_of
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import BASES, CHARGE_COLUMNS, SIGN_TIP, qse_column
from qse_shadow.gui.pages.charges.no_charges import show_no_charges
from qse_shadow.gui.pages.waiting import WaitingNote
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Badge, Column, DataTable
from qse_shadow.gui.widgets import splitter
from qse_shadow.records import Progress, Scope
from qse_shadow.reports.accruals import PART_MONTH, Accruals
from qse_shadow.reports.sums import in_dollars
from qse_shadow.reports.waiting import Waiting

_BASIS_TIP = (
    "Statement: every day of the month has its statement. 8 of 31 days: the other days are left out.\n"
    "Estimate: all ours. Part estimate: some days have no statement yet.\n"
    "Incomplete: some of those days also lack inputs, and are left out.\n"
    "Part waiting: it leaves out amounts that wait, as the note below says."
)
_MONTH = Column("month", "Month")
_PART_MONTHS = {
    f"{days} of {length} days": Badge(f"{days} of {length} days", "warn")
    for length in range(28, 32)
    for days in range(length)
}
_FIGURES = (
    Column("amount", "Best figure ($)", "dollars", blank="–", tip=SIGN_TIP, signed=True, total=True),
    Column("basis", "Basis", badges=BASES | _PART_MONTHS, tip=_BASIS_TIP),
    Column("stated", "Stated ($)", "dollars", blank="–", signed=True),
    Column("estimated", "Estimated ($)", "dollars", blank="–", signed=True),
    Column("days_loaded", "Loaded", tip="Days with a statement or our own inputs. The others count for nothing"),
)
_LACKS = Column("lacks", "Statements not loaded", optional=True, wrap=True)
_DAYS = (
    Column("days_with_statement", "With statement", "ordinal", tip="Days whose statement is loaded"),
    Column("days_stated", "Days stated", "ordinal", hidden=True, tip="Days on which the charge occurs and is stated"),
    Column("days_estimated", "Days estimated", "ordinal", hidden=True, tip="Without a statement, or billed by invoice"),
    Column("days_incomplete", "Incomplete", "ordinal", hidden=True, tip="Days with neither a statement nor all inputs"),
    Column("days_waiting", "Waiting", "ordinal", hidden=True, tip="Days without a statement, on which it waits"),
)


class AccrualsTab(Page):
    follows_statement = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.months = DataTable(
            "Accruals by month", [_MONTH, *_FIGURES, _LACKS], title="By month", searchable=False, noun="month"
        )
        self.table = DataTable("Accruals", title="By month and charge")
        self.body.addWidget(splitter("accruals", (self.months, 1), (self.table, 2), vertical=True), 1)
        self.waiting = WaitingNote()
        self.body.addWidget(self.waiting)
        self.months.row_selected.connect(lambda row: self.table.set_filter(row["month"]))

    def refresh(self) -> None:
        shadow, scope = self.session.shadow, self.session.scope
        # Part of a month would read as the month's figure.
        scope = Scope(scope.qse, scope.first and month_of(scope.first)[0], scope.last and month_of(scope.last)[1])

        def work(progress: Progress) -> tuple[pd.DataFrame, pd.DataFrame, Waiting]:
            review = shadow.review(scope, progress=progress)
            accruals = Accruals(review, shadow.latest_statements(Scope(scope.qse)))
            charges = accruals.by_charge()
            months = accruals.by_month(charges)
            with_figures = charges[charges["basis"] != "waiting"]
            return _as_shown(with_figures), _as_shown(months), Waiting(review.waiting)

        self.load(work, lambda frames: self._show(*frames))

    def _show(self, accruals: pd.DataFrame, months: pd.DataFrame, waiting: Waiting) -> None:
        if months.empty:
            show_no_charges(self)
            return
        self.table.set_frame(accruals, [_MONTH, qse_column(accruals), *CHARGE_COLUMNS, *_FIGURES, *_DAYS])
        self.months.set_frame(months)
        self.waiting.tell(waiting)


def _as_shown(accruals: pd.DataFrame) -> pd.DataFrame:
    of_month = " of " + accruals["days_in_month"].astype("str")
    part = accruals["days_with_statement"].astype("str") + of_month + " days"
    return in_dollars(accruals).assign(
        basis=accruals["basis"].mask(accruals["basis"] == PART_MONTH, part),
        days_loaded=accruals["days_loaded"].astype("str") + of_month,
    )
