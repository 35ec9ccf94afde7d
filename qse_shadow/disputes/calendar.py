"""A workspace's deadlines: the Protocols' timing, the analyst's holidays, and ERCOT's calendar where one is loaded."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property

import pandas as pd

from qse_shadow.market.business_days import BusinessDays
from qse_shadow.market.clock import FIRST_DAY, LAST_DAY, to_date
from qse_shadow.market.deadlines import TIMING_KNOWN_FROM, Schedule
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import CalendarEntry, ShadowError
from qse_shadow.workspace import Workspace
from qse_shadow.workspace.snapshot import Snapshot

HOLIDAYS = "holiday"  # the memory's topic: by ISO date, how the day differs from the default list
BATCH_DATE = "statement batch date"  # left by the statement reader, which is too heavy to import here
_ADDED, _REMOVED = "added", "removed"
_RESETTLEMENTS = (StatementKind.DAM_RESETTLEMENT, StatementKind.RTM_RESETTLEMENT)


class Calendar:
    """Follows the workspace as it changes. Answers are remembered until then."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._known = _Dates(workspace.snapshot)

    @property
    def _dates(self) -> "_Dates":
        if self._known.snapshot.revision != self._workspace.revision:
            self._known = _Dates(self._workspace.snapshot)
        return self._known

    @property
    def business_days(self) -> BusinessDays:
        return self._dates.business_days

    def dispute_by(self, day: date, statement: StatementKind, version: int) -> date | None:
        """The last day to dispute that statement. None for a resettlement whose day of issue decides and is unknown."""
        dates, run = self._dates, (day, StatementKind(statement), version)
        if run not in dates.deadlines:
            dates.deadlines[run] = dates.dispute_by(*run)
        return dates.deadlines[run]

    def only_change(self, day: date, statement: StatementKind, version: int) -> bool:
        """Whether only that statement's change from the one before can be recovered."""
        return self._dates.only_change(day, StatementKind(statement), version)

    def issued(self, day: date, statement: StatementKind, version: int) -> date | None:
        """None for a resettlement that neither ERCOT's calendar nor its own file dates."""
        return self._dates.issued(self._dates.schedule(day, (statement, version)), statement, version)

    def schedule(self, day: date) -> Schedule:
        return self._dates.schedule(day)

    def table(self, day: date) -> pd.DataFrame:
        """The day's statement dates and deadlines in order: operating_day, event, date, title, section, source."""
        computed = "computed" if day >= TIMING_KNOWN_FROM else "computed with today's timing"
        rows = [
            (day, each.event, each.date, each.title, each.section, "ERCOT's calendar" if each.posted else computed)
            for each in self.schedule(day).milestones()
        ]
        table = pd.DataFrame(rows, columns=["operating_day", "event", "date", "title", "section", "source"])
        return table.astype({"operating_day": "datetime64[s]", "date": "datetime64[s]"})

    def holidays(self, year: int) -> pd.DataFrame:
        """The year's holidays as observed: date, weekday and name."""
        rows = [(day, f"{day:%A}", name) for day, name in self.business_days.holidays(year).items()]
        return pd.DataFrame(rows, columns=["date", "weekday", "name"]).astype({"date": "datetime64[s]"})

    def set_holiday(self, day: date, is_holiday: bool = True) -> None:
        self.set_holidays({day: is_holiday})

    def set_holidays(self, days: Mapping[date, bool]) -> None:
        """Whether each is a holiday. All are stored, or none."""
        before, changes = self.business_days, {}
        for day, is_holiday in days.items():
            if not FIRST_DAY <= day <= LAST_DAY:
                raise ShadowError(f"{day} is not in {FIRST_DAY} to {LAST_DAY}.")
            if is_holiday and day.weekday() > 4:
                raise ShadowError(f"{day} is a {day:%A}. Give the weekday on which ERCOT keeps the holiday.")
            if (edited := before.with_holiday(day, is_holiday)) != before:
                changes[day] = _ADDED if day in edited.added else _REMOVED if day in edited.removed else None
        if changes:
            detail = "; ".join(f"{day} is {'a' if days[day] else 'no'} holiday" for day in changes)
            with self._workspace.transaction("holiday", detail):
                for day, difference in changes.items():
                    self._workspace.remember(HOLIDAYS, day.isoformat(), difference)

    def reset_holidays(self, year: int) -> None:
        """Back to the default list for that year."""
        edited = [day for day in self._workspace.memory.get(HOLIDAYS, {}) if day.startswith(f"{year}-")]
        if edited:
            with self._workspace.transaction("holiday", f"The default holidays of {year} are restored"):
                for day in edited:
                    self._workspace.remember(HOLIDAYS, day, None)


