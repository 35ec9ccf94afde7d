"""Tables as Parquet files, which DuckDB writes."""

import glob
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from qse_shadow.workspace.connection import connected, literal
from qse_shadow.workspace.failures import plain_failures


def write_parquet(parts: Iterable[pd.DataFrame], path: Path) -> None:
    """Through one file for each part, so that the whole table is never in memory."""
    pieces: list[Path] = []
    with plain_failures(path.name), connected(None) as connection:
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
