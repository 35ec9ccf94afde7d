"""The grids of cells that a file holds."""

from pathlib import Path

from qse_shadow.readers.content import Content, content_of
from qse_shadow.readers.source import Source
from qse_shadow.readers.tables.delimited import DelimitedGrid
from qse_shadow.readers.tables.grid import CellGrid
from qse_shadow.readers.tables.workbook import sheets
from qse_shadow.records import refusal


def grids_of(path: Path) -> list[CellGrid]:
    if not path.is_file():
        cause = "It is a folder." if path.is_dir() else "There is no such file."
        raise refusal(str(path), cause, "Name a CSV file or an Excel workbook.")
    source = Source.of_file(path.name, path, path.stat().st_size)
    is_workbook = content_of(source) in (Content.ZIP, Content.COMPOUND)
    grids: list[CellGrid] = list(sheets(source)) if is_workbook else [DelimitedGrid(source)]
    if not grids or not source.head.strip():
        raise refusal(path.name, "It is empty.", "Start from the template.")
    return grids
