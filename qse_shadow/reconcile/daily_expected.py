"""Expected lines summed over each day, and kept in the workspace, so that a year's totals need no settling.

A review's totals would not do: they leave out the known hours of a daily stated line that also has a missing one.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Ints
from qse_shadow.records import Progress, Side
from qse_shadow.settlement.lines import LINE
from qse_shadow.settlement.packed import Packed
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.settler import Settler
from qse_shadow.workspace import Workspace

_GROUPS = ["day", "qse", "charge", "market", "known", "estimate", "missing", "note"]
_DAILY = np.dtype([(name, LINE[name]) for name in (*_GROUPS, "cents")])


def daily_expected(
    settler: Settler, selection: Selection, days: Ints, qse: str | None, progress: Progress
) -> pd.DataFrame:
    def compute(stale: Ints) -> Iterator[tuple[Ints, list[Packed]]]:
        yield stale, [_summed(settler.lines(selection, stale, qse, progress))]

    (sums,) = settler.saved.get(f"expected of {qse!r}", days, selection.fingerprints(days), compute, [_DAILY])
    return sums


def moved_since(settler: Settler, now: Workspace, then: Workspace, progress: Progress) -> pd.DataFrame:
    """By day and QSE, the `cents` by which the known expected amounts have changed."""
    ours, earlier = (settler.selection(Side.OWN, frozen=view) for view in (now, then))
    both = np.intersect1d(ours.days, earlier.days)
    same = both[
        np.array([a == b for a, b in zip(ours.fingerprints(both), earlier.fingerprints(both), strict=True)], bool)
    ]
    after = daily_expected(settler, ours, np.setdiff1d(ours.days, same), None, progress)
    before = settler.words.frame(_summed(settler.lines(earlier, np.setdiff1d(earlier.days, same), None, progress)))
    lines = pd.concat([after, before.assign(cents=-before["cents"])]).astype({"qse": "str"})
    sums = lines.groupby(["day", "qse"])["cents"].sum()
    return sums[sums != 0].reset_index()


def _summed(lines: Packed) -> Packed:
    frame = pd.DataFrame({name: lines[name] for name in (*_GROUPS, "cents")})
    return np.asarray(frame.groupby(_GROUPS, as_index=False).sum().to_records(index=False)).astype(_DAILY)
