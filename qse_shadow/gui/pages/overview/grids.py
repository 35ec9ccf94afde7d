"""A review's totals laid out by day and charge, for the Overview's charts."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from qse_shadow.api.results import titles
from qse_shadow.gui.pages.amounts import basis_of
from qse_shadow.gui.pages.overview.figures import COMPARED, having
from qse_shadow.market.clock import Floats, to_date
from qse_shadow.reconcile.layout import TO_LOOK_AT, Status

_MOST_DAYS = 100  # more are shown by month
_MOST_ROWS = 10
Cell = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Periods:
    """The days that have any line; or the months, where days would be too many."""

    unit: str
    names: list[str]
    days: list[tuple[date, date]]  # the first and last of each
    position: np.ndarray  # of each row of the totals

    def sums(self, totals: pd.DataFrame, values: pd.Series) -> Floats:
        """In dollars; NaN where the period has none of these rows."""
        where = self.position[totals.index]
        cents = np.bincount(where, values, len(self.names))
        return np.where(np.bincount(where, minlength=len(self.names)) > 0, cents / 100, np.nan)


def periods_of(totals: pd.DataFrame) -> Periods:
    days = totals["day"].to_numpy(np.int64)
    by_month = len(np.unique(days)) > _MOST_DAYS
    keys = days.astype("datetime64[D]").astype("datetime64[M]") if by_month else days
    position = np.unique(keys, return_inverse=True)[1]
    ends = pd.Series(days).groupby(position).agg(["min", "max"])
    spans = [(to_date(first), to_date(last)) for first, last in ends.to_numpy()]
    year = " %Y" * (by_month or spans[0][0].year != spans[-1][0].year)
    names = [f"{day:%b}{'' if by_month else f' {day.day}'}{day.strftime(year)}" for day, _ in spans]
    return Periods("month" if by_month else "day", names, spans, position)


@dataclass(frozen=True, eq=False)
class Heat:
    names: list[str]
    charges: list[tuple[str, ...]]  # of each row
    values: Floats
    marks: dict[Cell, tuple[str, str]]
    stated: np.ndarray  # whether a cell has any stated line
    troubled: np.ndarray  # or any line to look at


def heat_of(totals: pd.DataFrame, periods: Periods, of_variance: bool) -> Heat:
    """The charges that matter most have a row each, and the rest share the last."""
    if of_variance:
        known = having(totals, *COMPARED)
        cents, lacking = (
            known["variance"] * (known["status"] == Status.VARIANCE.value),
            having(totals, Status.MISSING_INPUT),
        )
    else:
        known = with_an_amount(totals)
        cents, lacking = known["expected"], totals[totals["unknown"] > 0]
    weights = pd.DataFrame(
        {
            "size": cents.abs().groupby(known["charge"], observed=True).sum(),
            "lacking": lacking.groupby("charge", observed=True)["gross"].sum() + 1,
            "gross": known.groupby("charge", observed=True)["gross"].sum(),
        }
    ).fillna(0)
    ranked = [str(code) for code in weights.sort_values(list(weights.columns), ascending=False).index]
    alone = ranked if len(ranked) <= _MOST_ROWS else ranked[: _MOST_ROWS - 1]
    rows = [(code,) for code in alone] + [tuple(ranked[len(alone) :])] * (len(alone) < len(ranked))
    stated = totals[totals["status"] != Status.NO_STATEMENT.value]

    def grid(frame: pd.DataFrame, values: pd.Series) -> Floats:
        chosen = (frame["charge"].isin(codes) for codes in rows)
        return np.array([periods.sums(frame[each], values[each]) for each in chosen]).reshape(
            len(rows), len(periods.names)
        )

    marked = np.argwhere(np.isfinite(grid(lacking, lacking["lines"])))
    return Heat(
        [codes[0] if len(codes) == 1 else f"{len(codes)} others" for codes in rows],
        rows,
        grid(known, cents),
        {(int(row), int(column)): ("?", "Inputs missing") for row, column in marked},
        *(np.isfinite(grid(each, each["lines"])) for each in (stated, having(totals, *TO_LOOK_AT))),
    )


def with_an_amount(totals: pd.DataFrame) -> pd.DataFrame:
    return totals[totals["unknown"] < totals["lines"]]


def expected_by_charge(totals: pd.DataFrame) -> pd.DataFrame:
    sums = totals.groupby(["qse", "charge"], observed=True, as_index=False).sum(numeric_only=True)
    none_known = sums["unknown"] == sums["lines"]
    table = sums[["qse", "charge"]].assign(
        title=titles(sums["charge"]),
        amount=(sums["expected"] / 100).mask(none_known),
        basis=basis_of(sums["lines"], sums["unknown"], sums["estimates"]),
    )
    return table.sort_values("amount", key=abs, ascending=False, kind="stable", ignore_index=True)
