"""Other values on some lines of an input table, to see their effect."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from qse_shadow.readers.parsing import CellError, clean, parse_flag, parse_number
from qse_shadow.records import ShadowError
from qse_shadow.replay.exact import number
from qse_shadow.replay.inputs.layouts import Input
from qse_shadow.replay.inputs.reading import InputRows

_EDITED = " (edited)"


def edited(table: Input, loaded: InputRows | None, changes: Mapping[int, Mapping[str, Any]]) -> InputRows:
    """A line that holds for a whole day changes in each of its hours."""
    absent = changes.keys() - {row.line for row in loaded.rows} if loaded else {0}
    if absent or not loaded:
        raise ShadowError(f"The {table.name} have no line {min(absent)}.")
    typed = {line: {name: _typed(table, name, cell) for name, cell in cells.items()} for line, cells in changes.items()}
    rows = [row._replace(**typed[row.line]) if row.line in typed else row for row in loaded.rows]
    return replace(loaded, file=loaded.file.removesuffix(_EDITED) + _EDITED, rows=rows)


def _typed(table: Input, name: str, value: Any) -> Any:
    field, text = table.fields.get(name), "" if value is None else clean(str(value))
    if field is None or not (field.is_number or field.is_flag):
        raise ShadowError(f"The {table.name} have no number or flag named {name}.")
    try:
        if not text and not table.requires(name):
            return table.row._field_defaults[name]
        parsed = parse_flag(text) if field.is_flag else number(parse_number(text))
    except CellError as error:
        raise ShadowError(f"{name}: {error}") from None
    if field.is_quantity and parsed < 0:
        raise ShadowError(f"{name}: The quantity is negative. Write 0 MW or more.")
    return parsed
