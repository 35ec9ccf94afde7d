"""Days and stretches of time, and the time columns of the CSV layouts."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, Grain, Ints


def day_range(first: date, last: date) -> str:
    return f"{first:%Y-%m-%d}" if first == last else f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"


def brief_days(first: date, last: date, today: date) -> str:
    """Such as 'Dec 6' or 'Nov 28 to Dec 6', with the year where it is not this one."""
    opening, closing = (f"{day:%b} {day.day}" for day in (first, last))
    if first.year != last.year:
        return f"{opening}, {first.year} to {closing}, {last.year}"
    return (closing if first == last else f"{opening} to {closing}") + f", {last.year}" * (last.year != today.year)


def brief_day(day: date, today: date) -> str:
    return brief_days(day, day, today)


def stretches(days: Iterable[int]) -> list[list[int]]:
    """The days in order, in groups that adjoin."""
    groups = groupby(enumerate(sorted(set(map(int, days)))), key=lambda pair: pair[1] - pair[0])
    return [[day for _, day in group] for _, group in groups]


def describe_days(days: Iterable[int]) -> str:
    """Such as '2026-02-03 to 2026-02-05, 2026-02-09'."""
    return ", ".join(day_range(clock.to_date(each[0]), clock.to_date(each[-1])) for each in stretches(days))


def wall_clock(instant: int) -> str:
    """Central time, such as '2018-03-05 09:35'."""
    return str(clock.to_wall_clock(instant).astype("datetime64[s]"))[:16].replace("T", " ")


def describe_span(start: int, end: int) -> str:
    """Such as 'on 2026-02-03 in hours 14 to 18'."""
    named = clock.labels([start, end - 1, end])
    first, last = (clock.to_date(day) for day in named.day[:2])
    if first != last:
        return f"from {first} to {last}"
    if start == clock.day_start(named.day[0]) and named.day[2] != named.day[1]:
        return f"on {first}"
    hours = [
        f"{hour}{' (repeated)' * bool(again)}" for hour, again in zip(named.hour_ending, named.repeated, strict=True)
    ]
    if start % HOUR == 0 and end % HOUR == 0:
        return f"on {first} in " + (f"hour {hours[0]}" if end - start == HOUR else f"hours {hours[0]} to {hours[1]}")
    opening, closing = named.interval[:2]
    if hours[0] != hours[1]:
        return f"on {first} from hour {hours[0]} interval {opening} to hour {hours[1]} interval {closing}"
    return f"on {first} in hour {hours[0]} " + (
        f"interval {opening}" if opening == closing else f"intervals {opening} to {closing}"
    )


def time_columns(start: Ints, grain: Ints) -> dict[str, Any]:
    """operating_day, hour_ending, interval, repeated_hour and sced_time. A time stamp replaces the first three."""
    position, distinct = _factorized(start)
    named, stamped = clock.labels(distinct), grain == Grain.SCED
    nothing = np.datetime64("NaT", "s")
    return {
        "operating_day": np.where(stamped, nothing, as_dates(named.day)[position]),
        "hour_ending": pd.arrays.IntegerArray(named.hour_ending.astype(np.int8)[position], stamped | (grain == 0)),
        "interval": pd.arrays.IntegerArray(named.interval.astype(np.int8)[position], grain != Grain.QUARTER),
        "repeated_hour": pd.Categorical.from_codes(named.repeated.astype(np.int8)[position], pd.Index(["N", "Y"])),
        "sced_time": np.where(stamped, clock.to_wall_clock(distinct).astype("datetime64[s]")[position], nothing),
    }


def _factorized(start: Ints) -> tuple[Ints, Ints]:
    steps = np.diff(start, prepend=start[:1] - 1)
    if (steps < 0).any():
        return pd.factorize(start)
    return np.cumsum(steps > 0) - 1, start[steps > 0]  # results come in order of time, which needs no hashing


def as_dates(days: Ints) -> np.ndarray:
    return (days * clock.DAY).astype("datetime64[s]")
