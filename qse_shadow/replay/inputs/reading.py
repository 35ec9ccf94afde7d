"""An input table from a CSV file, a workbook or a DataFrame."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, QUARTER, Grain, Ints
from qse_shadow.market.services import squeeze
from qse_shadow.readers.archives import as_problems
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.tables.grid import CellGrid, GridRow, MemoryGrid
from qse_shadow.readers.tables.layout import Layout, Match, match, names
from qse_shadow.readers.tables.rows import TableRows, read_table
from qse_shadow.readers.tables.table import SourceTable
from qse_shadow.records import Note, Problem, Refusal, refusal
from qse_shadow.records.problems import MOST_PROBLEMS
from qse_shadow.replay.inputs.layouts import Input
from qse_shadow.replay.inputs.sources import grids_of
from qse_shadow.words import line_numbers

InputSource = str | PathLike[str] | pd.DataFrame

# Columns of Replay's own results, so that one procedure's output is another's input.
_RESULTS = "OUTCOME|REASON|NOTES?|COMMENTS?"
_AWARD_RESULTS = "MCPC|OFFEREDMW|AVAILABLEMW|LINK|(CAPACITY|HOURLY|PAID)?PRICE|PAIDAT|HOURS"


@dataclass(frozen=True)
class InputRows:
    """The rows of one input table, each for one hour or interval."""

    file: str
    rows: Sequence[Any]
    notes: tuple[str, ...] = ()


def read_input(table: Input, origin: InputSource) -> InputRows:
    """Raises Refusal with every problem in it."""
    rows: list[Any] = []
    try:
        grids = [_frame_grid(table.name, origin)] if isinstance(origin, pd.DataFrame) else grids_of(Path(origin))
        grid, header, found = _find_table(table, _layout(table, lambda chunk: rows.extend(_typed(table, chunk))), grids)
        records = list(read_table(SourceTable(grid, header, found, ReadContext())))
    except OSError as error:
        raise Refusal(as_problems(str(origin), error)) from None
    problems = [record for record in records if isinstance(record, Problem)]
    notes = [str(record) for record in records if isinstance(record, Note)]
    rows = _without_repeats(table, grid.name, rows, problems, notes)
    if problems:
        raise Refusal(sorted(dict.fromkeys(problems), key=lambda problem: problem.line or 0))
    return InputRows(grid.name, rows, tuple(notes))


def _frame_grid(name: str, frame: pd.DataFrame) -> CellGrid:
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return MemoryGrid(name, [list(map(str, frame.columns)), *cells])


def _layout(table: Input, read: Any) -> Layout:
    columns = {name: f"{name}|{field.spellings}".strip("|") for name, field in table.fields.items()}
    needs = [name for name in columns if table.requires(name)]
    if table.grain is not None:
        columns |= names("day", "hour", "repeated", *["interval"] * (table.grain is Grain.QUARTER))
        needs = ["day", *["hour"] * (not table.hourless), *needs]
    unused = f"{_RESULTS}|{_AWARD_RESULTS}" if "awarded_mw" in columns else _RESULTS
    return Layout(table.name, columns, " ".join(needs), read, unused)


def _find_table(table: Input, layout: Layout, grids: Sequence[CellGrid]) -> tuple[CellGrid, GridRow, Match]:
    """The header that lacks fewest columns. In a workbook, the sheet with the table's name comes first."""
    named = [grid for grid in grids if len(grids) > 1 and squeeze(grid.name).endswith(table.name.upper())]
    best = []
    for grid in named or grids:
        headers = [(grid, row, found) for row in grid.top() if (found := match(layout, row.cells)) and found.fields]
        best += sorted(headers, key=lambda header: len(header[2].missing))[:1]
    best.sort(key=lambda header: (len(header[2].missing), len(header[2].unknown)))
    wanted = f"The {table.name} table has the columns {', '.join(table.headers)}."
    if not best:
        raise refusal(grids[0].name, "No header row was found.", wanted)
    grid, header, found = best[0]
    if found.missing:
        lacking = " and ".join(map(layout.header_of, found.missing))
        raise refusal(grid.name, f"There is no column for {lacking}.", wanted, header.line)
    if len(best) > 1 and not best[1][2].missing and len(best[1][2].unknown) == len(found.unknown):
        cause = f"It is ambiguous whether this or {best[1][0].name} holds the {table.name}."
        raise refusal(grid.name, cause, f"Name the sheet '{table.name}'.")
    return best[0]


def _typed(table: Input, chunk: TableRows) -> list[Any]:
    defaults = table.row._field_defaults
    columns = [f.read(chunk, name, table.requires(name), defaults.get(name, "")) for name, f in table.fields.items()]
    columns.append(chunk.line.tolist())
    if table.grain is None:
        chosen = np.flatnonzero(chunk.sound)
    else:
        chosen, starts = _each_period(chunk, table.grain)
    if not np.array_equal(chosen, np.arange(len(chunk))):
        columns = [np.fromiter(column, object, len(column))[chosen].tolist() for column in columns]
    if table.grain is not None:
        columns.insert(0, starts.tolist())
    return list(map(table.row._make, zip(*columns, strict=True)))


def _each_period(chunk: TableRows, grain: Grain) -> tuple[Ints, Ints]:
    """Each sound row once for every hour or interval that it holds for, and the start of that period."""
    start, given = chunk.times
    step = QUARTER if grain is Grain.QUARTER else HOUR
    whole_day = clock.hours_in_day(clock.day_of(start)) * HOUR
    counts = np.select([given == Grain.DAY, given == Grain.HOUR], [whole_day, HOUR], QUARTER) // step * chunk.sound
    chosen = np.repeat(np.arange(len(chunk)), counts)
    return chosen, start[chosen] + (np.arange(len(chosen)) - np.repeat(np.cumsum(counts) - counts, counts)) * step


def _without_repeats(table: Input, file: str, rows: list[Any], problems: list[Problem], notes: list[str]) -> list[Any]:
    fields = table.identity.split()
    identities = list(map(attrgetter(*["start"] * (table.grain is not None), *fields), rows))
    if len(set(identities)) == len(rows):
        return rows
    first: dict[Any, Any] = {}
    kept, repeats = [], set()
    for identity, row in zip(identities, rows, strict=True):
        earlier = first.setdefault(identity, row)
        if earlier is row or (table.unnamed and not row.bid):
            kept.append(row)
        elif earlier[:-1] == row[:-1]:
            repeats.add(row.line)
        elif len(problems) <= MOST_PROBLEMS * 100:
            cause = f"Line {earlier.line} has the same time and {', '.join(fields)}, but other values."
            cure = "Remove one, or give each bid its own name." if "bid" in fields else "Remove one of the two."
            problems.append(Problem(file, row.line, cause, cure))
    if repeats:
        notes.append(f"{file}: Exact repeats were counted once: {line_numbers(repeats)}.")
    return kept
