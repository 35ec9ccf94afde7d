"""Derived results kept in the workspace. They are written late and together, since losing them loses nothing."""

import threading
from collections.abc import Collection

import duckdb

from qse_shadow.workspace.database import Database
from qse_shadow.workspace.failures import WorkspaceError

_MOST_WAITING_BYTES = 8_000_000


class Cache:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiting: dict[str, bytes] = {}
        self._waiting_bytes = 0
        self._stored: set[str] | None = None
        self._lock = threading.Lock()

    def get(self, keys: Collection[str]) -> dict[str, bytes]:
        """Those of them that it has."""
        with self._lock:
            waiting = {key: self._waiting[key] for key in keys if key in self._waiting}
            if self._stored is None:
                self._stored = {row[0] for row in self._database.rows("SELECT key FROM cache")}
            stored = [key for key in keys if key in self._stored and key not in waiting]
        rows = self._database.rows("SELECT key, content FROM cache WHERE key IN ?", [stored]) if stored else []
        return dict(rows) | waiting

    def put(self, key: str, content: bytes) -> None:
        with self._lock:
            self._waiting[key] = content
            self._waiting_bytes += len(content)
        if self._waiting_bytes > _MOST_WAITING_BYTES:
            self.save()

    def save(self) -> None:
        """Write what is waiting, unless an import is under way."""
        if not self._waiting or not self._database.write_lock.acquire(blocking=False):
            return
        try:
            with self._lock:
                rows, self._waiting, self._waiting_bytes, self._stored = list(self._waiting.items()), {}, 0, None
                with self._database.cursor() as cursor:
                    cursor.executemany("INSERT OR REPLACE INTO cache VALUES (?, ?)", rows)
        except WorkspaceError as error:
            self._database.recover(error)
        except duckdb.TransactionException:
            pass  # another handle on this file saved the same results
        finally:
            self._database.write_lock.release()
