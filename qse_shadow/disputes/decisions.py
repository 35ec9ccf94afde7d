"""What analysts decided about findings. It is kept by line, since findings are regrouped whenever data arrives."""

from enum import StrEnum

import numpy as np
import pandas as pd

from qse_shadow.workspace import Workspace

_LINE = ["qse", "charge", "start"]
_LATEST = """SELECT qse, charge, start, cause AS known_cause, cents AS decided_cents, decision, note AS remark
             FROM decisions WHERE audit <= ?
             QUALIFY row_number() OVER (PARTITION BY qse, charge, start, cause ORDER BY audit DESC, rowid DESC) = 1"""


class Decision(StrEnum):
    OPEN = "Open"
    ACCEPTED = "Accepted"
    OWN_ERROR = "Our data error"
    DISPUTED = "Disputed"


def _identities(lines: pd.DataFrame) -> pd.DataFrame:
    cause = (lines["cause"].astype("str") + " " + lines["cause_keys"].astype("str")).str.strip()
    return lines[_LINE].astype({"qse": "str", "charge": "str"}).assign(known_cause=cause.mask(lines["guess"] != "", ""))


def record(workspace: Workspace, lines: pd.DataFrame, decision: Decision, note: str, detail: str) -> None:
    rows = _identities(lines).assign(cents=lines["cents"])
    with workspace.transaction("decide", detail) as cursor:
        columns = [rows[name].tolist() for name in rows]
        sql = "INSERT INTO decisions SELECT ?, unnest(?), unnest(?), unnest(?), unnest(?), unnest(?), ?, ?"
        cursor.execute(sql, [workspace.revision + 1, *columns, decision.value, note])


def recall(workspace: Workspace, lines: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each line's decision and note. One made before the cause was known still holds; an acceptance lapses if the
    amount grows."""
    with workspace.cursor() as cursor:
        rows = cursor.execute(_LATEST, [workspace.revision]).fetchall()
    if not rows or lines.empty:
        return np.full(len(lines), Decision.OPEN.value, dtype=object), np.full(len(lines), "", dtype=object)
    stored = pd.DataFrame(rows, columns=[*_LINE, "known_cause", "cents", "decision", "note"])
    wanted = _identities(lines)
    found = wanted.merge(stored, how="left").combine_first(wanted.assign(known_cause="").merge(stored, how="left"))
    grown = (found["decision"] == Decision.ACCEPTED.value) & (
        np.abs(lines["cents"].to_numpy()) > found["cents"].abs() + 1
    )
    decisions = found["decision"].mask(grown).fillna(Decision.OPEN.value)
    return decisions.to_numpy(dtype=object), found["note"].fillna("").to_numpy(dtype=object)
