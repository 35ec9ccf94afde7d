"""Blocks to and from rows of the database."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Grain
from qse_shadow.market.runs import Run, StatementKind
from qse_shadow.records import Block, Rank, Side
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.packing import unpack_floats, unpack_places, unpack_series, unpack_steps

INDEX_COLUMNS = ("id", "document", "code", "day", "grain", "side", "rank", "statement", "version", "count")
_TEXT = ("code", "side", "statement")
_GRAINS, _RANKS, _SIDES = tuple(Grain), tuple(Rank), {side.value: side for side in Side}
_IDS_PER_QUERY = 20_000


def read_index(cursor: Cursor, after: int) -> pd.DataFrame:
    """The blocks of the documents after that one."""
    sql = f"SELECT {', '.join(INDEX_COLUMNS)} FROM blocks WHERE document > ? ORDER BY id"
    columns = cursor.execute(sql, [after]).fetchnumpy()
    return pd.DataFrame(
        {name: pd.Series(column, dtype="str" if name in _TEXT else np.int64) for name, column in columns.items()}
    )


def select_by_id(cursor: Cursor, table: str, columns: str, ids: Iterable[int]) -> Iterable[tuple[Any, ...]]:
    """Rows in order of id, which must be the first column. DuckDB would sort by copying every BLOB."""
    wanted = sorted(set(map(int, ids)))
    for start in range(0, len(wanted), _IDS_PER_QUERY):
        part = wanted[start : start + _IDS_PER_QUERY]
        where = f"id BETWEEN {part[0]} AND {part[-1]}"
        if len(part) <= part[-1] - part[0]:
            where += f" AND id IN (SELECT unnest(string_split('{','.join(map(str, part))}', ',')::BIGINT[]))"
        rows = cursor.execute(f"SELECT {columns} FROM {table} WHERE {where}").fetchall()
        rows.sort(key=lambda row: row[0], reverse=True)
        while rows:
            yield rows.pop()


def read_blocks(cursor: Cursor, ids: Iterable[int], lines: bool = False) -> list[Block]:
    columns = ", ".join((*INDEX_COLUMNS[:-1], "series", "seconds", "cells", "numbers", "lines" if lines else "NULL"))
    return [_unpack(row) for row in select_by_id(cursor, "blocks", columns, ids)]


def _unpack(stored: tuple[Any, ...]) -> Block:
    number, document, code, day, grain, side, rank, statement, version, names, seconds, cells, numbers, lines = stored
    series = unpack_series(names)
    row, second = unpack_places(len(series), seconds, cells)
    run = Run(StatementKind(statement), version) if statement else None
    return Block(
        number, document, code, day, _GRAINS[grain], _SIDES[side], _RANKS[rank], run,
        series, row, second, unpack_floats(numbers), unpack_steps(lines) if lines else None,
    )  # fmt: skip
