"""What the window remembers between runs, kept for each user outside any workspace."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings

_MOST_RECENT = 8


def home() -> Path:
    """The folder of the settings and the log. QSE_SHADOW_HOME moves it."""
    return Path(os.environ.get("QSE_SHADOW_HOME") or platformdirs.user_data_dir("QSE Shadow", appauthor=False))


def documents() -> Path:
    """Where files are offered for saving until the user has chosen a folder."""
    return Path(os.environ.get("QSE_SHADOW_HOME") or platformdirs.user_documents_dir())


def settings() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)


def recent_workspaces() -> list[Path]:
    stored = settings().value("recent") or []
    return [Path(name) for name in (stored if isinstance(stored, list) else [str(stored)])]


def remember_workspace(path: Path) -> None:
    _store_recent([path, *(other for other in recent_workspaces() if other != path)])


def forget_workspace(path: Path) -> None:
    _store_recent([other for other in recent_workspaces() if other != path])


def _store_recent(paths: list[Path]) -> None:
    settings().setValue("recent", [str(path) for path in paths[:_MOST_RECENT]])
