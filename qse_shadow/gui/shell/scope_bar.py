"""The one bar for QSE, days and statement run."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from qse_shadow.gui.extent import Extent, stepped
from qse_shadow.gui.session import Session
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import DayEdit, combo, hbox, label, set_choices, tool_button
from qse_shadow.gui.widgets.controls import Item
from qse_shadow.market.runs import StatementKind

_MOST_MONTHS = 18


class ScopeBar(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._task, self.extent = session, Task(self), Extent()
        self.qse = combo([], "QSE", lambda: self._set(qse=self.qse.currentData()))
        self.qse.setMaximumWidth(260)
        runs = [("Latest run", ""), *((kind.label, kind.value) for kind in StatementKind)]
        self.statement = combo(runs, "Statement run", self._statement_chosen)
        self.first, self.last = DayEdit("First operating day"), DayEdit("Last operating day")
        self.earlier = tool_button("chevron-left", "Earlier days (Alt+PgUp)", partial(self.step, -1))
        self.later = tool_button("chevron-right", "Later days (Alt+PgDown)", partial(self.step, 1))
        self.presets = tool_button("calendar-range", "Choose a month or the latest days")
        self.presets.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.presets.setMenu(QMenu(self.presets))
        # Waits for the user to finish stepping or typing a date.
        self._editing = QTimer(self, singleShot=True, interval=350)
        self._editing.timeout.connect(self._days_edited)
        for edit in (self.first, self.last):
            edit.dateChanged.connect(lambda _: self._editing.start())
        days = hbox(self.earlier, self.first, label("to", "muted"), self.last, self.later, self.presets, spacing=4)
        parts: list[tuple[str, QWidget, Item]] = [
            ("&QSE", self.qse, self.qse),
            ("Da&ys", self.first, days),
            ("&Statement", self.statement, self.statement),
        ]
        self._captions: list[QWidget] = []
        self._parts: list[QWidget] = []
        self.setLayout(row := hbox(spacing=16))
        for name, buddy, control in parts:
            caption = label(name, "muted")
            caption.setBuddy(buddy)
            self._captions.append(caption)
            self._parts.append(part := QWidget())
            part.setLayout(hbox(caption, control, spacing=6))
            row.addWidget(part)
        session.workspace_changed.connect(self._reset)
        session.data_changed.connect(self._reload)
        session.scope_changed.connect(self._show)

    def show_captions(self, shown: bool) -> None:
        for caption in self._captions:
            caption.setVisible(shown)

    def follow(self, fields: set[str]) -> None:
        """Gray out the parts that the page in sight does not follow."""
        for part, field in zip(self._parts, ("qse", "first", "statement"), strict=True):
            part.setEnabled(field in fields)
            part.setToolTip("" if field in fields else "This page does not depend on it")

    def step(self, direction: int) -> None:
        if self.extent.days and self.first.isEnabled():
            self._set_days(*stepped(self.first.day, self.last.day, direction))

    def _reset(self) -> None:
        self._take(Extent())
        self._reload()

    def _reload(self) -> None:
        if self._session.is_open:
            shadow = self._session.shadow
            self._task.start(lambda _: Extent.of(shadow), self._take)

    def _take(self, extent: Extent) -> None:
        self.extent = extent
        menu = self.presets.menu()
        menu.clear()
        menu.addAction("All days", partial(self._set_days, None, None))
        if extent.days:
            for title, days in (("Latest day", 1), ("Latest 7 days", 7), ("Latest 31 days", 31)):
                menu.addAction(title, partial(self._set_days, *extent.latest(days)))
            menu.addSeparator()
        for position, (first, last) in enumerate(extent.months):
            if position and position % _MOST_MONTHS == 0:
                menu = menu.addMenu("Earlier")
            menu.addAction(f"{first:%B %Y}", partial(self._set_days, first, last))
        self._show()

    def _show(self) -> None:
        scope, days = self._session.scope, self.extent.days or (date.today(),)
        names = sorted({*self.extent.qses, scope.qse or ""} - {""})
        set_choices(self.qse, [("All QSEs", None), *((name, name) for name in names)], scope.qse)
        self.statement.setCurrentIndex(self.statement.findData(str(scope.statement or "")))
        self.first.day, self.last.day = scope.first or days[0], scope.last or days[-1]
        self._editing.stop()
        self.earlier.setEnabled(self.first.day > days[0])
        self.later.setEnabled(self.last.day < days[-1])
        self.setEnabled(bool(self.extent.days))

    def _statement_chosen(self) -> None:
        chosen = self.statement.currentData()
        self._set(statement=StatementKind(chosen) if chosen else None)

    def _days_edited(self) -> None:
        first, last = self.first.day, self.last.day
        if first > last:  # the day that was not edited gives way
            first = last = last if first == (self._session.scope.first or self.extent.days[0]) else first
        self._set_days(first, last)

    def _set_days(self, first: date | None, last: date | None) -> None:
        self._set(first=first, last=last)
        self._show()

    def _set(self, **changes: Any) -> None:
        self._session.set_scope(replace(self._session.scope, **changes))
