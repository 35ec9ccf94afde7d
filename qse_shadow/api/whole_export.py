"""A whole workspace as a folder of CSV or Parquet files, so that nothing is locked in."""

import glob
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

import pandas as pd

from qse_shadow.api import input_tables
from qse_shadow.export import write_csv, write_failure
from qse_shadow.records import EVERYTHING, Progress, ShadowError
from qse_shadow.workspace import Workspace, history
from qse_shadow.workspace.blocks import in_portions, read_index
from qse_shadow.workspace.connection import CATALOG, connect, literal
from qse_shadow.workspace.failures import plain_failures
from qse_shadow.workspace.replacements import SLOT

FORMATS = ("csv", "parquet")
# Their content is in the other tables, in a form that can be read.
_UNPACKED = ("blocks", "statements", "imports", "audit", "cache", "qse_shadow")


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
            (_write_csv if kind == "csv" else _write_parquet)(parts, draft / names[-1])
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
    yield "resources", [input_tables.register_frame(workspace)]
    yield "history/imports", [history.imports(workspace)]
    yield "history/audit", [history.audit_trail(workspace)]
    yield "history/contested_values", _contested_values(workspace)
    yield "history/contested_statement_lines", [input_tables.contested_statement_frame(workspace)]
    with workspace.cursor() as cursor:
        listing = "SELECT table_name FROM duckdb_tables() WHERE database_name = ? ORDER BY 1"
        for (table,) in cursor.execute(listing, [CATALOG]).fetchall():
            if table not in _UNPACKED:
                name = "register_changes" if table == "resources" else table
                yield f"history/{name}", [cursor.execute(f'SELECT * FROM "{table}" ORDER BY rowid').df()]


def _contested_values(workspace: Workspace) -> Iterator[pd.DataFrame]:
    """Every version of the values that were undone, or that may have been replaced."""
    with workspace.cursor() as cursor:
        index = read_index(cursor, 0)
    documents = index.groupby(SLOT, sort=False)["document"]
    contested = (documents.transform("min") < documents.transform("max")) | ~index["id"].isin(workspace.index()["id"])
    for ids in list(in_portions(index[contested], ["day"])) or [[]]:
        each_alone = [[block] for block in workspace.blocks(ids, lines=True)]
        yield input_tables.values_frame(workspace, each_alone, ("statement", "file", "document"))


def _write_csv(parts: Iterable[pd.DataFrame], path: Path) -> None:
    with path.open("xb") as stream:
        write_csv(parts, stream)


def _write_parquet(parts: Iterable[pd.DataFrame], path: Path) -> None:
    """Through one file for each part, so that the whole table is never in memory."""
    pieces: list[Path] = []
    with plain_failures(path.name), closing(connect(None)) as connection:
        for part in parts:
            pieces.append(path.with_suffix(f".{len(pieces)}.piece"))
            connection.register("part", part)
            columns = ", ".join(_parquet_column(str(name), column) for name, column in part.items())
            connection.execute(f"COPY (SELECT {columns} FROM part) TO {literal(pieces[-1])} (FORMAT parquet)")
        if len(pieces) == 1:
            pieces.pop().rename(path)
            return
        every = ", ".join(literal(glob.escape(str(piece))) for piece in pieces)
        source = f"read_parquet([{every}], hive_partitioning = false)"
        connection.execute(f"COPY (FROM {source}) TO {literal(path)} (FORMAT parquet)")
    for piece in pieces:
        piece.unlink()


def _parquet_column(name: str, column: pd.Series) -> str:
    if isinstance(column.dtype, pd.CategoricalDtype | pd.StringDtype):
        return f'"{name}"::VARCHAR AS "{name}"'
    return f'"{name}"::DATE AS "{name}"' if name.endswith("_day") and column.dtype.kind == "M" else f'"{name}"'
