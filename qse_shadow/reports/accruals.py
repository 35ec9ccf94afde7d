"""The best figure for each month: each day's latest statement, else our estimate."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.reconcile.review import Review
from qse_shadow.reports.sums import summed, titles
from qse_shadow.rules.eras import BY_INVOICE
from qse_shadow.words import counted, listed

PART_MONTH = "part month"  # all that is loaded is stated, but some days have no statement
_DAYS = ["days_stated", "days_estimated", "days_incomplete", "days_waiting"]
_COVER = ["days_with_statement", "days_loaded", "days_in_month"]
_KEYS = ["month", "qse", "charge"]

Account = tuple[str, str]  # a QSE and a market


class Accruals:
    def __init__(self, review: Review, statements: pd.DataFrame) -> None:
        """`statements` has the `day`, `qse` and `market` of those loaded. One may have no line of a charge, or none."""
        self._totals = review.totals.assign(month=_months(review.totals["day"]))
        self._stated = _days_by_month(statements.assign(month=_months(statements["day"])))
        self._expected = _days_by_month(self._totals)

    def by_charge(self, for_scripts: bool = False) -> pd.DataFrame:
        """Scripts know four words for the basis, which speak of the days loaded. A charge that waits is incomplete."""
        totals = self._totals
        excused = totals["waiting"] * (not for_scripts)
        open_day = totals["status"] == LineStatus.NO_STATEMENT.value
        frame = totals[_KEYS].assign(
            stated_cents=totals["stated"].astype("Int64"),
            estimated_cents=totals["expected"].astype("Int64") * open_day,
            days_stated=totals["day"].where(~open_day),
            days_estimated=totals["day"].where(open_day & (totals["lines"] > excused)),
            days_incomplete=totals["day"].where(open_day & (totals["unknown"] > excused)),
            days_waiting=totals["day"].where(totals["waiting"] > 0),
        )
        ways = {name: "nunique" if name in _DAYS else "sum" for name in frame.columns[3:]}
        months = frame.groupby(_KEYS, as_index=False, observed=True).agg(ways)
        markets = defaultdict(set)
        for month, qse, charge, market in _distinct(totals, *_KEYS, "market"):
            markets[month, qse, charge].add((qse, market))
        months = months.join(self._cover((key[0], markets[key]) for key in _distinct(months, *_KEYS)))
        stated, estimated, incomplete, waiting = (months[name] > 0 for name in _DAYS)
        nothing_known = ~stated & (months["estimated_cents"] == 0) & (incomplete | waiting)
        months.insert(3, "title", titles(months["charge"]))
        months.insert(4, "amount_cents", (months["stated_cents"] + months["estimated_cents"]).mask(nothing_known))
        basis = _basis(months)
        months.insert(5, "basis", np.where(for_scripts & (basis == PART_MONTH), "statement", basis))
        return months.assign(
            stated_cents=months["stated_cents"].where(stated),
            estimated_cents=months["estimated_cents"].where(estimated & ~nothing_known),
        )

    def by_month(self, by_charge: pd.DataFrame) -> pd.DataFrame:
        """A day counts where every QSE has it in each of its markets. `lacks` says which statements are absent."""
        months = summed(by_charge, "month").reset_index()
        accounts = {month: self._accounts(month) for month in months["month"]}
        cover = self._cover(accounts.items())
        months.insert(1, "basis", _basis(by_charge.groupby("month")[_DAYS].sum().reset_index().join(cover)))
        return months.join(cover).assign(lacks=[self._lacks(*each) for each in accounts.items()])

    def _accounts(self, month: str) -> set[Account]:
        """Also those with nothing in this month, from their first statement until the month after their last."""
        before = str(np.datetime64(month) - 1)
        lapsed = {account for account, months in self._stated.items() if min(months) <= month and max(months) >= before}
        return lapsed | {account for account, months in self._expected.items() if month in months}

    def _cover(self, months: Iterable[tuple[str, set[Account]]]) -> pd.DataFrame:
        rows = []
        for month, accounts in months:
            accounts = _on_statements(accounts) or accounts
            stated = [self._stated.get(account, {}).get(month, set()) for account in accounts]
            expected = [self._expected.get(account, {}).get(month, set()) for account in accounts]
            loaded = map(set.union, stated, expected)
            rows.append((len(set.intersection(*stated)), len(set.intersection(*loaded)), _length(month)))
        return pd.DataFrame(rows, columns=_COVER, dtype="int64")

    def _lacks(self, month: str, accounts: set[Account]) -> str:
        several = len({qse for qse, _ in accounts}) > 1
        gaps = [
            f"{qse or 'unnamed QSE'} " * several + f"{market} for {counted(absent, 'day')}"
            for qse, market in sorted(_on_statements(accounts))
            if (absent := _length(month) - len(self._stated.get((qse, market), {}).get(month, ())))
        ]
        return listed(gaps, 8)


def describe_part_months(by_charge: pd.DataFrame) -> list[str]:
    """For each month of `Shadow.accruals` with rows that leave out days, a sentence."""
    short = by_charge[by_charge["days_loaded"] < by_charge["days_in_month"]]
    sentences = []
    for month, rows in short.groupby("month"):
        days = " to ".join(map(str, sorted({rows["days_loaded"].min(), rows["days_loaded"].max()})))
        which = "its rows" if len(rows) == (by_charge["month"] == month).sum() else "some of its rows"
        sentences.append(f"{month} is not whole: {which} cover only {days} of {_length(str(month))} days.")
    return sentences


def _months(days: ArrayLike) -> np.ndarray:
    return np.datetime_as_string(np.asarray(days, np.int64).astype("datetime64[D]"), unit="M")


def _length(month: str) -> int:
    return pd.Period(month).days_in_month


def _distinct(table: pd.DataFrame, *names: str) -> Iterable[tuple]:
    rows = table[list(names)].drop_duplicates()
    return zip(*(rows[name].tolist() for name in names), strict=True)


def _days_by_month(table: pd.DataFrame) -> dict[Account, dict[str, set[int]]]:
    days: dict[Account, dict[str, set[int]]] = {}
    for qse, market, month, day in _distinct(table, "qse", "market", "month", "day"):
        days.setdefault((qse, market), {}).setdefault(month, set()).add(day)
    return days


def _on_statements(accounts: set[Account]) -> set[Account]:
    return {(qse, market) for qse, market in accounts if market != BY_INVOICE}


def _basis(days: pd.DataFrame) -> np.ndarray:
    stated, estimated, incomplete, waiting = (days[name] > 0 for name in _DAYS)
    doubts = {
        "incomplete": incomplete,
        "part waiting": waiting & (stated | estimated),
        "waiting": waiting,
        "part estimate": stated & estimated,
        "estimate": estimated,
        PART_MONTH: days["days_with_statement"] < days["days_in_month"],
    }
    return np.select(list(doubts.values()), list(doubts), "statement")
