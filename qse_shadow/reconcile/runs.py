"""Run against run: what changed from each statement of a day to the next, and which inputs changed it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Bools
from qse_shadow.reconcile.causes import find_causes
from qse_shadow.reconcile.layout import COMPARED, PART, whole_parts
from qse_shadow.reconcile.statements import ceilings, stated_lines, statements_in
from qse_shadow.records import Progress, Scope, Side
from qse_shadow.settlement.packed import Packed, joined
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.settler import Settler

_DAY = ["day", "qse", "market"]
_LINE = ["day", "qse", "market", "charge", "start", "grain"]
_RUNS = ["from_statement", "from_version", "to_statement", "to_version"]


def changes_by_charge(settler: Settler, scope: Scope) -> pd.DataFrame:
    """Cents before and after for each day and charge, with the number of lines that changed."""
    frames = []
    for before, after in _steps(settler, scope):
        lines = settler.words.frame(_side_by_side(settler, before, after)).assign(lines=lambda f: f["variance"] != 0)
        sums = lines.groupby([*_DAY, "charge"], as_index=False, observed=True)[["expected", "stated", "lines"]].sum()
        frames.append(_with_runs(sums.rename(columns={"expected": "before", "stated": "after"}), before, after))
    return _stacked(frames, ["charge", "before", "after", "lines"])


def changes_by_input(settler: Settler, scope: Scope, progress: Progress) -> pd.DataFrame:
    """The change in cents for each day, charge and input, with the input's values. No cause: ERCOT's are not loaded."""
    frames, words = [], settler.words
    for before, after in _steps(settler, scope):
        lines = _side_by_side(settler, before, after)
        lines = lines[lines["variance"] != 0]
        old, new = (settler.selection(Side.ERCOT, ceilings(each)) for each in (before, after))
        testable = np.flatnonzero(_inputs_of_both(settler, new, lines, before, after))
        parts, of = find_causes(lines[testable], np.ones(len(testable), dtype=np.int64), old, new, words, progress)
        unexplained = np.setdiff1d(np.arange(len(lines)), testable[of])
        frame = words.frame(joined([parts, whole_parts(lines[unexplained])], PART))
        frame["market"] = words.categorical(lines["market"][np.concatenate([testable[of], unexplained])])
        groups = frame.groupby([*_DAY, "charge", "cause", "cause_keys"], as_index=False, observed=True)
        sums = groups.agg(
            before=("own", "first"), after=("ercot", "first"), cents=("cents", "sum"), lines=("cents", "size")
        )
        frames.append(_with_runs(sums, before, after))
    return _stacked(frames, ["charge", "cause", "cause_keys", "before", "after", "cents", "lines"])


def _steps(settler: Settler, scope: Scope) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Rows of the statement index, paired: each QSE's first and second runs, then its second and third, and so on."""
    runs = statements_in(settler.workspace, Scope(scope.qse, scope.first, scope.last))
    runs = runs.assign(step=runs.groupby(_DAY).cumcount())
    later = runs[(runs["step"] > 0) & ((runs["statement"] == scope.statement) | (scope.statement is None))]
    for _, after in later.groupby(["qse", "step"]):
        yield after[[*_DAY, "step"]].assign(step=after["step"] - 1).merge(runs), after


def _side_by_side(settler: Settler, before: pd.DataFrame, after: pd.DataFrame) -> Packed:
    """In the layout of COMPARED, with the earlier run as the expected amount."""
    words = settler.words
    old, new = (stated_lines(settler.workspace, runs, after["qse"].iloc[0], words) for runs in (before, after))
    both = pd.DataFrame(joined([old, new], COMPARED)[[*_LINE, "stated"]])
    both["expected"] = both["stated"] * (both.index < len(old))
    sums = both.assign(stated=both["stated"] - both["expected"]).groupby(_LINE, as_index=False).sum()
    lines = np.zeros(len(sums), dtype=COMPARED)
    for name in sums.columns:
        lines[name] = sums[name].to_numpy()
    lines["variance"] = lines["stated"] - lines["expected"]
    return lines


def _inputs_of_both(
    settler: Settler, ercot: Selection, lines: Packed, before: pd.DataFrame, after: pd.DataFrame
) -> Bools:
    """Where both runs have inputs, unless those of the later run are only other QSEs'."""
    index, runs = settler.workspace.index(), ercot.runs_loaded(after["day"].to_numpy())
    loaded = set(zip(index["day"].tolist(), index["statement"].tolist(), index["version"].tolist(), strict=True))
    has, qse = np.zeros(len(lines), dtype=bool), after["qse"].iloc[0]
    for old, new in zip(
        *(each[["day", "statement", "version"]].itertuples(False, None) for each in (before, after)), strict=True
    ):
        day, market = new[0], new[1][:3]
        of_qse = runs.get((day, market), {})
        others_only = new[2] not in of_qse.get(qse, ()) and any(new[2] in seen for seen in of_qse.values())
        if {old, new} <= loaded and not others_only:
            has |= (lines["day"] == day) & (lines["market"] == settler.words.number(market))
    return has


def _with_runs(sums: pd.DataFrame, before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    sums = sums.astype(dict.fromkeys(sums.select_dtypes("category"), "str"))
    for prefix, runs in (("from_", before), ("to_", after)):
        sums = sums.merge(runs.set_index(_DAY)[["statement", "version"]].add_prefix(prefix).reset_index())
    return sums


def _stacked(frames: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    columns = ["day", "qse", *_RUNS, *columns]
    table = pd.concat(frames)[columns] if frames else pd.DataFrame(columns=columns, dtype="int64")
    return table.sort_values(["day", "qse", "to_statement", "to_version", "charge"], ignore_index=True)
