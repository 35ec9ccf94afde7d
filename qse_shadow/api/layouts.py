"""Help with getting data in: templates to fill in, and column mappings for tables in no known format."""

import io
from collections.abc import Mapping as Dictionary
from pathlib import Path

import pandas as pd

from qse_shadow.export import save_table
from qse_shadow.readers import column_mapping
from qse_shadow.readers.column_mapping import MINUTES, TIME_ZONES, UNITS, MappedColumn, Mapping, TimeMarks
from qse_shadow.readers.decoding import decode
from qse_shadow.readers.mapping import Preview, guess, preview, try_mapping
from qse_shadow.readers.parsing import CellError, parse_number
from qse_shadow.readers.templates import template_text
from qse_shadow.records import ShadowError

__all__ = ["MINUTES", "TIME_ZONES", "UNITS", "MappedColumn", "Mapping", "Preview", "TimeMarks", "try_mapping"]

_LARGEST_MAPPING_BYTES = 5_000_000


def typed_number(text: str) -> float | None:
    """Read as a file's cell would be. None where nothing is typed."""
    try:
        return parse_number(text) if text.strip() else None
    except CellError as error:
        raise ShadowError(str(error)) from error


def template_table(name: str) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(template_text(name.strip().lower())))


def save_template(name: str, path: Path) -> None:
    save_table(template_table(name), path)


def guess_mapping(path: Path) -> Mapping:
    return guess(preview(path)[0])


def find_mapping(memory: Dictionary[str, Dictionary[str, str]], name_or_file: str) -> Mapping:
    saved, path = column_mapping.saved_mappings(memory), Path(name_or_file)
    for name, mapping in saved.items():
        if name.casefold() == name_or_file.casefold():
            return mapping
    try:
        with path.open("rb") as stream:
            text = decode(stream.read(_LARGEST_MAPPING_BYTES))
    except OSError:
        known = f" The saved ones are: {', '.join(saved)}." if saved else ""
        raise ShadowError(f"{name_or_file} is neither a saved column mapping nor a readable file.{known}") from None
    try:
        mapping = Mapping.from_json(text)
    except ShadowError as error:
        raise ShadowError(f"{path}: {error}") from None
    if problems := mapping.problems():
        raise ShadowError(f"{path}: {' '.join(problems)}")
    return mapping
