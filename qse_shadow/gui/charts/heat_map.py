"""A grid of amounts, colored by sign and size."""

from collections.abc import Mapping, Sequence
from math import floor
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter

from qse_shadow.gui import theme
from qse_shadow.gui.charts.axes import CategoryAxis, small_font
from qse_shadow.gui.charts.base import Chart
from qse_shadow.market.clock import Floats
from qse_shadow.words import MINUS, compact, quantity

Cell = tuple[int, int]  # row, column
_SMALLEST_MARKED, _SMALLEST_RULED = 6, 5  # pixels
_FAINTEST = 0.25
_FEWEST_CELLS = (5, 5)  # there is room for this many, so that one cell does not fill the chart


class Mark(NamedTuple):
    """For a cell without an amount."""

    sign: str
    meaning: str
    color: str = "amber"


def _strengths(values: Floats) -> Floats:
    """From 0 to 1. Any amount but zero is strong enough to be seen beside the largest."""
    sizes = np.abs(np.nan_to_num(values))
    return np.where(sizes > 0, _FAINTEST + (1 - _FAINTEST) * np.sqrt(sizes / (sizes.max() or 1)), 0)


def _rgb(token: str) -> NDArray[Any]:
    color = theme.color(token)
    return np.array([color.red(), color.green(), color.blue()], dtype=np.float64)


class _Marks(pg.GraphicsObject):
    """Rules between the cells, and each cell's figure or at least its sign, so that color is not the only signal."""

    def __init__(self, values: Floats, marks: Mapping[Cell, Mark], unit: str) -> None:
        super().__init__()
        self._values, self._marks, self._unit, self._strengths = values, marks, unit, _strengths(values)

    def boundingRect(self) -> QRectF:
        return QRectF(-0.5, -0.5, self._values.shape[1], self._values.shape[0])

    def paint(self, painter: QPainter, *_: Any) -> None:
        area = painter.transform().mapRect(self.boundingRect())
        painter.resetTransform()
        rows, columns = self._values.shape
        width, height = area.width() / columns, area.height() / rows
        painter.setPen(pg.mkPen(theme.color("surface"), width=2 if min(width, height) > 12 else 1))
        if width >= _SMALLEST_RULED:
            lefts = area.left() + width * np.arange(columns + 1)
            painter.drawLines([QLineF(x, area.top(), x, area.bottom()) for x in lefts])
        if height >= _SMALLEST_RULED:
            tops = area.top() + height * np.arange(rows + 1)
            painter.drawLines([QLineF(area.left(), y, area.right(), y) for y in tops])
        if min(width, height) < _SMALLEST_MARKED:
            return
        painter.setFont(small_font())
        for row, column in {*zip(*np.nonzero(self._strengths), strict=True), *self._marks}:
            painter.setPen(QColor("white") if self._strengths[row, column] > 0.7 else theme.color("text"))
            cell = QRectF(area.left() + column * width, area.top() + row * height, width, height)
            painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, self._text((row, column), width > 52 and height > 13))

    def _text(self, cell: Cell, roomy: bool) -> str:
        value = self._values[cell]
        if not self._strengths[cell]:
            return self._marks[cell].sign
        return compact(float(f"{value:.3g}"), self._unit) if roomy else "+" if value > 0 else MINUS


class HeatMap(Chart):
    clicked = Signal(int, int)  # row, column

    def __init__(self, title: str, unit: str = "$") -> None:
        super().__init__(title, unit, CategoryAxis("bottom"), CategoryAxis("left"))
        self.meanings = ("Above zero", "Below zero", "Zero")
        self.factor = 1  # turns the figures that are shown, and not their colors or meanings
        self._values: Floats = np.empty((0, 0))
        self._marks: Mapping[Cell, Mark] = {}
        self.box.invertY(True)

    def set_cells(
        self,
        rows: Sequence[str],
        columns: Sequence[str],
        values: ArrayLike,
        marks: Mapping[Cell, Mark] | None = None,
    ) -> None:
        """NaN leaves a cell blank."""
        self.left.set_names(rows)
        self.bottom.set_names(columns)
        self._values = np.asarray(values, dtype=np.float64).reshape(len(rows), len(columns))
        self._marks = marks or {}
        self.plot.setMinimumHeight((max(len(rows), _FEWEST_CELLS[0]) + 2) * self.left.metrics.height())  # for each name
        self.redraw()

    def draw(self) -> bool:
        values = self._values
        if not np.isfinite(values).any() and not self._marks:
            return False
        ground = np.where(np.isnan(values)[..., None], _rgb("surface"), _rgb("neutral_soft"))
        hue = np.where((values > 0)[..., None], _rgb("red"), _rgb("blue"))
        colors = ground + (hue - ground) * _strengths(values)[..., None]
        for cell, mark in self._marks.items():
            if not np.nan_to_num(values[cell]):
                colors[cell] = _rgb(mark.color)
        marks = _Marks(values * self.factor, self._marks, self.unit)
        image = pg.ImageItem(colors.astype(np.uint8), axisOrder="row-major", levels=(0, 255))
        image.setRect(marks.boundingRect())
        self.plot.addItem(image)
        self.plot.addItem(marks)
        rows, columns = np.maximum(values.shape, _FEWEST_CELLS)
        self.box.setRange(xRange=(-0.5, columns - 0.5), yRange=(-0.5, rows - 0.5), padding=0)
        above, below, zero = self.meanings
        up, down = ("+", MINUS)[:: self.factor]
        others = [(f"{mark.sign} {mark.meaning}", mark.color) for mark in dict.fromkeys(self._marks.values())]
        self.legend.set_entries(
            [(f"{up} {above}", "red"), (f"{down} {below}", "blue"), (zero, "neutral_soft"), *others]
        )
        return True

    def _cell(self, x: float, y: float) -> Cell | None:
        row, column = floor(y + 0.5), floor(x + 0.5)
        return (row, column) if 0 <= row < self._values.shape[0] and 0 <= column < self._values.shape[1] else None

    def describe(self, x: float, y: float) -> str:
        if (cell := self._cell(x, y)) is None:
            return ""
        lines = [f"{self.left.names[cell[0]]}, {self.bottom.names[cell[1]]}"]
        if np.isfinite(self._values[cell]):
            lines.append(quantity(self._values[cell] * self.factor, self.unit))
        if cell in self._marks:
            lines.append(self._marks[cell].meaning)
        return "\n".join(lines)

    def pick(self, x: float, y: float) -> None:
        if cell := self._cell(x, y):
            self.clicked.emit(*cell)
