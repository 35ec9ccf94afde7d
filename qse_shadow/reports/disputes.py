"""Disputes in all, and by status, charge, month and age. Each takes rows of `Disputes.table`."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.disputes.model import FINAL, UNFILED, DisputeStatus
from qse_shadow.reports.sums import in_cents, summed
from qse_shadow.rules.names import title_of

_AGES = {"0–7": 7, "8–30": 30, "31–60": 60, "61–120": 120, "Over 120": np.inf}


class Total(NamedTuple):
    cents: int
    disputes: int


class DisputeTotals:
    def __init__(self, table: pd.DataFrame) -> None:
        table = in_cents(table, "amount", "granted", "denied", "recovered")
        amount, granted, recovered = table["amount_cents"], table["granted_cents"], table["recovered_cents"]
        undecided = _having(table, DisputeStatus.NOT_STARTED, DisputeStatus.OPEN) & (table["resolution"] == "")
        undecided |= _having(table, DisputeStatus.OPEN) & (table["exceptions"] == "rejected")
        # In ADR or after rejected exceptions, only what was not granted is still at stake.
        at_stake = amount - granted.fillna(0)
        self.unfiled = _total(amount[_having(table, *UNFILED)])
        self.waiting = _total(
            at_stake[(undecided | _having(table, DisputeStatus.ADR)) & (at_stake * np.sign(amount) > 0)]
        )
        self.granted, self.recovered = _total(granted[granted != 0]), _total(recovered[recovered != 0])
        self.denied_cents = int(table["denied_cents"].sum())


class DisputeBreakdown:
    """Tables of `undecided_cents`, `granted_cents` and `denied_cents`; by age, of the unfinished `amount_cents`."""

    def __init__(self, table: pd.DataFrame, most_charges: int) -> None:
        outcomes = table.assign(undecided=table["amount"].where(table["granted"].isna()))
        outcomes = outcomes.fillna(dict.fromkeys(names := ("undecided", "granted", "denied"), 0))
        outcomes = in_cents(outcomes, *names).assign(month=table["first_day"].dt.strftime("%Y-%m"))
        standing = outcomes[~_having(table, DisputeStatus.WITHDRAWN)].replace({"charge": {"": "Not given"}})
        self.by_status = summed(outcomes, "status").reindex([status.value for status in DisputeStatus]).dropna()
        self.by_charge = _largest(summed(standing, "charge"), most_charges)
        self.by_month = _latest(summed(standing, "month"), most_charges)
        unfinished = in_cents(table[~_having(table, *FINAL) & table["age_days"].notna()], "amount")
        ages = np.array(list(_AGES))[np.searchsorted(list(_AGES.values()), unfinished["age_days"].to_numpy(np.int64))]
        by_age = summed(unfinished.assign(age=ages), "age").reindex(list(_AGES))
        self.by_age = by_age.fillna(0) if len(unfinished) else by_age


def with_names(table: pd.DataFrame) -> pd.DataFrame:
    """Adds the charge's `name`, and the `stage`: ERCOT's resolution while that is the last word, or else the status."""
    names = [title or title_of(code) or code for code, title in zip(table["charge"], table["title"], strict=True)]
    answered = _having(table, DisputeStatus.OPEN, DisputeStatus.CLOSED) & (table["resolution"] != "")
    return table.assign(
        name=pd.Series(names, table.index, "str"), stage=table["resolution"].where(answered, table["status"])
    )


def coming_deadlines(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["business_days_left"].fillna(-1) >= 0].sort_values("deadline")


def _having(table: pd.DataFrame, *statuses: DisputeStatus) -> "pd.Series[bool]":
    return table["status"].isin([status.value for status in statuses])


def _total(cents: "pd.Series[int]") -> Total:
    return Total(int(cents.sum()), len(cents))


def _latest(sums: pd.DataFrame, most: int) -> pd.DataFrame:
    if len(sums) <= most:
        return sums
    return pd.concat([sums.iloc[: 1 - most].sum().to_frame("Earlier").T, sums.tail(most - 1)])


def _largest(sums: pd.DataFrame, most: int) -> pd.DataFrame:
    sums = sums.loc[sums.abs().sum(axis=1).sort_values(ascending=False).index]
    if len(sums) <= most:
        return sums
    rest = sums.iloc[most - 1 :]
    return pd.concat([sums.head(most - 1), rest.sum().to_frame(f"{len(rest)} others").T])
