"""The chosen resource: what it earned, in several views of all its days or of one."""

import pandas as pd
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from qse_shadow.gui.pages.resources.figures import NOBODY
from qse_shadow.gui.pages.resources.operations import OperationsView
from qse_shadow.gui.pages.resources.views import Drawing, MarketsView, PeriodsView, RevenueView, Shown, View
from qse_shadow.gui.session import Session
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import Caption, EmptyState, ViewSwitch, button, combo, hbox, label, set_choices, vbox
from qse_shadow.records import Canceled, Progress
from qse_shadow.reports.resources.fleet import Fleet
from qse_shadow.reports.resources.revenue import Revenue


class Detail(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._task = session, Task(self)
        self._fleet: Fleet | None = None
        self._wanted: tuple[str | None, str] | None = None
        self._loaded: Shown | None = None
        self._day: int | None = None
        self.revenue, self.periods = RevenueView(session), PeriodsView(session)
        self.operations, self.markets = OperationsView(session), MarketsView(session)
        self._views: dict[str, View] = {
            "Revenue": self.revenue,
            "Table": self.periods,
            "Awards and prices": self.operations,
            "Day-ahead and real-time": self.markets,
        }
        self.resource = combo([], "Resource", self._picked)
        self.day, self.all_days = label(role="heading"), button("All days", lambda: self._open_day(None), role="link")
        self.headline, self.remarks = Caption(), Caption(role="muted")
        self.switch = ViewSwitch({title: title for title in self._views})
        self._waiting, self._stack = EmptyState(), QStackedLayout()
        self._stack.addWidget(self._waiting)
        for view in self._views.values():
            self._stack.addWidget(view)
            view.day_chosen.connect(self._open_day)
            view.changed.connect(self._draw)
        top = hbox(self.resource, None, self.switch, spacing=6)
        said = hbox(self.day, self.all_days, (self.headline, 1), spacing=8)
        self.setLayout(vbox(top, said, self.remarks, (self._stack, 1), spacing=5))
        self.switch.changed.connect(self._draw)

    def set_fleet(self, fleet: Fleet | None) -> None:
        """None while the next is worked out."""
        self._task.cancel()
        self._fleet, self._loaded = fleet, None
        if fleet:
            several = fleet.table["qse"].nunique() > 1
            units = zip(fleet.table["qse"], fleet.table["resource"], strict=True)
            names = [f"{resource or NOBODY}{f', {qse}' if several and qse else ''}" for qse, resource in units]
            set_choices(self.resource, zip(names, range(len(names)), strict=True))
            self._start_over()

    def choose(self, qse: str | None, resource: str) -> None:
        """With None, under whichever QSE."""
        self._wanted, self._loaded, self._day = (qse, resource), None, None
        self._start_over()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._loaded is None:
            self._draw()

    def _picked(self) -> None:
        """It stays on the day, so that resources can be compared there."""
        if self._fleet:
            row = self._fleet.table.iloc[self.resource.currentIndex()]
            self._wanted, self._loaded = (row["qse"], row["resource"]), None
            self._start_over()

    def _start_over(self) -> None:
        """One resource's figures must not stand under another's name."""
        if self._fleet:
            self.resource.setCurrentIndex(self._fleet.position(*self._wanted) if self._wanted else 0)
        self._say("", "", "")
        self._waiting.say("Working…", icon="timer-sand")
        self._stack.setCurrentWidget(self._waiting)
        self._draw()

    def _open_day(self, day: int | None) -> None:
        self._day = day
        self._draw()

    def _draw(self) -> None:
        if self._fleet is None or not self.isVisible():
            return
        fleet, loaded, wanted_day, view = self._fleet, self._loaded, self._day, self._views[self.switch.current]
        shadow, scope = self._session.shadow, self._session.scope
        row: pd.Series = fleet.table.iloc[self.resource.currentIndex()]
        qse, resource = row["qse"], row["resource"]

        def work(progress: Progress) -> tuple[Shown, int | None, str, str, Drawing]:
            whole = loaded or Shown.of(
                scope, qse, resource, Revenue.of(shadow.shares_in_spans(scope, progress, resource), qse)
            )
            day = wanted_day if wanted_day in whole.revenue.days.tolist() else None
            shown = whole if day is None else whole.on(day)
            return whole, day, shown.days, shown.revenue.headline(), view.prepare(shown, progress)

        def arrived(result: tuple[Shown, int | None, str, str, Drawing]) -> None:
            self._loaded, self._day, days, headline, draw = result
            rate = row["rate_note"] if self._day is None else ""
            self._say(days, headline, f"{rate} {fleet.left_out(qse, resource)}".strip())
            self._stack.setCurrentWidget(view)
            draw()

        self._task.start(work, arrived, self._failed, "Calculating")

    def _say(self, days: str, headline: str, remarks: str) -> None:
        self.day.setText(days)
        self.headline.setText(headline)
        self.remarks.setText(remarks)
        self.remarks.setVisible(bool(remarks))
        self.all_days.setVisible(bool(days) and self._day is not None)

    def _failed(self, error: Exception) -> None:
        title, cause = ("Canceled", "") if isinstance(error, Canceled) else ("This cannot be shown", str(error))
        self._waiting.say(title, cause, ("Try again", self._draw))
        self._stack.setCurrentWidget(self._waiting)
