"""An operating day's statement dates and deadlines, beside the holidays that they count with."""

from datetime import date
from typing import Any

import pandas as pd
from PySide6.QtWidgets import QSpinBox, QWidget

from qse_shadow.gui import dialogs
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.widgets import DayEdit, button, hbox, label, splitter, vbox
from qse_shadow.market.clock import FIRST_DAY, LAST_DAY, today
from qse_shadow.market.deadlines import TIMING_KNOWN_FROM
from qse_shadow.records import Progress

_DATE_COLUMNS = (
    Column("date", kind="day"),
    Column("title", "What", stretch=True),
    Column("business_days_left", "Business Days left", "ordinal", blank="past"),
    Column("section", tip="Of the Nodal Protocols"),
    Column("source", labels={"computed": "Computed", "computed with today's timing": "Computed"}),
)
_HOLIDAY_COLUMNS = (Column("date", kind="day"), Column("weekday"), Column("name", stretch=True))


class CalendarView(Page):
    follows_scope = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.day = DayEdit("Operating day", session.scope.last or today())
        self.day.dateChanged.connect(lambda _: self.invalidate())
        self.dates = DataTable("Calendar", _DATE_COLUMNS, title="Operating day", searchable=False, noun="date")
        self.dates.tools.addWidget(self.day)
        self.year = QSpinBox(minimum=FIRST_DAY.year, maximum=LAST_DAY.year, value=today().year)
        self.year.setKeyboardTracking(False)
        self.year.setAccessibleName("Year")
        self.year.valueChanged.connect(lambda _: self.invalidate())
        self.holidays = DataTable(
            "Holidays", _HOLIDAY_COLUMNS, title="Holidays", searchable=False, whole_rows=True, noun="holiday"
        )
        self.holidays.tools.addWidget(self.year)
        self.holidays.selection_changed.connect(self._enable)
        self.add = button("Add…", lambda: HolidayDialog(self, session, self.year.value()).open())
        self.remove, self.reset = button("Remove", self._remove), button("Restore defaults", self._reset, role="quiet")
        left, right = QWidget(), QWidget()
        advice = "Import ERCOT's settlement calendar, and its dates take the place of computed ones."
        left.setLayout(vbox((self.dates, 1), label(advice, "muted", wrap=True)))
        right.setLayout(vbox((self.holidays, 1), hbox(self.add, self.remove, self.reset, None, spacing=6)))
        self.body.addWidget(splitter("calendar", (left, 2), (right, 1)), 1)

    def reveal(self, day: date | None = None, **arguments: Any) -> None:
        if day:
            self.day.day = day

    def refresh(self) -> None:
        calendar, day, year, now = self.session.shadow.calendar, self.day.day, self.year.value(), today()

        def work(progress: Progress) -> tuple[pd.DataFrame, pd.DataFrame]:
            dates = calendar.table(day)
            left = [calendar.business_days.count(now, each) if each >= now else None for each in dates["date"].dt.date]
            return dates.assign(business_days_left=pd.array(left, dtype="Int64")), calendar.holidays(year)

        early = f"Statements for days before {TIMING_KNOWN_FROM} came later than today's timing, which is applied here."
        self.banner.say(early if day < TIMING_KNOWN_FROM else "", "warn")
        self.load(work, lambda tables: self._show(*tables))

    def _show(self, dates: pd.DataFrame, holidays: pd.DataFrame) -> None:
        self.dates.set_frame(dates)
        self.holidays.set_frame(holidays)
        self._enable()

    def _enable(self) -> None:
        edits = self.session.shadow.calendar.business_days
        self.remove.setEnabled(self.holidays.current_row() is not None)
        self.reset.setEnabled(any(day.year == self.year.value() for day in edits.added | edits.removed))

    def _remove(self) -> None:
        if (row := self.holidays.current_row()) is not None:
            calendar, day = self.session.shadow.calendar, pd.Timestamp(row["date"]).date()
            news = f"{day} is no longer a holiday"
            self.session.change(lambda _: calendar.set_holiday(day, False), lambda _: self.session.notify(news))

    def _reset(self) -> None:
        calendar, year = self.session.shadow.calendar, self.year.value()
        if dialogs.confirm(self, f"Drop your changes to the holidays of {year}?", "Restore defaults"):
            self.session.change(lambda _: calendar.reset_holidays(year))


class HolidayDialog(dialogs.FormDialog):
    def __init__(self, parent: CalendarView, session: Session, year: int) -> None:
        super().__init__(parent, "Add a holiday", "Add", "A weekday that ERCOT does not count as a Business Day.")
        self._session, self.day = session, DayEdit("Holiday", date(year, 12, 26))
        self.form.addRow("Date", self.day)
        self.accepted.connect(lambda: parent.year.setValue(self.day.day.year))

    def submit(self) -> None:
        calendar, day = self._session.shadow.calendar, self.day.day
        self.save(self._session, lambda _: calendar.set_holiday(day), f"{day} is now a holiday")
