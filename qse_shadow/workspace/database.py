"""An open workspace file: cursors for any thread, and one writer at a time."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar

import duckdb
import pandas as pd

from qse_shadow.workspace import migrations
from qse_shadow.workspace.change import Change, last_id
from qse_shadow.workspace.connection import Cursor, connect, disconnect, is_database, use_workspace
from qse_shadow.workspace.failures import WorkspaceError, WorkspaceInUse, not_a_workspace, plain_failures
from qse_shadow.workspace.files import copy_in_memory


class Database:
    # File locks belong to the process, and opening a file a second time would drop them. So its users share it.
    _open: ClassVar[dict[Path, "Database"]] = {}
    _opening: ClassVar[threading.RLock] = threading.RLock()

    def __init__(self, connection: Cursor, path: Path | None, read_only: bool) -> None:
        self.path, self.read_only = path, read_only
        self.name = str(path) if path else "The temporary workspace"
        self.revision = last_id(connection, "audit")
        self.write_lock = threading.RLock()
        self._connection = connection
        self._change: Change | None = None
        self._users = 1
        self.created = False

    @classmethod
    def in_memory(cls) -> "Database":
        connection = connect(None)
        migrations.start(connection)
        return cls(connection, None, read_only=False)

    @classmethod
    def open(cls, path: Path, create: bool, read_only: bool) -> "Database":
        with cls._opening, plain_failures(path):
            path = path.resolve()
            if shared := cls._open.get(path):
                if shared.read_only and not read_only:
                    raise WorkspaceInUse(f"{path} is open for reading in this program. Close it and try again.")
                shared._users += 1
                return shared
            if created := not path.exists():
                if read_only or not create:
                    raise WorkspaceError(f"There is no workspace {path}. Check the name, or import files to create it.")
                migrations.create_file(path)
            connection = _connect_current(path, read_only)
            try:
                cls._open[path] = cls(connection, path, read_only)
            except BaseException:
                disconnect(connection)
                raise
            cls._open[path].created = created
            return cls._open[path]

    @classmethod
    def is_open(cls, path: Path) -> bool:
        return path.resolve() in cls._open

    def release(self) -> None:
        with self.write_lock, self._opening:
            self._users -= 1
            if not self._users:
                if self.path:
                    del self._open[self.path]
                disconnect(self._connection)

    @contextmanager
    def cursor(self) -> Iterator[Cursor]:
        """A cursor of the caller's own. It sees what is committed, and never waits for a writer."""
        with plain_failures(self.name), closing(self._connection.cursor()) as cursor:
            use_workspace(cursor)
            yield cursor

    def rows(self, sql: str, parameters: Sequence[object] = ()) -> list[tuple[Any, ...]]:
        with self.cursor() as cursor:
            return cursor.execute(sql, parameters).fetchall()

    def frame(self, sql: str, parameters: Sequence[object] = ()) -> pd.DataFrame:
        with self.cursor() as cursor:
            return cursor.execute(sql, parameters).df()

    @contextmanager
    def transaction(self, action: str, detail: str) -> Iterator[Change]:
        with self.write_lock:
            if self._change:  # this thread's own, which the inner one joins
                yield self._change
                return
            try:
                with self.cursor() as cursor:  # closing it rolls back what was not committed
                    cursor.begin()
                    self._change = change = Change(cursor, action, detail)
                    yield change
                    change.finish()
                    cursor.commit()
                self.revision = change.entry
            except WorkspaceError as error:
                if not self.recover(error):
                    raise
            finally:
                self._change = None

    def recover(self, error: WorkspaceError) -> bool:
        """Reopen the file after a failed checkpoint, which ends DuckDB's use of it.

        True if the change had reached the log, and so is stored after all.
        """
        cause = error.__cause__
        if not self.path or not (isinstance(cause, duckdb.FatalException) or "invalidated" in str(cause)):
            return False
        before = self.revision
        with suppress(duckdb.Error):
            disconnect(self._connection)
            self._connection = connect(self.path)
            self.revision = last_id(self._connection, "audit")
        return self.revision > before


def _connect_current(path: Path, read_only: bool) -> Cursor:
    """A connection to the workspace in today's format."""
    if not path.is_file() or not is_database(path):
        raise not_a_workspace(path)
    # Look before opening for writing, which would tidy up a file that may not be ours.
    connection = connect(path, read_only=True)
    try:
        found = migrations.format_of(connection, path)
        if found < migrations.FORMAT or not read_only:
            disconnect(connection)
            connection = copy_in_memory(path) if read_only else connect(path)
        if found < migrations.FORMAT:
            migrations.migrate(connection, found, None if read_only else path)
    except BaseException:
        disconnect(connection)
        raise
    return connection
