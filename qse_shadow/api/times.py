"""The time of one value, and the time columns of the CSV layouts."""

from datetime import date, datetime
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.market.clock import Grain, Ints
from qse_shadow.records import ShadowError


class Time(NamedTuple):
    """The day, hour, interval or SCED run that a value holds for."""

    start: int  # an instant
    grain: Grain

    @classmethod
    def of(cls, day: date, hour: int | None = None, interval: int | None = None, repeated: bool = False) -> "Time":
        """`hour` is the hour ending, and `repeated` picks the second hour 2 of the autumn change."""
        if interval is not None and (hour is None or not 1 <= interval <= 4):
            raise ShadowError("An interval is 1 to 4, and needs its hour.")
        start, exists = clock.hour_start(clock.day_number(day), 1 if hour is None else hour, repeated)
        if not exists:
            raise ShadowError(f"{day} has no {'repeated ' * repeated}hour ending {1 if hour is None else hour}.")
        if interval is None:
            return cls(int(start), Grain.DAY if hour is None else Grain.HOUR)
        return cls(int(start) + (interval - 1) * clock.QUARTER, Grain.QUARTER)

    @classmethod
    def stamped(cls, central: datetime, repeated: bool = False) -> "Time":
        """A SCED run, by its time stamp in Central time."""
        if central.tzinfo:
            return cls(int(central.timestamp()), Grain.SCED)
        start, exists = clock.from_wall_clock(np.datetime64(central, "s").astype(np.int64), repeated)
        if not exists:
            raise ShadowError(f"Central time has no {'repeated ' * repeated}{central}.")
        return cls(int(start), Grain.SCED)

    @classmethod
    def of_row(cls, row: Any) -> "Time":
        """From a row of a table that has the time columns."""
        repeated = row["repeated_hour"] == "Y"
        if pd.notna(row.get("sced_time")):
            return cls.stamped(pd.Timestamp(row["sced_time"]).to_pydatetime(), repeated)
        hour, interval = (None if pd.isna(row[name]) else int(row[name]) for name in ("hour_ending", "interval"))
        return cls.of(pd.Timestamp(row["operating_day"]).date(), hour, interval, repeated)

    def __str__(self) -> str:
        return clock.describe(self.start, self.grain)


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
