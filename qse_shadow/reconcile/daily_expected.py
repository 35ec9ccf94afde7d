"""Expected lines summed over each day, and kept in the workspace, so that a year's totals need no settling.

A review's totals would not do: they leave out the known hours of a daily stated line that also has a missing one.
"""

import numpy as np
import pandas as pd

from qse_shadow.bundled import source_stamp
from qse_shadow.market.clock import Ints
from qse_shadow.records import Progress, Side
from qse_shadow.settlement.lines import LINE
from qse_shadow.settlement.packed import Packed, joined
from qse_shadow.settlement.saved_days import SavedDay
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.settler import Settler
from qse_shadow.workspace import Workspace

_GROUPS = ["day", "qse", "charge", "market", "known", "estimate", "missing", "note"]
_DAILY = np.dtype([(name, LINE[name]) for name in (*_GROUPS, "cents")])


def daily_expected(
    settler: Settler, selection: Selection, days: Ints, qse: str | None, progress: Progress
) -> pd.DataFrame:
    code = source_stamp("market", "engine", "rules", "workspace", "settlement", "reconcile")
    stamps = {day: f"{code} {inputs}" for day, inputs in zip(days.tolist(), selection.fingerprints(days), strict=True)}
    name = f"expected of {qse!r}"
    known = settler.saved.read(name, stamps)
    stale = np.array([day for day in stamps if day not in known or known[day].stamp != stamps[day]], dtype=np.int64)
    if len(stale):
        sums = _summed(settler.lines(selection, stale, qse, progress))
        daily = zip(stale.tolist(), np.split(sums, np.searchsorted(sums["day"], stale[1:])), strict=True)
        fresh = {day: SavedDay(stamps[day], [table]) for day, table in daily}
        settler.saved.write(name, fresh)
        known |= fresh
    return settler.words.frame(joined([known[day].tables[0] for day in stamps], _DAILY))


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
