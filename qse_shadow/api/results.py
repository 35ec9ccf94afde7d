"""Results as the tables that analysts see: the columns of the CSV layouts, in dollars."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.api.explanation import cause_title
from qse_shadow.market.clock import Grain
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.reports.sums import summed, titles
from qse_shadow.settlement.price_checks import PUBLISHED_ROUNDING
from qse_shadow.words import as_dates, time_columns

_JUDGED = [LineStatus.MATCH.value, LineStatus.VARIANCE.value]


def _table(lines: pd.DataFrame, columns: dict[str, Any], detail: list[str]) -> pd.DataFrame:
    times = time_columns(lines["start"].to_numpy(), lines["grain"].to_numpy())
    del times["sced_time"]
    if detail:
        columns |= {"title": titles(lines["charge"]), **{name: lines[name].array for name in detail}}
    return pd.DataFrame({**times, "qse": lines["qse"].array, **columns}, copy=False)


def _dollars(cents: "pd.Series[Any]", where: "pd.Series[Any]") -> np.ndarray:
    return np.where(where.to_numpy(), cents.to_numpy() / 100, np.nan)


def settle_table(lines: pd.DataFrame, detail: bool) -> pd.DataFrame:
    columns = {"charge": lines["charge"].array, "amount": _dollars(lines["cents"], lines["known"])}
    columns |= {name: lines[name].array for name in ("missing", "note")}
    return _table(lines, columns, ["market", "estimate", "provisional", "start", "grain"] * detail)


def reconcile_table(lines: pd.DataFrame, detail: bool) -> pd.DataFrame:
    """From lines in the layout of COMPARED."""
    version = lines["version"].to_numpy()
    columns = {
        "statement": lines["statement"].array,
        "version": pd.arrays.IntegerArray(version, version == 0),
        "charge": lines["charge"].array,
        "expected": _dollars(lines["expected"], lines["known"]),
        "stated": _dollars(lines["stated"], lines["status"] != LineStatus.NO_STATEMENT.value),
        "variance": _dollars(lines["variance"], lines["status"].isin(_JUDGED)),
    }
    columns |= {name: lines[name].array for name in ("status", "cause", "cause_keys", "hint", "missing", "note")}
    return _table(lines, columns, ["market", "estimate", "provisional", "start", "grain"] * detail)


def resource_table(shares: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Their daily sums, but for those that are zero or wholly missing."""
    keys = {"day": "int64", "qse": "str", "charge": "str", "resource": "str"}
    parts = pd.concat(summed(span, list(keys)).reset_index().astype(keys) for span in shares)
    parts = parts[parts["amount_cents"].fillna(0) != 0].sort_values(list(keys), ignore_index=True)
    table = parts.assign(title=titles(parts["charge"]), amount=parts["amount_cents"].astype("int64") / 100)
    table["operating_day"] = as_dates(parts["day"].to_numpy())
    return table[["operating_day", "qse", "charge", "title", "resource", "amount"]]


def gap_table(lines: pd.DataFrame) -> pd.DataFrame:
    """From lines with `day`, `charge`, `missing` and `waiting`."""
    lacking = lines[lines["missing"] != ""].drop_duplicates().astype({"charge": "str", "missing": "str"})
    lacking = lacking.assign(code=lacking["missing"].str.split()).explode("code").sort_values("charge")
    gaps = lacking.groupby(["day", "code"], as_index=False).agg(
        charges=("charge", lambda codes: " ".join(codes.unique())), waiting=("waiting", "all")
    )
    gaps = gaps.assign(operating_day=as_dates(gaps["day"].to_numpy(np.int64)), title=titles(gaps["code"]))
    return gaps[["operating_day", "code", "title", "charges", "waiting"]]


def price_check_table(checks: pd.DataFrame) -> pd.DataFrame:
    checks = checks.sort_values(["start", "price", "keys"], ignore_index=True)
    times = time_columns(checks["start"].to_numpy(), np.minimum(checks["grain"].to_numpy(), Grain.QUARTER))
    del times["sced_time"]
    difference = checks["published"] - checks["derived"]
    table = pd.concat([pd.DataFrame(times), checks[["price", "keys", "published"]]], axis=1)
    return table.assign(
        derived=checks["derived"].round(6),
        difference=difference.round(6),
        differs=difference.abs() > PUBLISHED_ROUNDING,
    )


def run_table(changes: pd.DataFrame) -> pd.DataFrame:
    """By charge, `before` and `after` are dollars; by input, they are the input's values in the first changed line."""
    table = changes.rename(columns={"day": "operating_day", "cause": "input", "cause_keys": "input_keys"})
    table["operating_day"] = as_dates(changes["day"].to_numpy(np.int64))
    place = list(table).index("before")
    if "input" in table:
        table.insert(place, "title", [cause_title(code) for code in table["input"]])
        return table.rename(columns={"cents": "change"}).assign(change=table["cents"] / 100)
    table.insert(place, "title", titles(table["charge"]))
    table.insert(place + 3, "change", (table["after"] - table["before"]) / 100)
    return table.assign(before=table["before"] / 100, after=table["after"] / 100)
