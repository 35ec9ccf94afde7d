"""JSON as a table: the Public API's `fields` and `data`, or a list of objects. A row's line is its number."""

import json
from typing import Any

from qse_shadow.readers import limits
from qse_shadow.readers.decoding import decode
from qse_shadow.readers.source import Source, refusal
from qse_shadow.readers.tables.grid import MemoryGrid


def _load(source: Source) -> Any:
    if source.size > limits.IN_MEMORY_BYTES:
        cause = f"It is larger than the limit of {limits.describe(limits.IN_MEMORY_BYTES)} for JSON."
        raise refusal(source.name, cause, "Download it in pages, or as CSV.")
    try:
        return json.loads(decode(source.read()), parse_int=str)
    except (json.JSONDecodeError, RecursionError) as error:
        if not any(word in decode(source.head) for word in ('"fields"', '"data"', '"_meta"')):
            return None
        cause = f"The JSON is damaged ({getattr(error, 'msg', 'it is nested too deeply')})."
        raise refusal(source.name, cause, "Download it again.", getattr(error, "lineno", None)) from None


def json_grid(source: Source) -> tuple[MemoryGrid, str] | None:
    """The table, and a note on what else the reply says; None for JSON that holds no table."""
    reply = _load(source)
    rows = reply.get("data") if isinstance(reply, dict) else reply
    fields = reply.get("fields") if isinstance(reply, dict) else None
    if not isinstance(rows, list):
        return None
    if rows and all(isinstance(row, dict) for row in rows):
        header = list(dict.fromkeys(name for row in rows for name in row))
        rows = [[row.get(name) for name in header] for row in rows]
    elif isinstance(fields, list):
        header = [str(field.get("name", "") if isinstance(field, dict) else field) for field in fields]
    else:
        return None
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(header):
            cause = f"Row {number} of the data does not have the {len(header)} fields that the reply names."
            raise refusal(source.name, cause, "Download it again.")
    return MemoryGrid(source.name, [header, *rows], range(len(rows) + 1)), _paging(reply)


def _paging(reply: Any) -> str:
    about = reply.get("_meta") if isinstance(reply, dict) else None
    if not isinstance(about, dict) or about.get("totalPages") in (None, "0", "1"):
        return ""
    return f"This is page {about.get('currentPage', '?')} of {about['totalPages']}; each page is a file of its own."
