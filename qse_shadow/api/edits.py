"""Changes made by hand: overrides and edits of the register. Each is stored as an import, so it can be undone."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.api.input_tables import find_term, values_frame
from qse_shadow.api.times import Time
from qse_shadow.market.clock import day_of, day_start
from qse_shadow.market.runs import Run
from qse_shadow.records import KEYS, Document, InputFile, Rank, Record, Refusal, Resource, ShadowError, Side, Values
from qse_shadow.workspace import FileReport, ImportKind, Workspace, history, store
from qse_shadow.workspace.checks import describe_series
from qse_shadow.workspace.register import Removed
from qse_shadow.workspace.report import listed
from qse_shadow.workspace.resolve import Pile
from qse_shadow.workspace.value_intake import SPANS

OVERRIDE_PREFIX = "Override: "


def override(
    workspace: Workspace, code: str, time: Time, keys: Mapping[str, str], value: float, reason: str, side: Side,
    run: Run | None,
) -> FileReport:  # fmt: skip
    term, reason = find_term(code), " ".join(reason.split())
    if not reason:
        raise ShadowError("An override needs a reason. Say why the value is different.")
    series = _series(workspace, code, keys)
    if "qse" in term.keys and not series[0] and workspace.snapshot.qses and not series[1]:
        raise ShadowError(f"{term.code} belongs to a QSE. Name it.")
    columns: dict[str, Any] = {key: pd.Categorical([name]) for key, name in zip(KEYS, series, strict=True) if name}
    start, line = np.array([time.start], dtype=np.int64), np.zeros(1, dtype=np.int64)
    values = Values(
        term.code, time.grain, start, np.array([value], dtype=float), line, columns, side, Rank.OVERRIDE, run
    )
    what = f"{describe_series(term.code, series)} on {time} = {value:.15g}"
    document = Document(OVERRIDE_PREFIX + reason, "Override", [values])
    return _store(workspace, what, document, ImportKind.OVERRIDE, f"{what}. Reason: {reason}")


def _series(workspace: Workspace, code: str, keys: Mapping[str, str]) -> tuple[str, ...]:
    term = find_term(code)
    names = {key: workspace.spell(key, name) for key, name in keys.items() if name}
    if "market" in term.keys:
        names.setdefault("market", "DAM")
    if extra := sorted(set(names) - set(term.keys)):
        has = f"is kept by {', '.join(term.keys)}" if term.keys else "is market-wide"
        raise ShadowError(f"{term.code} {has}, and has no {' or '.join(extra)}.")
    return tuple(names.get(key, "") for key in KEYS)


def _store(workspace: Workspace, what: str, document: Document, kind: ImportKind, detail: str) -> FileReport:
    report = store(workspace, [InputFile(Path(what), "", [document])], kind=kind, detail=detail).files[0]
    if report.problems:
        raise Refusal(report.problems)
    return report


def overrides(workspace: Workspace) -> pd.DataFrame:
    index = workspace.index()
    piles = [Pile.of([block]) for block in workspace.blocks(index["id"][index["rank"] == Rank.OVERRIDE])]
    frame = _with_imports(workspace, piles).drop(columns="line").rename(columns={"file": "reason"})
    return frame.assign(reason=frame["reason"].astype("str").str.removeprefix(OVERRIDE_PREFIX))


def value_history(workspace: Workspace, code: str, time: Time, keys: Mapping[str, str], side: Side) -> pd.DataFrame:
    series, day = _series(workspace, code, keys), int(day_of(time.start))
    second = time.start - int(day_start(day))
    with workspace.cursor() as cursor:
        sql = """SELECT b.id FROM blocks b JOIN documents d ON d.id = b.document JOIN imports i ON i.id = d.import_id
                 WHERE b.day = ? AND b.code = ? AND b.side = ? AND i.audit <= ?"""
        ids = cursor.execute(sql, [day, find_term(code).code, side.value, workspace.revision]).fetchall()
    piles = []
    for block in workspace.blocks([row[0] for row in ids], lines=True):
        if series in block.series:
            span = SPANS.get(min(block.grain, time.grain), 1)
            holds = (block.row == block.series.index(series)) & (block.second // span == second // span)
            piles.append(Pile.of([block]).take(holds))
    piles = [pile for pile in piles if len(pile.value)]
    return _with_imports(workspace, piles, status=True)


def _with_imports(workspace: Workspace, piles: list[Pile], status: bool = False) -> pd.DataFrame:
    """The values of single-block piles in order of import, with who imported them and when."""
    with workspace.cursor() as cursor:
        import_of = dict(cursor.execute("SELECT id, import_id FROM documents").fetchall())
    live = [pile.blocks[0] for pile in piles if pile.blocks[0].document in workspace.snapshot.documents]
    frames = [values_frame(workspace, [], True, True).assign(number=0, status="")]
    for pile in piles:
        block = pile.blocks[0]
        beaten = any(other.run == block.run and (other.rank, other.id) > (block.rank, block.id) for other in live)
        state = "undone" if block not in live else "replaced" if beaten else "in force"
        frames.append(
            values_frame(workspace, [pile], True, True).assign(number=import_of[block.document], status=state)
        )
    frame = pd.concat(frames, ignore_index=True).drop(columns=[] if status else ["status"])
    frame = frame.rename(columns={"number": "import"})
    return frame.merge(history.imports(workspace)[["import", "imported_at", "who"]], on="import", how="left")


def replace_register(workspace: Workspace, entries: Iterable[Resource]) -> FileReport | None:
    before, after = _by_name(workspace.register()), _by_name(entries)
    changed = sorted(name for name in before.keys() | after.keys() if _bare(before[name]) != _bare(after[name]))
    if not changed:
        return None
    records: list[Record] = [Removed(name) for name in changed if before[name]]
    records += [entry for name in changed for entry in after[name]]
    document = Document("Resource register", "Register edit", records)
    names = listed([(after[name] or before[name])[0].name for name in changed])
    return _store(workspace, f"Register: {names}", document, ImportKind.REGISTER, names)


def _by_name(entries: Iterable[Resource]) -> dict[str, list[Resource]]:
    """Each entry's line becomes its row, for messages."""
    grouped = defaultdict(list)
    for row, entry in enumerate(entries, 1):
        grouped[entry.name.strip().casefold()].append(replace(entry, line=row))
    return grouped


def _bare(entries: list[Resource]) -> set[Resource]:
    return {replace(entry, line=0) for entry in entries}
