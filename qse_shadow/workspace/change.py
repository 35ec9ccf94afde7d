"""One change to the workspace. Every row is written here, and so every id and revision is made here.

Rows are only added. One insert costs as much as thousands of rows, so they wait and go in together.
"""

import getpass
from collections import defaultdict
from datetime import UTC, datetime
from itertools import chain
from typing import Any

import pandas as pd

from qse_shadow.workspace.connection import Cursor

_MOST_BYTES = 16_000_000
_BYTES_PER_ROW = 400
_FEW_ROWS = 16  # for which parameters are quicker than a frame


def last_id(cursor: Cursor, table: str) -> int:
    """That of the audit trail is the workspace's revision."""
    return int(cursor.execute(f"SELECT coalesce(max(id), 0) FROM {table}").fetchall()[0][0])


class Change:
    def __init__(self, cursor: Cursor, action: str, detail: str) -> None:
        self.cursor, self.action, self.detail = cursor, action, detail
        self._rows: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
        self._bytes = 0
        self._next: dict[str, int] = {}
        self._saved: dict[str, int] = {}  # each table's first id since the savepoint
        self._sent: set[str] = set()  # the tables that hold such rows already
        self.entry = self.new_id("audit")  # the revision that it makes

    def next_id(self, table: str) -> int:
        """The id that the table's next row will get."""
        if table not in self._next:
            self._next[table] = last_id(self.cursor, table) + 1
        return self._next[table]

    def new_id(self, table: str) -> int:
        number = self.next_id(table)
        self._next[table] += 1
        self._saved.setdefault(table, number)
        return number

    def add(self, table: str, *cells: Any, with_id: int | None = None) -> None:
        """The cells are in the order of the table's columns, without the id."""
        self._rows[table].append((with_id or self.new_id(table), *cells))
        self._bytes += _BYTES_PER_ROW + sum(len(cell) for cell in cells if isinstance(cell, bytes))
        if self._bytes > _MOST_BYTES:
            self.flush()

    def add_frame(self, table: str, frame: pd.DataFrame, **same: Any) -> None:
        """By the names of its columns. `same` gives those that all rows share."""
        first = self.next_id(table)
        self._next[table] += len(frame)
        if len(frame):
            self._insert(table, frame.assign(id=range(first, first + len(frame)), **same))

    def savepoint(self) -> None:
        self._saved, self._sent = {}, set()

    def roll_back(self) -> None:
        """Take back the rows added since the savepoint, which DuckDB cannot do itself."""
        for table, first in self._saved.items():
            rows = self._rows[table]
            while rows and rows[-1][0] >= first:
                rows.pop()
            if table in self._sent:
                self.cursor.execute(f"DELETE FROM {table} WHERE id >= ?", [first])

    def flush(self) -> None:
        """After this, `cursor` sees the rows."""
        for table, rows in self._rows.items():
            if not rows:
                continue
            names = [column[0] for column in self.cursor.execute(f"FROM {table} LIMIT 0").description or ()]
            names.sort(key="id".__ne__)
            if len(rows) <= _FEW_ROWS:
                columns, marks = '", "'.join(names), ", ".join([f"({', '.join('?' * len(names))})"] * len(rows))
                self.cursor.execute(f'INSERT INTO {table} ("{columns}") VALUES {marks}', [*chain(*rows)])
            else:
                cells = (pd.Series(column, dtype=object) for column in zip(*rows, strict=True))
                self._insert(table, pd.DataFrame(dict(zip(names, cells, strict=True)), copy=False))
            self._sent.add(table)
        self._rows.clear()
        self._bytes = 0

    def _insert(self, table: str, frame: pd.DataFrame) -> None:
        self.cursor.register("new_rows", frame)
        self.cursor.execute(f"INSERT INTO {table} BY NAME FROM new_rows")
        self.cursor.unregister("new_rows")

    def finish(self) -> None:
        now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
        self.flush()
        entry = [self.entry, now, storable(_user()), self.action, storable(self.detail)]
        self.cursor.execute("INSERT INTO audit VALUES (?, ?, ?, ?, ?)", entry)


def storable(text: str) -> str:
    """Text without the lone surrogates that undecodable file names bring."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode("utf-8")


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
