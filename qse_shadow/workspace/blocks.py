"""Blocks to and from rows of the database."""

from collections.abc import Iterable, Iterator, Mapping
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
_GRAINS, _RANKS, _SIDES = tuple(Grain), {rank.value: rank for rank in Rank}, {side.value: side for side in Side}
_IDS_PER_QUERY = 20_000
_VALUES_AT_ONCE = 1_000_000


def read_index(cursor: Cursor, after: int) -> pd.DataFrame:
    """The blocks of the documents after that one."""
    sql = f"SELECT {', '.join(INDEX_COLUMNS)} FROM blocks WHERE document > ? ORDER BY id"
    columns: dict[str, Any] = cursor.execute(sql, [after]).fetchnumpy()
    typed = {name: pd.array(each, "str") if name in _TEXT else each.astype(np.int64) for name, each in columns.items()}
    return pd.DataFrame(typed, copy=False)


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


def read_blocks(cursor: Cursor, ids: Iterable[int], places: Mapping[int, int], lines: bool = False) -> list[Block]:
    """`places` gives each document's place in the order of imports."""
    packed = "series, seconds, cells, numbers, " + ("lines" if lines else "NULL")
    columns = ", ".join((*INDEX_COLUMNS[:-1], "posted, assumed_qse, keys", packed))
    return [_unpack(row, places) for row in select_by_id(cursor, "blocks", columns, ids)]


def _unpack(stored: tuple[Any, ...], places: Mapping[int, int]) -> Block:
    number, document, code, day, grain, side, rank, statement, version, posted, assumed_qse, keys = stored[:-5]
    names, seconds, cells, numbers, lines = stored[-5:]
    series = unpack_series(keys, names)
    row, second = unpack_places(len(series), seconds, cells)
    run = Run(StatementKind(statement), version) if statement else None
    return Block(
        number, document, code, day, _GRAINS[grain], _SIDES[side], _RANKS[rank], run,
        series, row, second, unpack_floats(numbers), unpack_steps(lines) if lines else None,
        posted, assumed_qse, places.get(document, 0),
    )  # fmt: skip


def in_portions(index: pd.DataFrame, by: list[str]) -> Iterator[list[int]]:
    """The ids of the blocks in order of `by`, a bounded number of values at a time, never splitting a group."""
    index = index.sort_values([*by, "id"])
    counts = index["count"].to_numpy()
    starts = np.flatnonzero(~index.duplicated(by).to_numpy())
    portion = (counts.cumsum() - counts)[starts] // _VALUES_AT_ONCE
    for ids in np.split(index["id"].to_numpy(), starts[np.diff(portion, prepend=-1) != 0])[1:]:
        yield ids.tolist()
