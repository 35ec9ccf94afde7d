"""The published prices that could not be checked, and what each lacks."""

import numpy as np
import pandas as pd

from qse_shadow.reports.names import missing_codes, with_code
from qse_shadow.reports.sources import Source, source_of
from qse_shadow.reports.sums import titles
from qse_shadow.rules import rulebook
from qse_shadow.words import as_dates, counted, describe_days, listed

NOTHING_LOADED = (
    "No real-time price is loaded for these days. Import ERCOT's 15-minute prices (NP6-331-CD, NP6-905-CD), "
    "with its prices by SCED run (NP6-332-CD, NP6-788-CD) and its price adders (NP6-323-CD)."
)
_MOST_STRETCHES = 6
_BUS_LMPS = Source("Bus LMPs by SCED run", "NP6-787-CD")


def price_gap_table(gaps: pd.DataFrame) -> pd.DataFrame:
    """From `settlement.price_checks.price_gaps`."""
    gaps = gaps.sort_values(["day", "price"], ignore_index=True)
    lacks = list(zip(gaps["price"], gaps["missing"], strict=True))
    to_load = {(price, missing): "; ".join(_by_report(missing.split(), price)) for price, missing in set(lacks)}
    table = gaps.assign(
        operating_day=as_dates(gaps["day"].to_numpy()),
        title=titles(gaps["price"]),
        to_load=pd.array([to_load[each] for each in lacks], dtype="str"),
    )
    return table[["operating_day", "price", "title", "unchecked", "assumed", "missing", "to_load"]]


def describe_gaps(gaps: pd.DataFrame) -> list[str]:
    """From `Shadow.price_gaps`. Prices that lack the same reports on the same days are told together."""
    alike: dict[tuple[str, frozenset[Source]], list[pd.DataFrame]] = {}
    for (price, missing), rows in gaps.groupby(["price", "missing"]):
        days = describe_days(rows["operating_day"].to_numpy("datetime64[D]").astype(np.int64).tolist())
        sources = frozenset(_source(code, str(price)) for code in str(missing).split())
        alike.setdefault((days, sources), []).append(rows)
    return [
        _describe(pd.concat(parts), days) for (days, _), parts in sorted(alike.items(), key=lambda pair: pair[0][0])
    ]


def _describe(gaps: pd.DataFrame, days: str) -> str:
    when, codes = listed(days.split(", "), _MOST_STRETCHES), missing_codes(gaps["missing"])
    fates = {
        "could not be checked": gaps["unchecked"].sum(),
        "checked with the adder taken as 0": gaps["assumed"].sum(),
    }
    if told := listed(f"{counted(count, 'published price')} {fate}" for fate, count in fates.items() if count):
        head = f"{when}: {told}, of {listed(map(with_code, gaps['price'].unique()), None)}."
    else:
        head = f"{when}: SCED prices are loaded, but no published price."
    return "\n".join([head, *(f"- Load {report}." for report in _by_report(codes, gaps["price"].iloc[0]))])


def describe_checks(checks: pd.DataFrame, gaps: pd.DataFrame) -> str:
    """From `Shadow.price_checks` and `Shadow.price_gaps`."""
    unchecked, assumed = gaps["unchecked"].sum(), gaps["assumed"].sum()
    if len(checks):
        doubt = f" The adder is missing for {assumed:,} of those checked, and was taken as 0." if assumed else ""
        rest = f" {unchecked:,} more could not be checked." if unchecked else ""
        return f"{checks['differs'].sum():,} of {len(checks):,} prices differ.{doubt}{rest}"
    if unchecked:
        return f"Nothing was checked: inputs are missing for {counted(unchecked, 'published price')}."
    return f"Nothing was checked. {'No published price is loaded to compare with.' if len(gaps) else NOTHING_LOADED}"


def _source(code: str, price: str) -> Source:
    """A meter's price rests on the LMP of its bus, which the report of settlement points does not have."""
    return _BUS_LMPS if code == "RTLMP" and "bus" in rulebook()[price].keys else source_of(code)


def _by_report(codes: list[str], price: str) -> list[str]:
    reports: dict[str, list[str]] = {}
    for code in codes:
        reports.setdefault(str(_source(code, price)), []).append(with_code(code))
    return [f"{report}, for {listed(inputs, None)}" for report, inputs in reports.items()]
