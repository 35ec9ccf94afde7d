"""The API's tables of amounts, summed by charge, cause or any other column."""

import pandas as pd

from qse_shadow.reports.names import missing_codes
from qse_shadow.reports.sums import in_cents, largest_first, summed


def net_by(table: pd.DataFrame, name: str, dollars: str) -> pd.DataFrame:
    """A column of dollars summed for each value of another, which is the index. The largest come first."""
    return largest_first(summed(in_cents(table, dollars), name), f"{dollars}_cents")


def settled_by_charge(lines: pd.DataFrame) -> pd.DataFrame:
    """From `Shadow.settle`."""
    keys = ["qse", "charge"]
    facts = lines.groupby(keys, observed=True).agg(
        first_day=("operating_day", "min"),
        last_day=("operating_day", "max"),
        lines=("amount", "count"),
        missing=("missing", lambda missing: " ".join(missing_codes(missing))),
    )
    facts.insert(3, "amount_cents", summed(in_cents(lines, "amount"), keys)["amount_cents"])
    return facts.reset_index()


def reconciled_by_cause(lines: pd.DataFrame) -> pd.DataFrame:
    """From `Shadow.reconcile`."""
    keys = ["operating_day", "qse", "charge", "status", "cause"]
    sums = summed(in_cents(lines, "expected", "stated", "variance"), keys)
    return largest_first(sums.assign(lines=lines.groupby(keys, observed=True).size()), "variance_cents").reset_index()
