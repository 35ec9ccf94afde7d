"""The price tables of ercot.com, saved or pasted: a row for each hour or interval, and a column for each price."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, QUARTER, Bools, Grain, Ints
from qse_shadow.market.services import find_service, squeeze
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.parsing import parse_date, parse_hour
from qse_shadow.readers.parsing.text import plain, unreadable
from qse_shadow.readers.tables.grid import Grid, Row
from qse_shadow.readers.tables.layout import Layout, Match
from qse_shadow.readers.tables.rows import Rows
from qse_shadow.readers.tables.table import Table
from qse_shadow.readers.tables.timing import Times
from qse_shadow.records import Document, Record

_POINT = re.compile(r"(?:HB|LZ|DC)_[A-Z0-9_]+")
_SERVICES = ("NONSPIN", "REGDOWN", "REGUP", "RRS", "ECRS")
_INTERVAL_END = re.compile(r"(?:([0-9]{1,2}):?)?(00|15|30|45)(?::00)? ?([AP]M)? ?(\*|DST|\(DST\))?")
_MARKED = 2 * clock.DAY  # added to an end that its cell marks as in the repeated hour
_MARK_CURE = "Keep the rows in the page's order, or put a * after the times of the second of the two hours."


def _hour_end(text: str) -> int:
    """In seconds from midnight, by the clock."""
    hour = parse_hour(text)
    return hour.ending * HOUR + _MARKED * hour.repeated


def _interval_end(text: str) -> int:
    """A spreadsheet turns 0015 into 15."""
    parts = _INTERVAL_END.fullmatch(plain(text).upper())
    if not parts or int(parts[1] or 0) * 60 + int(parts[2]) > 25 * 60:
        raise unreadable(text, "the end of a 15-minute interval", "Write 0015 to 2400.")
    hour = int(parts[1] or 0) % 12 + 12 * (parts[3] == "PM") if parts[3] else int(parts[1] or 0)
    return (hour * HOUR + int(parts[2]) * 60 or clock.DAY) + _MARKED * bool(parts[4])


class _Reader:
    def __init__(self, grain: Grain, columns: dict[str, tuple[str, dict[str, str]]]) -> None:
        self._grain, self._step = grain, HOUR if grain is Grain.HOUR else QUARTER
        self._columns = columns  # each field's determinant and keys
        self._seen: Counter[tuple[int, int]] = Counter()  # the times in a repeated hour, by day and start
        self._last = (0, 0)  # the day and start of the row before

    def __call__(self, rows: Rows) -> Iterator[Record]:
        rows.times = Times(self._starts(rows), np.full(len(rows), self._grain, np.int8))
        for field, (code, keys) in self._columns.items():
            with rows.keyed(keys):
                yield from rows.values(code, rows.numbers(field))

    def _starts(self, rows: Rows) -> Ints:
        days = rows.array("day", lambda text: clock.day_number(parse_date(text)), 0, required=True)
        ends = rows.array("hour", _hour_end if self._grain is Grain.HOUR else _interval_end, 0, required=True)
        marked, by_clock = ends > _MARKED, ends % _MARKED - self._step
        length = clock.hours_in_day(days)
        counted = np.zeros(len(rows), bool)
        if (rows.sound & (length != 24)).any():
            counted = np.isin(days, rows.table.change_days.counted) & ~marked
        twice = rows.sound & (length == 25) & (by_clock // HOUR == 1) & ~counted
        repeated = marked | self._second_time_round(rows, days, by_clock, twice, marked)
        starts, exists = clock.hour_start(days, by_clock // HOUR + 1, repeated)
        cure = "The spring clock change has no hour ending 3, and only the autumn's hour ending 2 is repeated."
        rows.refuse(rows.sound & ~exists & ~counted, "hour", "That day has no such time.", cure)
        return np.where(counted, clock.day_start(days) + by_clock, starts + by_clock % HOUR)

    def _second_time_round(self, rows: Rows, days: Ints, by_clock: Ints, twice: Bools, marked: Bools) -> Bools:
        """The page lists a day in order, so the second row for a time is the repeated one, marked or not."""
        second, backward = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
        for row in np.flatnonzero(twice & ~np.isin(days, days[marked])).tolist():
            time = (int(days[row]), int(by_clock[row]))
            before = (int(days[row - 1]), int(by_clock[row - 1])) if row else self._last
            second[row] = self._seen[time] % 2
            backward[row] = before[0] == time[0] and before[1] >= 2 * HOUR
            self._seen[time] += 1
        self._last = (int(days[-1]), int(by_clock[-1]))
        cause = "The rows are out of order, so it is ambiguous which of the two hours ending 2 this is."
        rows.refuse(backward, "hour", cause, _MARK_CURE)
        if second.any():
            rows.note("Hour ending 2 comes twice when the clocks go back. The later rows were taken as the second.")
        return second


def _price(header: str, grain: Grain) -> tuple[str, dict[str, str]] | None:
    if _POINT.fullmatch(name := plain(header).upper()):
        return "DASPP" if grain is Grain.HOUR else "RTSPP", {"point": name}
    service = find_service(name) if grain is Grain.HOUR and squeeze(name) in _SERVICES else None
    return (f"MCPC{service.code}", {}) if service else None


def _match(header: Row) -> Match | None:
    """Only the page's own header: any other column could mean that the numbers are not prices."""
    filled = [at for at, cell in enumerate(header.cells) if plain(cell)]
    if len(filled) < 3 or squeeze(header.cells[filled[0]]) != "OPERDAY":
        return None
    day, time, *others = filled
    grain = {"HOURENDING": Grain.HOUR, "INTERVALENDING": Grain.QUARTER}.get(squeeze(header.cells[time]))
    if grain is None:
        return None
    columns = {f"price:{at}": price for at in others if (price := _price(header.cells[at], grain))}
    if len(columns) < len(others):
        return None
    title = f"{'Day-ahead' if grain is Grain.HOUR else 'Real-time'} prices from ercot.com"
    layout = Layout(title, {}, "", _Reader(grain, columns), public=True)
    return Match(layout, {"day": day, "hour": time, **dict(zip(columns, others, strict=True))})


def website_table(grid: Grid, context: ReadContext) -> Document | None:
    for header in grid.top():
        if match := _match(header):
            return Document(grid.name, match.layout.title, Table(grid, header, match, context).records())
    return None
