"""Expected amounts by charge."""

import numpy as np
import pandas as pd

from qse_shadow.reconcile.review import Review
from qse_shadow.reports.comparison import daily_totals
from qse_shadow.reports.sums import largest_first, titles


def expected_by_charge(review: Review) -> pd.DataFrame:
    """The largest first, each with what it rests on. Charges that only wait are left out, unless all do."""
    names = {"expected_cents": "amount_cents", "lines": "lines", "unknown": "missing_lines"}
    names |= {"estimates": "estimated_lines", "waiting": "waiting_lines"}
    parts = daily_totals(review)[["qse", "charge", *names]].rename(columns=names)
    sums = parts.groupby(["qse", "charge"], observed=True, as_index=False).sum()
    only_waits = sums["lines"] == 0
    sums = sums if only_waits.all() else sums[~only_waits].copy()
    none_known = sums["missing_lines"] == sums["lines"]
    doubts = [
        sums["lines"] == 0,
        none_known,
        *(sums[f"{kind}_lines"] > 0 for kind in ("missing", "waiting", "estimated")),
    ]
    sums["amount_cents"] = sums["amount_cents"].astype("Int64").mask(none_known)
    sums.insert(2, "title", titles(sums["charge"]))
    sums.insert(4, "basis", np.select(doubts, ["waiting", "missing", "incomplete", "part waiting", "estimate"], ""))
    return largest_first(sums, "amount_cents").reset_index(drop=True)


def missing_codes(missing: "pd.Series[str]") -> list[str]:
    """All that a column of `missing` names."""
    return sorted({code for codes in missing.unique() for code in codes.split()})
