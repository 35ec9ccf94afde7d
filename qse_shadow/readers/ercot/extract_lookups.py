"""The lookup tables of the Public Reference Data Extract (PRDE), which turn an extract's numbers into names."""

import re
from collections.abc import Iterator

from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.ercot.accounts import remembered
from qse_shadow.readers.ercot.extract_layouts import LAYOUTS
from qse_shadow.readers.ercot.fields import NamedRow, each
from qse_shadow.readers.ercot.sniffing import extract_table
from qse_shadow.readers.ercot.table_rows import table_rows
from qse_shadow.readers.parsing import CellError, quote
from qse_shadow.readers.source import Source
from qse_shadow.records import Memo

# What is remembered of each table. A lookup is known by the column that it gives.
KEPT = {
    "BILLDETERMINANT": ("BILLDETERMCODE", "IDENTIFIER"),
    "RESOURCENODAL": ("RESOURCECODE",),
    "SETTLEMENTPOINT": ("SETLPOINTCODE",),
    "QSE": ("QSENAME", "DUNSNUMBER"),
    "MARKET": ("MARKETCODE",),
    "ASMARKET": ("ASMARKETCODE",),
}


def parse_uid(text: str) -> str:
    """The schema calls these decimals, so 17 and 17.0 are the same."""
    if re.fullmatch(r"[0-9][.,][0-9]+E\+?[0-9]+", text.upper()):
        raise CellError(f"A spreadsheet has rounded the number {quote(text)}.", "Import the file as ERCOT sent it.")
    whole = re.fullmatch(r"0*([0-9]+)(?:\.0*)?", text)
    return whole[1] if whole else text


def lookup(context: ReadContext, column: str) -> dict[str, str]:
    return remembered(context, f"extract {column}")


def read(source: Source, context: ReadContext) -> Iterator[Memo]:
    layout = LAYOUTS[extract_table(source)]
    first, *others = KEPT[layout.table]

    def read_row(row: NamedRow) -> Iterator[tuple[str, str, str]]:
        uid = row.need(layout.uid, parse_uid)
        yield first, uid, row.need(first, str)
        yield from ((column, uid, row.text(column)) for column in others if row.text(column))

    # Nothing is learned from a table that is refused. Of a QSE's several periods, the last row counts.
    names = {(column, uid): name for column, uid, name in each(table_rows(source, layout.columns), read_row)}
    for (column, uid), name in names.items():
        lookup(context, column)[uid] = name
    return (Memo(f"extract {column}", uid, name) for (column, uid), name in names.items())
