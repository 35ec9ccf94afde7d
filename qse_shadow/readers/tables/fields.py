"""A chunk of a table: its fields by name, parsed, with every fault recorded against its line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Bools, Floats
from qse_shadow.market.money import tidy_sum
from qse_shadow.market.services import SERVICES, Service
from qse_shadow.readers.parsing import CellError, clean, parse_number, quote
from qse_shadow.readers.tables.grid import Chunk, TextColumn
from qse_shadow.readers.tables.keys import categorical, parse_name, tidy_names
from qse_shadow.readers.tables.layout import NAMES, TIME
from qse_shadow.readers.tables.numeric import decimal_mark, plain_numbers
from qse_shadow.readers.tables.table import SourceTable
from qse_shadow.records import Problem
from qse_shadow.records.problems import MOST_PROBLEMS

T = TypeVar("T")


class ChunkFields:
    def __init__(self, table: SourceTable, chunk: Chunk) -> None:
        self.table, self.context, self.line = table, table.context, chunk.line
        self.sound = np.ones(len(chunk.line), bool)  # no problem so far
        self._chunk = chunk
        self._keys: dict[str, pd.Categorical] = {}

    def __len__(self) -> int:
        return len(self.line)

    def has(self, *fields: str) -> bool:
        """Whether the table has any of these."""
        return any(field in self.table.fields for field in fields)

    def note(self, text: str) -> None:
        self.table.notes[text] = None

    def refuse(self, where: Bools, field: str, cause: str | Callable[[int], str], cure: str) -> None:
        for row in np.flatnonzero(where)[: MOST_PROBLEMS + 1].tolist():
            self._add_problem(row, field, cause if isinstance(cause, str) else cause(row), cure)
        self.sound &= ~where

    def _add_problem(self, row: int, field: str, cause: str, cure: str) -> None:
        problem = Problem(self.table.name, int(self.line[row]), cause, cure, self.table.column_name(field))
        self._chunk.problems.append(problem)

    def require(self, empty: Bools, field: str) -> None:
        if self.has(field):
            self.refuse(empty, field, "The cell is empty.", "Fill it in, or remove the row.")
        else:
            header = self.table.layout.header_of(field)
            self.refuse(empty, field, f"The row needs a value under {header}.", "Add that column.")

    def require_any(self, columns: dict[str, Floats]) -> None:
        empty = np.logical_and.reduce([np.isnan(numbers) for numbers in columns.values()])
        self.require(empty & self.sound, next(filter(self.has, columns)))

    def column(self, field: str) -> TextColumn:
        """The cells as they are; empty ones if the table lacks the field."""
        if not self.has(field):
            return TextColumn.filled("", len(self))
        cells = self._chunk.columns[self.table.fields[field]]
        return cells if isinstance(cells, TextColumn) else TextColumn.of_floats(cells)

    def replace_column(self, field: str, column: TextColumn) -> None:
        self._chunk.columns[self.table.fields[field]] = column

    def filled(self, field: str) -> Bools:
        return self.column(field).where(clean) if self.has(field) else np.zeros(len(self), bool)

    def parse(
        self, field: str, parser: Callable[[str], T], required: bool = False, where: Bools | None = None
    ) -> tuple[list[T | None], Any]:
        """The meaning of each distinct text, None for an empty or faulty one, and each row's position among them."""
        column = self.column(field)
        meanings: list[T | None] = [None] * len(column.labels)
        errors: dict[int, CellError] = {}
        for code in (
            range(len(meanings)) if where is None else np.flatnonzero(np.bincount(column.codes[where])).tolist()
        ):
            try:
                meanings[code] = parser(column.labels[code]) if clean(column.labels[code]) else None
            except CellError as error:
                errors[code] = error
            if len(errors) > MOST_PROBLEMS:  # the file is refused, and no more of it is reported
                self.sound[:] = False
                break
        if errors:
            faulty = np.isin(column.codes, list(errors)) & (True if where is None else where)
            for row in np.flatnonzero(faulty)[: MOST_PROBLEMS + 1].tolist():
                fault = errors[column.codes[row]]
                self._add_problem(row, field, fault.cause, fault.cure)
            self.sound &= ~faulty
        if required and None in meanings:
            self.require(~self.filled(field) & (True if where is None else where), field)
        return meanings, column.codes

    def array(
        self, field: str, parser: Callable[[str], Any], empty: Any, required: bool = False, where: Bools | None = None
    ) -> Any:
        """Each row's meaning, of the type of `empty`."""
        if not (required or self.has(field)):
            return np.full(len(self), empty)
        meanings, codes = self.parse(field, parser, required, where)
        return np.array([empty if meaning is None else meaning for meaning in meanings], type(empty))[codes]

    def groups(
        self, field: str, parser: Callable[[str], T], default: T | None = None, where: Bools | None = None
    ) -> Iterator[tuple[T, Bools]]:
        """Each meaning with its rows. Without a default for empty cells, the field is required."""
        meanings, codes = self.parse(field, parser, default is None, where)
        meanings = [default if meaning is None else meaning for meaning in meanings]
        numbers = {meaning: number for number, meaning in enumerate(dict.fromkeys(meanings))}
        row_numbers = np.array([numbers[meaning] for meaning in meanings], np.int32)[codes]
        for meaning, number in numbers.items():
            rows = (row_numbers == number) & (True if where is None else where)
            if meaning is not None and rows.any():
                yield meaning, rows

    def numbers(self, field: str, required: bool = False, where: Bools | None = None) -> Floats:
        """NaN for an empty cell."""
        cells = self._chunk.columns[self.table.fields[field]] if self.has(field) else np.full(len(self), np.nan)
        if isinstance(cells, TextColumn):
            mark = self._decimal_mark(field, cells)
            plain = plain_numbers(cells.labels) if mark == "." else None
            if plain is None:
                return self.array(field, lambda text: parse_number(text, mark), np.nan, required, where)
            cells = plain[cells.codes]
        if required:
            self.require(np.isnan(cells) & (True if where is None else where), field)
        return cells

    def _decimal_mark(self, field: str, column: TextColumn) -> str:
        """What the column shows, or else the other columns, or else what goes with the delimiter."""
        table = self.table
        if field not in table.decimal:
            others = (self.column(name) for name in table.fields if name not in TIME and name not in NAMES)
            mark = decimal_mark(column.labels) or next(iter(table.decimal.values()), "")
            mark = mark or decimal_mark(text for other in others for text in other.labels)
            if not mark and table.grid.delimiter != ",":
                doubtful = table.grid.delimiter == ";" or any("," in text for text in column.labels)
                return "" if doubtful else "."
            table.decimal[field] = mark or "."
            if mark != ",":
                table.numeric.add(table.fields[field])
            elif table.grid.delimiter != ";":
                self.note(f"The numbers under {table.column_name(field)} were read with a decimal comma.")
        return table.decimal[field]

    def by_service(self, field: str) -> Iterator[tuple[Service, Floats]]:
        """For a field with a column per service: the sum over its sub-types, or NaN where all are empty."""
        for service in SERVICES:
            own = [name for name in self.table.fields if name.split(":")[:2] == [field, service.code]]
            if own:
                yield service, add_columns([self.numbers(name) for name in own])

    def key(self, field: str) -> pd.Categorical:
        if field not in self._keys:
            column = self.column(field)
            names = tidy_names(tuple(column.labels)) or [name or "" for name in self.parse(field, parse_name)[0]]
            self._keys[field] = categorical(TextColumn(column.codes, names))
            if self.table.grid.delimiter and not "".join(names).isascii():
                foreign = next(name for name in names if not name.isascii())
                self.note(f"ERCOT has no name like {quote(foreign)}. If it looks garbled, save the file as UTF-8.")
        return self._keys[field]

    def set_key(self, field: str, column: TextColumn | str) -> None:
        """Names that do not come straight from a column of the table."""
        self._keys[field] = categorical(TextColumn.filled(column, len(self)) if isinstance(column, str) else column)

    @contextmanager
    def keyed(self, constants: dict[str, str]) -> Iterator[None]:
        """For a while, these keys are the same on every row."""
        before = dict(self._keys)
        for field, name in constants.items():
            self.set_key(field, name)
        yield
        self._keys = before

    def part(self, field: str) -> pd.Categorical:
        """Free text that only tells rows apart, such as a counterparty."""
        column = self.column(field)
        return categorical(TextColumn(column.codes, [" ".join(clean(text).split()) for text in column.labels]))


def add_columns(parts: list[Floats]) -> Floats:
    if len(parts) == 1:
        return parts[0]
    total = tidy_sum(np.nansum(parts, axis=0), np.nansum(np.abs(parts), axis=0))
    filled = np.sum(~np.isnan(parts), axis=0)
    # A lone value keeps every digit it came with.
    alone = np.sum(np.nan_to_num(parts) != 0, axis=0) <= 1
    return np.where(filled == 0, np.nan, np.where(alone, np.nansum(parts, axis=0), total))
