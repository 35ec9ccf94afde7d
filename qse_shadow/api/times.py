"""The time of one value, and the times of a table's rows."""

from datetime import date, datetime
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.market.clock import QUARTER, Grain, Ints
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
        return cls(int(start) + (interval - 1) * QUARTER, Grain.QUARTER)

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
        """From a row of a table that has the time columns, or only the day."""
        repeated = row.get("repeated_hour") == "Y"
        if pd.notna(row.get("sced_time")):
            return cls.stamped(pd.Timestamp(row["sced_time"]).to_pydatetime(), repeated)
        hour, interval = (None if pd.isna(row.get(name)) else int(row[name]) for name in ("hour_ending", "interval"))
        return cls.of(pd.Timestamp(row["operating_day"]).date(), hour, interval, repeated)

    def __str__(self) -> str:
        return clock.describe(self.start, self.grain)


def starts_of(table: pd.DataFrame) -> Ints:
    """The instant at which each row begins."""
    days = table["operating_day"].to_numpy().astype("datetime64[D]").astype(np.int64)
    hours, repeated = table["hour_ending"].fillna(1).to_numpy(int), (table["repeated_hour"] == "Y").to_numpy()
    starts = clock.hour_start(days, hours, repeated)[0]
    return starts + (table["interval"].fillna(1).to_numpy(int) - 1) * QUARTER if "interval" in table else starts
