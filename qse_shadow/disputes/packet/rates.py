"""The price at which a difference in quantity comes to its dollars, from a dispute's frozen inputs.

A loaded price is given only where it reproduces the dollars.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.disputes.packet.causes import Cause, places_in
from qse_shadow.engine import Kind
from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, Floats, Grain, Ints
from qse_shadow.rules import rulebook
from qse_shadow.words import parse_keys

_ROUNDING = 0.0101  # each side's amount is rounded to the cent
_LEAST_WEIGHT = 0.001  # MW: that of a run without an award, in a resource's real-time price


class Values(NamedTuple):
    """One side's series, in order of time."""

    start: Ints
    grain: Ints
    value: Floats

    def at(self, times: Ints) -> Floats:
        """A time-stamped value holds until the next."""
        if not len(self.start):
            return np.full(len(times), np.nan)
        row = np.maximum(np.searchsorted(self.start, times, side="right") - 1, 0)
        ends = clock.period_end(self.start[row], np.minimum(self.grain[row], Grain.QUARTER))
        holds = (self.start[row] <= times) & ((self.grain[row] == Grain.SCED) | (times < ends))
        return np.where(holds, self.value[row], np.nan)


_NONE = Values(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))


class ByRuns(NamedTuple):
    ours: float
    ercot: float
    price: float
    is_average: bool


class Inputs:
    def __init__(self, inputs: pd.DataFrame) -> None:
        self._series: dict[tuple[str, frozenset[tuple[str, str]], str], Values] = {}
        self._prices: list[tuple[str, set[str], str, Values]] = []
        for names, rows in inputs.sort_values("start").groupby(["code", "keys", "side"]):
            code, keys, side = map(str, names)
            values = Values(
                rows["start"].to_numpy(np.int64), rows["grain"].to_numpy(np.int64), rows["value"].to_numpy()
            )
            self._series[code, frozenset(parse_keys(keys).items()), side] = values
            if (term := rulebook().find(code)) and term.kind is Kind.PRICE and term.unit in ("$/MW", "$/MWh"):
                self._prices.append((term.unit, places_in(parse_keys(keys)), side, values))

    def sides(self, cause: Cause) -> tuple[Values, Values]:
        keys = frozenset(cause.keys.items())
        ours, theirs = (self._series.get((cause.term.code, keys, side), _NONE) for side in ("own", "ercot"))
        return ours, theirs

    def prices(self, cause: Cause, start: Ints, quantity: Floats, dollars: Floats) -> tuple[Floats, np.ndarray]:
        """For each row the loaded price that fits best, and its unit. `quantity` is in MWh, or MW for an hour."""
        found, units, errors = (
            np.full(len(start), np.nan),
            np.full(len(start), "", object),
            np.full(len(start), _ROUNDING),
        )
        for unit, places, _, values in self._prices:
            if places <= cause.places or "point" not in cause.keys:
                price = values.at(start)
                error = np.abs(np.abs(price * quantity) - np.abs(dollars))
                better = error < errors
                found[better], units[better], errors[better] = price[better], unit, error[better]
        return found, units

    def by_runs(self, cause: Cause, start: int, end: int, dollars: float) -> ByRuns | None:
        """A SCED award's mean on each side, where the runs' prices and adders then give the dollars."""
        for wanted in ("own", "ercot"):
            prices = [
                values
                for unit, _, side, values in self._prices
                if (unit, side) == ("$/MW", wanted) and values.grain[0] == Grain.SCED
            ]
            series = [*self.sides(cause), *prices]
            stamps = [each.start[slice(*np.searchsorted(each.start, [start, end]))] for each in series]
            runs = np.unique(np.concatenate([[start], *stamps]))
            hours = np.diff(runs, append=end) / HOUR
            ours, theirs, *parts = (np.nan_to_num(each.at(runs)) for each in series)
            price, gap = sum(parts, np.zeros(len(runs))), (ours - theirs) * hours
            slack = _ROUNDING + _LEAST_WEIGHT * np.ptp(price) * hours.sum()
            if abs(gap.sum()) > 1e-9 and abs(abs(gap @ price) - abs(dollars)) <= slack:
                our_mean, their_mean = (float(each @ hours / hours.sum()) for each in (ours, theirs))
                return ByRuns(
                    our_mean, their_mean, float(gap @ price / gap.sum()), bool(np.ptp(price[gap != 0]) > 1e-9)
                )
        return None
