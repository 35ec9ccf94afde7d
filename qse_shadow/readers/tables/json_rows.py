"""JSON as a table: the Public API's `fields` and `data`, or a list of objects. A row's line is its number."""

import json
from typing import Any

from qse_shadow.readers import limits
from qse_shadow.readers.decoding import decode
from qse_shadow.readers.parsing import quote
from qse_shadow.readers.source import Source
from qse_shadow.readers.tables.grid import MemoryGrid
from qse_shadow.records import refusal

# The fields of an error from the API, its gateway and its sign-in: what went wrong, and the words for it.
_ERRORS = (
    ("error_key", "error_message"),
    ("statusCode", "message"),
    ("status", "message"),
    ("code", "message"),
    ("error", "error_description"),
)


def load_json(source: Source) -> Any:
    """Whole numbers stay text. None for what only begins as JSON does."""
    limits.check_size(source, limits.IN_MEMORY_BYTES, "JSON", "Download it in pages, or as CSV.")
    try:
        return json.loads(decode(source.read()), parse_int=str)
    except (json.JSONDecodeError, RecursionError) as error:
        if not any(word in decode(source.head) for word in ('"fields"', '"data"', '"_meta"')):
            return None
        cause = f"The JSON is damaged ({getattr(error, 'msg', 'it is nested too deeply')})."
        raise refusal(source.name, cause, "Download it again.", getattr(error, "lineno", None)) from None


def json_table(name: str, reply: Any) -> list[list[Any]] | None:
    """The header and then the rows; None for JSON that holds no table."""
    rows = reply.get("data") if isinstance(reply, dict) else reply
    fields = reply.get("fields") if isinstance(reply, dict) else None
    if rows is None and isinstance(fields, list) and "_meta" in reply:  # a query that found nothing
        rows = []
    if not isinstance(rows, list):
        return None
    if rows and all(isinstance(row, dict) for row in rows):
        header = list(dict.fromkeys(column for row in rows for column in row))
        rows = [[row.get(column) for column in header] for row in rows]
    elif isinstance(fields, list):
        header = [str(field.get("name", "") if isinstance(field, dict) else field) for field in fields]
    else:
        return None
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(header):
            cause = f"Row {number} of the data does not have the {len(header)} fields that the reply names."
            raise refusal(name, cause, "Download it again.")
    return [header, *rows]


def _refuse_saved_error(name: str, reply: dict[str, Any]) -> None:
    for kind, words in _ERRORS:
        if kind in reply and words in reply and str(reply[kind]).upper() not in ("200", "0", "OK", "SUCCESS"):
            said = f"{quote(str(reply[words]))} ({quote(str(reply[kind]))})"
            raise refusal(name, f"It is an error reply, saved in place of data: {said}.", "Download it again.")


def json_grid(source: Source) -> MemoryGrid | None:
    reply = load_json(source)
    table = json_table(source.name, reply)
    if table is None and isinstance(reply, dict):
        _refuse_saved_error(source.name, reply)
    return MemoryGrid(source.name, table, range(len(table))) if table else None
