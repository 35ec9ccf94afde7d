"""Sums of shares that still know their largest line, so that any figure can be explained.

A table of *parts* has the columns of `Shadow.shares`, `product`, and `line_cents`. A row may stand for many shares of
one sign, and then has the time and the amount of the largest.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Ints
from qse_shadow.reconcile.waiting import waits
from qse_shadow.reports.resources.products import DAY_AHEAD, INVOICED, MARKETS, REAL_TIME, ZONAL, product_of, products
from qse_shadow.rules.eras import SINCE_NODAL
from qse_shadow.words import listed

NET = "net"
_ALIKE = ("qse", "resource", "point", "charge", "market", "missing", "estimate")
_DOUBTS = ("Inputs are missing for", "ERCOT's figures are awaited for", "Estimated:")


def parts_of(shares: pd.DataFrame) -> pd.DataFrame:
    """One for each share."""
    is_zonal, statement = shares["day"] < SINCE_NODAL.first, shares["market"]
    cases = {ZONAL: is_zonal, DAY_AHEAD: statement == DAY_AHEAD, REAL_TIME: statement == REAL_TIME}
    market = np.select(list(cases.values()), range(len(cases)), len(cases))
    charges = shares["charge"].astype("category").cat
    product = pd.Categorical([product_of(code) for code in charges.categories], categories=list(products()))
    return shares.assign(
        market=pd.Categorical.from_codes(market, pd.Index([*cases, INVOICED])),
        product=product[charges.codes.to_numpy()],
        line_cents=shares["amount_cents"].to_numpy(np.int64, na_value=0),
    )


def condensed(parts: pd.DataFrame, *also_by: str) -> pd.DataFrame:
    absent, line = parts["amount_cents"].isna().to_numpy(), parts["line_cents"].to_numpy()
    group, count = _groups(parts.assign(sign=np.where(absent, 2, np.sign(line))), [*_ALIKE, *also_by, "sign"])
    sums, most, largest = (np.zeros(count, dtype=np.int64) for _ in range(3))
    np.add.at(sums, group, parts["amount_cents"].to_numpy(np.int64, na_value=0))
    np.maximum.at(most, group, np.abs(line))
    candidates = np.flatnonzero(np.abs(line) == most[group])[::-1]  # so that the first of equals is written last
    largest[group[candidates]] = candidates
    return parts.take(largest).assign(amount_cents=pd.arrays.IntegerArray(sums, absent[largest]))


def _groups(parts: pd.DataFrame, keys: Sequence[str]) -> tuple[Ints, int]:
    """Numbered in order of appearance. Several times as fast as groupby, which a year of a fleet needs."""
    key = np.zeros(len(parts), dtype=np.int64)
    for column in (parts[name] for name in keys):
        is_coded = isinstance(column.dtype, pd.CategoricalDtype)
        codes, names = (column.cat.codes.to_numpy(), column.cat.categories) if is_coded else pd.factorize(column)
        if key.max(initial=0) > 2**40:
            key = pd.factorize(key)[0]
        key = key * len(names) + codes
    group, distinct = pd.factorize(key)
    return group, len(distinct)


def tabulated(parts: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """A row for each group, with NAME_cents for the net, each market and each product, and its `basis` and `note`.

    A cell is zero where it has no line, and absent where it lacks some and has nothing else to show.
    """
    group, count = _groups(parts, by)
    cents, absent = parts["amount_cents"].to_numpy(np.int64, na_value=0), parts["amount_cents"].isna().to_numpy()
    table = parts[list(by)].take(np.unique(group, return_index=True)[1]).reset_index(drop=True)
    product = pd.Index(list(products())).get_indexer(pd.Index(parts["product"]))

    def sums(values: np.ndarray, column: Ints | int, columns: int) -> Ints:
        cells = np.zeros(count * columns, dtype=np.int64)
        np.add.at(cells, group * columns + column, values.astype(np.int64))
        return cells.reshape(count, columns)

    market = pd.Index(list(MARKETS)).get_indexer(pd.Index(parts["market"]))
    for names, column in (([NET], 0), (list(MARKETS), market), (list(products()), product)):
        known, lacking = sums(cents, column, len(names)), sums(absent, column, len(names)) > 0
        for place, name in enumerate(names):
            amounts = known[:, place].copy()
            table[f"{name}_cents"] = pd.arrays.IntegerArray(amounts, lacking[:, place] & (amounts == 0))
            table[f"_lacks {name}"] = lacking[:, place]

    waiting = absent & (waits(parts["missing"]) > 0)
    marks = (absent & ~waiting, waiting, parts["estimate"].to_numpy() & ~absent)
    doubts = np.stack([sums(mark, product, len(products())) > 0 for mark in marks], axis=1)
    lacks, awaits, estimated = (of_kind.any(axis=1) for of_kind in doubts.swapaxes(0, 1))
    unknown = table[f"{NET}_cents"].isna().to_numpy()
    cases = {"missing": lacks & unknown, "incomplete": lacks, "waiting": awaits & unknown}
    cases |= {"estimate": estimated, "part waiting": awaits}
    kinds, kind = np.unique(doubts, axis=0, return_inverse=True)
    notes = np.array([_note(each) for each in kinds], dtype=object)[kind.ravel()]
    return table.assign(basis=np.select(list(cases.values()), list(cases), ""), note=notes)


def _note(doubts: np.ndarray) -> str:
    names = np.array(list(products().values()))
    leads = zip(_DOUBTS, doubts, strict=True)
    return " ".join(f"{lead} {listed(names[chosen], None)}." for lead, chosen in leads if chosen.any())


def earned_or_paid(cents: int) -> str:
    return "Paid" if cents > 0 else "Earned"


def is_lacking(table: pd.DataFrame) -> pd.Series:
    """Of `tabulated`: the rows that leave out an amount for want of an input."""
    return table["basis"].isin(["missing", "incomplete"])


def joined(spans: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Tables of parts as one, whose text stays categorical."""
    names = ("qse", "resource", "point", "charge", "missing")
    return pd.concat(spans, ignore_index=True).astype(dict.fromkeys(names, "category"))


def largest_line(parts: pd.DataFrame, column: str = NET) -> pd.Series | None:
    """Behind their sum under a product or market: the one that does most to make it so, or else one that is missing."""
    if column != NET:
        parts = parts[parts["market" if column in MARKETS else "product"] == column]
    if parts.empty:
        return None
    total, absent, line = parts["amount_cents"].sum(), parts["amount_cents"].isna(), parts["line_cents"].to_numpy()
    if total:
        return parts.iloc[int(np.argmax(line * np.sign(total)))]
    # A line that lacks an input of ours says more than one that waits.
    return parts.iloc[int(np.lexsort([-np.abs(line), waits(parts["missing"]), ~absent.to_numpy()])[0])]
