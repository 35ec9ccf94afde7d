"""An analyst's word that a statement is checked. It covers the amounts that they saw, on both sides, and no others."""

import json
from collections.abc import Iterator

import pandas as pd

from qse_shadow.market.clock import to_date
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import ShadowError
from qse_shadow.workspace import Workspace, history

TOPIC = "sign-off"
SIGNED, OURS_CHANGED, THEIRS_CHANGED = "signed", "lapsed: our amounts changed", "lapsed: ERCOT's amounts changed"
BOTH_CHANGED = "lapsed: both sides changed"
_BY_CHANGE = {(False, False): SIGNED, (True, False): OURS_CHANGED, (False, True): THEIRS_CHANGED}


def with_sign_offs(rows: pd.DataFrame, workspace: Workspace) -> pd.DataFrame:
    """Rows of the tie-out with `sign_off`, `signed_by` and `signed_on`. One that has lapsed has no signer."""
    saved, found = history.signed_memos(workspace, TOPIC), list[tuple[object, ...]]()
    for key, ours, theirs in zip(_keys(rows), rows["our_print"], rows["stated_print"], strict=True):
        if key not in saved:
            found.append(("", "", None))
            continue
        seen, who, when = saved[key]
        our_print, stated_print = json.loads(seen)
        state = _BY_CHANGE.get((our_print != ours, stated_print != theirs), BOTH_CHANGED)
        found.append((state, who, when.date()) if state == SIGNED else (state, "", None))
    types = {"sign_off": "str", "signed_by": "str", "signed_on": "datetime64[s]"}
    return rows.join(pd.DataFrame(found, rows.index, list(types)).astype(types))


def record(workspace: Workspace, rows: pd.DataFrame, signed: bool) -> None:
    """For all of those rows of the tie-out or none, under one audit entry."""
    if absent := [name for name, version in zip(_names(rows), rows["version"], strict=True) if not version]:
        raise ShadowError(f"The {absent[0]} is not loaded, so it cannot be signed off.")
    if rows.empty:
        return
    with workspace.transaction("sign off" if signed else "withdraw sign-off", "\n".join(_names(rows))):
        for key, *prints in zip(_keys(rows), rows["our_print"], rows["stated_print"], strict=True):
            workspace.remember(TOPIC, key, json.dumps(prints) if signed else None)


def _runs(rows: pd.DataFrame) -> Iterator[tuple[int, str, str, int]]:
    return zip(*(rows[name].tolist() for name in ("day", "qse", "statement", "version")), strict=True)


def _keys(rows: pd.DataFrame) -> list[str]:
    return [f"{to_date(day)} {kind} {version} {qse}" for day, qse, kind, version in _runs(rows)]


def _names(rows: pd.DataFrame) -> list[str]:
    return [
        f"{StatementKind(kind).label} statement of {to_date(day)}{f' for {qse}' * bool(qse)}"
        for day, qse, kind, _ in _runs(rows)
    ]
