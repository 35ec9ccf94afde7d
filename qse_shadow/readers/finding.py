"""Finding the header of a table among its first rows."""

from qse_shadow.readers.column_mapping import Mapping, saved_mappings
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.formats import recognize_header
from qse_shadow.readers.mapping.reading import read_mapped
from qse_shadow.readers.tables.grid import CellGrid, GridRow
from qse_shadow.readers.tables.layout import Match
from qse_shadow.readers.tables.rows import read_table
from qse_shadow.readers.tables.table import SourceTable
from qse_shadow.records import Document, Problem, Skipped
from qse_shadow.words.exports import VIEW_MARK

_SAVED = "saved mappings"
_VIEW = (
    "It is a table as the window showed it, perhaps with turned signs and totals, and not ERCOT's data. "
    "To move data, use File > Export the workspace, or a table's Export > To import again."
)


def _fits(mapping: Mapping, header: GridRow) -> bool:
    return len(header.cells) > 1 and not mapping.lacking(header.cells)


def _mapping_comes_first(mapping: Mapping | None, header: GridRow, match: Match) -> bool:
    """The analyst's mapping gives way only to a format that explains every column and is not another tool's export."""
    is_export = match.in_utc or "begins" in match.fields
    return bool(mapping and (match.unknown or is_export) and _fits(mapping, header))


def _nearly(grid: CellGrid, header: GridRow, match: Match) -> Document:
    title = match.layout.title
    if match.missing:
        cause = (
            f"The header is nearly that of the format '{title}', but it has no column for {match.describe_missing()}."
        )
        cure = "Add or rename the column"
    else:
        cause, cure = match.describe_telling(header.cells), "Remove or rename the column"
    cure += "; or, if this is another kind of table, make a column mapping for it."
    return Document(grid.name, title, [Problem(grid.name, header.line, cause, cure)])


def _by_mapping(grid: CellGrid, header: GridRow, context: ReadContext) -> Document | None:
    """With the mapping that was made for this very header."""
    if (chosen := context.mapping) and _fits(chosen, header):
        return read_mapped(grid, header, chosen, context) if chosen.was_made_for(header.cells) else None
    if _SAVED not in context.shared:
        context.shared[_SAVED] = saved_mappings(context.memory)
    fitting = [mapping for mapping in context.shared[_SAVED].values() if mapping.was_made_for(header.cells)]
    if len(fitting) > 1:
        cause = f"Several saved mappings fit this header: {', '.join(sorted(mapping.name for mapping in fitting))}."
        return Document(grid.name, "Mapping", [Problem(grid.name, header.line, cause, "Choose one for the import.")])
    return read_mapped(grid, header, fitting[0], context) if fitting else None


def _by_format(grid: CellGrid, header: GridRow, match: Match, context: ReadContext) -> Document:
    title, skip = match.layout.title, match.layout.skip
    return Document(
        grid.name,
        title,
        [Skipped(f"{title}. {skip}")] if skip else read_table(SourceTable(grid, header, match, context)),
    )


def find_table(grid: CellGrid, context: ReadContext, near: bool = False) -> Document | None:
    """The table, read by its format or mapping. With `near`, one that nearly fits a format is a Problem."""
    nearest = None
    for row in grid.top():
        if any(cell.startswith(VIEW_MARK) for cell in row.cells):
            return Document(grid.name, "Export of a page", [Skipped(_VIEW)])
        if mapped := _by_mapping(grid, row, context):
            return mapped
        match = recognize_header(row.cells)
        if match and match.is_whole and not _mapping_comes_first(context.mapping, row, match):
            return _by_format(grid, row, match, context)
        if context.mapping and _fits(context.mapping, row):
            return read_mapped(grid, row, context.mapping, context)
        if match and near and not nearest:
            nearest = _nearly(grid, row, match)
    return nearest
