"""Determinants as the workspace hands them to the engine."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from qse_shadow.market.clock import Bools, Floats, Grain
from qse_shadow.market.runs import Run
from qse_shadow.records.keys import Series
from qse_shadow.records.values import Rank, Side


class Overlap(IntEnum):
    """Where a series has both time-stamped values and values for whole intervals: which hold."""

    BENEATH = -1
    NONE = 0
    ON_TOP = 1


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
    posted: int = 0
    assumed_qse: str = ""  # named for its import; that of resources whose QSE nothing else gives
    place: int = 0  # of its import in the order of imports
    overlap: Overlap = Overlap.NONE

    def take(self, rows: Bools | slice) -> Self:
        """Those values, and only the series that they have."""
        used, row = np.unique(self.row[rows], return_inverse=True)
        series = self.series if len(used) == len(self.series) else tuple(self.series[n] for n in used.tolist())
        line = None if self.line is None else self.line[rows]
        return replace(self, series=series, row=row, second=self.second[rows], value=self.value[rows], line=line)

    def of_series(self, wanted: Callable[[Series], bool]) -> Self:
        keep = np.array([wanted(names) for names in self.series])
        return self if keep.all() else self.take(keep[self.row])

    @cached_property
    def shared_seconds(self) -> NDArray[Any] | None:
        """The times, where the values are a full table of series by time, as SCED data mostly are."""
        count = len(self.series)
        if len(self.value) % count:
            return None
        rows, seconds = self.row.reshape(count, -1), self.second.reshape(count, -1)
        is_table = (rows == np.arange(count, dtype=rows.dtype)[:, None]).all() and (seconds == seconds[0]).all()
        return seconds[0] if is_table else None
