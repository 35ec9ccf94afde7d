"""Reading statement lines. They are stored in packs: one document's lines of one statement."""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.market.clock import QUARTER, Bools, Ints, day_start
from qse_shadow.workspace.blocks import select_by_id
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.packing import unpack_ints

QUARTERS_IN_LONGEST_DAY = 100
_QUARTERS = np.array([QUARTERS_IN_LONGEST_DAY, 4, 1, 1])  # by grain
IDENTITY = ["qse", "day", "statement", "version"]


class Head(NamedTuple):
    id: int
    document: int
    qse: str
    day: int
    statement: str
    version: int
    statement_id: str
    lines: int
    cents: int


class Pack(NamedTuple):
    head: Head
    codes: list[str]
    charge: Ints  # positions in `codes`
    grain: Ints
    second: Ints
    cents: Ints
    line: Ints

    def take(self, rows: Bools) -> "Pack":
        return Pack(self.head, self.codes, *(column[rows] for column in self[2:]))


def read_heads(cursor: Cursor, places: dict[int, int]) -> list[list[Head]]:
    """The packs of those documents, gathered by statement and in order of their places."""
    sql = "SELECT id, document, qse, day, statement, version, statement_id, count, cents FROM statements ORDER BY id"
    statements = defaultdict(list)
    for head in map(Head._make, cursor.execute(sql).fetchall()):
        if head.document in places:
            statements[head.qse, head.day, head.statement, head.version].append(head)
    return [sorted(statements[identity], key=lambda head: places[head.document]) for identity in sorted(statements)]


def read_packs(cursor: Cursor, statements: list[list[Head]]) -> list[list[Pack]]:
    heads = {head.id: head for same in statements for head in same}
    rows = select_by_id(cursor, "statements", "id, codes, charges, grains, seconds, amounts, lines", heads)
    packs = {row[0]: Pack(heads[row[0]], json.loads(row[1]), *map(unpack_ints, row[2:])) for row in rows}
    return [[packs[head.id] for head in same] for same in statements]


def latest_lines(packs: list[Pack]) -> list[Pack]:
    """Each pack without the lines that a later one states again, at whatever grain, so none counts twice."""
    if len(packs) == 1:
        return packs
    codes = {code: n for n, code in enumerate({code for pack in packs for code in pack.codes})}
    taken = np.zeros((len(codes), QUARTERS_IN_LONGEST_DAY + 1), dtype=np.int64)
    kept = []
    for pack in reversed(packs):
        charge = np.array([codes[code] for code in pack.codes])[pack.charge]
        first = pack.second // QUARTER
        end = np.minimum(first + _QUARTERS[pack.grain], QUARTERS_IN_LONGEST_DAY)
        taken_before = taken.cumsum(axis=1) - taken
        kept.append(pack.take(taken_before[charge, end] == taken_before[charge, first]))
        edges = np.zeros_like(taken)
        np.add.at(edges, (charge, first), 1)
        np.add.at(edges, (charge, end), -1)
        taken += edges.cumsum(axis=1)
    return kept[::-1]


def lines_frame(packs: list[Pack]) -> pd.DataFrame:
    counts = np.array([len(pack.cents) for pack in packs], dtype=np.int64)
    codes = sorted({code for pack in packs for code in pack.codes})
    position = {code: n for n, code in enumerate(codes)}

    def joined(columns: Iterable[Ints]) -> Ints:
        return np.concatenate([np.empty(0, dtype=np.int64), *columns])

    def numbers(field: str) -> Ints:
        return np.array([getattr(pack.head, field) for pack in packs], dtype=np.int64).repeat(counts)

    def texts(field: str) -> pd.Categorical:
        return pd.Categorical(pd.array([getattr(pack.head, field) for pack in packs], dtype="str")).repeat(counts)

    charge = joined(np.array([position[code] for code in pack.codes])[pack.charge] for pack in packs)
    day = numbers("day")
    columns = {
        "day": day,
        "start": day_start(day) + joined(pack.second for pack in packs),
        "grain": joined(pack.grain for pack in packs),
        "qse": texts("qse"),
        "statement": texts("statement"),
        "version": numbers("version"),
        "charge": pd.Categorical.from_codes(charge, pd.Index(codes, dtype="str")),
        "cents": joined(pack.cents for pack in packs),
        "document": numbers("document"),
        "line": joined(pack.line for pack in packs),
    }
    return pd.DataFrame(columns, copy=False)


def index_frame(cursor: Cursor, statements: list[list[Head]]) -> pd.DataFrame:
    restated = iter(read_packs(cursor, [heads for heads in statements if len(heads) > 1]))
    rows = []
    for heads in statements:
        last = heads[-1]
        cents, lines = last.cents, last.lines
        if len(heads) > 1:
            amounts = np.concatenate([pack.cents for pack in latest_lines(next(restated))])
            cents, lines = int(amounts.sum()), len(amounts)
        known_as = next((head.statement_id for head in reversed(heads) if head.statement_id), "")
        stamp = "-".join(str(head.id) for head in heads)
        rows.append((last.qse, last.day, last.statement, last.version, cents, lines, known_as, stamp, last.document))
    frame = pd.DataFrame(rows, columns=[*IDENTITY, "cents", "lines", "statement_id", "stamp", "document"])
    texts = ("qse", "statement", "statement_id", "stamp")
    return frame.astype({name: "str" if name in texts else "int64" for name in frame.columns})
