"""What has arrived since the last look. It loads after the inbox, which is never kept waiting for it."""

import pandas as pd
from PySide6.QtCore import Signal

from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import VARIANCE_TIP
from qse_shadow.gui.pages.today.last_look import LastLook
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.widgets import button
from qse_shadow.market import clock
from qse_shadow.records import Progress
from qse_shadow.reports.arrivals import Arrival
from qse_shadow.words import brief_days

_MOVED_TIP = (
    "A statement: its change from the run before, or a dash if that is not loaded.\n"
    "Inputs: the change in our figures. An invoice: its total."
)
_AMOUNTS = (
    Column("moved", "Moved ($)", "dollars", blank="–", tip=_MOVED_TIP, signed=True),
    Column("variance", "Variance ($)", "dollars", blank="–", tip=VARIANCE_TIP, signed=True),
)


class Arrived(Page):
    follows_scope = False
    picked = Signal(object)  # an Arrival

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self._look = LastLook(session.shadow, not session.is_sample)
        self.arrivals: list[Arrival] = []
        self.is_ready = False  # whether the inbox has reviewed the days, so that they are not worked out twice
        title = "New since you last looked"
        self.table = DataTable(
            "Arrivals", title=title, whole_rows=True, single_click=True, searchable=False, brief=True
        )
        self.table.empty.say("Nothing new")
        self.clear = button("Clear", self._clear, role="link")
        self.table.tools.addWidget(self.clear)
        self.body.addWidget(self.table, 1)
        self.table.row_activated.connect(lambda row: self.picked.emit(self.arrivals[row.name]))

    def refresh(self) -> None:
        shadow, since = self.session.shadow, self._look.since

        def work(progress: Progress) -> tuple[list[Arrival], int, int]:
            revision, first = shadow.workspace.revision, shadow.desk.before_latest_import() if since is None else since
            return shadow.desk.arrivals(first, progress), first, revision

        if self.is_ready:
            self.load(work, lambda result: self._show(*result), "")

    def _show(self, arrivals: list[Arrival], since: int, revision: int) -> None:
        self._look.saw(since, revision)
        self.arrivals, today = arrivals, clock.today()
        rows = [(f"{a.what}, {brief_days(a.first_day, a.last_day, today)}", a.qse, *a[4:6]) for a in arrivals]
        frame = pd.DataFrame(rows, columns=["what", "qse", "moved", "variance"])
        frame[["moved", "variance"]] = frame[["moved", "variance"]].astype("float64") / 100
        several = len(self.session.shadow.data.qses()) > 1
        self.table.set_frame(
            frame, [Column("what", "What", stretch=True), Column("qse", "QSE", hidden=not several), *_AMOUNTS]
        )
        self.clear.setVisible(bool(arrivals))

    def _clear(self) -> None:
        self._look.clear()
        self.invalidate()
