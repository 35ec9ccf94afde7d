"""The reading of one table: its chunks in turn, and what has to be remembered between them."""

import re
from collections.abc import Iterator
from functools import cached_property

from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.parsing import clean
from qse_shadow.readers.parsing.text import quote
from qse_shadow.readers.tables.clutter import without_clutter
from qse_shadow.readers.tables.date_order import DateOrder
from qse_shadow.readers.tables.grid import Chunk, Column, Grid, Row
from qse_shadow.readers.tables.layout import Match
from qse_shadow.readers.tables.pool import Pool
from qse_shadow.readers.tables.rows import Rows
from qse_shadow.readers.tables.timing import ChangeDays
from qse_shadow.records import Note, Problem, Record, Refusal
from qse_shadow.records.problems import MOST_PROBLEMS
from qse_shadow.words import line_numbers, plural

_TOTALLED = ("hour", "interval", "resource", "point", "service", "charge", "determinant", "direction", "counterparty")


class Table:
    def __init__(self, grid: Grid, header: Row, match: Match, context: ReadContext) -> None:
        self.grid, self.header, self.match, self.context = grid, header, match, context
        self.name, self.layout, self.fields = grid.name, match.layout, match.fields
        self.decimal: dict[str, str] = {}  # each field's decimal mark, once it is known
        self.numeric: set[int] = set()  # columns known to be numbers with a decimal point
        self.notes: dict[str, None] = {}  # in order, each once
        self.has_whole_days = False
        self.pool = Pool(self.name)
        self.date_order = DateOrder()

    @cached_property
    def change_days(self) -> ChangeDays:
        return ChangeDays(self)

    def column_name(self, field: str) -> str:
        return " ".join(clean(self.header.cells[self.fields[field]]).split()) if field in self.fields else ""

    def expect_unit(self, field: str, unit: str) -> None:
        """A header's bracketed unit is passed over, but MW for MWh would make every value four times too large."""
        written = re.search(r"[(\[]\s*(MWH?)\s*[)\]]$", self.column_name(field).upper())
        if written and unit in ("MW", "MWh") and written[1] != unit.upper():
            cure = "Convert the values, or make a column mapping that does."
            raise Refusal(
                [Problem(self.name, self.header.line, f"This has to be in {unit}.", cure, self.column_name(field))]
            )

    def records(self) -> Iterator[Record]:
        if faults := self._header_problems():
            yield from faults
            return
        remarks: list[int] = []
        problems = count = 0
        for chunk in self._chunks():
            if len(chunk.line):
                yield from self.layout.read(Rows(self, chunk))
                yield from self.pool.overflow()
            yield from sorted(dict.fromkeys(chunk.problems), key=lambda problem: problem.line or 0)
            remarks += chunk.remarks
            problems, count = problems + len(chunk.problems), count + len(chunk.line)
            if problems > MOST_PROBLEMS:
                return
        yield from self.pool.drain()
        yield from (Note(text, self.name) for text in self._remarks(sorted(remarks), count or problems))

    def _chunks(self) -> Iterator[Chunk]:
        times = [self.fields[name] for name in ("day", "stamp", "when", "begins") if name in self.fields]
        labels = [self.fields[name] for name in _TOTALLED if name in self.fields]
        for chunk in self.grid.chunks(self.header, set(self.fields.values()), self.numeric):
            chunk = without_clutter(chunk, self.header, times, labels)
            # ERCOT puts the month first, but a file with semicolons has been through a spreadsheet abroad.
            if not self.layout.public or self.grid.delimiter == ";":
                for cells in map(chunk.columns.__getitem__, times):
                    self.date_order.see(cells.labels if isinstance(cells, Column) else ())
            yield chunk

    def _header_problems(self) -> list[Problem]:
        cells, line = self.header.cells, self.header.line
        twice = ("An earlier column holds the same thing.", "Remove or rename one of the two.")
        problems = [Problem(self.name, line, *twice, clean(cells[at])) for at in self.match.twice]
        for at, meant in self.match.mistyped.items():
            cure = f"Did you mean {meant}? Rename the column, or remove it."
            problems.append(Problem(self.name, line, "The header is not known.", cure, clean(cells[at])))
        return problems

    def _remarks(self, left_out: list[int], rows: int) -> Iterator[str]:
        if unknown := [quote(self.header.cells[at]) for at in self.match.unknown]:
            yield f"Unknown {plural(len(unknown), 'column')}, not read: {', '.join(unknown)}."
        if left_out:
            yield f"Left out as a title, total or remark: {line_numbers(left_out)}."
        if not rows:
            yield "It has a header but no rows."
        yield from self.date_order.notes()
        yield from self.notes
