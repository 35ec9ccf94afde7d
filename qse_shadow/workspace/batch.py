"""Rows on their way into the database. One insert costs as much as thousands of rows, so they go in batches."""

import hashlib
from collections import defaultdict
from typing import Any

import pandas as pd

from qse_shadow.workspace.connection import Cursor

_MOST_BYTES = 16_000_000
_BYTES_PER_ROW = 400
# How many of a row's first cells say where it stands, and not what it holds. In the other tables that is one.
_BOOKKEEPING = {"blocks": 2, "statements": 2, "memos": 2, "documents": 3}


class Batch:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self._rows: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
        self._bytes = 0
        self._next: dict[str, int] = {}
        self._marks: dict[str, int] = {}  # how many waiting rows of each table precede the current file
        self._sent: set[str] = set()  # the tables that hold rows of the current file already
        self._content = hashlib.sha256()

    def next_id(self, table: str) -> int:
        """The id that the table's next row will get."""
        if table not in self._next:
            self._next[table] = self.cursor.execute(f"SELECT coalesce(max(id), 0) + 1 FROM {table}").fetchall()[0][0]
        return self._next[table]

    def new_id(self, table: str) -> int:
        number = self.next_id(table)
        self._next[table] += 1
        return number

    def add(self, table: str, row: tuple[Any, ...], size: int = 0) -> None:
        self._rows[table].append(row)
        for cell in row[_BOOKKEEPING.get(table, 1) :]:
            self._content.update(cell if isinstance(cell, bytes) else repr(cell).encode())
        self._bytes += size + _BYTES_PER_ROW
        if self._bytes > _MOST_BYTES:
            self.flush()

    def begin_file(self) -> None:
        self._marks = {table: len(rows) for table, rows in self._rows.items()}
        self._sent, self._content = set(), hashlib.sha256()

    @property
    def content(self) -> str:
        """A digest of the rows added since `begin_file`."""
        return self._content.hexdigest()

    def drop_file(self, first_document: int) -> None:
        """Take back the rows added since `begin_file`. DuckDB has no savepoints."""
        for table, rows in self._rows.items():
            del rows[self._marks.get(table, 0) :]
        for table in self._sent:
            column = "id" if table == "documents" else "document"
            self.cursor.execute(f"DELETE FROM {table} WHERE {column} >= ?", [first_document])

    def flush(self) -> None:
        for table, rows in self._rows.items():
            if rows:
                insert(self.cursor, table, rows)
            if len(rows) > self._marks.get(table, 0):
                self._sent.add(table)
        self._rows.clear()
        self._marks, self._bytes = {}, 0


def insert(cursor: Cursor, table: str, rows: list[tuple[Any, ...]]) -> None:
    columns = {f"c{n}": pd.Series(column, dtype=object) for n, column in enumerate(zip(*rows, strict=True))}
    cursor.register("batch", pd.DataFrame(columns, copy=False))
    cursor.execute(f"INSERT INTO {table} SELECT * FROM batch")
    cursor.unregister("batch")
