"""A table's rows on their way to the clipboard or a file."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from qse_shadow.api.files import View, save_table, write_csv
from qse_shadow.gui.tables.columns import Column
from qse_shadow.gui.tables.listing import Listing
from qse_shadow.gui.tables.selection import CellSelection
from qse_shadow.gui.tables.sheet import Sheet, Total
from qse_shadow.market.clock import Ints
from qse_shadow.records import Progress
from qse_shadow.words.exports import VIEW_MARK
from qse_shadow.words.signs import Signs


def _counting(progress: Progress, rows: Ints) -> Progress:
    return lambda done, _, what: progress(done, len(rows), what)


def _is_worded(column: Column) -> bool:
    return bool(column.labels or column.badges) or column.kind in ("text", "flag")


def _as_shown(sheet: Sheet, rows: Ints, columns: Sequence[Column]) -> Iterator[pd.DataFrame]:
    """Words as the table shows them, and numbers as Excel reads them. A column's name is its position."""
    for part in sheet.slices(rows):
        cells = {}
        for position, column in enumerate(columns):
            if _is_worded(column):
                places, texts = sheet.texts_of(column, part)
                values = pd.Series(pd.Categorical(["" if text == "–" else text for text in texts])[places])
            else:
                values = sheet.shown[column.key].take(part).reset_index(drop=True)
            if column.kind == "percent" and not _is_worded(column):
                values = (values.astype(float) * 100).round(10)
            cells[str(position)] = values
        yield pd.DataFrame(cells)


def _dollars(columns: Sequence[Column]) -> list[str]:
    return [str(position) for position, column in enumerate(columns) if column.kind == "dollars"]


def _title(column: Column, signs: Signs) -> str:
    """Turned signs are named in the header itself, which goes wherever the column is copied."""
    title = f"{column.title} (%)" if column.kind == "percent" and "%" not in column.title else column.title
    return f"{title}, {signs.label.lower()}" if column.signed and signs is not Signs.ERCOT else title


def clipboard_text(selection: CellSelection, headers: bool, progress: Progress) -> str:
    sheet, rows, columns, stream = selection.sheet, selection.rows(), selection.columns, io.BytesIO()
    if headers:
        write_csv(pd.DataFrame(columns=[_title(column, sheet.signs) for column in columns]), stream, separator="\t")
    parts, dollars = _as_shown(sheet, rows, columns), _dollars(columns)
    write_csv(parts, stream, dollars=dollars, separator="\t", header=False, progress=_counting(progress, rows))
    return stream.getvalue().decode("utf-8").removesuffix("\n")


def _total(cell: Total | str) -> float | str | None:
    return cell if isinstance(cell, str) else None if np.isnan(cell.value) else cell.value


def export_listing(listing: Listing, origin: Sequence[str], path: Path, progress: Progress) -> int:
    """As it is shown, and marked so that it is never imported."""
    sheet, rows, columns = listing.sheet, listing.rows, listing.columns
    signs = sheet.signs.label * any(column.signed for column in columns)
    unnamed_totals = "Total" * (bool(listing.totals_row) and "Total" not in listing.totals_row)
    view = View(
        [_title(column, sheet.signs) for column in columns],
        " · ".join(filter(None, [f"{VIEW_MARK}: {listing.name}", *origin, signs, listing.filtered])),
        {str(position): column.decimals for position, column in enumerate(columns) if column.decimals is not None},
        list(map(_total, listing.totals_row)),
        " · ".join(filter(None, [unnamed_totals, listing.left_out])),
    )
    parts, counting = _as_shown(sheet, rows, columns), _counting(progress, rows)
    return save_table(
        parts, path, dollars=_dollars(columns), bom=True, sheet=listing.name, view=view, progress=counting
    )


def export_data(listing: Listing, path: Path, progress: Progress) -> int:
    """The frame's own headers and signs, without totals, so that the file can be imported again."""
    sheet, rows = listing.sheet, listing.rows
    frame = sheet.frame[sheet.public_keys]
    dollars = [column.key for column in sheet.columns if column.kind == "dollars"]
    parts = map(frame.take, sheet.slices(rows))
    return save_table(parts, path, dollars=dollars, bom=True, sheet=listing.name, progress=_counting(progress, rows))
