"""A table's rows on their way to the clipboard or a file."""

import io
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from qse_shadow.api.files import save_table, write_csv
from qse_shadow.gui.tables.columns import Column
from qse_shadow.gui.tables.selection import CellSelection
from qse_shadow.gui.tables.sheet import Sheet
from qse_shadow.market.clock import Ints
from qse_shadow.records import Progress


def _dollar_keys(columns: Sequence[Column]) -> list[str]:
    return [column.key for column in columns if column.kind == "dollars"]


def _counting(progress: Progress, rows: Ints) -> Progress:
    return lambda done, _, what: progress(done, len(rows), what)


def clipboard_text(selection: CellSelection, headers: bool, progress: Progress) -> str:
    """Tab-separated, with words as the table shows them and numbers as Excel reads them."""
    sheet, rows, columns, stream = selection.sheet, selection.rows(), selection.columns, io.BytesIO()
    if headers:
        write_csv(pd.DataFrame(columns=[column.title for column in columns]), stream, separator="\t")
    worded = [column for column in columns if column.labels or column.badges]
    parts = (
        part.assign(**{column.key: part[column.key].astype(object).map(column.text) for column in worded})
        for part in sheet.slices(rows, [column.key for column in columns])
    )
    dollars = _dollar_keys(columns)
    write_csv(parts, stream, dollars=dollars, separator="\t", header=False, progress=_counting(progress, rows))
    return stream.getvalue().decode("utf-8").removesuffix("\n")


def export_rows(sheet: Sheet, rows: Ints, path: Path, name: str, progress: Progress) -> int:
    """Under the frame's own headers, so that the file can be imported again."""
    parts, dollars = sheet.slices(rows, sheet.public_keys), _dollar_keys(sheet.columns)
    return save_table(parts, path, dollars=dollars, bom=True, sheet=name, progress=_counting(progress, rows))
