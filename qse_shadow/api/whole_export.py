"""A whole workspace as a folder of CSV or Parquet files, so that nothing is locked in."""

import shutil
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from qse_shadow.api import input_tables
from qse_shadow.export import write_csv, write_failure
from qse_shadow.records import EVERYTHING, Progress, ShadowError
from qse_shadow.workspace import Workspace, history
from qse_shadow.workspace.blocks import in_portions
from qse_shadow.workspace.parquet import write_parquet

FORMATS = ("csv", "parquet")


def export_whole(workspace: Workspace, folder: Path, kind: str, progress: Progress) -> list[Path]:
    if kind not in FORMATS:
        raise ShadowError(f"A workspace is exported as {' or '.join(FORMATS)}, not as {kind}.")
    folder = folder.absolute()
    draft = folder.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise ShadowError(f"{folder} exists already. Name a new or empty folder.")
        draft.mkdir()
        (draft / "history").mkdir()
        names = []
        for name, parts in _tables(workspace, progress):
            names.append(f"{name}.{kind}")
            (_write_csv if kind == "csv" else write_parquet)(parts, draft / names[-1])
        if folder.exists():
            folder.rmdir()
        draft.rename(folder)
    except OSError as error:
        raise write_failure(folder, error) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return [folder / name for name in names]


def _tables(workspace: Workspace, progress: Progress) -> Iterator[tuple[str, Iterable[pd.DataFrame]]]:
    yield "determinants", input_tables.determinant_parts(workspace, workspace.index(), None, True, progress)
    yield "statements", [input_tables.statement_frame(workspace, EVERYTHING, sources=True)]
    yield "resources", [input_tables.register_frame(workspace.register())]
    yield "history/imports", [history.imports(workspace)]
    yield "history/audit", [history.audit_trail(workspace)]
    yield "history/contested_values", _contested_values(workspace)
    contested_lines = history.contested_statement_lines(workspace)
    yield "history/contested_statement_lines", [input_tables.statement_columns(workspace, contested_lines, True)]
    for table, frame in history.other_tables(workspace):
        yield f"history/{'register_changes' if table == 'resources' else table}", [frame]


def _contested_values(workspace: Workspace) -> Iterator[pd.DataFrame]:
    for ids in list(in_portions(history.contested_blocks(workspace), ["day"])) or [[]]:
        each_alone = [[block] for block in workspace.blocks(ids, lines=True)]
        yield input_tables.values_frame(workspace, each_alone, ("statement", "file", "document"))


def _write_csv(parts: Iterable[pd.DataFrame], path: Path) -> None:
    with path.open("xb") as stream:
        write_csv(parts, stream)
