"""CSV, a slice of rows at a time."""

import codecs
from collections.abc import Collection
from typing import BinaryIO

import pandas as pd

from qse_shadow.export.cells import Frames, as_text, guard_formula, is_dollar_column, pieces
from qse_shadow.export.views import View
from qse_shadow.records import SILENT, Progress

# Small enough that the window, which shares the interpreter, stays responsive during an export.
_SLICE_ROWS = 32768


def write_csv(
    frames: Frames,
    stream: BinaryIO,
    *,
    dollars: Collection[str] = (),
    bom: bool = False,
    separator: str = ",",
    header: bool = True,
    progress: Progress = SILENT,
) -> int:
    """Write UTF-8 with "\\n" line ends and return the number of rows. Excel needs `bom` to see that it is UTF-8."""

    def field(text: str) -> str:
        text = guard_formula(text)
        if separator in text or '"' in text or "\n" in text or "\r" in text:
            return '"' + text.replace('"', '""') + '"'
        return text

    if bom:
        stream.write(codecs.BOM_UTF8)
    rows, total = 0, len(frames) if isinstance(frames, pd.DataFrame) else 0
    for piece in pieces(frames, _SLICE_ROWS):
        progress(rows, total, "Writing rows")
        lines = [separator.join(field(str(name)) for name in piece.columns)] if header else []
        header = False
        columns = [as_text(column, is_dollar_column(name, dollars), field) for name, column in piece.items()]
        lines.extend(map(separator.join, zip(*columns, strict=True)))
        if lines:
            stream.write(("\n".join(lines) + "\n").encode("utf-8", "replace"))
        rows += len(piece)
    return rows


def write_view(frames: Frames, view: View, stream: BinaryIO, dollars: Collection[str], progress: Progress) -> int:
    """Every line has as many fields as the header."""
    write_csv(pd.DataFrame(columns=[*view.titles, view.note]), stream, bom=True)
    keys: list[str] = []

    def widened(piece: pd.DataFrame) -> pd.DataFrame:
        piece = piece.assign(note=None)
        keys[:] = piece.columns
        return piece

    rows = write_csv(
        map(widened, pieces(frames, _SLICE_ROWS)), stream, dollars=dollars, header=False, progress=progress
    )
    if view.totals:
        last = pd.DataFrame([[None] * len(keys), [*view.totals, view.totals_note]], columns=keys, dtype=object)
        write_csv(last, stream, dollars=dollars, header=False)
    return rows
