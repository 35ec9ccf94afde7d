"""The list of disputes, under its totals and beside the one that is chosen."""

from typing import Any

import pandas as pd
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent

from qse_shadow.gui.pages.disputes.detail import CaseDetail
from qse_shadow.gui.pages.disputes.listing import ListingView
from qse_shadow.gui.pages.disputes.words import RESOLUTION_BADGES, STATUS_BADGES
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.theme import Tone
from qse_shadow.gui.widgets import Banner, StatCard, hbox, splitter
from qse_shadow.reports.disputes import DisputeTotals, Total, coming_deadlines
from qse_shadow.words import counted, money

_SOON = 3  # Business Days
_SIDE_BY_SIDE = 1080  # pixels that the list and a dispute need for it
_COLUMNS = (
    Column("dispute", "Dispute", sort_key="_order"),
    Column("qse", "QSE", hidden=True),
    Column("name", "Charge", tip_key="charge", stretch=True),
    Column("charge", "Code", hidden=True),
    Column("first_day", "From", "day", tip="The first Operating Day"),
    Column("last_day", "To", "day", hidden=True),
    Column("amount", "Due to us ($)", "dollars", tip="A negative amount is due to ERCOT"),
    Column("unclaimable_amount", "Unclaimable ($)", "dollars", hidden=True),
    Column("stage", "Status", badges=STATUS_BADGES | RESOLUTION_BADGES, tip_key="status"),
    Column("status", "ERCOT's status", hidden=True),
    Column("resolution", hidden=True),
    Column("deadline", "Deadline", "day", tip_key="deadline_for", optional=True),
    Column("recovered", "Recovered ($)", "dollars", optional=True, tip="What later statements gave back"),
    Column("tracking_number", hidden=True),
    Column("granted", "Granted ($)", "dollars", hidden=True),
    Column("age_days", "Age (days)", "ordinal", hidden=True),
    Column("places", "Resources and points", hidden=True),
    Column("reasons", hidden=True),
    Column("notes", "History", hidden=True),
)


class CasesView(ListingView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        titles = {"unfiled": "To file", "waiting": "Awaiting ERCOT", "granted": "Granted", "recovered": "Recovered"}
        self.cards = {key: StatCard(title) for key, title in titles.items()}
        self.cards["deadline"] = StatCard("Next deadline", self._go_to_next)
        self.news, self.detail = Banner(closable=True), CaseDetail(session)
        self.table = DataTable(
            "Disputes", _COLUMNS, title="Disputes of all days", identity=("dispute",), whole_rows=True, noun="dispute"
        )
        self.table.row_selected.connect(lambda row: self.detail.choose(row["dispute"]))
        self._next, self._pending = "", False
        self.body.addWidget(self.news)
        self._tiles = hbox(*((card, 1) for card in self.cards.values()), spacing=6)
        self.body.addLayout(self._tiles)
        self._panes = splitter("dispute list", (self.table, 66), (self.detail, 34))
        self.body.addWidget(self._panes, 1)

    def minimumSizeHint(self) -> QSize:
        """That of the panes one above the other, which they become when it is narrow."""
        return QSize(self._tiles.minimumSize().width(), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        wide = self.width() >= _SIDE_BY_SIDE
        if (way := Qt.Orientation.Horizontal if wide else Qt.Orientation.Vertical) != self._panes.orientation():
            self._panes.setOrientation(way)
            self._panes.setSizes([6600, 3400] if wide else [5000, 5000])
            self.table.view.scrollTo(self.table.view.currentIndex())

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
        denied = f"; {money(abs(totals.denied_cents))} denied" * bool(totals.denied_cents)
        self._show_total("unfiled", totals.unfiled)
        self._show_total("waiting", totals.waiting)
        self._show_total("granted", totals.granted, denied)
        self._show_total("recovered", totals.recovered, tone="good" if totals.recovered.disputes else "neutral")
        self._show_deadline(coming_deadlines(table))

    def _show_total(self, card: str, total: Total, more: str = "", tone: Tone = "neutral") -> None:
        whose = ", due to ERCOT" if total.cents < 0 else ""
        self.cards[card].set(money(abs(total.cents)), counted(total.disputes, "dispute") + whose + more, tone)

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
