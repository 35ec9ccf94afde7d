"""The tables of a saved web page. A row's line is its number in its table, because a page may be one line of text."""

import re
from typing import Any, NamedTuple

from lxml import etree

from qse_shadow.readers import limits
from qse_shadow.readers.decoding import decode
from qse_shadow.readers.source import Source
from qse_shadow.readers.tables.grid import MemoryGrid
from qse_shadow.records import refusal

_WIDEST_SPAN = 100


class WebPage(NamedTuple):
    title: str
    tables: list[MemoryGrid]
    is_cut_short: bool  # inside a table, which the parser would close without a word


def _text(element: Any) -> str:
    return " ".join("".join(element.itertext()).split())


def _cells(row: Any) -> list[str]:
    cells = []
    for cell in row.iterchildren("td", "th"):
        span = cell.get("colspan", "")
        cells += [_text(cell), *[""] * (min(int(span), _WIDEST_SPAN) - 1 if re.fullmatch("[0-9]{1,4}", span) else 0)]
    return cells


def _grid(name: str, rows: list[list[str]]) -> MemoryGrid:
    width = max(map(len, rows))
    if width * len(rows) > limits.SHEET_CELLS:
        raise refusal(name, f"The table has more than the limit of {limits.SHEET_CELLS:,} cells.", "Save it as CSV.")
    return MemoryGrid(name, [cells + [""] * (width - len(cells)) for cells in rows])


def read_web_page(source: Source) -> WebPage:
    """Nothing that the page refers to is fetched, and no script is run."""
    limits.check_size(source, limits.TREE_BYTES, "a web page", "Save its table as CSV.")
    data = decode(source.read()).encode("utf-8", "replace")
    root = etree.fromstring(data, etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True))
    if root is None:
        return WebPage("", [], False)
    for line_break in root.iter("br"):
        line_break.text = " "
    innermost = [table for table in root.iter("table") if table.find(".//table") is None]
    tables = [rows for table in innermost if (rows := list(map(_cells, table.iter("tr"))))]
    names = [f"{source.name} [table {at}]" if len(tables) > 1 else source.name for at in range(1, len(tables) + 1)]
    title, lower = root.find(".//title"), data.lower()
    is_cut_short = lower.rfind(b"<td") > max(lower.rfind(b"</table"), lower.rfind(b"</script"))
    return WebPage("" if title is None else _text(title), list(map(_grid, names, tables)), is_cut_short)
