"""Saving tables under a name."""

from collections.abc import Collection, Mapping
from pathlib import Path

from qse_shadow.export.atomic import atomic_path, atomic_write
from qse_shadow.export.cells import Frames
from qse_shadow.export.delimited import write_csv, write_view
from qse_shadow.export.views import View
from qse_shadow.records import SILENT, Progress, ShadowError


def save_table(
    frames: Frames,
    path: str | Path,
    *,
    dollars: Collection[str] = (),
    bom: bool = False,
    sheet: str = "",
    view: View | None = None,
    progress: Progress = SILENT,
) -> int:
    """Save as CSV or Excel, by the name's ending, and return the number of rows."""
    path = Path(path)
    if path.suffix.lower() == ".xlsx":
        return save_workbook({sheet or path.stem: frames}, path, dollars=dollars, view=view, progress=progress)
    if path.suffix.lower() != ".csv":
        raise ShadowError(f"Cannot tell what kind of file {path.name} should be. End its name in .csv or .xlsx.")
    with atomic_write(path) as stream:
        if view:
            return write_view(frames, view, stream, dollars, progress)
        return write_csv(frames, stream, dollars=dollars, bom=bom, progress=progress)


def save_workbook(
    sheets: Mapping[str, Frames],
    path: str | Path,
    *,
    dollars: Collection[str] = (),
    view: View | None = None,
    progress: Progress = SILENT,
) -> int:
    """Save one sheet for each table, and more where a table is longer than Excel allows."""
    from qse_shadow.export.excel import write_workbook  # XlsxWriter is slow to import

    with atomic_path(path) as scratch:
        return write_workbook(sheets, scratch, dollars, progress, view)
