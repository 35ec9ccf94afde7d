"""Failures of the disk and the database, in the analyst's words."""

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from qse_shadow.records import ShadowError


class WorkspaceError(ShadowError):
    """The workspace could not be opened, read or written."""


class WorkspaceInUse(WorkspaceError):
    pass


class WorkspaceDamaged(WorkspaceError):
    pass


_OF_THE_MACHINE = (OSError, duckdb.OperationalError, duckdb.FatalException, duckdb.InternalError)
_IN_USE = re.compile(r"conflicting lock|could not set lock|used by another process|already open in", re.I)
_FULL = re.compile(r"no space left|not enough space|disk (is )?full|quota exceeded|file too large", re.I)
_READ_ONLY = re.compile(r"permission denied|read-only file system|access is denied|write.protected|not permitted", re.I)
_DAMAGED = re.compile(r"corrupt|checksum|could not read (enough|all) bytes|not a valid duckdb|deserializ", re.I)
_NO_MEMORY = re.compile(r"failed to (pin|allocate)", re.I)  # as a failed commit words it
_STALE_LOG = re.compile(r"WAL (checkpoint iteration )?does not match", re.I)
_NEWER = re.compile(r"newer version|version number", re.I)


def not_a_workspace(path: Path) -> WorkspaceError:
    return WorkspaceError(f"{path} is not a QSE Shadow workspace. Choose another file, or a new name for a new one.")


def from_newer_release(path: Path | str) -> WorkspaceError:
    return WorkspaceError(f"{path} was saved by a newer release of QSE Shadow. Update QSE Shadow to open it.")


def explain(error: Exception, name: str) -> WorkspaceError | None:
    """The message for a failure that the analyst can act on; None for what is a fault of the program."""
    text = str(error)
    # Other errors quote SQL and users' data, which could hold any words.
    if not isinstance(error, _OF_THE_MACHINE) and type(error) is not duckdb.Error:
        return None
    if _IN_USE.search(text):
        return WorkspaceInUse(f"{name} is open in another window or program. Close it there and try again.")
    if _FULL.search(text) or getattr(error, "errno", None) == errno.ENOSPC:
        return WorkspaceError(f"The disk is full, so {name} was not changed. Free some space and try again.")
    if _READ_ONLY.search(text) or isinstance(error, PermissionError):
        return WorkspaceError(
            f"{name} or its folder is read-only, or you have no permission to use it. Work in a folder of your own."
        )
    if _STALE_LOG.search(text):
        return WorkspaceError(
            f"{name}.wal is a stale log of changes: it belongs to another copy of {Path(name).name}, as when an older "
            "copy is put in the workspace's place. Put back the copy that it came with, or move the .wal file away to "
            "open this one without those changes."
        )
    if _NEWER.search(text):
        return from_newer_release(name)
    if _DAMAGED.search(text) or isinstance(error, duckdb.SerializationException):
        return WorkspaceDamaged(f"{name} is damaged. Restore it from a backup, or import your files into a new one.")
    if isinstance(error, duckdb.OutOfMemoryException) or _NO_MEMORY.search(text):
        return WorkspaceError(f"There is not enough memory or temporary disk space for this. {name} was not changed.")
    if isinstance(error, duckdb.ConnectionException):
        return WorkspaceError(f"{name} has been closed.")
    if isinstance(error, OSError | duckdb.IOException):
        return WorkspaceError(f"{name} could not be read or written: {text.splitlines()[0]}")
    return None


@contextmanager
def plain_failures(name: object) -> Iterator[None]:
    try:
        yield
    except (OSError, duckdb.Error) as error:
        if plain := explain(error, str(name)):
            raise plain from error
        raise
