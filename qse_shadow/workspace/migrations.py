"""The workspace format: creating it, checking it and bringing older files up to date.

To change the format, edit schema/, add the step that turns the previous format into the new one, and raise FORMAT.
"""

from collections.abc import Callable
from pathlib import Path

import duckdb

from qse_shadow import __version__
from qse_shadow.workspace.change import Change
from qse_shadow.workspace.connection import Cursor, connected, create_tables
from qse_shadow.workspace.failures import from_newer_release, not_a_workspace
from qse_shadow.workspace.files import new_file, save_copy, unused_name
from qse_shadow.workspace.upgrades import from_1

FORMAT = 2
STEPS: dict[int, Callable[[Change], object]] = {1: from_1.upgrade}  # by the format that the step starts from


def start(cursor: Cursor) -> None:
    cursor.begin()
    create_tables(cursor)
    cursor.execute("INSERT INTO qse_shadow VALUES (?, ?)", [FORMAT, __version__])
    cursor.commit()


def create_file(path: Path) -> None:
    """If another program creates it meanwhile, that one's file stands."""
    with new_file(path, overwrite=False) as draft, connected(draft) as connection:
        start(connection)
        connection.execute("CHECKPOINT")


def format_of(cursor: Cursor, path: Path) -> int:
    """The file's format, if this release can open it."""
    try:
        found = cursor.execute("SELECT max(format) FROM qse_shadow").fetchall()[0][0]
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        raise not_a_workspace(path) from error
    if not isinstance(found, int) or any(step not in STEPS for step in range(found, FORMAT)):
        raise not_a_workspace(path)
    if found > FORMAT:
        raise from_newer_release(path)
    return found


def migrate(cursor: Cursor, found: int, path: Path | None) -> None:
    """Run every step in one transaction, after saving a backup beside `path`."""
    detail = f"From format {found} to {FORMAT}"
    if path:
        backup = unused_name(path, f"format-{found}")
        save_copy(cursor, backup)
        detail += f"; the backup is {backup.name}"
    cursor.begin()
    try:
        change = Change(cursor, "migrate", detail)
        for step in range(found, FORMAT):
            STEPS[step](change)
            change.flush()
        cursor.execute("UPDATE qse_shadow SET format = ?", [FORMAT])
        change.finish()
    except BaseException:
        cursor.rollback()
        raise
    cursor.commit()
