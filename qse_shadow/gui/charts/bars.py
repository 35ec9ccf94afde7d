"""Bars over categories: grouped, stacked, or as a waterfall."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Signal

from qse_shadow.gui import theme
from qse_shadow.gui.charts.axes import CategoryAxis, ValueAxis, small_font
from qse_shadow.gui.charts.base import Chart, series_color
from qse_shadow.market.clock import Floats
from qse_shadow.words import quantity

_FILL = 0.72
_FEWEST_SLOTS = 4  # so that one bar does not become a wall


@dataclass(frozen=True, eq=False)
class Bars:
    name: str
    values: ArrayLike  # one for each category; NaN draws nothing
    color: str = ""
    dots: bool = False  # for zeros, which as bars would look like no amount at all


class _CategoryChart(Chart):
    clicked = Signal(int)  # the category's position

    def __init__(self, title: str, unit: str, horizontal: bool = False) -> None:
        self.horizontal = horizontal
        self._names = CategoryAxis("left" if horizontal else "bottom")
        amounts = ValueAxis("bottom" if horizontal else "left", unit)
        super().__init__(title, unit, *((amounts, self._names) if horizontal else (self._names, amounts)))
        amounts.setGrid(255)
        self.box.invertY(horizontal)

    def _add_bars(self, middles: Floats, width: float, starts: Floats, ends: Floats, token: str) -> None:
        drawn = np.isfinite(ends) & (starts != ends)
        if drawn.any():
            across, along = ("y", "x") if self.horizontal else ("x", "y")
            edges = {
                f"{across}0": middles[drawn] - width / 2,
                f"{across}1": middles[drawn] + width / 2,
                f"{along}0": np.minimum(starts, ends)[drawn],
                f"{along}1": np.maximum(starts, ends)[drawn],
            }
            # The outline keeps a bar in sight when it is thinner than a pixel.
            self.plot.addItem(pg.BarGraphItem(**edges, brush=theme.color(token), pen=theme.color(token)))

    def _frame(self, low: float, high: float, padding: float = 0.05) -> None:
        slots = len(self._names.names)
        spare = 0.5 + max(_FEWEST_SLOTS - slots, 0) / 2
        margin = (high - low) * padding or 1
        spans = [(-spare, slots - 1 + spare), (low - margin * (low != 0), high + margin)]
        x_span, y_span = reversed(spans) if self.horizontal else spans
        self.box.setRange(xRange=x_span, yRange=y_span, padding=0)

    def _position(self, x: float, y: float) -> int | None:
        position = round(y if self.horizontal else x)
        return position if 0 <= position < len(self._names.names) else None

    def _quantity(self, value: float) -> str:
        return quantity(value, "" if self.unit == "count" else self.unit)

    def pick(self, x: float, y: float) -> None:
        if (position := self._position(x, y)) is not None:
            self.clicked.emit(position)


class BarChart(_CategoryChart):
    """The unit "count" gives whole-number ticks."""

    def __init__(self, title: str, unit: str = "$", horizontal: bool = False) -> None:
        super().__init__(title, unit, horizontal)
        self._series: list[Bars] = []
        self._values: list[Floats] = []
        self._stacked = False

    def set_bars(self, categories: Sequence[str], series: Sequence[Bars], stacked: bool = False) -> None:
        self._names.set_names(categories)
        self._series, self._stacked = list(series), stacked
        self._values = [np.asarray(bars.values, dtype=np.float64) for bars in series]
        self.redraw()

    def draw(self) -> bool:
        if not any(np.isfinite(values).any() for values in self._values):
            return False
        slots = np.arange(len(self._names.names), dtype=np.float64)
        above, below, reach = np.zeros(len(slots)), np.zeros(len(slots)), [0.0]
        width = _FILL if self._stacked else _FILL / len(self._series)
        tokens = [series_color(bars.color, position) for position, bars in enumerate(self._series)]
        self.plot.addItem(pg.InfiniteLine(0, 90 if self.horizontal else 0, theme.color("outline")))
        for position, values in enumerate(map(np.nan_to_num, self._values)):
            starts = np.where(values < 0, below, above)
            shift = 0 if self._stacked else (position + 0.5) * width - _FILL / 2
            self._add_bars(
                slots + shift, width * (1 if self._stacked else 0.86), starts, starts + values, tokens[position]
            )
            reach += [(starts + values).min(), (starts + values).max()]
            if self._stacked:
                above, below = above + np.maximum(values, 0), below + np.minimum(values, 0)
        dotted = [each for each in zip(self._series, self._values, tokens, strict=True) if each[0].dots]
        for _, values, token in dotted:
            known = np.isfinite(values)
            points = (values[known], slots[known]) if self.horizontal else (slots[known], values[known])
            self.plot.addItem(pg.ScatterPlotItem(*points, size=6, pen=None, brush=theme.color(token)))
        room = ((max(reach) - min(reach)) * 0.04 or 1) * bool(dotted)  # a dot on the edge would be halved
        self._frame(min(reach) - room, max(reach))
        if len(self._series) > 1:
            self.legend.set_entries([(bars.name, token) for bars, token in zip(self._series, tokens, strict=True)])
        return True

    def describe(self, x: float, y: float) -> str:
        if (position := self._position(x, y)) is None:
            return ""
        pairs = zip(self._series, self._values, strict=True)
        values = [f"{bars.name}: {self._quantity(values[position])}" for bars, values in pairs]
        return "\n".join([self._names.names[position], *values])


class Waterfall(_CategoryChart):
    """From one total to another by named steps. Horizontal unless told otherwise, which suits long names."""

    def __init__(self, title: str, unit: str = "$", horizontal: bool = True) -> None:
        super().__init__(title, unit, horizontal)
        self._amounts: list[float] = []
        self._span = (0.0, 0.0)
        self.box.sigResized.connect(self._leave_room_for_figures)

    def set_steps(self, start: tuple[str, float], steps: Sequence[tuple[str, float]], end: tuple[str, float]) -> None:
        names, amounts = zip(start, *steps, end, strict=True)
        self._names.set_names(names)
        self._amounts = list(amounts)
        self.redraw()

    def draw(self) -> bool:
        if not self._amounts or not np.isfinite(self._amounts).all():
            return False
        ends = np.append(np.cumsum(self._amounts[:-1]), self._amounts[-1])
        starts = np.concatenate([[0], ends[:-2], [0]])
        slots = np.arange(len(ends), dtype=np.float64)
        is_total = (slots == 0) | (slots == slots[-1])
        kinds = {"gray": is_total, "red": ~is_total & (ends > starts), "blue": ~is_total & (ends < starts)}
        for token, chosen in kinds.items():
            self._add_bars(slots[chosen], 0.6, starts[chosen], ends[chosen], token)
        across, along = np.column_stack([slots[:-1] + 0.3, slots[1:] - 0.3]).ravel(), ends[:-1].repeat(2)
        joins = (along, across) if self.horizontal else (across, along)
        self.plot.plot(*joins, connect="pairs", pen=theme.color("faint"))
        self._span = min(ends.min(), 0), max(ends.max(), 0)
        for position in range(len(ends)):
            self._add_figure(position, max(starts[position], ends[position]))
        self._leave_room_for_figures()
        return True

    def _leave_room_for_figures(self) -> None:
        (low, high), metrics = self._span, self._names.metrics
        widest = max((metrics.horizontalAdvance(self._figure(n)) for n in range(len(self._amounts))), default=0)
        needed, room = (widest + 10, self.box.width()) if self.horizontal else (metrics.height() + 8, self.box.height())
        self._frame(low, high + ((high - low) or 1) * needed / max(room - needed, 10))

    def _figure(self, position: int) -> str:
        is_step = 0 < position < len(self._amounts) - 1
        return ("+" if is_step and self._amounts[position] > 0 else "") + self._quantity(self._amounts[position])

    def _add_figure(self, position: int, level: float) -> None:
        text = pg.TextItem(
            self._figure(position), theme.color("text"), anchor=(0, 0.5) if self.horizontal else (0.5, 1)
        )
        text.setFont(small_font())
        text.setPos(*((level, position) if self.horizontal else (position, level)))
        self.plot.addItem(text)

    def describe(self, x: float, y: float) -> str:
        position = self._position(x, y)
        return "" if position is None else f"{self._names.names[position]}: {self._figure(position)}"
