"""How much is read before a file is refused. All are well above a year of whole-market files."""

from qse_shadow.readers.source import Source
from qse_shadow.records import refusal

GB = 1 << 30

FILE_BYTES = 50 * GB
UNPACKED_BYTES = 500 * GB  # of one zip, with the zips inside it
PACKING_RATIO = 500  # ERCOT's emptiest CSV files shrink about a hundredfold
RATIO_FROM_BYTES = 64 << 20  # anything smaller is harmless however well it packs
NESTING = 5
MEMBERS = 1_000_000
IN_MEMORY_BYTES = 1 * GB  # what is parsed whole: JSON, and a workbook once unpacked
TREE_BYTES = IN_MEMORY_BYTES // 4  # XML and HTML as a tree take several times the room of their text
SHEET_CELLS = 50_000_000
ROW_BYTES = 1 << 20


def describe(size: int) -> str:
    return f"{size / GB:,.3g} GB" if size >= GB else f"{size / (1 << 20):,.0f} MB"


def check_size(source: Source, most: int, what: str, cure: str) -> None:
    if source.size > most:
        raise refusal(source.name, f"It is larger than the limit of {describe(most)} for {what}.", cure)
