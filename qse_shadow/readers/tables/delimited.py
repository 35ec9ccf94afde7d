"""CSV and its kin, a bounded block of text at a time."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import IO

import numpy as np

from qse_shadow.readers import limits
from qse_shadow.readers.decoding import decode, open_text
from qse_shadow.readers.parsing import clean
from qse_shadow.readers.source import Source
from qse_shadow.readers.tables.bulk import read_regular_block
from qse_shadow.readers.tables.clutter import is_clutter
from qse_shadow.readers.tables.grid import TOP_ROWS, Chunk, ChunkColumn, GridRow, TextColumn
from qse_shadow.records import SILENT, Problem, Progress, refusal
from qse_shadow.records.problems import MOST_PROBLEMS
from qse_shadow.words import counted

FIRST_BLOCK = 1 << 20  # it is read as text, to learn which columns are numbers and what their decimal mark is
BLOCK = 8 << 20

_DECLARED = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"\n]*"')
_QUOTE_CURE = "Close or remove the quotation mark; if the file was cut short, download or save it again."


def find_delimiter(head: str) -> str:
    """The sign that splits most lines into the same, large number of cells."""
    lines = _QUOTED.sub("", head[:12000]).splitlines()[:TOP_ROWS]
    if lines and (declared := _DECLARED.match(head[:20].splitlines()[0])) and declared[1] in "\t;|,":
        return declared[1]

    def weight(sign: str) -> int:
        alike = Counter(line.count(sign) for line in lines)
        return max(count * times**2 for count, times in alike.items())

    present = [sign for sign in "\t;|," if sign in head[:12000]] if lines else []
    return max(present, key=weight) if len(present) > 1 else "".join(present) or ","


class DelimitedGrid:
    def __init__(self, source: Source, progress: Progress = SILENT) -> None:
        self.name, self._source, self._progress = source.name, source, progress
        self._head = decode(source.head)
        self.delimiter = find_delimiter(self._head)

    def _reader(self, lines: Iterable[str]) -> "csv._reader":  # type: ignore[name-defined]
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)

    def top(self) -> Iterator[GridRow]:
        """A row's line is its last here, so that a header with wrapped cells is passed over whole."""
        reader = self._reader(io.StringIO(self._head, newline=""))
        for cells in islice(reader, TOP_ROWS):
            yield GridRow(reader.line_num, cells)

    def chunks(self, header: GridRow, wanted: Collection[int], numeric: Collection[int] = ()) -> Iterator[Chunk]:
        with open_text(self._source) as stream:
            for _ in range(header.line):
                stream.readline(limits.ROW_BYTES)
            line, done, size = header.line + 1, 0, FIRST_BLOCK
            while block := self._next_block(stream, size, line):
                chunk = None
                if clean(header.cells[-1]):
                    chunk = read_regular_block(block, self.delimiter, len(header.cells), wanted, numeric, line)
                if chunk is None:
                    rows, lines, line = self._split(block, stream, line)
                    chunk = self._as_chunk(rows, lines, header, wanted)
                else:
                    line += len(chunk.line)
                yield chunk
                done, size = done + len(block), BLOCK
                self._progress(min(done, self._source.size), self._source.size, self.name)

    def _next_block(self, stream: IO[str], size: int, line: int) -> str:
        block = stream.read(min(size, self._source.size + 1))
        rest = stream.readline(limits.ROW_BYTES)
        if len(rest) == limits.ROW_BYTES:
            cause = f"A row is longer than the limit of {limits.describe(limits.ROW_BYTES)}."
            raise refusal(self.name, cause, "Download or save the file again.", line + block.count("\n"))
        return block + rest

    def _split(self, block: str, stream: IO[str], first: int) -> tuple[list[list[str]], list[int], int]:
        """The block's rows, the line each starts on, and the line after them. A quoted cell may run past the block."""
        texts = io.StringIO(block, newline="").readlines()
        rows: list[list[str]] = []
        starts = [first]
        ended: list[bool] = []

        def overflow() -> Iterator[str]:
            yield from iter(lambda: stream.readline(limits.ROW_BYTES), "")
            ended.append(True)

        reader = self._reader(chain(texts, overflow()))
        try:
            if '"' not in block:
                return list(islice(reader, len(texts))), list(range(first, first + len(texts))), first + len(texts)
            while reader.line_num < len(texts) and not ended:
                rows.append(next(reader))
                starts.append(first + reader.line_num)
        except csv.Error:
            line = starts[-1] if '"' in block else first + reader.line_num - 1
            raise refusal(self.name, "A cell never ends.", _QUOTE_CURE, line) from None
        if ended:
            raise refusal(self.name, "A quotation mark is never closed.", _QUOTE_CURE, starts[-2])
        for at in np.flatnonzero(np.diff(starts) > 1).tolist():
            if any("\n" in cell and cell.count(self.delimiter) >= max(2, len(rows[at]) - 1) for cell in rows[at]):
                raise refusal(self.name, "A quotation mark swallows the rows after it.", _QUOTE_CURE, starts[at])
        return rows, starts[:-1], starts[-1]

    def _as_chunk(self, rows: list[list[str]], lines: list[int], header: GridRow, wanted: Collection[int]) -> Chunk:
        problems: list[Problem] = []
        remarks: list[int] = []
        width = max(at for at, name in enumerate(header.cells, 1) if clean(name))
        sizes = set(map(len, rows))
        if sizes != {width}:
            # A spare delimiter on every row is a habit of the writer. On a few rows it is a cell split in two.
            usual = Counter(map(len, filter(any, rows))).most_common(1)
            fitting = {width, len(header.cells), max(width, usual[0][0] if usual else 0)}
            kept = []
            for at, cells in enumerate(rows):
                if len(cells) in fitting and not "".join(cells[width:]).strip():
                    kept.append(at)
                elif is_clutter(cells):
                    remarks += [lines[at]] if any(map(clean, cells)) else []
                elif len(problems) <= MOST_PROBLEMS:
                    problems.append(self._ragged(cells, lines[at], header.cells[:width]))
            rows, lines = [rows[at] for at in kept], [lines[at] for at in kept]
        across = list(zip(*rows, strict=False)) or [()] * width
        columns: dict[int, ChunkColumn] = {at: TextColumn.of(across[at]) for at in wanted}
        return Chunk(np.array(lines, dtype=np.int64), columns, problems, remarks)

    def _ragged(self, cells: Sequence[str], line: int, names: Sequence[str]) -> Problem:
        cause = f"The row has {counted(len(cells), 'cell')}, but the header names {len(names)} columns."
        if len(cells) < len(names):
            cure = "Complete the row, with empty cells too; if the file was cut short, download or save it again."
            return Problem(self.name, line, cause, cure, clean(names[len(cells)]))
        cure = f"Put quotation marks around any value that holds {self.delimiter!r}, and give every column a header."
        return Problem(self.name, line, cause, cure)
