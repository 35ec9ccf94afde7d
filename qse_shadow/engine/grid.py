"""The times at which formulas are evaluated."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, QUARTER, Bools, Grain, Ints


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


def period_start(instants: Ints, grain: Grain) -> Ints:
    if grain is Grain.DAY:
        return clock.day_start(clock.day_of(instants))
    return instants - instants % (HOUR if grain is Grain.HOUR else QUARTER)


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

    @cached_property
    def whole_hours(self) -> "Grid":
        hours = self.times(Grain.HOUR)
        return self if len(self.quarters) == 4 * len(hours) else Grid(hours[:, None] + np.arange(4) * QUARTER)
