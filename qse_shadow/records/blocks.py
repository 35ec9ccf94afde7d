"""Determinants as the workspace hands them to the engine."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qse_shadow.market.clock import Floats, Grain
from qse_shadow.market.runs import Run
from qse_shadow.records.values import Rank, Side

Series = tuple[str, ...]  # one name for each of KEYS, "" where there is none


@dataclass(frozen=True, eq=False)
class Block:
    """One document's values of one determinant on one day, or a part of them. No series has two for one time."""

    id: int  # grows with the order of import
    document: int
    code: str
    day: int
    grain: Grain
    side: Side
    rank: Rank
    run: Run | None
    series: tuple[Series, ...]
    row: NDArray[Any]  # for each value, its position in `series`
    second: NDArray[Any]  # for each value, the seconds elapsed since the day began
    value: Floats
    line: NDArray[Any] | None = None  # read only on request

    @cached_property
    def shared_seconds(self) -> NDArray[Any] | None:
        """The times, where the values are a full table of series by time, as SCED data mostly are."""
        count = len(self.series)
        if len(self.value) % count:
            return None
        rows, seconds = self.row.reshape(count, -1), self.second.reshape(count, -1)
        is_table = (rows == np.arange(count, dtype=rows.dtype)[:, None]).all() and (seconds == seconds[0]).all()
        return seconds[0] if is_table else None
