"""A document's values, sorted into days as they arrive. What does not fit in memory waits in a temporary file."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qse_shadow.market.clock import Grain, Ints, day_of, day_start
from qse_shadow.market.runs import Run
from qse_shadow.records import Rank, Side, Values

ROW = np.dtype([("value", "f8"), ("series", "i4"), ("second", "i4"), ("line", "i4")])
MOST_BYTES_IN_MEMORY = 64_000_000

SpooledRows = NDArray[Any]  # of dtype ROW


class Slot(NamedTuple):
    """Within a document, the values of one slot must not contradict each other."""

    day: int
    code: str
    side: Side
    rank: Rank
    run: Run | None
    posted: int
    layer: int
    assumed_qse: str


class Spool:
    def __init__(self) -> None:
        # A piece is its rows, or their offset and count in the file.
        self._pieces: dict[Slot, dict[Grain, list[SpooledRows | tuple[int, int]]]] = defaultdict(
            lambda: defaultdict(list)
        )
        self._bytes = 0
        self._file: IO[bytes] | None = None

    def __len__(self) -> int:
        return len(self._pieces)

    def close(self) -> None:
        if self._file:
            self._file.close()

    def add(self, code: str, values: Values, series: NDArray[np.int32]) -> None:
        order, days, bounds = _by_day(values.start)
        rows = np.empty(len(values), dtype=ROW)
        rows["value"], rows["series"], rows["line"] = values.value[order], series[order], values.line[order]
        rows["second"] = values.start[order] - day_start(days).repeat(np.diff(bounds))
        self._bytes += rows.nbytes
        offset = self._write(rows) if self._bytes > MOST_BYTES_IN_MEMORY else None
        standing = (values.side, values.rank, values.run, values.posted, values.layer, values.assumed_qse)
        for day, first, end in zip(days, bounds, bounds[1:], strict=False):
            piece = rows[first:end] if offset is None else (offset + first * ROW.itemsize, end - first)
            self._pieces[Slot(day, code, *standing)][Grain(values.grain)].append(piece)

    def drain(self) -> Iterator[tuple[Slot, dict[Grain, SpooledRows]]]:
        """Each slot's rows by grain, from coarse to fine. In order of day, so a span of days is stored together."""
        for slot in sorted(self._pieces, key=lambda slot: (slot.day, slot.layer)):
            pieces = self._pieces.pop(slot)
            yield slot, {grain: self._join(pieces[grain]) for grain in sorted(pieces)}

    def _write(self, rows: SpooledRows) -> int:
        self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
        offset = self._file.tell()
        self._file.write(rows.view(np.uint8).data)
        return offset

    def _join(self, pieces: list[SpooledRows | tuple[int, int]]) -> SpooledRows:
        if len(pieces) == 1 and not isinstance(pieces[0], tuple):
            return pieces[0]
        return np.frombuffer(b"".join(map(self._read, pieces)), dtype=ROW)

    def _read(self, piece: SpooledRows | tuple[int, int]) -> bytes:
        if not isinstance(piece, tuple):
            return piece.tobytes()
        assert self._file
        self._file.seek(piece[0])
        return self._file.read(piece[1] * ROW.itemsize)


def _by_day(start: Ints) -> tuple[Ints | slice, list[int], list[int]]:
    """An order that groups instants by day, those days, and where each begins and the last ends."""
    first, last = day_of([start.min(), start.max()]).tolist()
    if first == last:
        return slice(None), [first], [0, len(start)]
    days = np.arange(first, last + 1)
    if (start[1:] >= start[:-1]).all():
        order: Ints | slice = slice(None)
        bounds = np.append(np.searchsorted(start, day_start(days)), len(start))
    else:
        offsets = (day_of(start) - first).astype(np.uint16)  # which numpy sorts in linear time
        order, bounds = np.argsort(offsets, kind="stable"), np.append(0, np.bincount(offsets).cumsum())
    used = np.diff(bounds) > 0
    return order, days[used].tolist(), [*bounds[:-1][used].tolist(), len(start)]
