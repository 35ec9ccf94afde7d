"""Excel workbooks with typed cells."""

import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from math import isfinite
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from qse_shadow.export.cells import Frames, as_text, distinct, is_dollar_column, pieces
from qse_shadow.export.views import View
from qse_shadow.records import Progress, ShadowError

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_CELL_CHARACTERS = 32_767
_NAME_CHARACTERS = 31
_SLICE_ROWS = 4096
_WIDTHS = (8, 60)

_STYLES: dict[str, dict[str, Any]] = {
    "header": {"bold": True, "bg_color": "#E8EDF4", "bottom": 1, "bottom_color": "#9AA7B8"},
    "note": {"italic": True, "font_color": "#5B6777"},
    "day": {"num_format": "yyyy-mm-dd", "align": "left"},
    "time": {"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"},
    # Keeps text that looks like a formula from turning into one when the cell is edited.
    "quoted": {"quote_prefix": True},
}


def write_workbook(
    sheets: Mapping[str, Frames], path: Path, dollars: Collection[str], progress: Progress, view: View | None = None
) -> int:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, path.open("xb") as stream:
        options = {"constant_memory": True, "tmpdir": folder, "remove_timezone": True, "use_zip64": True}
        book = xlsxwriter.Workbook(stream, options)
        writer = _Writer(book, dollars, view, progress)
        try:
            for name, frames in sheets.items():
                writer.add_table(name, frames)
            book.close()
        except FileCreateError as error:
            raise error.args[0] from error
        finally:
            for sheet in book.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()  # Windows cannot remove open files
    return writer.rows


class _Writer:
    def __init__(self, book: Any, dollars: Collection[str], view: View | None, progress: Progress) -> None:
        self.rows = 0
        self._book, self._dollars, self._view, self._progress = book, dollars, view, progress
        self._styles = {name: book.add_format(style) for name, style in _STYLES.items()}

    def add_table(self, name: str, frames: Frames) -> None:
        sheet, row = None, 0
        before, total = self.rows, len(frames) if isinstance(frames, pd.DataFrame) else 0
        for piece in pieces(frames, _SLICE_ROWS):
            self._progress(self.rows - before, total, f"Writing {name}")
            sheet = sheet or self._add_sheet(name, piece)
            columns = [self._cells(column) for _, column in piece.items()]
            for cells in zip(*columns, strict=True):
                if row == SHEET_ROWS:
                    sheet.autofilter(0, 0, row, len(cells) - 1)
                    sheet, row = self._add_sheet(name, piece), 0
                row += 1
                for position, cell in enumerate(cells):
                    if cell:
                        getattr(sheet, cell[0])(row, position, cell[1], cell[2])
            if columns:
                sheet.autofilter(0, 0, row, len(columns) - 1)
            self.rows += len(piece)
        if sheet is None:
            self._add_sheet(name, pd.DataFrame())
        elif self._view and self._view.totals:
            if row + 2 > SHEET_ROWS:
                sheet, row = self._add_sheet(name, piece), 0
            self._add_totals(sheet, row + 2, piece.columns, self._view)

    def _add_totals(self, sheet: Any, row: int, keys: Iterable[str], view: View) -> None:
        for position, (key, total) in enumerate(zip(keys, view.totals, strict=True)):
            style = self._style(key, is_total=True)
            if isinstance(total, float):
                sheet.write_number(row, position, total, style)
            else:
                sheet.write_string(row, position, total or "", style)
        sheet.write_string(row, len(view.totals) + 1, view.totals_note, self._styles["note"])

    def _style(self, key: Any, is_total: bool = False) -> Any:
        """For a column's fractional numbers, or for its total."""
        decimals = 2 if is_dollar_column(key, self._dollars) else self._view.decimals.get(key) if self._view else None
        if (name := f"{decimals} {is_total}") not in self._styles:
            figures = "General" if decimals is None else f"#,##0.{'0' * decimals}".rstrip(".")
            self._styles[name] = self._book.add_format({"num_format": figures, "bold": is_total, "top": int(is_total)})
        return self._styles[name]

    def _add_sheet(self, name: str, sample: pd.DataFrame) -> Any:
        sheet = self._book.add_worksheet(self._free_name(name))
        sheet.freeze_panes(1, 0)
        for position, (key, column) in enumerate(sample.items()):
            title = self._view.titles[position] if self._view else key
            money = is_dollar_column(key, self._dollars) and column.dtype.kind == "f"
            # Room for the filter button, and for later amounts that are larger: Excel shows those as ####.
            needed = max(
                len(str(title)) + 3,
                16 * money,
                *map(len, as_text(column, money)),
                _WIDTHS[0],
            )
            sheet.set_column(position, position, min(needed + 2, _WIDTHS[1]))
            sheet.write_string(0, position, str(title), self._styles["header"])
        if self._view:  # beyond an empty column, so that Excel does not take it for a part of the table
            sheet.write_string(0, len(sample.columns) + 1, self._view.note, self._styles["note"])
        return sheet

    def _free_name(self, wanted: str) -> str:
        taken = {sheet.name.casefold() for sheet in self._book.worksheets()} | {"history"}  # Excel reserves History
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:_NAME_CHARACTERS].strip(" '") or "Sheet"
        name, count = stem, 1
        while name.casefold() in taken:
            count += 1
            name = f"{stem[: _NAME_CHARACTERS - len(str(count)) - 3]} ({count})"
        return name

    def _cells(self, column: pd.Series) -> list[tuple[str, Any, Any] | None]:
        money = is_dollar_column(column.name, self._dollars)
        positions, values = distinct(column, money)
        style = self._style(column.name)
        cells = [*(self._cell(value, style) for value in values), None]
        return [cells[position] for position in positions.tolist()]

    def _cell(self, value: Any, fractional: Any) -> tuple[str, Any, Any] | None:
        """The worksheet's method that writes a value, the value and its style."""
        if isinstance(value, bool):
            return "write_string", "Y" if value else "N", None
        if isinstance(value, int | float) and isfinite(value):
            return "write_number", value, fractional if isinstance(value, float) else None
        if isinstance(value, date):
            return "write_datetime", value, self._styles["time" if isinstance(value, datetime) else "day"]
        text = str(value).encode("utf-8", "replace").decode("utf-8")
        if len(text) > _CELL_CHARACTERS:
            raise ShadowError(f"A text is longer than an Excel cell's {_CELL_CHARACTERS:,} characters. Save as CSV.")
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "  # XlsxWriter would pass such text through as markup
        return ("write_string", text, self._styles["quoted"] if text[0] in "=+-@" else None) if text else None
