"""A whole table on paper, with its header on every sheet."""

from collections.abc import Sequence

from PySide6.QtCore import QRect

from qse_shadow.gui.printing.paper import GAP, Paper, Type
from qse_shadow.gui.tables.listing import Listing
from qse_shadow.records import Progress

MOST_ROWS, _MOST_CELLS = 2000, 40_000
_PADDING, _LEADING = 35, 14
_NARROWEST_TEXT = 1100  # where it has to wrap


class PrintedTable:
    def __init__(self, listing: Listing, paper: Paper) -> None:
        self._listing, self._paper, self._columns = listing, paper, listing.columns
        self._plain, self._bold = Type(7.5), Type(7.5, bold=True)
        rows = listing.rows[: min(MOST_ROWS, _MOST_CELLS // max(len(self._columns), 1))]
        self._header = [column.title for column in self._columns]
        self._rows = [[column.text(listing.sheet.value(row, column.key)) for column in self._columns] for row in rows]
        self._totals = [cell if isinstance(cell, str) else cell.text for cell in listing.totals_row]

    def set(self, progress: Progress) -> None:
        listing, paper = self._listing, self._paper
        paper.paragraph(listing.filtered, self._plain, "warn")
        if len(self._rows) < len(listing.rows):
            limit = f"Only the first {len(self._rows):,} of {len(listing.rows):,} rows are printed"
            totals = ", but the totals are of all" * bool(self._totals)
            paper.paragraph(f"{limit}{totals}. Filter the table, or export it.", self._bold, "warn")
        bands = self._bands()
        for number, widths in enumerate(bands):
            paper.make_room(6 * self._plain.height)
            if number:
                paper.paragraph(f"{listing.name}: further columns, {number + 1} of {len(bands)}", self._plain, "muted")
            self._row(self._header, widths, heavy=True)
            for done, row in enumerate(self._rows):
                progress(done, len(self._rows), listing.name)
                self._row(row, widths)
            if self._totals:
                self._row(self._totals, widths, heavy=True)
            paper.top += GAP // 2
        paper.paragraph(listing.left_out, self._plain, "warn")

    def _needs(self, position: int) -> tuple[int, int]:
        """The least width of a column, and that at which nothing in it wraps."""
        texts, title = {row[position] for row in self._rows}, self._header[position]
        heavy = max(map(self._bold.width, ["", *title.split(), *self._totals[position : position + 1]]))
        least = whole = max(map(self._plain.width, ["", *texts]))
        if self._columns[position].kind == "text":
            word = max(map(self._plain.width, ["", *(word for text in texts for word in text.split())]))
            least = min(whole, max(min(word, 2 * _NARROWEST_TEXT), _NARROWEST_TEXT))
        room = 2 * _PADDING + 2
        return max(least, heavy) + room, max(whole, heavy, self._bold.width(title)) + room

    def _bands(self) -> list[dict[int, int]]:
        """Widths by position. Columns that do not fit come in further bands, beside those that name the rows."""
        needs, room = [self._needs(position) for position in range(len(self._columns))], self._paper.width
        naming: list[int] = []
        for position, column in enumerate(self._columns):
            if column.summable or sum(least for least, _ in needs[: position + 1]) > room * 0.45:
                break
            naming.append(position)
        bands = [list(naming)]
        for position in range(len(naming), len(needs)):
            if bands[-1] != naming and sum(needs[each][0] for each in [*bands[-1], position]) > room:
                bands.append(list(naming))
            bands[-1].append(position)
        return [_shared_out(room, {position: needs[position] for position in band}) for band in bands]

    def _row(self, texts: Sequence[str], widths: dict[int, int], heavy: bool = False) -> None:
        paper, type_ = self._paper, self._bold if heavy else self._plain
        cells = {position: type_.lines(texts[position], width - 2 * _PADDING) for position, width in widths.items()}
        lines, most = max([1, *map(len, cells.values())]), max(paper.height // type_.height // 2, 1)
        for first in range(0, lines, most):  # a very tall row goes on over the sheet
            height = min(lines - first, most) * type_.height + 2 * _LEADING
            if paper.make_room(height) and texts is not self._header:
                self._row(self._header, widths, heavy=True)
            left, across = 0, sum(widths.values())
            if heavy:
                paper.fill(QRect(0, paper.top, across, height), "sunken")
            for position, width in widths.items():
                area = QRect(left + _PADDING, paper.top + _LEADING, width - 2 * _PADDING, height)
                paper.write(cells[position][first : first + most], type_, "text", area, self._columns[position].numeric)
                left += width
            paper.top += height
            paper.fill(QRect(0, paper.top - 4, across, 4), "border")


def _shared_out(room: int, needs: dict[int, tuple[int, int]]) -> dict[int, int]:
    """Each column's least, and of the rest as much as it can use. The modest are served first."""
    widths = {position: least for position, (least, _) in needs.items()}
    for done, position in enumerate(sorted(needs, key=lambda each: needs[each][1] - needs[each][0])):
        least, whole = needs[position]
        widths[position] += min(whole - least, max(room - sum(widths.values()), 0) // (len(needs) - done))
    air = min(max(room - sum(widths.values()), 0) // max(len(needs), 1), 300)
    return {position: width + air for position, width in widths.items()}
