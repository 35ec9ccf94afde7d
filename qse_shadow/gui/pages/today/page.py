"""The first page. It follows nothing of the bar, so that no deadline can be out of sight."""

import pandas as pd
from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from qse_shadow.api import Finding
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import explain_finding
from qse_shadow.gui.pages.deciding import DecisionButtons
from qse_shadow.gui.pages.going import go_to
from qse_shadow.gui.pages.setup import SetupChecklist
from qse_shadow.gui.pages.today import rows
from qse_shadow.gui.pages.today.actions import ItemButtons
from qse_shadow.gui.pages.today.arrived import Arrived
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import DataTable
from qse_shadow.gui.widgets import Caption, ViewSwitch, combo, hbox, set_choices, splitter, vbox
from qse_shadow.market import clock
from qse_shadow.reports.arrivals import Arrival
from qse_shadow.reports.inbox import Inbox, Item, ItemKind

_A_MINUTE_MS = 60_000
_ROOM_FOR_BOTH = 960  # with less, as beside Explain, the row for each QSE gives way to the list's own choice


class TodayPage(Page):
    follows_scope = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.inbox: Inbox | None = None
        self.items: list[Item] = []  # of the list's frame
        self.qses = DataTable(
            "QSEs", rows.QSE_COLUMNS, whole_rows=True, single_click=True, searchable=False, brief=True
        )
        self.arrived = Arrived(session)
        self.table = DataTable("Today", identity=("_key",), whole_rows=True)
        self.lists = ViewSwitch({"to do": "To do", "aside": "Set aside"})
        self.whose = combo([], "QSE", self._list)
        self.table.tools.addWidget(self.lists)
        self.table.tools.addWidget(self.whose)
        self.decisions, self.buttons = DecisionButtons(session), ItemButtons(session)
        self.blind_spots = Caption(role="muted")
        top = QWidget()
        top.setLayout(hbox((self.qses, 1), (self.arrived, 1)))
        actions = hbox((self.blind_spots, 1), self.buttons, self.decisions, spacing=6)
        actions.addStrut(self.decisions.sizeHint().height())
        self._desk, self.checklist = QWidget(), SetupChecklist(session)
        self._desk.setLayout(vbox((splitter("today", (top, 3), (self.table, 7), vertical=True), 1), actions))
        for view in (self._desk, self.checklist):
            self.body.addWidget(view, 1)
            view.hide()
        self._connect()

    def _connect(self) -> None:
        self.lists.changed.connect(lambda _: self._list())
        self.qses.row_activated.connect(self._qse_picked)
        self.arrived.picked.connect(self._arrival_picked)
        self.table.selection_changed.connect(self._selection_changed)
        self.table.row_activated.connect(lambda row: go_to(self.session, self.items[row.name]))
        self.decisions.explanation_wanted.connect(self._explain)
        midnight = QTimer(self, interval=_A_MINUTE_MS)
        midnight.timeout.connect(self._check_date)
        midnight.start()

    def _check_date(self) -> None:
        if self.inbox and self.inbox.today != clock.today():
            self.invalidate()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.qses.setVisible(self.width() >= _ROOM_FOR_BOTH)

    def refresh(self) -> None:
        desk, self.arrived.is_ready = self.session.shadow.desk, False
        self.load(lambda progress: desk.inbox(None, clock.today(), progress), self._show, "Reconciling")

    def _show(self, inbox: Inbox) -> None:
        self.inbox, self.arrived.is_ready = inbox, True
        self.arrived.invalidate()
        self._desk.setVisible(bool(inbox.qses))
        self.checklist.setVisible(not inbox.qses)
        text, tone = rows.verdict(inbox)
        to_setup = ("Finish setting up", lambda: self.session.navigate("data", tab="needs", view="setup"))
        self.banner.say(text * bool(inbox.qses), tone, None if inbox.has_statements else to_setup)
        self.blind_spots.setText(" ".join(inbox.blind_spots))
        self.qses.set_frame(rows.qse_rows(inbox))
        whose = [("All QSEs", None), *((qse or "(none)", qse) for qse in inbox.qses)]
        set_choices(self.whose, whose, self.whose.currentData())
        self.whose.setVisible(len(inbox.qses) > 1)
        self.lists.buttons["aside"].setText(f"Set aside ({len(inbox.set_aside):,})")
        self.lists.buttons["aside"].setVisible(bool(inbox.set_aside))
        if not inbox.set_aside:
            self.lists.choose("to do")
        self._list()

    def _list(self) -> None:
        if inbox := self.inbox:
            listed = inbox.items if self.lists.current == "to do" else inbox.set_aside
            whose = self.whose.currentData()
            self.items = rows.in_working_order([item for item in listed if whose in (None, item.qse)], inbox.today)
            self.table.empty.say("Nothing needs you", icon="check-circle-outline")
            self.table.set_frame(*rows.item_rows(self.items, inbox, SIGNS.factor))

    def _selected(self) -> list[Item]:
        return [self.items[position] for position in self.table.selected_frame().index]

    def _selection_changed(self) -> None:
        items = self._selected()
        findings = [item.subject for item in items if isinstance(item.subject, Finding)]
        self.buttons.show_items(items)
        self.decisions.show_findings(findings)
        self.decisions.setVisible(bool(findings))

    def _explain(self) -> None:
        if isinstance(finding := self._selected()[0].subject, Finding):
            explain_finding(self.session, finding)

    def _show_of(self, qse: str | None) -> None:
        self.whose.setCurrentIndex(max(self.whose.findData(qse), 0))
        self.lists.choose("to do")
        self.table.clear_filters()
        self._list()

    def _qse_picked(self, row: pd.Series) -> None:
        self._show_of(None if self.whose.currentData() == row["qse"] else row["qse"])

    def _arrival_picked(self, arrival: Arrival) -> None:
        """Selects the largest thing to do that came with it, or else shows it."""
        self._show_of(None)
        if brought := [position for position, item in enumerate(self.items) if _came_with(item, arrival)]:
            largest = max(brought, key=lambda position: abs(self.items[position].cents or 0))
            self.table.select_where(_key=self.table.frame["_key"].iloc[largest])
        elif arrival.is_invoice:
            self.session.navigate("statements", tab="invoices")
        elif arrival.statement:
            self.session.navigate(
                "statements", qse=arrival.qse, day=arrival.last_day, statement=arrival.statement.value
            )
        else:
            self.session.navigate("data", tab="history")


def _came_with(item: Item, arrival: Arrival) -> bool:
    if not item.is_variance or item.qse != arrival.qse or (item.kind is ItemKind.INVOICE) != arrival.is_invoice:
        return False
    return item.touches(arrival.first_day, arrival.last_day) and arrival.statement in (None, *item.statements)
