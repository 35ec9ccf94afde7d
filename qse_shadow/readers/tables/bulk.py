"""The quick way through a block of delimited text, for blocks in which nothing is unusual."""

import io
from collections.abc import Collection
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.readers.parsing.numbers import LARGEST
from qse_shadow.readers.tables.grid import Chunk, ChunkColumn, TextColumn

PANDAS_FROM = 1 << 17  # characters; less is split sooner than pandas is set to work
_SAMPLE = 4096


def read_regular_block(
    block: str, delimiter: str, width: int, wanted: Collection[int], numeric: Collection[int], first_line: int
) -> Chunk | None:
    """None unless each line is one row of `width` cells, which keeps line numbers true."""
    data = block.encode() if block.endswith("\n") else f"{block}\n".encode()
    rows = _count_regular_rows(data, delimiter.encode(), width)
    if not rows or block.startswith("\ufeff"):
        return None
    if len(block) < PANDAS_FROM:
        columns = None if '"' in block else _split(block, delimiter, width, wanted, rows)
    else:
        columns = _columns(data, delimiter, width, wanted, set(numeric)) if numeric else None
        columns = columns or _columns(data, delimiter, width, wanted, set())
    return Chunk(np.arange(first_line, first_line + rows), columns) if columns else None


def _split(block: str, delimiter: str, width: int, wanted: Collection[int], rows: int) -> dict[int, ChunkColumn]:
    cells = block.replace("\r", "").replace("\n", delimiter).split(delimiter)
    return {at: TextColumn.of(cells[at : rows * width : width]) for at in wanted}


@cache
def _all_but_structure(delimiter: bytes) -> bytes:
    return bytes(set(range(256)) - set(delimiter + b'\r\n"\0'))


def _count_regular_rows(data: bytes, delimiter: bytes, width: int) -> int:
    skeleton = data.translate(None, _all_but_structure(delimiter)).replace(b'""', b"")
    rows = skeleton.count(b"\n")
    if b"\r" in skeleton:
        if skeleton.count(b"\r") != data.count(b"\r\n"):
            return 0
        skeleton = skeleton.replace(b"\r", b"")
    return rows if width > 1 and skeleton == (delimiter * (width - 1) + b"\n") * rows else 0


def _columns(
    data: bytes, delimiter: str, width: int, wanted: Collection[int], numeric: set[int]
) -> dict[int, ChunkColumn] | None:
    """None where a numeric column holds anything but plain numbers."""
    types: dict[Any, Any] = {at: np.float64 if at in numeric else object for at in wanted}
    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=delimiter,
            header=None,
            names=range(width),
            usecols=list(wanted),
            dtype=types,
            keep_default_na=False,
            na_values={at: [""] for at in numeric},  # type: ignore[misc]
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    except ValueError:
        return None
    columns: dict[int, ChunkColumn] = {}
    for at in wanted:
        cells = frame[at].to_numpy()
        if at not in numeric:
            hardly_repeats = len(set(cells[:_SAMPLE])) == _SAMPLE  # such as one resource's time stamps
            codes, labels = (np.arange(len(cells)), cells) if hardly_repeats else pd.factorize(cells)
            columns[at] = TextColumn(codes, labels.tolist())
        elif (np.abs(cells) >= LARGEST).any() or _may_be_truth_values(cells, data):
            return None
        else:
            columns[at] = cells + 0.0  # no negative zero
    return columns


def _may_be_truth_values(numbers: Any, data: bytes) -> bool:
    """pandas reads a column of nothing but TRUE and FALSE as ones and zeros."""
    if not np.isin(numbers[:64], (0, 1)).any() and not np.isnan(numbers[:64]).all():
        return False
    if ((numbers != 0) & (numbers != 1) & ~np.isnan(numbers)).any() or np.isnan(numbers).all():
        return False
    lower = data.lower()
    return b"true" in lower or b"false" in lower
