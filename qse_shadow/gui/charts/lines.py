"""Lines and steps, over a number or over Central time."""

from collections.abc import Sequence
from itertools import permutations
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from qse_shadow.gui import theme
from qse_shadow.gui.charts.axes import Axis, TimeAxis, ValueAxis, small_font
from qse_shadow.gui.charts.base import Chart, series_color
from qse_shadow.gui.charts.traces import Points, Trace
from qse_shadow.gui.widgets import tool_button
from qse_shadow.market import clock
from qse_shadow.market.clock import DAY, HOUR, QUARTER, Grain
from qse_shadow.words import quantity

_REACH_PIXELS, _SHARED_AXIS_WIDTH = 12, 52
_SMOOTH_POINTS = 400  # wide, smoothed lines are slow to paint


class LineChart(Chart):
    """The wheel zooms, a drag pans and a double click shows everything."""

    clicked = Signal(object)  # the x of the point or step
    narrowest = 0.0

    def __init__(self, title: str, unit: str, x_unit: str = "", bottom: Axis | None = None) -> None:
        super().__init__(title, unit, bottom or ValueAxis("bottom", x_unit), ValueAxis("left", unit))
        self.x_unit = x_unit
        self.caption.setText(f"{unit} against {x_unit}" if x_unit else unit)
        self._points: list[Points] = []
        self._curves: list[Any] = []
        self._guides: list[tuple[int, float, str]] = []
        self._marked: tuple[float, float] | None = None
        self._band: Any = None
        self._extent = (0.0, 1.0)
        self._unzoom = tool_button("arrow-expand-horizontal", "Show everything", self.reset_view)
        self.header.insertWidget(self.header.count() - 1, self._unzoom)
        self._unzoom.hide()
        self.left.setGrid(255)
        self.box.setMouseEnabled(True, False)
        self.box.sigXRangeChanged.connect(self._resample)
        self.box.sigResized.connect(self._resample)

    def set_traces(
        self,
        traces: Sequence[Trace],
        x_guides: dict[str, float] | None = None,
        y_guides: dict[str, float] | None = None,
    ) -> None:
        """Guides are named lines across the chart, such as a clearing price."""
        self._points = [points for points in map(Points, traces) if len(points.x)]
        self._guides = [(90, x, name) for name, x in (x_guides or {}).items()]
        self._guides += [(0, y, name) for name, y in (y_guides or {}).items()]
        self._marked = None
        self.redraw()
        self.reset_view()

    def mark(self, start: float | None, end: float | None = None) -> None:
        """Highlight a span, such as the selected row's, and bring it into view. None clears it."""
        self._marked = None if start is None else (start, start if end is None else end)
        self._place_band()
        low, high = self.box.viewRange()[0]
        if start is not None and not low <= start <= high:
            self.zoom_to(start - (high - low) / 2, start + (high - low) / 2)

    def zoom_to(self, low: float, high: float) -> None:
        self.box.setXRange(low, high, padding=0)

    def reset_view(self) -> None:
        self.zoom_to(*self._extent)

    def draw(self) -> bool:
        self._curves, self._band = [], None
        if not any(np.isfinite(points.y).any() for points in self._points):
            return False
        upright = [value for angle, value, _ in self._guides if angle]
        low, high = min(*(p.x[0] for p in self._points), *upright, np.inf), max(p.end.max() for p in self._points)
        high = max([high, *upright])
        margin = max((high - low) * 0.01, self.narrowest / 8) or 1
        self._extent = (low - margin, high + margin)
        self.box.setLimits(xMin=low - margin, xMax=high + margin, minXRange=min(self.narrowest, high - low) or margin)
        self.plot.addItem(pg.InfiniteLine(0, 0, theme.color("outline")))
        for angle, value, name in self._guides:
            self._add_guide(angle, value, name)
        self._band = pg.LinearRegionItem(movable=False, brush=theme.color("selection"), pen=theme.color("selection"))
        self._band.setZValue(-10)
        self.plot.addItem(self._band)
        self._place_band()
        self._curves = [self.plot.plot(connect="finite") for _ in self._points]
        self.legend.set_entries([(p.trace.name, series_color(p.trace.color, n)) for n, p in enumerate(self._points)])
        self._resample()
        return True

    def _add_guide(self, angle: int, value: float, name: str) -> None:
        line = pg.InfiniteLine(value, angle, pg.mkPen(theme.color("muted"), style=Qt.PenStyle.DashLine))
        text = name.replace("{", "{{").replace("}", "}}")
        anchors = [(0, 0), (1, 0)] if angle else [(0, 0), (0, 1)]
        words = pg.InfLineLabel(line, text, position=1 if angle else 0.01, anchors=anchors, color=theme.color("muted"))
        words.setFont(small_font())
        line.label = words
        self.plot.addItem(line)

    def _place_band(self) -> None:
        if self._band:
            self._band.setVisible(self._marked is not None)
            self._band.setRegion(self._marked or (0, 0))

    def _resample(self) -> None:
        if not self._curves:
            return
        low, high = self.box.viewRange()[0]
        levels = [0.0, *(value for angle, value, _ in self._guides if not angle)]
        for position, (points, curve) in enumerate(zip(self._points, self._curves, strict=True)):
            x, y = points.outline(low, high, max(int(self.box.width()), 100))
            color, style, smooth = (
                theme.color(series_color(points.trace.color, position)),
                points.trace.style,
                len(x) < _SMOOTH_POINTS,
            )
            if style == "dots" or len(x) == 1:
                curve.setData(x, y, pen=None, symbol="o", symbolSize=6, symbolPen=None, symbolBrush=color)
            else:
                dashes = Qt.PenStyle.DashLine if style == "dashed" and smooth else Qt.PenStyle.SolidLine
                pen = pg.mkPen(color, width=1.7 if smooth else 1, style=dashes)
                curve.setData(x, y, pen=pen, symbol=None, antialias=smooth, connect="finite")
            if np.isfinite(y).any():
                levels += [np.nanmin(y), np.nanmax(y)]
        # A label at either end is dropped unless half of it fits beyond its line.
        padding = max(0.07, self.left.metrics.height() * 0.7 / max(self.box.height(), 50))
        self.box.setYRange(min(levels), max(levels) if max(levels) > min(levels) else 1, padding=padding)
        self._unzoom.setVisible(bool(high - low < (self._extent[1] - self._extent[0]) * 0.99))

    def _under(self, x: float) -> list[tuple[Points, int]]:
        """The traces that have a value at the point nearest to x."""
        reach = _REACH_PIXELS * self.box.viewPixelSize()[0]
        near = [(points, n) for points in self._points if (n := points.at(x, reach)) is not None]
        if not near:
            return []
        points, n = min(near, key=lambda hit: max(hit[0].x[hit[1]] - x, x - hit[0].end[hit[1]], 0))
        inside = x if points.x[n] <= x < points.end[n] else points.x[n]
        found = [(p, n) for p in self._points if (n := p.at(inside, 0)) is not None]
        return sorted(
            ((p, n) for p, n in found if inside < p.end[n] or p.x[n] == p.end[n]),
            key=lambda hit: hit[0].end[hit[1]] - hit[0].x[hit[1]],
        )

    def name_span(self, start: float, end: float) -> str:
        return quantity(start, self.x_unit) + (f" to {quantity(end, self.x_unit)}" if end > start else "")

    def describe(self, x: float, y: float) -> str:
        if not (hits := self._under(x)):
            return ""
        finest, n = hits[0]
        values = [f"{points.trace.name}: {quantity(points.y[n], self.unit)}" for points, n in hits]
        return "\n".join([self.name_span(finest.x[n], finest.end[n]), *values])

    def pick(self, x: float, y: float) -> None:
        if hits := self._under(x):
            points, n = hits[0]
            self.clicked.emit(points.x[n].item())


