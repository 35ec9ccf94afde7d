"""From findings to the lines of each dispute: one QSE, one charge type and one calendar month (Protocols 9.14.3(3))."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from qse_shadow.disputes.claims import shared_out
from qse_shadow.disputes.decisions import LINE
from qse_shadow.disputes.findings import Finding
from qse_shadow.disputes.lapses import ROUNDING
from qse_shadow.disputes.model import Dispute
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.records import ShadowError
from qse_shadow.workspace import Workspace

_TEXTS = ("qse", "charge", "market", "statement", "cause", "cause_keys", "guess", "note")


class AlreadyDisputed(ShadowError):
    def __init__(self, disputes: Sequence[Dispute]) -> None:
        self.disputes = tuple(disputes)
        super().__init__(f"These lines are already disputed in {', '.join(each.name for each in disputes)}.")


def lines_of(findings: Sequence[Finding]) -> pd.DataFrame:
    """Their lines together, each once, with the position of its `finding`."""
    if not findings:
        raise ShadowError("Choose at least one finding to dispute.")
    for finding in findings:
        if finding.status != LineStatus.VARIANCE:
            raise ShadowError(f"Without an expected amount there is nothing to claim. {finding.sentence}")
    types = dict.fromkeys(_TEXTS, "str")
    lines = pd.concat([each.lines.astype(types).assign(finding=n) for n, each in enumerate(findings)])
    lines = lines.drop_duplicates([*LINE, "statement", "version", "cause", "cause_keys", "guess"])
    if len(lines.drop_duplicates([*LINE, "version", "expected", "stated"])) > len(lines.drop_duplicates(LINE)):
        raise ShadowError("These findings hold the same line of two statements. Choose those of one.")
    return lines.sort_values(["start", "finding"], ignore_index=True)


def clashes(workspace: Workspace, lines: pd.DataFrame, disputes: Iterable[int]) -> pd.DataFrame:
    """Each `row` of the lines beside every claim that those disputes have on it, whose columns end in `_held`.

    Two disputes do not clash where each claims a different cause's part of one and the same variance.
    """
    claimed = workspace.casework.claimed_lines(disputes, int(lines["day"].min()), int(lines["day"].max()))
    claimed = claimed.astype({"qse": "str", "charge": "str"}).set_index(LINE).add_suffix("_held").reset_index()
    pairs = lines.reset_index(names="row").merge(claimed, on=LINE)

    def same(*names: str) -> "pd.Series[bool]":
        return pd.concat([pairs[name] == pairs[f"{name}_held"] for name in names], axis=1).all(axis=1)

    pairs = pairs.assign(
        covered=pairs["cents_held"] + pairs["unclaimable_held"],
        same_cause=same("cause", "cause_keys"),
        same_run=same("statement", "version"),
    )
    variance = pairs["stated"] - pairs["expected"]
    partial = (pairs["cents"] != variance) & (pairs["covered"] != variance)
    return pairs[~(same("version", "expected", "stated") & partial & ~pairs["same_cause"])]


def with_claims(lines: pd.DataFrame, held: pd.DataFrame) -> pd.DataFrame:
    """Adds what is `free` of the clashes `held`, the `claim` that can be made of it, and the `holders`."""

    def total(column: str, which: "pd.Series[bool] | bool" = True) -> "pd.Series[int]":
        counts = (held["covered"] * np.sign(held["cents"]) > 0) & which
        return held[column].where(counts, 0).groupby(held["row"]).sum().reindex(lines.index, fill_value=0)

    cents, sign = lines["cents"], lines["cents"].clip(-1, 1)
    # What a line has grown by is free, once for all its causes.
    chosen = cents.abs().groupby([*(lines[name] for name in LINE), sign]).transform("sum")
    room = ((lines["variance"] * sign).clip(lower=chosen) - total("covered").abs()).clip(lower=0)
    grown = (cents.abs() - total("covered", held["same_cause"]).abs()).clip(lower=0)
    free = shared_out(lines, grown * sign, room * sign)
    free = free.where(free.abs() > ROUNDING, 0).where(lines.index.isin(held["row"]), cents)
    change_left = lines["claimable"].abs() - total("cents_held", held["same_run"]).abs() * lines["previous"].notna()
    holders = held.groupby("row")["dispute_held"].unique().to_dict()
    return lines.assign(
        free=free,
        claim=change_left.clip(0, free.abs()) * sign,
        holders=pd.Series([sorted(map(int, holders.get(row, ()))) for row in lines.index], lines.index),
    )


def split(lines: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The largest first."""
    month = pd.Series(lines["day"].to_numpy(np.int64).astype("datetime64[D]").astype("datetime64[M]"), lines.index)
    groups = [group.reset_index(drop=True) for _, group in lines.groupby(["qse", "charge", month])]
    yield from sorted(groups, key=lambda group: -abs(group["claim"].sum()))
