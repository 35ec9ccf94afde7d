"""Lays a printout out on sheets, and paints them on a printer or into a PDF."""

from itertools import groupby
from math import ceil

from PySide6.QtCore import QMargins, QRect, QSize
from PySide6.QtGui import QPagedPaintDevice, QPainter

from qse_shadow.gui.printing.paper import GAP, UNITS_PER_POINT, Paper, Type
from qse_shadow.gui.printing.parts import Picture, Printout, Tile, Words
from qse_shadow.gui.printing.table import PrintedTable
from qse_shadow.gui.tables.listing import Listing
from qse_shadow.records import Progress, ShadowError

_FOOT = 300
_NARROWEST_TILE = 1350
_UNITS_PER_PIXEL = 6.0  # at which a laptop's page is about as wide as the sheet


class _Typesetter:
    def __init__(self, size: QSize) -> None:
        self.paper = Paper(size)
        self.plain, self.heading, self.figure = Type(8.5), Type(9.5, bold=True), Type(13, bold=True)

    def set(self, printout: Printout, progress: Progress) -> None:
        paper = self.paper
        paper.paragraph(printout.title, Type(15, bold=True))
        paper.paragraph("  ·  ".join(printout.facts), self.plain)
        paper.fill(QRect(0, paper.top + GAP // 2, paper.width, 6), "outline")
        paper.top += 2 * GAP
        for _, group in groupby(printout.parts, type):
            parts = list(group)
            self._tiles([part for part in parts if isinstance(part, Tile)])
            self._pictures([part for part in parts if isinstance(part, Picture)])
            for part in parts:
                if isinstance(part, Words):
                    self._words(part)
                elif isinstance(part, Listing):
                    PrintedTable(part, paper).set(progress)
                    paper.top += GAP

    def _words(self, words: Words) -> None:
        type_ = {"title": self.figure, "figure": self.figure, "heading": self.heading}.get(words.role, self.plain)
        if words.role in ("title", "heading"):
            self.paper.top += GAP // 2
            self.paper.make_room(9 * self.plain.height)  # a heading stays with what it heads
        self.paper.paragraph(words.text, type_, _color(words))
        self.paper.top += GAP // 2

    def _tiles(self, tiles: list[Tile]) -> None:
        if not tiles:
            return
        paper = self.paper
        least = max(_NARROWEST_TILE, *(self.figure.width(tile.figure.text) + 3 * GAP for tile in tiles))
        across = ceil(len(tiles) / ceil(len(tiles) / max(paper.width // least, 1)))
        width = (paper.width + GAP) // across - GAP
        for first in range(0, len(tiles), across):
            row = [self._tile_lines(tile, width - 2 * GAP) for tile in tiles[first : first + across]]
            height = max(sum(len(lines) * type_.height for lines, type_, _ in tile) for tile in row) + GAP
            paper.make_room(height)
            for position, tile in enumerate(row):
                area = QRect(position * (width + GAP), paper.top, width, height)
                paper.fill(area, "window")
                area = area.translated(GAP, GAP // 2)
                for lines, type_, color in tile:
                    paper.write(lines, type_, color, area)
                    area = area.translated(0, len(lines) * type_.height)
            paper.top += height + GAP

    def _tile_lines(self, tile: Tile, width: int) -> list[tuple[list[str], Type, str]]:
        return [
            (self.plain.lines(tile.title, width), self.plain, "muted"),
            (self.figure.lines(tile.figure.text, width), self.figure, _color(tile.figure)),
            (self.plain.lines(tile.detail, width), self.plain, "muted"),
        ]

    def _pictures(self, pictures: list[Picture]) -> None:
        """Side by side, where they fit."""
        paper, left, bottom = self.paper, 0, self.paper.top
        for title, image in pictures:
            size = image.deviceIndependentSize()
            size *= min(_UNITS_PER_PIXEL, paper.width / size.width(), paper.height * 0.85 / size.height())
            width, lines = int(size.width()), self.heading.lines(title, int(size.width()))
            above = len(lines) * self.heading.height
            if left + width > paper.width:
                left, paper.top = 0, bottom
            if paper.make_room(above + int(size.height())):
                left = bottom = 0
            paper.write(lines, self.heading, "text", QRect(left, paper.top, width, above))
            paper.paste(image, area := QRect(left, paper.top + above, width, int(size.height())))
            left, bottom = left + width + GAP, max(bottom, area.bottom() + GAP)
        paper.top = bottom


def _color(words: Words) -> str:
    return words.tone if words.tone in ("good", "warn", "bad") else "muted" if words.role == "muted" else "text"


def print_on(device: QPagedPaintDevice, printout: Printout, progress: Progress) -> int:
    """Gives the number of sheets printed, which are those of the device's page ranges."""
    size = device.pageLayout().paintRectPoints().size() * UNITS_PER_POINT
    setter, small = _Typesetter(size.shrunkBy(QMargins(0, 0, 0, _FOOT))), Type(6.5)
    setter.set(printout, progress)
    sheets, ranges = setter.paper.sheets, device.pageRanges()
    numbers = [number for number in range(1, len(sheets) + 1) if ranges.isEmpty() or ranges.contains(number)]
    if not numbers:
        raise ShadowError(f"There is no such page to print: the last is page {len(sheets)}.")
    about = small.lines("  ·  ".join([printout.title, *printout.facts]), size.width() * 7 // 10)
    painter = QPainter()
    if not painter.begin(device):
        raise ShadowError("The printer did not take the job. Choose another, or use File > Save as PDF.")
    try:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        painter.scale(scale := device.logicalDpiX() / 72 / UNITS_PER_POINT, scale)
        for done, number in enumerate(numbers):
            progress(done, len(numbers), "")
            if done:
                device.newPage()
            for stroke in sheets[number - 1]:
                stroke(painter)
            foot, area = Paper(size), QRect(0, size.height() - _FOOT + GAP, size.width(), _FOOT)
            foot.write(about, small, "muted", area)
            foot.write([f"{printout.printed}  ·  Page {number} of {len(sheets)}"], small, "muted", area, right=True)
            for stroke in foot.sheets[0]:
                stroke(painter)
    finally:
        painter.end()
    return len(numbers)
