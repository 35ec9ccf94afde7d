"""What every procedure hands back: tables, notes, rejected lines and determinants."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.replay.exact import Exact
from qse_shadow.words import time_columns

PLACES = 9  # of a number in a table; a third of a MW has no end


class BidOutcome:
    """What became of a bid. Plain text, because tables hold it."""

    ACCEPTED = "accepted"  # in full
    CUT = "cut"  # accepted in part
    SKIPPED = "skipped"  # valid, but given nothing
    REJECTED = "rejected"  # breaks a rule


def outcome_of(given: Exact, offered: Exact) -> str:
    return BidOutcome.SKIPPED if not given else BidOutcome.ACCEPTED if given == offered else BidOutcome.CUT


class Rejection(NamedTuple):
    input: str  # the name of the input table
    line: int
    rule: str


class Fact(NamedTuple):
    """One replayed value of a determinant."""

    code: str
    start: int
    value: Exact
    qse: str = ""
    resource: str = ""
    point: str = ""
    sink: str = ""
    market: str = ""
    grain: Grain = Grain.HOUR


@dataclass
class Results:
    """The first table has a row for each bid."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)


def when(start: int, grain: Grain = Grain.HOUR) -> str:
    return clock.describe(start, grain)


def at_time(day: int, hour: int) -> int:
    return int(clock.from_wall_clock(day * clock.DAY + hour * clock.HOUR)[0])


def table(columns: str, rows: Iterable[Sequence[Any]], by_interval: bool = False) -> pd.DataFrame:
    """Rows that each begin with an instant. In `columns`, a name ending in '#' holds numbers or None."""
    names = columns.split()
    starts, *cells = list(zip(*rows, strict=True)) or [()] * (len(names) + 1)
    time = time_columns(np.array(starts, np.int64), np.full(len(starts), Grain.QUARTER))
    days, position = np.unique(time["operating_day"], return_inverse=True)
    data: dict[str, Any] = {"operating_day": np.datetime_as_string(days, "D").astype(object)[position]}
    data |= {name: time[name].to_numpy(np.int64) for name in ("hour_ending", *["interval"] * by_interval)}
    for name, values in zip(names, cells, strict=True):
        if name.endswith("#"):
            data[name[:-1]] = np.fromiter(values, object, len(values)).astype(float).round(PLACES) + 0.0
        else:
            data[name] = pd.array(np.fromiter(values, object, len(values)), dtype="str")
    return pd.DataFrame({**data, "repeated_hour": np.asarray(time["repeated_hour"], object)})