class _Dates:
    """What one revision of the workspace says about dates."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.deadlines: dict[tuple[date, StatementKind, int], date | None] = {}

    @cached_property
    def business_days(self) -> BusinessDays:
        edits = self.snapshot.memory.get(HOLIDAYS, {}).items()
        added, removed = ({date.fromisoformat(day) for day, how in edits if how == way} for way in (_ADDED, _REMOVED))
        return BusinessDays(frozenset(added), frozenset(removed))

    @cached_property
    def _posted(self) -> dict[date, list[CalendarEntry]]:
        posted = defaultdict(list)
        for entry in sorted(self.snapshot.calendar, key=lambda entry: entry.version or 0):
            posted[entry.day].append(entry)
        return dict(posted)

    @cached_property
    def _true_ups(self) -> dict[date, int]:
        """The version of each day's True-Up, where one is loaded."""
        index = self.snapshot.statement_index
        runs = index[index["statement"] == StatementKind.RTM_TRUEUP.value]
        return dict(zip(map(to_date, runs["day"]), runs["version"], strict=True))

    @cached_property
    def _invoiced(self) -> dict[tuple[date, StatementKind, int], date]:
        """A run is invoiced on the day that it is posted."""
        lines = sorted(self.snapshot.invoices, key=lambda line: line.invoice_date, reverse=True)
        return {(line.day, line.statement, line.version): line.invoice_date for line in lines}

    def schedule(self, day: date, run: tuple[StatementKind, int] | None = None) -> Schedule:
        """A day can have several resettlements: this has the dates of the latest, or those of `run`."""
        entries = self._posted.get(day, [])
        if run and run[0] in _RESETTLEMENTS:
            entries = [entry for entry in entries if entry.statement != run[0] or entry.version in (None, run[1])]
        latest = {entry.statement: entry for entry in entries}
        issued = {kind: entry.issued for kind, entry in latest.items() if entry.issued}
        last_days = {kind: entry.dispute_by for kind, entry in latest.items() if entry.dispute_by}
        return Schedule(day, self.business_days, issued, last_days)

    def dispute_by(self, day: date, kind: StatementKind, version: int) -> date | None:
        schedule = self.schedule(day, (kind, version))
        if kind in schedule.posted_dispute_by or kind in schedule.posted_issue:
            return schedule.dispute_by(kind)
        issued = self.issued(schedule, kind, version)
        if self._follows_true_up(day, kind, version):
            if issued is None:
                return None
            schedule = replace(schedule, posted_issue={**schedule.posted_issue, StatementKind.RTM_TRUEUP: issued})
        return schedule.dispute_by(kind, issued)

    def only_change(self, day: date, kind: StatementKind, version: int) -> bool:
        if kind is not StatementKind.RTM_RESETTLEMENT:
            return kind in (StatementKind.DAM_RESETTLEMENT, StatementKind.RTM_TRUEUP)
        if day in self._true_ups:
            return self._follows_true_up(day, kind, version)
        schedule = self.schedule(day, (kind, version))
        return not schedule.precedes_true_up(kind, self.issued(schedule, kind, version))

    def _follows_true_up(self, day: date, kind: StatementKind, version: int) -> bool:
        return kind is StatementKind.RTM_RESETTLEMENT and version > self._true_ups.get(day, version)

    def issued(self, schedule: Schedule, kind: StatementKind, version: int) -> date | None:
        if kind in schedule.posted_issue:
            return schedule.posted_issue[kind]
        # A statement is posted no earlier than ERCOT ran it, which dates a resettlement and shows a delay.
        ran = self.snapshot.memory.get(BATCH_DATE, {}).get(f"{schedule.day} {kind} {version}")
        known = filter(None, [schedule.issued(kind), date.fromisoformat(ran) if ran else None])
        return max(known, default=self._invoiced.get((schedule.day, kind, version)))
