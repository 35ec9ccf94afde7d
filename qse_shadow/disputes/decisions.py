"""What analysts decided about findings. It is kept by line, since findings are regrouped whenever data arrives."""

from enum import StrEnum

import numpy as np
import pandas as pd

from qse_shadow.reconcile.layout import Status
from qse_shadow.workspace import Workspace

LINE = ["qse", "charge", "start"]
_INSERT = """INSERT INTO decisions BY NAME
             SELECT ? AS audit, ?::VARCHAR AS decision, ?::VARCHAR AS note, unnest(?) AS qse, unnest(?) AS charge,
                    unnest(?) AS start, unnest(?) AS cause, unnest(?) AS cents, unnest(?) AS basis,
                    (SELECT count(*) FROM decisions) + unnest(?) AS finding, unnest(?::BIGINT[][]) AS disputes"""
_LATEST = """SELECT qse, charge, start, cause AS known_cause, cents AS decided_cents, {0} AS said, basis, disputes,
                    audit::BIGINT << 32 | finding AS decided_with, row_number() OVER (ORDER BY audit, rowid) AS turn
             FROM decisions WHERE audit <= ? AND {0} IS NOT NULL
             QUALIFY row_number() OVER (PARTITION BY qse, charge, start, cause ORDER BY audit DESC, rowid DESC) = 1"""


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
    unchecked, whole = lines["status"] != Status.VARIANCE.value, lines["cents"] == lines["variance"]
    rows = identities(lines).assign(
        cents=lines["cents"],
        basis=np.select([unchecked, whole], [Basis.STATED.value, Basis.VARIANCE.value], Basis.PART.value),
        finding=lines["finding"].factorize()[0] if "finding" in lines else 0,
        disputes=lines.get("disputes", pd.Series([[]] * len(lines), lines.index)),
    )
    with workspace.transaction("decide", detail) as cursor:
        columns = [rows[name].tolist() for name in rows]
        cursor.execute(_INSERT, [workspace.revision + 1, decision and decision.value, note, *columns])


def latest(workspace: Workspace, what: str) -> pd.DataFrame:
    """The latest "decision" or "note" of each line and cause, as `said`. `turn` gives their order."""
    with workspace.cursor() as cursor:
        return cursor.execute(_LATEST.format(what), [workspace.revision]).df()


def matched(lines: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """Row for row, the latest of `stored` about that cause, or about the whole line before its cause was known."""
    wanted = identities(lines).assign(position=np.arange(len(lines)))
    causeless = stored[(stored["known_cause"] == "") & (stored["basis"] != Basis.PART.value)]
    found = pd.concat([wanted.merge(stored), wanted.drop(columns="known_cause").merge(causeless)])
    return found.sort_values("turn").drop_duplicates("position", keep="last").set_index("position")


def made_beside(workspace: Workspace, dispute: int) -> set[int]:
    """The disputes that left to this one what it already claimed of their lines."""
    with workspace.cursor() as cursor:
        sql = "SELECT DISTINCT disputes[1] FROM decisions WHERE list_contains(disputes[2:], ?)"
        return {number for (number,) in cursor.execute(sql, [dispute]).fetchall()}


def notes(workspace: Workspace, lines: pd.DataFrame) -> np.ndarray:
    found = np.full(len(lines), "", dtype=object)
    if len(stored := latest(workspace, "note")):
        said = matched(lines, stored)["said"]
        found[said.index] = said
    return found
