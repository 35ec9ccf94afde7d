"""The XML twins of ERCOT's public reports: a root, an element for each row, and a child for each column."""

import re

from qse_shadow.readers import limits
from qse_shadow.readers.decoding import decode
from qse_shadow.readers.formats import recognize_header
from qse_shadow.readers.source import Source
from qse_shadow.readers.tables.grid import MemoryGrid

_PREAMBLE = re.compile(r"<\?.*?\?>|<!--.*?-->", re.DOTALL)
_TAG = re.compile(r"<(/?)(?:[\w.-]+:)?([\w.-]+)[^<>]*?(/?)>")


def _column_names(source: Source, whole_head: bool = False) -> list[str]:
    """Those of the first row, or of all in the head. No parser is used, as the XML may be unrelated."""
    rows: list[str] = []
    names: list[str] = []
    depth = 0
    for closes, name, is_empty in _TAG.findall(_PREAMBLE.sub("", decode(source.head[:16384]))):
        if not closes and depth in (1, 2):
            (rows if depth == 1 else names).append(name)
        depth += -1 if closes else not is_empty
        if depth > 3:
            return []
        if closes and depth == 1 and not whole_head:
            break
    return list(dict.fromkeys(names or rows))  # a report of one row has its cells right under the root


def xml_grid(source: Source) -> MemoryGrid | None:
    header = _column_names(source)
    match = recognize_header(header)
    if match is None or match.layout.skip:  # an empty cell may be left out, so the first row can mislead
        header = _column_names(source, whole_head=True)
        match = recognize_header(header)
    if match is None:
        return None
    if match.layout.skip:
        return MemoryGrid(source.name, [header])
    limits.check_size(source, limits.IN_MEMORY_BYTES, "a report in XML", "Download it as CSV.")
    from qse_shadow.readers.ercot.xml_tree import read_rows

    rows = list(read_rows(source))
    spelled = {name.upper(): name for name in header}
    names = list(dict.fromkeys(name for row in rows for name in row.cells))  # an empty cell may be left out
    cells = [[row.cells.get(name, "") for name in names] for row in rows]
    header = [spelled.get(name, name) for name in names]
    return MemoryGrid(source.name, [header, *cells], [0, *(row.line for row in rows)])
