"""What a mapping dialog shows: the top of a file, and what a mapping would make of it."""

import os
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.readers import archives, gzipped
from qse_shadow.readers.column_mapping import Mapping
from qse_shadow.readers.content import Content, content_of, is_workbook
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.file_types import unread_type
from qse_shadow.readers.mapping.reading import read_mapped
from qse_shadow.readers.parsing import clean
from qse_shadow.readers.source import Source
from qse_shadow.readers.tables.delimited import DelimitedGrid
from qse_shadow.readers.tables.grid import CellGrid, GridRow, MemoryGrid
from qse_shadow.readers.tables.json_rows import json_grid
from qse_shadow.readers.tables.workbook import sheets
from qse_shadow.records import KEYS, Note, Problem, Refusal, Values, refusal

TRIAL_COLUMNS = ("line", "time", *KEYS, "determinant", "value")


@dataclass(frozen=True)
class Preview:
    name: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first few dozen, each as wide as the header
    lines: tuple[int, ...]  # the header's line, and then each row's
    delimiter: str = ""


@dataclass(frozen=True, eq=False)
class Trial:
    values: pd.DataFrame  # with TRIAL_COLUMNS
    problems: tuple[str, ...]
    notes: tuple[str, ...]


def _grids(source: Source, budget: archives.Budget) -> Iterator[CellGrid]:
    source = gzipped.unpacked(source, budget)
    content = Content.BINARY if unread_type(source) else content_of(source)
    if content is Content.ZIP:
        with archives.open_zip(source) as archive:
            if is_workbook(archive, source.name):
                yield from sheets(source)
            else:
                for member in archives.members(archive, source, budget):
                    yield from _grids(member, budget)
    elif content is Content.COMPOUND:
        yield from sheets(source)
    elif content is Content.PARQUET:
        from qse_shadow.readers.tables.parquet import open_parquet

        with open_parquet(source, budget) as table:
            yield table
    elif content is Content.HTML:
        from qse_shadow.readers.tables.web_page import read_web_page

        yield from read_web_page(source).tables
    elif content is Content.JSON and (found := json_grid(source)):
        yield found
    elif content in (Content.TEXT, Content.JSON):
        yield DelimitedGrid(source)


def _top_of(grid: CellGrid) -> Preview | None:
    """The header is the first row that fills most of the table's width, and mostly with words."""
    rows = [row for row in grid.top() if any(map(clean, row.cells))]
    filled = [[cell for cell in map(clean, row.cells) if cell] for row in rows]
    usual = np.median([len(cells) for cells in filled[len(filled) // 2 :]]) if rows else 0
    for at, cells in enumerate(filled):
        if len(cells) >= max(2, usual) and 2 * sum(any(map(str.isalpha, cell)) for cell in cells) > len(cells):
            width = len(rows[at].cells)
            header, *body = (tuple(map(clean, [*row.cells, *[""] * width][:width])) for row in rows[at:])
            return Preview(grid.name, header, tuple(body), tuple(row.line for row in rows[at:]), grid.delimiter)
    return None


def preview(path: str | os.PathLike[str]) -> list[Preview]:
    """The tables in a file: one for text, and up to twenty for a workbook or a zip."""
    path = Path(path)
    found: list[Preview] = []
    try:
        source = Source.of_file(path.name, path, path.stat().st_size)
        with closing(_grids(source, archives.Budget(source.size))) as grids:  # type: ignore[type-var]
            for table in filter(None, map(_top_of, grids)):
                found.append(table)
                if len(found) == 20:
                    break
    except (OSError, *archives.DAMAGE) as error:
        raise Refusal(archives.as_problems(path.name, error)) from None
    if kind := unread_type(source):
        raise refusal(path.name, kind.cause, kind.cure)
    if not found:
        raise refusal(path.name, "It holds no table with a header.", "Save it as CSV, with the columns' names on top.")
    return found


def _as_frame(values: Values) -> pd.DataFrame:
    keys = {key: np.asarray(values.keys[key]) if key in values.keys else "" for key in KEYS}
    times = [clock.describe(start, values.grain) for start in values.start.tolist()]
    return pd.DataFrame({"line": values.line, "time": times, **keys, "determinant": values.code, "value": values.value})


def try_mapping(table: Preview, mapping: Mapping) -> Trial:
    """What the previewed rows would be imported as. Quick enough to call at every change."""
    if faults := mapping.problems():
        return Trial(pd.DataFrame(columns=TRIAL_COLUMNS), tuple(faults), ())
    grid = MemoryGrid(table.name, [table.header, *table.rows], table.lines)
    grid.delimiter = table.delimiter
    records = list(
        read_mapped(grid, GridRow(table.lines[0], table.header), mapping, ReadContext(mapping=mapping)).records
    )
    frames = [_as_frame(record) for record in records if isinstance(record, Values)]
    frame = pd.concat(frames).sort_values("line", kind="stable") if frames else pd.DataFrame(columns=TRIAL_COLUMNS)
    problems = tuple(str(record) for record in records if isinstance(record, Problem))
    return Trial(frame.reset_index(drop=True), problems, tuple(r.text for r in records if isinstance(r, Note)))
