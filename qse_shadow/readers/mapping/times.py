"""The times of a mapped table: its zone, and whether each marks an instant or an interval's start or end."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.market.clock import Grain, Ints
from qse_shadow.readers.column_mapping import CENTRAL, Mapping, TimeMarks
from qse_shadow.readers.parsing import parse_date, parse_flag, plain, quote
from qse_shadow.readers.tables.grid import TextColumn
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.readers.tables.stamps import Stamps, read_stamps
from qse_shadow.readers.tables.timing import Times, central_instants

_DAY_THEN_MONTH = re.compile(r"^([0-9]{1,2})[-/]([0-9]{1,2})[-/]")
_MIDNIGHT = re.compile(r"(?:0?0:00(?::00(?:[.,]0+)?)?|12:00(?::00)? ?AM)(?![:.,0-9]| ?PM)", re.IGNORECASE)


def _with_dots(column: TextColumn) -> TextColumn:
    """Dates with dots are the ones that are read day first."""
    return TextColumn(column.codes, [_DAY_THEN_MONTH.sub(r"\1.\2.", plain(text)) for text in column.labels])


def _joined(rows: TableRows, day: date, time: str, is_end: bool) -> str:
    if is_end and _MIDNIGHT.match(time):
        rows.note("An end at 00:00 was taken to close the day on its row, as 24:00 does.")
        day += timedelta(days=1)
    return f"{day} {time}"


def _dated(rows: TableRows, is_end: bool) -> TextColumn:
    """The day's column and the time of day's, as one."""
    days, day_codes = rows.parse("day", parse_date, required=True)
    times = rows.column("when")
    rows.require(~rows.filled("when"), "when")
    pairs, codes = np.unique(day_codes.astype(np.int64) * len(times.labels) + times.codes, return_inverse=True)
    both = (
        (days[day], plain(times.labels[time])) for day, time in zip(*np.divmod(pairs, len(times.labels)), strict=True)
    )
    return TextColumn(codes, [_joined(rows, day, time, is_end) if day and time else "" for day, time in both])


def _in_zone(rows: TableRows, stamps: Stamps, codes: Ints, zone: str) -> Stamps:
    """The stamps with the zone's offset on each that gives none."""
    walls = pd.DatetimeIndex(stamps.wall.astype("datetime64[s]"))
    local = walls.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    unclear = stamps.given & ~stamps.has_offset & local.isna()

    def cause(row: int) -> str:
        return f"{quote(rows.column('when').text(row))} is ambiguous or does not exist, as the clocks change in {zone}."

    rows.refuse(unclear[codes], "when", cause, "Export the times in UTC, or with their offsets.")
    instants = local.tz_convert(None).to_numpy("datetime64[s]").astype(np.int64)
    offset = np.where(stamps.has_offset | local.isna(), stamps.offset, stamps.wall - instants)
    return stamps._replace(offset=offset, has_offset=stamps.given)


def _as_starts(stamps: Stamps, seconds: int) -> tuple[Stamps, Ints]:
    """For Central ends, the wall time of the start where there is one; and what is left to subtract."""
    earlier = stamps.wall - seconds
    movable = ~stamps.has_offset & clock.from_wall_clock(earlier)[1]
    return stamps._replace(wall=np.where(movable, earlier, stamps.wall)), np.where(movable, 0, seconds)


def set_times(rows: TableRows, mapping: Mapping) -> None:
    if mapping.day_first:
        for field in filter(rows.has, ("day", "when")):
            rows.replace_column(field, _with_dots(rows.column(field)))
    if not mapping.time:
        too_long = rows.times.grain != (Grain.QUARTER if mapping.interval else Grain.HOUR if mapping.hour else 0)
        rows.require(too_long & rows.sound, "interval" if mapping.interval else "hour")
        return
    if mapping.day:
        rows.replace_column("when", _dated(rows, mapping.marks == TimeMarks.END))
    stamps, codes = read_stamps(rows, "when")
    seconds, back = mapping.seconds, np.zeros_like(stamps.wall)
    if mapping.time_zone != CENTRAL:
        stamps = _in_zone(rows, stamps, codes, mapping.time_zone)
    if mapping.marks == TimeMarks.END:
        stamps, back = _as_starts(stamps._replace(wall=stamps.wall + (stamps.wall % 60 == 59)), seconds)
    repeated = rows.array("repeated", parse_flag, False)
    starts = central_instants(rows, "when", stamps, codes, repeated, rows.sound.copy()) - back[codes]
    if seconds:
        cause = f"The time is not the {mapping.marks} of a {mapping.minutes}-minute interval."
        rows.refuse(rows.sound & (starts % seconds != 0), "when", cause, "Check the mapping's interval.")
    grain = {900: Grain.QUARTER, 3600: Grain.HOUR}.get(seconds, Grain.SCED)
    rows.times = Times(starts, np.full(len(rows), grain, np.int8))
