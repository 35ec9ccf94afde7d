"""The XML twins of ERCOT's public reports: a root, an element for each row, and a child for each column."""

import re

from qse_shadow.readers import limits
from qse_shadow.readers.decoding import decode
from qse_shadow.readers.formats import recognise_header
from qse_shadow.readers.source import Source, refusal
from qse_shadow.readers.tables.grid import MemoryGrid

_PREAMBLE = re.compile(r"<\?.*?\?>|<!--.*?-->", re.DOTALL)
_TAG = re.compile(r"<(/?)(?:[\w.-]+:)?([\w.-]+)[^<>]*?(/?)>")


def _first_row(source: Source) -> list[str]:
    """The names of its cells, found without a parser, so that unrelated XML is never parsed."""
    names, depth = [], 0
    for closes, name, is_empty in _TAG.findall(_PREAMBLE.sub("", decode(source.head[:16384]))):
        if not closes and depth == 2:
            names.append(name)
        depth += -1 if closes else not is_empty
        if depth > 3:
            return []
        if closes and depth == 1:
            break
    return names


def xml_grid(source: Source) -> MemoryGrid | None:
    header = _first_row(source)
    if not header or recognise_header(header) is None:
        return None
    if source.size > limits.IN_MEMORY_BYTES:
        cause = f"It is larger than the limit of {limits.describe(limits.IN_MEMORY_BYTES)} for a report in XML."
        raise refusal(source.name, cause, "Download it as CSV.")
    from qse_shadow.readers.ercot.xml_tree import read_rows

    rows = list(read_rows(source))
    spelled = {name.upper(): name for name in header}
    names = list(dict.fromkeys(name for row in rows for name in row.cells))  # an empty cell may be left out
    cells = [[row.cells.get(name, "") for name in names] for row in rows]
    header = [spelled.get(name, name) for name in names]
    return MemoryGrid(source.name, [header, *cells], [0, *(row.line for row in rows)])
