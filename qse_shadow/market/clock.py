"""The market clock, on whole arrays.

An *instant* is seconds since 1970 UTC. A *day number* is days since 1970-01-01 and names an operating day in US
Central time. Central time is whole hours from UTC, so hours and intervals start at multiples of 3600 and 900.
"""

from datetime import date, datetime, timedelta
from enum import IntEnum
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]

CENTRAL = ZoneInfo("America/Chicago")
QUARTER, HOUR, DAY = 900, 3600, 86400
FIRST_DAY, LAST_DAY = date(1996, 1, 1), date(2099, 12, 31)
_EPOCH = date(1970, 1, 1)


class Grain(IntEnum):
    """How long a value holds, from coarse to fine. SCED covers everything that has a time stamp."""

    DAY = 0
    HOUR = 1
    QUARTER = 2
    SCED = 3

    @property
    def label(self) -> str:
        return ("day", "hour", "15 minutes", "SCED run")[self]


class Labels(NamedTuple):
    day: Ints
    hour_ending: Ints
    interval: Ints
    repeated: Bools


def today() -> date:
    """ERCOT's date, wherever the analyst is."""
    return datetime.now(CENTRAL).date()


def day_number(day: date) -> int:
    return day.toordinal() - _EPOCH.toordinal()


def to_date(day: int) -> date:
    return _EPOCH + timedelta(days=int(day))


def _tabulate_midnights() -> Ints:
    # FIRST_DAY is a Monday and clocks change early on Sundays, so one look-up serves a week of midnights.
    weeks = (LAST_DAY - FIRST_DAY).days // 7 + 2
    mondays = (datetime.combine(FIRST_DAY, datetime.min.time(), CENTRAL) + timedelta(weeks=n) for n in range(weeks))
    starts = np.array([monday.timestamp() for monday in mondays], dtype=np.int64)
    return (starts[:, None] + np.arange(7) * DAY).ravel()


_MIDNIGHTS = _tabulate_midnights()
_FIRST = day_number(FIRST_DAY)


def in_range(days: ArrayLike) -> Bools:
    """Which day numbers the clock covers. The other functions are meaningless outside them."""
    return (np.asarray(days) >= _FIRST) & (np.asarray(days) <= day_number(LAST_DAY))


def day_start(days: ArrayLike) -> Ints:
    return _MIDNIGHTS.take(np.asarray(days, dtype=np.int64) - _FIRST, mode="clip")


def hours_in_day(days: ArrayLike) -> Ints:
    return (day_start(np.asarray(days) + 1) - day_start(days)) // HOUR


def day_of(instants: ArrayLike) -> Ints:
    instants = np.asarray(instants, dtype=np.int64)
    in_standard_time = (instants - 6 * HOUR) // DAY
    return in_standard_time + (instants >= day_start(in_standard_time + 1))


def hour_start(days: ArrayLike, hour_ending: ArrayLike, repeated: ArrayLike = False) -> tuple[Ints, Bools]:
    """The instant each hour starts, and whether the day has such an hour."""
    ending, again = np.asarray(hour_ending, dtype=np.int64), np.asarray(repeated, dtype=bool)
    shift = hours_in_day(days) - 24
    elapsed = ending - 1 + np.where((ending > 2) | again, shift, 0)
    exists = (ending >= 1) & (ending <= 24) & ~((shift < 0) & (ending == 3)) & (~again | ((shift > 0) & (ending == 2)))
    return day_start(days) + elapsed * HOUR, exists & in_range(days)


def from_wall_clock(seconds: ArrayLike, repeated: ArrayLike = False) -> tuple[Ints, Bools]:
    """Instants for Central wall-clock times (seconds since 1970 as if UTC), and whether each time exists."""
    days, into_day = np.divmod(np.asarray(seconds, dtype=np.int64), DAY)
    starts, exists = hour_start(days, into_day // HOUR + 1, repeated)
    return starts + into_day % HOUR, exists


def labels(instants: ArrayLike) -> Labels:
    instants = np.asarray(instants, dtype=np.int64)
    days = day_of(instants)
    elapsed, shift = (instants - day_start(days)) // HOUR, hours_in_day(days) - 24
    ending = elapsed + 1 - np.where(elapsed >= 2, shift, 0)
    return Labels(days, ending, instants % HOUR // QUARTER + 1, (shift > 0) & (elapsed == 2))


def to_wall_clock(instants: ArrayLike) -> Ints:
    """The inverse of `from_wall_clock`; `labels(...).repeated` tells the two autumn hours apart."""
    named = labels(instants)
    return named.day * DAY + (named.hour_ending - 1) * HOUR + np.asarray(instants) % HOUR


def describe(instant: int, grain: Grain, with_day: bool = True) -> str:
    """A time as an analyst says it, such as '2026-02-03 hour 10 interval 2'."""
    named = labels(instant)
    words = [to_date(int(named.day)).isoformat()] if with_day or grain is Grain.DAY else []
    if grain is Grain.SCED:
        words.append(str(to_wall_clock(instant).astype("datetime64[s]"))[11:])
    elif grain is not Grain.DAY:
        words.append(f"hour {named.hour_ending}")
    if grain is not Grain.DAY and named.repeated:
        words.append("(repeated)")
    if grain is Grain.QUARTER:
        words.append(f"interval {named.interval}")
    return " ".join(words)


def period_start(instants: Ints, grain: Grain | Ints) -> Ints:
    """Of the day, hour or interval that each lies in. The grain may differ from one to the next."""
    if not isinstance(grain, Grain):
        return np.choose(grain, [period_start(instants, each) for each in Grain])
    if grain is Grain.DAY:
        return day_start(day_of(instants))
    return instants - instants % (HOUR if grain is Grain.HOUR else QUARTER)


def period_end(instants: Ints, grain: Grain | Ints) -> Ints:
    """25 hours after a day's start is always within the next day."""
    return period_start(period_start(instants, grain) + np.choose(grain, [25 * HOUR, HOUR, QUARTER, QUARTER]), grain)
