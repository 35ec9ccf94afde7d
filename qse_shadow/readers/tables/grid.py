"""Cells before they mean anything. Text is kept once for each distinct value, so it is also parsed once."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from qse_shadow.market.clock import Bools, Floats, Ints
from qse_shadow.records import Problem

TOP_ROWS = 60  # a header is looked for among these
CHUNK_ROWS = 100_000


@dataclass(frozen=True, eq=False)
class TextColumn:
    codes: NDArray[Any]  # for each row, its position in `labels`
    labels: Sequence[str]

    @classmethod
    def of(cls, cells: Sequence[str]) -> "TextColumn":
        if cells and cells[0] == cells[-1] and cells.count(cells[0]) == len(cells):
            return cls.filled(cells[0], len(cells))
        labels = list(dict.fromkeys(cells))
        if len(labels) == len(cells):
            return cls(np.arange(len(cells)), labels)
        position = dict(zip(labels, range(len(labels)), strict=True))
        return cls(np.fromiter(map(position.__getitem__, cells), np.intp, len(cells)), labels)

    @classmethod
    def filled(cls, text: str, length: int) -> "TextColumn":
        return cls(np.zeros(length, np.int8), [text])

    @classmethod
    def of_floats(cls, numbers: Floats) -> "TextColumn":
        distinct, codes = np.unique(numbers, return_inverse=True)
        return cls(codes, ["" if number != number else typed_number(number) for number in distinct.tolist()])

    def __getitem__(self, rows: Ints | Bools) -> "TextColumn":
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.labels)) > 0
        return TextColumn((np.cumsum(used) - 1)[codes], [self.labels[code] for code in np.flatnonzero(used).tolist()])

    def text(self, row: int) -> str:
        return self.labels[self.codes[row]]

    def where(self, test: Callable[[str], object]) -> Bools:
        return np.fromiter(map(bool, map(test, self.labels)), bool, len(self.labels))[self.codes]


ChunkColumn = TextColumn | Floats  # floats where a parser has read plain numbers already; NaN for an empty cell


@dataclass(frozen=True, eq=False)
class Chunk:
    line: Ints
    columns: dict[int, ChunkColumn]  # by position in the row
    problems: list[Problem] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)  # the lines of titles, totals and footers that were left out

    def take(self, rows: Bools) -> "Chunk":
        columns = {position: cells[rows] for position, cells in self.columns.items()}
        return Chunk(self.line[rows], columns, self.problems, self.remarks)


class GridRow(NamedTuple):
    line: int
    cells: Sequence[str]


class CellGrid(Protocol):
    name: str
    delimiter: str  # empty unless it is delimited text

    def top(self) -> Iterator[GridRow]:
        """The first TOP_ROWS rows."""

    def chunks(self, header: GridRow, wanted: Collection[int], numeric: Collection[int] = ()) -> Iterator[Chunk]:
        """The rows under the header. `numeric` columns may come as floats; the caller may add to them as it goes."""


def typed_number(number: float) -> str:
    """A number from a typed cell as text that can only be read with a decimal point."""
    text = repr(number).removesuffix(".0")
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text


def typed_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if cell is None:
        return ""
    return typed_number(cell) if isinstance(cell, float) else str(cell)


class MemoryGrid:
    """Rows that are in memory already, such as a sheet's. None is shorter than the header."""

    delimiter = ""

    def __init__(
        self,
        name: str,
        rows: Sequence[Sequence[Any]],
        lines: Sequence[int] | None = None,
        as_text: Callable[[Any], str] = typed_text,
    ) -> None:
        self.name, self._rows, self._as_text = name, rows, as_text
        self._lines = np.arange(1, len(rows) + 1) if lines is None else np.asarray(lines, dtype=np.int64)

    def top(self) -> Iterator[GridRow]:
        for line, cells in zip(self._lines[:TOP_ROWS].tolist(), self._rows, strict=False):
            yield GridRow(line, [self._as_text(cell) for cell in cells])

    def chunks(self, header: GridRow, wanted: Collection[int], numeric: Collection[int] = ()) -> Iterator[Chunk]:
        below = int(np.argmax(self._lines == header.line)) + 1
        for first in range(below, len(self._rows), CHUNK_ROWS):
            rows = self._rows[first : first + CHUNK_ROWS]
            columns: dict[int, ChunkColumn] = {
                at: TextColumn.of([self._as_text(row[at]) for row in rows]) for at in wanted
            }
            yield Chunk(self._lines[first : first + CHUNK_ROWS], columns)
