"""Sheets of paper, filled from the top. Lengths are in tenths of a point, whatever the printer's resolution."""

from collections.abc import Callable, Sequence
from functools import cache

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter

from qse_shadow.gui import theme
from qse_shadow.gui.wrapping import wrapped

UNITS_PER_POINT = 10
GAP = 70
_MOST_LINES = 10_000
Stroke = Callable[[QPainter], object]


@cache
def ink(token: str) -> QColor:
    """Always of the light theme."""
    return QColor(theme.TOKENS[token][0])


class Type:
    """A size and weight of the application's font."""

    def __init__(self, points: float, bold: bool = False) -> None:
        self.font = theme.figures_font()
        self.font.setPixelSize(round(points * UNITS_PER_POINT))
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.font.setFeature(QFont.Tag("liga"), 0)  # or a search of the PDF for "file" would find nothing
        self._metrics = QFontMetrics(self.font)
        self.height, self.ascent = self._metrics.height() + 6, self._metrics.ascent() + 3
        self.width = cache(self._metrics.horizontalAdvance)

    def lines(self, text: str, width: int) -> list[str]:
        return [
            line
            for part in text.splitlines()
            for line in ((part,) if self.width(part) <= width else wrapped(part, self.font, width, _MOST_LINES))
        ]


class Paper:
    def __init__(self, size: QSize) -> None:
        self.width, self.height = size.width(), size.height()
        self.sheets: list[list[Stroke]] = [[]]
        self.top = 0  # of the room that is left on the last sheet

    def make_room(self, height: int) -> bool:
        """Take a new sheet if need be, and say whether it was."""
        if full := self.top > 0 and self.top + height > self.height:
            self.sheets.append([])
            self.top = 0
        return full

    def write(self, lines: Sequence[str], type_: Type, color: str, area: QRect, right: bool = False) -> None:
        def stroke(painter: QPainter) -> None:
            painter.setFont(type_.font)
            painter.setPen(ink(color))
            for number, line in enumerate(lines):
                left = area.left() + (area.width() - type_.width(line) if right else 0)
                painter.drawText(left, area.top() + type_.ascent + number * type_.height, line)

        self.sheets[-1].append(stroke)

    def paragraph(self, text: str, type_: Type, color: str = "text") -> None:
        for line in type_.lines(text, self.width):
            self.make_room(type_.height)
            self.write([line], type_, color, QRect(0, self.top, self.width, 0))
            self.top += type_.height

    def fill(self, area: QRect, color: str) -> None:
        self.sheets[-1].append(lambda painter: painter.fillRect(area, ink(color)))

    def paste(self, image: QImage, area: QRect) -> None:
        self.sheets[-1].append(lambda painter: painter.drawImage(area, image))
