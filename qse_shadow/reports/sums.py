"""What all reports are made with: cents from dollars and back, sums, ranks and names."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from qse_shadow.market.money import to_cents
from qse_shadow.reports.names import respelled
from qse_shadow.rules.names import title_of


def in_cents(table: pd.DataFrame, *names: str) -> pd.DataFrame:
    """With those columns of dollars as `NAME_cents`. An amount that is absent stays so."""
    cents = {name: (table[name] * 100).round().astype("Int64") for name in names}
    return table.assign(**cents).rename(columns={name: f"{name}_cents" for name in names})


def in_dollars(table: pd.DataFrame) -> pd.DataFrame:
    """For showing: each column `NAME_cents` as dollars under NAME."""
    names = {name: name.removesuffix("_cents") for name in _money(table)}
    return table.assign(**{name: table[name].astype("float64") / 100 for name in names}).rename(columns=names)


def _money(table: pd.DataFrame) -> list[str]:
    return [name for name in table.columns if name.endswith("_cents")]


def total_cents(dollars: ArrayLike) -> int:
    return int(to_cents(dollars).sum())


def summed(table: pd.DataFrame, by: str | Sequence[str]) -> pd.DataFrame:
    """Its columns of cents, indexed by the groups. A sum of nothing but absent amounts is absent."""
    return table.groupby(by if isinstance(by, str) else list(by), observed=True)[_money(table)].sum(min_count=1)


def largest_first(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """Whatever the sign."""
    return table.sort_values(column, key=abs, ascending=False, kind="stable")


def titles(codes: "pd.Series[Any]") -> Any:
    """The plain name of each code; empty for one that is not known."""
    return respelled(codes, title_of)