class TimeChart(LineChart):
    narrowest = float(HOUR)

    def __init__(self, title: str, unit: str) -> None:
        super().__init__(title, unit, bottom=TimeAxis("bottom"))
        self.set_unit(unit)

    def set_unit(self, unit: str) -> None:
        self.unit = unit
        self.caption.setText("Central time" if unit in ("$", "") else f"{unit}, Central time")

    def keep_up(self, _: object, span: tuple[float, float]) -> None:
        """With another chart's span."""
        if not self.is_empty and not np.allclose(span, self.box.viewRange()[0], rtol=0, atol=0.5):
            self.zoom_to(*span)

    def name_span(self, start: float, end: float) -> str:
        grains = {float(QUARTER): Grain.QUARTER, float(HOUR): Grain.HOUR}
        return clock.describe(
            int(start), Grain.DAY if end - start >= DAY - HOUR else grains.get(end - start, Grain.SCED)
        )


def share_time(charts: Sequence[TimeChart]) -> None:
    """For charts above each other, with traces over the same times: they line up, and zoom and pan as one."""
    for chart in charts:
        chart.left.setWidth(_SHARED_AXIS_WIDTH)
        chart.legend_into_header()
    for chart, other in permutations(charts, 2):
        chart.box.sigXRangeChanged.connect(other.keep_up)
