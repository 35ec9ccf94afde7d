"""Workspace files that appear whole or not at all."""

import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from qse_shadow.workspace.connection import CATALOG, Cursor, attach, connect, log_of
from qse_shadow.workspace.failures import WorkspaceError, plain_failures

SUFFIX = ".qse"


def is_workspace_name(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def check_name(path: Path) -> None:
    if not is_workspace_name(path):
        raise WorkspaceError(f"{path} cannot be a workspace: its name must end in {SUFFIX}.")


@contextmanager
def new_file(path: Path, shown_as: Path | None = None, overwrite: bool = True) -> Iterator[Path]:
    """A name to build the database under; it takes the place of `path` once it is complete."""
    if not path.absolute().parent.is_dir():
        raise WorkspaceError(f"The folder {path.absolute().parent} does not exist. Create it, or choose another.")
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}.tmp")
    try:
        with plain_failures(shown_as or path):
            yield draft
            if overwrite or not path.exists():
                log_of(path).unlink(missing_ok=True)  # it belongs to an earlier file of this name
                draft.replace(path)
    finally:
        remove(draft)


def remove(path: Path) -> None:
    for file in (path, log_of(path)):
        with suppress(OSError):
            file.unlink()


def save_copy(cursor: Cursor, path: Path, shown_as: Path | None = None) -> None:
    """Copy the database as last committed. Unlike copying the file, this works while it is open."""
    name = f"copy_{uuid.uuid4().hex}"
    with new_file(path, shown_as) as draft:
        attach(cursor, draft, name)
        try:
            cursor.execute(f"COPY FROM DATABASE {CATALOG} TO {name}")
            cursor.execute(f"CHECKPOINT {name}")
        finally:
            cursor.execute(f"DETACH DATABASE IF EXISTS {name}")


def copy_in_memory(path: Path) -> Cursor:
    """A connection to a private copy of the file."""
    connection = connect(None)
    try:
        with closing(connection.cursor()) as cursor:
            attach(cursor, path, "original", read_only=True)
            cursor.execute(f"COPY FROM DATABASE original TO {CATALOG}; DETACH original")
    except BaseException:
        connection.close()  # with its engine, which may still have the original attached
        raise
    return connection


def unused_name(path: Path, label: str) -> Path:
    """A name beside `path`, such as 'books.before-restore.qse', that no file has yet."""
    number, candidate = 1, path.with_name(f"{path.stem}.{label}{SUFFIX}")
    while candidate.exists():
        number += 1
        candidate = path.with_name(f"{path.stem}.{label}-{number}{SUFFIX}")
    return candidate
