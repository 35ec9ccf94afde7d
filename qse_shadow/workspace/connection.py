"""DuckDB connections, set up to stay offline and within a fixed amount of memory."""

import tempfile
import uuid
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from weakref import WeakKeyDictionary

import duckdb

Cursor = duckdb.DuckDBPyConnection

CATALOG = "workspace"
_MEMORY_LIMIT = "256MB"
# Rows are whole arrays. In small row groups a checkpoint rewrites little, and a large import reaches the disk early.
_ROW_GROUP_SIZE = 2048
# Else a later DuckDB would write files that an earlier release of ours, with the same format, could not open.
STORAGE_VERSION = "v2.0.0"

# Starting DuckDB takes twenty times as long as attaching a file, and opening a workspace connects two or three times.
_spare: deque[Cursor] = deque(maxlen=2)  # engines with nothing attached
_engines: WeakKeyDictionary[Cursor, Cursor] = WeakKeyDictionary()  # by connection


def literal(text: object) -> str:
    """Text as an SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def attach(cursor: Cursor, path: Path | None, name: str, read_only: bool = False) -> None:
    # An absolute path can never be taken for the address of a database service.
    where = literal(path.absolute()) if path else "':memory:'"
    access = "READ_ONLY" if read_only else f"ROW_GROUP_SIZE {_ROW_GROUP_SIZE}, STORAGE_VERSION '{STORAGE_VERSION}'"
    cursor.execute(f"ATTACH {where} AS {name} (TYPE duckdb, {access})")


def connect(path: Path | None, read_only: bool = False) -> Cursor:
    """A connection to the file, or to an empty database in memory, in an engine that nothing else is using."""
    try:
        engine = _spare.pop()
    except IndexError:
        engine = _start_engine()
    try:
        attach(engine, path, CATALOG, read_only)
        connection = engine.cursor()
        use_workspace(connection)
    except BaseException:
        engine.close()
        raise
    _engines[connection] = engine
    return connection


def disconnect(connection: Cursor) -> None:
    """Closes it with all its cursors, and lets go of the file. An engine that fails at this is not used again."""
    if engine := _engines.pop(connection, None):
        try:
            connection.close()
            engine.execute(f"DETACH {CATALOG}")
        except duckdb.Error:  # what was committed is in the log, even if the last checkpoint fails
            with suppress(duckdb.Error):
                engine.close()
        else:
            _spare.append(engine)


@contextmanager
def connected(path: Path | None) -> Iterator[Cursor]:
    connection = connect(path)
    try:
        yield connection
    finally:
        disconnect(connection)


def _start_engine() -> Cursor:
    engine = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
            "memory_limit": _MEMORY_LIMIT,
            # DuckDB makes this folder if it needs it, and removes it again.
            "temp_directory": str(Path(tempfile.gettempdir(), f"qse-shadow-{uuid.uuid4().hex}")),
        }
    )
    return engine.execute("SET enable_progress_bar = false; SET GLOBAL pandas_analyze_sample = 1000000")


def create_tables(cursor: Cursor) -> None:
    """Those of today's format that the database lacks."""
    for script in sorted(Path(__file__).with_name("schema").glob("*.sql")):
        cursor.execute(script.read_text(encoding="utf-8"))


def use_workspace(cursor: Cursor) -> None:
    cursor.execute(f"SET enable_progress_bar = false; USE {CATALOG}")


def log_of(path: Path) -> Path:
    """DuckDB's write-ahead log, which stands beside the file while it is open and after a crash."""
    return path.with_name(path.name + ".wal")


def is_database(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(12)[8:] == b"DUCK"
    except PermissionError:
        return True  # on Windows this is also how a file in use is refused, and only DuckDB's error says which
