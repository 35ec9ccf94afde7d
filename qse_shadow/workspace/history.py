"""The history of imports, their undo, and the audit trail."""

import json
from collections.abc import Collection, Iterator
from datetime import datetime
from pathlib import PureWindowsPath

import pandas as pd

from qse_shadow.records import ShadowError
from qse_shadow.words import listed
from qse_shadow.workspace import statements
from qse_shadow.workspace.repeats import current_reading
from qse_shadow.workspace.replacements import SLOT
from qse_shadow.workspace.report import ImportKind
from qse_shadow.workspace.snapshot import LIVE_IMPORTS, READING, UNDONE
from qse_shadow.workspace.workspace import Workspace

_IMPORTS = f"""
    SELECT i.id AS import, i.audit AS entry, a.made AS imported_at, a.who, i.kind, i.path AS file, i.formats AS format,
           i."values", i.statement_lines, i.other_records, i.replaced, i.first_day, i.last_day,
           i.id IN ({UNDONE}) AS undone, i.notes, i.path, i.kind = 'file' AND {READING} != $2 AS older_reading
    FROM imports i JOIN audit a ON a.id = i.audit WHERE i.audit <= $1 ORDER BY i.id
"""
_AUDIT = "SELECT id AS entry, made AS made_at, who, action, detail FROM audit WHERE id <= ? ORDER BY id"
_SIGNED = """SELECT key, value, who, made FROM memos m JOIN audit a ON a.id = m.audit WHERE m.audit <= ? AND topic = ?
             QUALIFY m.id = max(m.id) OVER (PARTITION BY key)"""


def imports(workspace: Workspace) -> pd.DataFrame:
    with workspace.cursor() as cursor:
        frame = cursor.execute(_IMPORTS, [workspace.revision, current_reading()]).df()
    is_file = (frame["kind"] == ImportKind.FILE).to_numpy()
    # The workspace may have come from either system, and a Windows path takes both separators.
    names = [PureWindowsPath(path).name if file else path for path, file in zip(frame["path"], is_file, strict=True)]
    return frame.assign(
        imported_at=_in_central_time(frame["imported_at"]),
        file=pd.array(names, dtype="str"),
        notes=pd.array([" ".join(json.loads(notes)) for notes in frame["notes"]], dtype="str"),
        path=frame["path"].where(is_file, ""),
    )


def possibly_misread(workspace: Workspace) -> list[int]:
    """The imports of format 1 whose readers took other reports for prices, or missed which price holds."""
    formats = "capacity prices|Price corrections|web service"
    sql = f"""SELECT id FROM imports i WHERE kind = 'file' AND id IN ({LIVE_IMPORTS}) AND {READING} = ''
              AND regexp_matches(formats, '{formats}') ORDER BY id"""
    with workspace.cursor() as cursor:
        return [number for (number,) in cursor.execute(sql, [workspace.revision]).fetchall()]


def audit_trail(workspace: Workspace) -> pd.DataFrame:
    with workspace.cursor() as cursor:
        frame = cursor.execute(_AUDIT, [workspace.revision]).df()
    return frame.assign(made_at=_in_central_time(frame["made_at"]))


def signed_memos(workspace: Workspace, topic: str) -> dict[str, tuple[str, str, datetime]]:
    """By key, what is remembered on that topic, who gave it, and when in Central time."""
    with workspace.cursor() as cursor:
        frame = cursor.execute(_SIGNED, [workspace.revision, topic]).df().dropna()
    said = zip(frame["value"], frame["who"], _in_central_time(frame["made"]), strict=True)
    return dict(zip(frame["key"], said, strict=True))


def set_undone(workspace: Workspace, import_ids: Collection[int], undone: bool) -> None:
    """Take imports out of force, or put them back in their old place."""
    wanted = sorted(set(map(int, import_ids)))
    if not wanted:
        return
    with workspace.transaction("undo" if undone else "redo", "") as change:
        known = imports(workspace).set_index("import")
        for number in wanted:
            if number not in known.index:
                raise ShadowError(f"There is no import {number}. The history lists their numbers.")
            if known.at[number, "undone"] == undone:
                raise ShadowError(f"Import {number} is {'undone already' if undone else 'not undone'}.")
            change.add("undos", change.entry, number, undone)
        change.detail = listed([f"import {number} ({known.at[number, 'file']!s})" for number in wanted], conjunction="")


def other_tables(workspace: Workspace) -> Iterator[tuple[str, pd.DataFrame]]:
    """Those that can be read as they are stored, by name."""
    with workspace.cursor() as cursor:
        for (table,) in cursor.execute("SHOW TABLES").fetchall():
            if table not in ("blocks", "statements", "imports", "audit", "cache", "qse_shadow"):
                yield table, cursor.execute(f'FROM "{table}" ORDER BY id').df()


def contested_blocks(workspace: Workspace) -> pd.DataFrame:
    """Rows of the index: those that were undone, or whose values may have been replaced."""
    index = workspace.snapshot.whole_index
    documents = index.groupby(SLOT, sort=False)["document"]
    return index[(documents.transform("min") < documents.transform("max")) | ~index["id"].isin(workspace.index()["id"])]


def contested_statement_lines(workspace: Workspace) -> pd.DataFrame:
    """Every version of the statements that were undone, or imported more than once."""
    live, every = workspace.snapshot.documents, {number: number for number in workspace.snapshot.every_document}
    with workspace.cursor() as cursor:
        heads = [h for h in statements.read_heads(cursor, every) if len(h) > 1 or h[0].document not in live]
        return statements.lines_frame([lines for same in statements.read_lines(cursor, heads) for lines in same])


def _in_central_time(utc: pd.Series) -> pd.Series:
    return utc.dt.tz_localize("UTC").dt.tz_convert("America/Chicago").dt.tz_localize(None)
