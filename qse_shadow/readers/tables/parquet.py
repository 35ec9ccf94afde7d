"""Parquet, a bounded number of rows at a time. A row's line is its number."""

import glob
import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from qse_shadow.readers.archives import AGAIN, Budget
from qse_shadow.readers.parsing.numbers import LARGEST
from qse_shadow.readers.source import Source
from qse_shadow.readers.tables.grid import CHUNK_ROWS, TOP_ROWS, Chunk, ChunkColumn, GridRow, TextColumn
from qse_shadow.records import SILENT, Progress, refusal

_OFFLINE: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "temp_directory": "",
}
_TABLE = "read_parquet(?, hive_partitioning = false)"
_VECTORS = CHUNK_ROWS // 2048  # DuckDB hands out rows in vectors of that many


class ParquetGrid:
    """Typed cells become text that can be read in one way only. A time with a zone is Central, with its offset."""

    delimiter = ""

    def __init__(self, name: str, path: Path, budget: Budget, progress: Progress) -> None:
        self.name, self._file, self._progress = name, [glob.escape(str(path.absolute()))], progress
        with self._connected() as connection:
            described = connection.execute(f"DESCRIBE FROM {_TABLE}", self._file).fetchall()
            sizes = "SELECT sum(greatest(total_uncompressed_size, num_values)) FROM parquet_metadata(?)"
            budget.spend(name, connection.execute(sizes, self._file).fetchall()[0][0] or 0)
            self._count = connection.execute(f"SELECT count(*) FROM {_TABLE}", self._file).fetchall()[0][0]
        if described[-1][:2] == ("__index_level_0__", "BIGINT") and len(described) > 1:  # pandas' numbers for the rows
            described.pop()
        self._header = [column for column, *_ in described]
        self._is_double = [kind == "DOUBLE" for _, kind, *_ in described]

    @contextmanager
    def _connected(self) -> Iterator[duckdb.DuckDBPyConnection]:
        try:
            with closing(duckdb.connect(config=_OFFLINE)) as connection:
                connection.execute("SET enable_progress_bar = false; SET TimeZone = 'America/Chicago'")
                yield connection
        except (duckdb.Error, UnicodeError) as error:
            detail = str(error).replace(self._file[0], self.name).partition("\n")[0]
            raise refusal(self.name, f"The Parquet file is damaged or incomplete ({detail}).", AGAIN) from None

    def _selected(self, at: int) -> str:
        # pandas may save a missing number as NaN.
        cell = f"#{at + 1}"
        return cell if self._is_double[at] else f"coalesce(nullif({cell}::VARCHAR, 'nan'), '')"

    def _frames(self, wanted: list[int], limit: str = "") -> Iterator[pd.DataFrame]:
        columns = ", ".join(f"{self._selected(at)} AS c{at}" for at in wanted)
        with self._connected() as connection:
            connection.execute(f"SELECT {columns} FROM {_TABLE} {limit}", self._file)
            while len(frame := connection.fetch_df_chunk(_VECTORS)):
                yield frame

    def _column(self, frame: pd.DataFrame, at: int) -> TextColumn:
        if self._is_double[at]:
            return TextColumn.of_floats(frame[f"c{at}"].to_numpy(np.float64))
        codes, labels = pd.factorize(frame[f"c{at}"])
        return TextColumn(codes, labels.tolist())

    def _cells(self, frame: pd.DataFrame, at: int, is_numeric: bool) -> ChunkColumn:
        if is_numeric and self._is_double[at]:
            numbers = frame[f"c{at}"].to_numpy(np.float64)
            if not (np.abs(numbers) >= LARGEST).any():
                return numbers + 0.0  # no negative zero
        return self._column(frame, at)

    def top(self) -> Iterator[GridRow]:
        yield GridRow(0, self._header)
        every = list(range(len(self._header)))
        for frame in list(self._frames(every, f"LIMIT {TOP_ROWS - 1}")):
            columns = [self._column(frame, at) for at in every]
            yield from (GridRow(row + 1, [column.text(row) for column in columns]) for row in range(len(frame)))

    def chunks(self, header: GridRow, wanted: Collection[int], numeric: Collection[int] = ()) -> Iterator[Chunk]:
        done = header.line
        for frame in self._frames(sorted(wanted), f"OFFSET {header.line}"):
            columns = {at: self._cells(frame, at, at in numeric) for at in wanted}
            yield Chunk(np.arange(done + 1, done + 1 + len(frame)), columns)
            done += len(frame)
            self._progress(done, self._count, self.name)


@contextmanager
def open_parquet(source: Source, budget: Budget, progress: Progress = SILENT) -> Iterator[ParquetGrid]:
    with ExitStack() as stack:
        path = source.path
        if path is None:  # DuckDB reads only from a file
            path = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)), "table.parquet")
            with source.open() as packed, path.open("wb") as copy:
                shutil.copyfileobj(packed, copy)
        yield ParquetGrid(source.name, path, budget, progress)
