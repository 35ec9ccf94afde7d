"""The list of disputes, under its totals and beside the one that is chosen."""

from typing import Any

import pandas as pd

from qse_shadow.gui.pages.disputes.detail import CaseDetail
from qse_shadow.gui.pages.disputes.listing import ListingView, Shown
from qse_shadow.gui.pages.disputes.words import RESOLUTION_BADGES, STATUS_BADGES
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.theme import Tone
from qse_shadow.gui.widgets import Banner, StatCard, hbox, splitter
from qse_shadow.reports.disputes import DisputeTotals, Total, coming_deadlines
from qse_shadow.words import counted, money

_SOON = 3  # Business Days
_COLUMNS = (
    Column("dispute", "Dispute", sort_key="_order"),
    Column("qse", "QSE", hidden=True),
    Column("charge", tip_key="title"),
    Column("title", "Name", hidden=True),
    Column("first_day", "From", "day", tip="The first Operating Day"),
    Column("last_day", "To", "day", hidden=True),
    Column("amount", "Amount ($)", "dollars", tip="Positive is money that the QSE is short"),
    Column("unclaimable_amount", "Unclaimable ($)", "dollars", hidden=True),
    Column("status", badges=STATUS_BADGES),
    Column("resolution", badges=RESOLUTION_BADGES, optional=True, tip_key="resolution"),
    Column("deadline", "Next deadline", "day", tip_key="deadline_for", optional=True),
    Column("recovered", "Recovered ($)", "dollars", optional=True, tip="What later statements gave back"),
    Column("tracking_number", hidden=True),
    Column("granted", "Granted ($)", "dollars", hidden=True),
    Column("age_days", "Age (days)", "ordinal", hidden=True),
)


class CasesView(ListingView):
    def __init__(self, session: Session, shown: Shown) -> None:
        super().__init__(session, shown)
        titles = {"unfiled": "To file", "waiting": "Awaiting ERCOT", "granted": "Granted", "recovered": "Recovered"}
        self.cards = {key: StatCard(title) for key, title in titles.items()}
        self.cards["deadline"] = StatCard("Next deadline", self._go_to_next)
        self.news, self.detail = Banner(closable=True), CaseDetail(session)
        self.table = DataTable("Disputes", _COLUMNS, identity=("dispute",), whole_rows=True, noun="dispute")
        self.table.row_selected.connect(lambda row: self.detail.choose(row["dispute"]))
        self._next, self._pending = "", False
        self.body.addWidget(self.news)
        self.body.addLayout(hbox(*((card, 1) for card in self.cards.values())))
        self.body.addWidget(splitter("disputes", (self.table, 64), (self.detail, 36)), 1)

    def reveal(self, dispute: str = "", news: str = "", **arguments: Any) -> None:
        self.news.say(news)
        if dispute:
            self.wanted, self._pending = dispute, True
            self.table.clear_filters()
            self.invalidate()

    def present(self, table: pd.DataFrame) -> None:
        self._sum_up(table)
        self.table.set_frame(table.assign(_order=table.index).iloc[::-1])
        if self._pending:
            self.table.select_where(dispute=self.wanted)
        elif self.table.current_row() is None:
            self.table.select_where()
        self._pending = False
        if (row := self.table.current_row()) is not None:
            self.detail.choose(row["dispute"])

    def _sum_up(self, table: pd.DataFrame) -> None:
        totals = DisputeTotals(table)
        denied = f"; {money(totals.denied_cents)} denied" * bool(totals.denied_cents)
        self._show_total("unfiled", totals.unfiled)
        self._show_total("waiting", totals.waiting)
        self._show_total("granted", totals.granted, denied)
        self._show_total("recovered", totals.recovered, tone="good" if totals.recovered.disputes else "neutral")
        self._show_deadline(coming_deadlines(table))

    def _show_total(self, card: str, total: Total, more: str = "", tone: Tone = "neutral") -> None:
        self.cards[card].set(money(total.cents), counted(total.disputes, "dispute") + more, tone)

    def _show_deadline(self, coming: pd.DataFrame) -> None:
        self._next = "" if coming.empty else coming["dispute"].iloc[0]
        if coming.empty:
            self.cards["deadline"].set("–", "None is coming")
        else:
            row = coming.iloc[0]
            detail, soon = f"{row['dispute']}: {row['deadline_for']}", row["business_days_left"] <= _SOON
            self.cards["deadline"].set(f"{row['deadline']:%Y-%m-%d}", detail, "bad" if soon else "neutral")

    def _go_to_next(self) -> None:
        if self._next:
            self.table.clear_filters()
            self.table.select_where(dispute=self._next)
