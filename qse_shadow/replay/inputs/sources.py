"""The grids of cells that a file holds."""

from pathlib import Path

from qse_shadow.readers.source import Source, refusal
from qse_shadow.readers.tables.delimited import DelimitedGrid
from qse_shadow.readers.tables.grid import Grid
from qse_shadow.readers.tables.workbook import sheets

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def grids_of(path: Path) -> list[Grid]:
    if not path.is_file():
        cause = "It is a folder." if path.is_dir() else "There is no such file."
        raise refusal(str(path), cause, "Name a CSV file or an Excel workbook.")
    source = Source(path.name, path.name, path.stat().st_size, lambda: path.open("rb"))
    grids: list[Grid] = list(sheets(source)) if source.head.startswith(_WORKBOOK_STARTS) else [DelimitedGrid(source)]
    if not grids or not source.head.strip():
        raise refusal(path.name, "It is empty.", "Start from the template.")
    return grids
