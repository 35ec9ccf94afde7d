"""The price tables of ercot.com, saved or pasted: a row for each hour or interval, and a column for each price."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, QUARTER, Bools, Grain, Ints
from qse_shadow.market.services import find_service, squeeze
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.parsing import parse_day_number, parse_hour, plain, quote, unreadable
from qse_shadow.readers.tables.grid import CellGrid, GridRow
from qse_shadow.readers.tables.layout import Layout, Match
from qse_shadow.readers.tables.rows import TableRows, read_table
from qse_shadow.readers.tables.table import SourceTable
from qse_shadow.readers.tables.timing import Times
from qse_shadow.records import Document, Problem, Record

_POINT = re.compile(r"(?:HB|LZ|DC)_[A-Z0-9_]+")
_GRAINS = {"HOURENDING": Grain.HOUR, "INTERVALENDING": Grain.QUARTER}
_REMARKS = re.compile(r".*(NOTE|COMMENT|REMARK)S?|AVERAGE|AVG|SPREAD")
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

    def __call__(self, rows: TableRows) -> Iterator[Record]:
        rows.times = Times(self._starts(rows), np.full(len(rows), self._grain, np.int8))
        for field, (code, keys) in self._columns.items():
            with rows.keyed(keys):
                yield from rows.values(code, rows.numbers(field))

    def _starts(self, rows: TableRows) -> Ints:
        days = rows.array("day", parse_day_number, 0, required=True)
        ends = rows.array("hour", _hour_end if self._grain is Grain.HOUR else _interval_end, 0, required=True)
        marked, by_clock = ends > _MARKED, ends % _MARKED - self._step
        length = clock.hours_in_day(days)
        counted = np.zeros(len(rows), bool)
        if (rows.sound & (length != 24)).any():
            counted = np.isin(days, rows.table.counted_days) & ~marked
        twice = rows.sound & (length == 25) & (by_clock // HOUR == 1) & ~counted
        repeated = marked | self._second_time_round(rows, days, by_clock, twice, marked)
        starts, exists = clock.hour_start(days, by_clock // HOUR + 1, repeated)
        cure = "The spring clock change has no hour ending 3, and only the autumn's hour ending 2 is repeated."
        rows.refuse(rows.sound & ~exists & ~counted, "hour", "That day has no such time.", cure)
        return np.where(counted, clock.day_start(days) + by_clock, starts + by_clock % HOUR)

    def _second_time_round(self, rows: TableRows, days: Ints, by_clock: Ints, twice: Bools, marked: Bools) -> Bools:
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


def _document(grid: CellGrid, header: GridRow, context: ReadContext) -> Document | None:
    names = [squeeze(cell) for cell in header.cells]
    time = next((name for name in _GRAINS if name in names), None)
    if time is None or "OPERDAY" not in names:
        return None
    grain, fields = _GRAINS[time], {"day": names.index("OPERDAY"), "hour": names.index(time)}
    prices = {at: price for at, cell in enumerate(header.cells) if (price := _price(cell, grain))}
    others = [at for at, name in enumerate(names) if name and at not in prices and at not in fields.values()]
    title = f"{'Day-ahead' if grain is Grain.HOUR else 'Real-time'} prices from ercot.com"
    # Nothing but the page's own header says that the numbers are prices.
    if strange := [header.cells[at] for at in others if not _REMARKS.fullmatch(names[at])]:
        cause = f"The header is nearly that of '{title}', but with {quote(strange[0])} these may not be prices."
        cure = "Remove that column; or, if this is another kind of table, make a column mapping for it."
        problem = Problem(grid.name, header.line, cause, cure)
        return Document(grid.name, title, [problem]) if len(prices) >= len(strange) else None
    if not prices:
        return None
    layout = Layout(title, {}, "", _Reader(grain, {f"price:{at}": prices[at] for at in prices}), public=True)
    match = Match(layout, fields | {f"price:{at}": at for at in prices}, unknown=others)
    return Document(grid.name, title, read_table(SourceTable(grid, header, match, context)))


def website_table(grid: CellGrid, context: ReadContext) -> Document | None:
    return next(filter(None, (_document(grid, header, context) for header in grid.top())), None)
