"""The times at which formulas are evaluated."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, QUARTER, Bools, Grain, Ints, period_end, period_start


def locate(wanted: Ints, among: Ints) -> tuple[Ints, Bools]:
    """Positions in a sorted array, and which of the wanted are really there."""
    if not len(among):
        return np.zeros(len(wanted), dtype=np.int64), np.zeros(len(wanted), dtype=bool)
    place = np.minimum(np.searchsorted(among, wanted), len(among) - 1)
    return place, among[place] == wanted


def sorted_set(instants: Ints) -> Ints:
    """As np.unique, which hashes, and is several times slower on times that are nearly in order."""
    ordered = np.sort(instants, axis=None, kind="stable")
    return ordered[np.append(True, ordered[1:] != ordered[:-1])] if len(ordered) else ordered


def overlap(starts: Ints, grain: Grain | Ints, other: Ints, other_grain: Grain | Ints) -> Bools:
    return (starts < period_end(other, other_grain)) & (period_start(other, other_grain) < period_end(starts, grain))


class Grid:
    """Any set of 15-minute intervals, with the hours and days that they lie in."""

    def __init__(self, quarters: ArrayLike) -> None:
        self.quarters: Ints = sorted_set(np.asarray(quarters, dtype=np.int64))
        self._times = {Grain.QUARTER: self.quarters}

    @classmethod
    def of_days(cls, days: ArrayLike) -> "Grid":
        starts = clock.day_start(days)[:, None]
        offsets = np.arange(100) * QUARTER
        return cls((starts + offsets)[offsets < clock.hours_in_day(days)[:, None] * HOUR])

    def times(self, grain: Grain) -> Ints:
        if grain not in self._times:
            self._times[grain] = sorted_set(period_start(self.quarters, grain))
        return self._times[grain]

    @cached_property
    def days(self) -> Ints:
        return clock.day_of(self.times(Grain.DAY))

    def whole(self, grain: Grain) -> "Grid":
        """With all the intervals of its hours, or of its days."""
        days = Grid.of_days(self.days).quarters
        quarters = days[locate(period_start(days, grain), self.times(grain))[1]]
        return self if len(quarters) == len(self.quarters) else Grid(quarters)
