"""Backup and restore. A backup is an ordinary workspace."""

from pathlib import Path

from qse_shadow.workspace.connection import log_of
from qse_shadow.workspace.database import Database
from qse_shadow.workspace.failures import WorkspaceError, WorkspaceInUse
from qse_shadow.workspace.files import check_name, new_file, save_copy, unused_name
from qse_shadow.workspace.workspace import Workspace


def back_up(workspace: Workspace, target: Path, overwrite: bool = False) -> None:
    """Save the workspace as last committed, even while an import is under way."""
    check_name(target)
    if target.exists():
        if not overwrite:
            raise WorkspaceError(f"{target} exists already. Choose a new name for the backup.")
        _check_replaceable(target)
    with workspace.cursor() as cursor:
        save_copy(cursor, target)


def restore(backup: Path, target: Path) -> Path | None:
    """Make `target`, which must be closed, a copy of the backup. Returns where its former contents are kept."""
    check_name(target)
    if backup.resolve() == target.resolve():
        raise WorkspaceError("The backup and the workspace are the same file. Name the workspace to restore.")
    existed = target.exists()
    if existed:
        _check_replaceable(target)
    kept = unused_name(target, "before-restore") if existed else None
    with Workspace.open(backup, read_only=True) as source, new_file(target) as draft:
        with source.cursor() as cursor:
            save_copy(cursor, draft, shown_as=target)
        with Workspace.open(draft) as copy, copy.transaction("restore", f"From {backup}"):
            pass
        if log_of(draft).exists():
            raise WorkspaceError(f"{target} could not be restored. Check that the disk has room.")
        if kept:
            _move(target, kept)
    return kept


def _check_replaceable(target: Path) -> None:
    if Database.is_open(target):
        raise WorkspaceInUse(f"{target} is open. Close it first, or choose another name.")
    if not target.is_file():
        raise WorkspaceError(f"{target} is a folder. Choose another name.")
    try:
        Workspace.open(target).close()  # only a writer finds out about other programs that read it
    except WorkspaceInUse:
        raise
    except WorkspaceError:
        pass  # a damaged file is just what a backup is for


def _move(path: Path, to: Path) -> None:
    path.rename(to)
    if log_of(path).exists():
        log_of(path).rename(log_of(to))
