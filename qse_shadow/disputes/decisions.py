"""What analysts decided about findings. It is kept by line, since findings are regrouped whenever data arrives."""

from enum import StrEnum

import numpy as np
import pandas as pd

from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.workspace import Workspace, casework

LINE = ["qse", "charge", "start"]


class Decision(StrEnum):
    OPEN = "Open"
    ACCEPTED = "Accepted"
    OWN_ERROR = "Our data error"
    DISPUTED = "Disputed"


class Basis(StrEnum):
    """What the amount was that a decision saw."""

    VARIANCE = "variance"
    PART = "part"  # of a variance with several causes
    STATED = "stated"  # on a line that could not be checked
    UNKNOWN = "unknown"  # format 1 did not say


def identities(lines: pd.DataFrame) -> pd.DataFrame:
    """A hint is no known cause."""
    cause = (lines["cause"].astype("str") + " " + lines["cause_keys"].astype("str")).str.strip()
    return lines[LINE].astype({"qse": "str", "charge": "str"}).assign(known_cause=cause.mask(lines["guess"] != "", ""))


def record(workspace: Workspace, lines: pd.DataFrame, decision: Decision | None, note: str | None, detail: str) -> None:
    """None leaves the lines' decisions, or their notes, as they are.

    Lines of several findings have a `finding` column, and those of a dispute have `disputes`.
    """
    unchecked, whole = lines["status"] != LineStatus.VARIANCE.value, lines["cents"] == lines["variance"]
    rows = identities(lines).assign(
        cents=lines["cents"],
        basis=np.select([unchecked, whole], [Basis.STATED.value, Basis.VARIANCE.value], Basis.PART.value),
        finding=lines["finding"].factorize()[0] if "finding" in lines else 0,
        disputes=lines.get("disputes", pd.Series([[]] * len(lines), lines.index)),
    )
    with workspace.transaction("decide", detail) as change:
        casework.add_decisions(change, rows.rename(columns={"known_cause": "cause"}), decision and decision.value, note)


def matched(lines: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """Row for row, the latest of `stored` about that cause, or about the whole line before its cause was known."""
    wanted = identities(lines).assign(position=np.arange(len(lines)))
    causeless = stored[(stored["known_cause"] == "") & (stored["basis"] != Basis.PART.value)]
    found = pd.concat([wanted.merge(stored), wanted.drop(columns="known_cause").merge(causeless)])
    return found.sort_values("turn").drop_duplicates("position", keep="last").set_index("position")


def notes(workspace: Workspace, lines: pd.DataFrame) -> np.ndarray:
    found = np.full(len(lines), "", dtype=object)
    if len(stored := workspace.casework.latest_said("note")):
        said = matched(lines, stored)["said"]
        found[said.index] = said
    return found
