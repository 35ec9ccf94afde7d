"""A review laid out by charge, and by day, month or hour."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, Bools, Grain, Ints, to_date
from qse_shadow.reconcile.layout import TO_LOOK_AT, LineStatus
from qse_shadow.reconcile.review import Review
from qse_shadow.reports.comparison import COMPARED, awaiting_statement, daily_totals, having
from qse_shadow.reports.sums import in_cents
from qse_shadow.reports.waiting import is_waiting

_MOST_DAYS = 100  # more are taken by month
_MOST_ROWS = 7


class Period(NamedTuple):
    name: str
    days: tuple[date, date]
    part: tuple[int, Grain] | None = None  # of one day: an hour's start, or the lines that are for the day as a whole


class VarianceGrid:
    """A column for each period, with or without data. An amount is masked where there is none.

    The cells hold variances, or expected amounts while nothing is stated.
    """

    def __init__(self, unit: str, periods: Sequence[Period], totals: pd.DataFrame, lines: pd.DataFrame) -> None:
        """From daily totals and the lines to look at, each with its `column`."""
        self.unit, self.periods = unit, periods
        known, stated = totals[totals["unknown"] < totals["lines"]], having(totals, LineStatus.MATCH, *TO_LOOK_AT)
        compared, differing = having(totals, *COMPARED), having(lines, LineStatus.VARIANCE)
        self.is_stated = not stated.empty
        self.expected_cents = self._sums(known, "expected_cents")
        self.short_cents = self._sums(differing[differing["variance"] > 0], "variance")
        self.in_favor_cents = self._sums(differing[differing["variance"] < 0], "variance")
        self.matches = self._any(compared) & ~self._any(differing)
        self.awaits = self._any(awaiting_statement(totals))

        if self.is_stated:
            differs = compared["status"] == LineStatus.VARIANCE.value
            shown = compared.assign(cents=compared["variance_cents"] * differs, differs=differs)
            lacking = having(totals, LineStatus.MISSING_INPUT)
        else:
            shown, lacking = known.assign(cents=known["expected_cents"], differs=False), totals[totals["unknown"] > 0]
        self.charges = _rows(shown, lacking)  # of each row
        self.cell_cents = self._cells(shown, "cents")
        self.nets_to_zero = self._cells_with(shown[shown["differs"]]) & (self.cell_cents.filled(0) == 0)
        self.lacks_inputs = self._cells_with(lacking)
        self.has_stated_lines, self.has_lines_to_look_at = self._any(stated), self._any(lines)
        self.cells_to_look_at = self._cells_with(having(totals, *TO_LOOK_AT))

    @classmethod
    def by_day(cls, review: Review, days: range) -> Self:
        """Or by month, where the days are many."""
        numbers, by_month = np.arange(days.start, days.stop), len(days) > _MOST_DAYS
        keys = numbers.astype("datetime64[D]").astype("datetime64[M]" if by_month else "datetime64[D]")
        firsts = numbers[np.unique(keys, return_index=True)[1]]
        ends = zip(map(to_date, firsts), map(to_date, [*firsts[1:] - 1, days[-1]]), strict=True)
        with_year = by_month or to_date(days[0]).year != to_date(days[-1]).year
        periods = [
            Period(f"{first:%b}" + f" {first.day}" * (not by_month) + f" {first.year}" * with_year, (first, last))
            for first, last in ends
        ]
        placed = (rows.assign(column=_place(firsts, rows["day"])) for rows in (daily_totals(review), review.lines))
        return cls("month" if by_month else "day", periods, *placed)

    @classmethod
    def by_hour(cls, review: Review, lines: pd.DataFrame, day: int) -> Self:
        """Of one day. `lines` are all of `Shadow.reconcile`, in detail. Those for the whole day have a last column."""
        midnight, next_midnight = clock.day_start([day, day + 1]).tolist()
        starts, days = np.arange(midnight, next_midnight, HOUR), (to_date(day), to_date(day))
        named = clock.labels(starts)
        periods = [
            Period(f"{hour}{'*' * bool(again)}", days, (start, Grain.HOUR))
            for start, hour, again in zip(starts.tolist(), named.hour_ending, named.repeated, strict=True)
        ]
        lines = in_cents(lines[~is_waiting(lines)], "expected", "stated", "variance")
        if (lines["grain"] == Grain.DAY).any():
            periods.append(Period("Day", days, (midnight, Grain.DAY)))
        totals = lines.assign(lines=1, unknown=lines["expected_cents"].isna(), gross_cents=lines["stated_cents"].abs())
        cents = ["expected_cents", "variance_cents", "gross_cents"]
        totals[cents] = totals[cents].fillna(0).astype("int64")
        placed = (
            rows.assign(column=np.where(rows["grain"] == Grain.DAY, len(starts), _place(starts, rows["start"])))
            for rows in (totals, review.lines)
        )
        return cls("hour", periods, *placed)

    def columns_of(self, days: ArrayLike) -> list[int]:
        firsts = np.array([clock.day_number(period.days[0]) for period in self.periods])
        return np.unique(_place(firsts, days)).tolist()

    def _any(self, rows: pd.DataFrame) -> Bools:
        return np.isin(np.arange(len(self.periods)), rows["column"])

    def _sums(self, rows: pd.DataFrame, name: str) -> np.ma.MaskedArray:
        sums = np.zeros(len(self.periods), dtype=np.int64)
        np.add.at(sums, rows["column"].to_numpy(), rows[name].to_numpy())
        return np.ma.array(sums, mask=~self._any(rows))

    def _cells(self, totals: pd.DataFrame, name: str) -> np.ma.MaskedArray:
        rows = [self._sums(totals[totals["charge"].isin(codes)], name) for codes in self.charges]
        return np.ma.stack(rows) if rows else np.ma.masked_all((0, len(self.periods)), np.int64)

    def _cells_with(self, totals: pd.DataFrame) -> Bools:
        return ~np.ma.getmaskarray(self._cells(totals, "lines"))


def _place(firsts: Ints, values: ArrayLike) -> Ints:
    return np.searchsorted(firsts, np.asarray(values), side="right") - 1


def _rows(shown: pd.DataFrame, lacking: pd.DataFrame) -> list[tuple[str, ...]]:
    """The charges that matter most have a row each, and the rest share the last."""
    weights = pd.DataFrame(
        {
            "size": shown["cents"].abs().groupby(shown["charge"], observed=True).sum(),
            "differs": shown.groupby("charge", observed=True)["differs"].sum(),
            "lacking": lacking.groupby("charge", observed=True)["gross_cents"].sum() + 1,
            "gross": shown.groupby("charge", observed=True)["gross_cents"].sum(),
        }
    ).fillna(0)
    ranked = [str(code) for code in weights.sort_values(list(weights.columns), ascending=False).index]
    alone = ranked if len(ranked) <= _MOST_ROWS else ranked[: _MOST_ROWS - 1]
    return [(code,) for code in alone] + [tuple(ranked[len(alone) :])] * (len(alone) < len(ranked))
