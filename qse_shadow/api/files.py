"""Saving tables, text and pictures. A file appears whole or not at all, and a failure says how to cure it."""

from pathlib import Path

from qse_shadow.export import View, atomic_write, is_dollar_column, save_table, write_csv, write_failure

__all__ = ["View", "is_dollar_column", "make_folder", "save_bytes", "save_table", "write_csv"]


def save_bytes(content: bytes, path: Path) -> None:
    with atomic_write(path) as stream:
        stream.write(content)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_failure(folder, error) from error
