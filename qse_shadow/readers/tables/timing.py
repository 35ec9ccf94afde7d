"""When each row holds: from a day, hour and interval, or from a time stamp, with care for the clock changes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from qse_shadow.market import clock
from qse_shadow.market.clock import DAY, HOUR, QUARTER, Bools, Grain, Ints
from qse_shadow.readers.parsing import clean, parse_day_number, parse_flag, parse_hour, parse_interval, quote
from qse_shadow.readers.tables.fields import ChunkFields
from qse_shadow.readers.tables.layout import NAMES, TIME
from qse_shadow.readers.tables.stamps import Stamps, read_stamps

FLAG_CURE = "Add a Repeated Hour column, with Y for the second of the two hours and N elsewhere."
_ONLY_REPEATED = "Only the second hour ending 2 (01:00 to 02:00) of the autumn clock change is repeated; write N."
_IDENTIFYING = {*TIME, *NAMES, "determinant", "charge", "side", "statement", "version", "direction", "counterparty"}
_IDENTIFYING |= {"bid", "type", "buyer", "seller", "sasm", "tag", "corrected", "advisory", "crr", "meter"}
_MARKED = 100  # added to an hour ending that its own cell marks as repeated


class Times(NamedTuple):
    start: Ints
    grain: Any  # a Grain's number for each row

    def grains(self) -> Iterator[tuple[int, Bools | None]]:
        """Each grain with its rows; None stands for all of them."""
        if (self.grain == self.grain[0]).all():
            yield int(self.grain[0]), None
        else:
            yield from ((grain, self.grain == grain) for grain in np.unique(self.grain).tolist())


def _hour_number(text: str) -> int:
    hour = parse_hour(text)
    return hour.ending + _MARKED * hour.repeated


def read_times(rows: ChunkFields) -> Times:
    repeated = rows.array("repeated", parse_flag, False)
    if not rows.has("stamp"):
        is_span = rows.has("begins") and rows.has("ends") and not (rows.has("day") and rows.has("hour"))
        return _from_span(rows, repeated) if is_span else _from_labels(rows, repeated, None)
    stamped = rows.filled("stamp") if rows.has("day") else np.ones(len(rows), bool)
    instants = from_stamps(rows, "stamp", repeated, stamped)
    if stamped.all():
        return Times(instants, np.full(len(rows), Grain.SCED, np.int8))
    labeled = _from_labels(rows, repeated, ~stamped)
    return Times(np.where(stamped, instants, labeled.start), np.where(stamped, Grain.SCED, labeled.grain))


def _from_span(rows: ChunkFields, repeated: Bools) -> Times:
    every = np.ones(len(rows), bool)
    begins, ends = (from_stamps(rows, field, repeated, every) for field in ("begins", "ends"))
    seconds = np.where(ends - begins == QUARTER, QUARTER, HOUR)
    wrong = (ends - begins != seconds) | (begins % seconds != 0)
    cause = "The row's start and end are not those of an hour or of a 15-minute interval."
    rows.refuse(wrong & rows.sound, "ends", cause, "Export the table again, with its time zone and without resampling.")
    return Times(begins, np.where(seconds == HOUR, Grain.HOUR, Grain.QUARTER).astype(np.int8))


def from_stamps(rows: ChunkFields, field: str, repeated: Bools, where: Bools) -> Ints:
    return central_instants(rows, field, *read_stamps(rows, field), repeated, where)


def central_instants(rows: ChunkFields, field: str, stamps: Stamps, codes: Ints, repeated: Bools, where: Bools) -> Ints:
    """Each row's instant. Stamps that give no offset are in Central time."""
    if not stamps.given.all():
        rows.require(where & ~rows.filled(field), field)
    local, exists = clock.from_wall_clock(stamps.wall)
    distinct = np.where(stamps.has_offset, stamps.wall - stamps.offset, local)
    instants = distinct[codes]
    wall_only = stamps.given & ~stamps.has_offset
    twice = wall_only & (clock.hours_in_day(stamps.wall // DAY) == 25) & (stamps.wall % DAY // HOUR == 1)

    def says(fault: str) -> Any:
        return lambda row: f"{quote(rows.column(field).text(row))} {fault}"

    skipped = wall_only & ~exists & clock.in_range(stamps.wall // DAY)
    if skipped.any():
        cause = says("does not exist: on that day the clocks skip the hour from 02:00 to 03:00.")
        rows.refuse(where & skipped[codes], field, cause, "Give times in Central prevailing time.")
    outside = stamps.given & ~clock.in_range(np.where(wall_only, stamps.wall // DAY, clock.day_of(distinct)))
    if outside.any():
        rows.refuse(where & outside[codes], field, says("is too long ago or too far ahead."), "Correct the time.")
    if twice.any() and not rows.has("repeated"):
        cause = says("is ambiguous: that hour is repeated when the clocks go back.")
        rows.refuse(where & twice[codes], field, cause, FLAG_CURE)
    if repeated.any():
        repeated = repeated & where & wall_only[codes]
        rows.refuse(repeated & ~twice[codes], "repeated", says("is not in a repeated hour."), _ONLY_REPEATED)
        instants = instants + HOUR * repeated
    return instants


def _from_labels(rows: ChunkFields, repeated: Bools, where: Bools | None) -> Times:
    public = rows.table.layout.public
    days = rows.array("day", parse_day_number, 0, True, where)
    hours = rows.array("hour", _hour_number, 0, public and rows.has("hour"), where)
    intervals = rows.array("interval", parse_interval, 0, public and rows.has("interval"), where)
    dated = (days > 0) & (True if where is None else where)
    grain = (hours > 0).astype(np.int8) + (intervals > 0)
    into_hour = np.maximum(intervals - 1, 0) * QUARTER
    if not hours.all():
        rows.require(dated & ((intervals > 0) | repeated) & ~rows.filled("hour"), "hour")
    midnight = clock.day_start(days)
    if hours.max() <= 24 and not repeated.any() and (clock.day_start(days + 1) - midnight == DAY).all():
        return Times(midnight + np.maximum(hours - 1, 0) * HOUR + into_hour, grain)
    starts = _hour_starts(rows, days, hours % _MARKED, repeated | (hours > _MARKED), dated & (hours > 0))
    return Times(np.where(hours > 0, starts, midnight) + into_hour, grain)


def _hour_starts(rows: ChunkFields, days: Ints, hours: Ints, repeated: Bools, hourly: Bools) -> Ints:
    length = clock.hours_in_day(days)
    starts, exists = clock.hour_start(days, hours, repeated)
    counted = np.zeros(len(rows), bool)
    if (hourly & (length != 24)).any():
        counted = hourly & np.isin(days, rows.table.counted_days)
    for day in np.unique(days[counted]).tolist():
        rows.note(f"The hours of {clock.to_date(day)} run from 1 to {clock.hours_in_day(day)}, and were read in order.")
    starts = np.where(counted, clock.day_start(days) + (hours - 1) * HOUR, starts)
    misflagged = hourly & repeated & ((length != 25) | (hours != 2 + counted))
    absent = hourly & ~exists & ~counted & ~misflagged

    def says(fault: str) -> Any:
        return lambda row: f"Hour ending {hours[row]} of {clock.to_date(int(days[row]))} {fault}"

    rows.refuse(misflagged, "repeated", says("is marked as repeated, but it is not a repeated hour."), _ONLY_REPEATED)
    skipped = says("does not exist: the clocks skip that hour.")
    rows.refuse(absent & (hours == 3), "hour", skipped, "Remove the row; that day's hours end at 1, 2, 4 and so on.")
    rows.refuse(absent & (hours != 3), "hour", says("does not exist."), "Only the autumn clock change has 25 hours.")
    unmarked = hourly & ~counted & ~repeated & (length == 25) & (hours == 2)
    if not rows.has("repeated") and unmarked.any():
        _refuse_unmarked_repeats(rows, unmarked, days)
        if not repeated.any():
            day = clock.to_date(int(days[unmarked][0]))
            rows.note(f"Hour ending 2 comes twice on {day}. No row is marked as the second, so all are the first.")
    return starts


def _refuse_unmarked_repeats(rows: ChunkFields, in_hour: Bools, days: Ints) -> None:
    seen = rows.table.in_autumn_hour
    columns = [rows.column(field) for field in rows.table.fields if field in _IDENTIFYING]
    first_line = np.zeros(len(rows), np.int64)
    for row in np.flatnonzero(in_hour).tolist():
        identity = tuple(clean(column.text(row)).upper() for column in columns)
        first_line[row] = seen.setdefault(identity, int(rows.line[row]))

    def cause(row: int) -> str:
        return (
            f"Hour ending 2 of {clock.to_date(int(days[row]))} is also on line {first_line[row]}. That hour is "
            "repeated when the clocks go back, and it is ambiguous which row is which."
        )

    rows.refuse(in_hour & (first_line != rows.line), "hour", cause, FLAG_CURE)
