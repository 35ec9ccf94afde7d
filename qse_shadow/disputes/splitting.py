"""From findings to the lines of each dispute: one QSE, one charge type and one calendar month (Protocols 9.14.3(3))."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from qse_shadow.disputes.findings import Finding
from qse_shadow.disputes.model import Dispute
from qse_shadow.reconcile.layout import Status
from qse_shadow.records import ShadowError
from qse_shadow.workspace import Workspace

_LINE = ["qse", "charge", "start"]
_TEXTS = ("qse", "charge", "market", "statement", "cause", "cause_keys", "guess", "note")
_CLAIMED = """SELECT l.*, qse, charge FROM dispute_lines l JOIN disputes d ON d.id = l.dispute
              WHERE dispute IN ? AND day BETWEEN ? AND ?"""


class AlreadyDisputed(ShadowError):
    def __init__(self, disputes: Sequence[Dispute]) -> None:
        self.disputes = tuple(disputes)
        super().__init__(f"These lines are already disputed in {', '.join(each.name for each in disputes)}.")


def lines_of(findings: Sequence[Finding]) -> pd.DataFrame:
    """Their lines together, each once, with the position of its `finding`."""
    if not findings:
        raise ShadowError("Choose at least one finding to dispute.")
    for finding in findings:
        if finding.status != Status.VARIANCE:
            raise ShadowError(f"Without an expected amount there is nothing to claim. {finding.sentence}")
    types = dict.fromkeys(_TEXTS, "str")
    lines = pd.concat([each.lines.astype(types).assign(finding=n) for n, each in enumerate(findings)])
    lines = lines.drop_duplicates([*_LINE, "statement", "version", "cause", "cause_keys", "guess"])
    if len(lines.drop_duplicates([*_LINE, "version", "expected", "stated"])) > len(lines.drop_duplicates(_LINE)):
        raise ShadowError("These findings hold the same line of two statements. Choose those of one.")
    return lines.sort_values(["start", "finding"], ignore_index=True)


def holders(workspace: Workspace, lines: pd.DataFrame, disputes: Iterable[int]) -> np.ndarray:
    """For each line, the dispute among those that already claims it, or 0.

    Two disputes can share a line only where each claims a different cause's part of one and the same variance.
    """
    with workspace.cursor() as cursor:
        claimed = cursor.execute(_CLAIMED, [[0, *disputes], int(lines["day"].min()), int(lines["day"].max())]).df()
    found = np.zeros(len(lines), dtype=np.int64)
    if claimed.empty:
        return found
    pairs = lines.assign(position=np.arange(len(lines))).merge(claimed, on=_LINE, suffixes=("", "_held"))

    def same(*names: str) -> "pd.Series[bool]":
        return pd.concat([pairs[name] == pairs[f"{name}_held"] for name in names], axis=1).all(axis=1)

    variance = pairs["stated"] - pairs["expected"]
    partial = (pairs["cents"] != variance) & (pairs["cents_held"] != variance)
    clashes = pairs[~(same("version", "expected", "stated") & partial & ~same("cause", "cause_keys"))]
    found[clashes["position"].to_numpy()] = clashes["dispute"].to_numpy()
    return found


def split(lines: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The largest first."""
    month = pd.Series(lines["day"].to_numpy(np.int64).astype("datetime64[D]").astype("datetime64[M]"), lines.index)
    groups = [group.reset_index(drop=True) for _, group in lines.groupby(["qse", "charge", month])]
    yield from sorted(groups, key=lambda group: -abs(group["cents"].sum()))
