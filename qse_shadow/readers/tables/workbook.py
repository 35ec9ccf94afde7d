"""Workbooks, a sheet at a time."""

import io
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from qse_shadow.readers import limits
from qse_shadow.readers.source import Source
from qse_shadow.readers.tables.grid import MemoryGrid, typed_text
from qse_shadow.readers.tables.sheet_survey import Survey, survey_workbook
from qse_shadow.records import refusal

_HALF_A_SECOND = timedelta(seconds=0.5)


def _cell_text(cell: object) -> str:
    """Times are fractions of a day in a workbook, so they are rounded to the second."""
    if isinstance(cell, datetime):
        return (min(cell, datetime(9999, 1, 1)) + _HALF_A_SECOND).isoformat(" ", "seconds")
    if isinstance(cell, time):
        cell = datetime.combine(datetime.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return typed_text(cell)


def _sheet_rows(book: Any, name: str, survey: Survey) -> list[list[Any]]:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    # The library gives an error as an empty cell, which would pass for 'no value'.
    for (row, column), error in survey.get(name, {}).items():
        if rows and column >= len(rows[0]):
            rows = [cells + [""] * (column + 1 - len(cells)) for cells in rows]
        if rows:
            rows.extend([""] * len(rows[0]) for _ in range(row + 1 - len(rows)))
            rows[row][column] = error
    return rows


def sheets(source: Source) -> Iterator[MemoryGrid]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    limits.check_size(source, limits.IN_MEMORY_BYTES, "a workbook", "Save its sheets as CSV.")
    data = source.read()
    survey = survey_workbook(source.name, data)

    def attempt(step: Any, *arguments: Any) -> Any:
        try:
            return step(*arguments)
        except PasswordError:
            raise refusal(source.name, "The workbook has a password.", "Save a copy without one.") from None
        except BaseException as error:  # a panic in the library's Rust is not an Exception
            if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
                raise
            cause = f"The workbook is damaged ({error})."
            raise refusal(source.name, cause, "Download or save it again.") from None

    book = attempt(CalamineWorkbook.from_filelike, io.BytesIO(data))
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            rows = attempt(_sheet_rows, book, sheet.name, survey)
            yield MemoryGrid(f"{source.name} [{sheet.name}]", rows, as_text=_cell_text)
