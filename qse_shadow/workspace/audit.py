"""The audit trail: one entry for each change. The latest entry's number is the workspace's revision."""

import getpass
from datetime import UTC, datetime

from qse_shadow.workspace.connection import Cursor


def latest_entry(cursor: Cursor) -> int:
    return int(cursor.execute("SELECT coalesce(max(id), 0) FROM audit").fetchall()[0][0])


def add_entry(cursor: Cursor, action: str, detail: str) -> int:
    number = latest_entry(cursor) + 1
    now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
    cursor.execute(
        "INSERT INTO audit VALUES (?, ?, ?, ?, ?)", [number, now, storable(_user()), action, storable(detail)]
    )
    return number


def storable(text: str) -> str:
    """Text without the lone surrogates that undecodable file names bring."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode("utf-8")


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
