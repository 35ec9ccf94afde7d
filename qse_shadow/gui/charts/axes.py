"""Axes for amounts, categories and Central time."""

from collections.abc import Sequence
from datetime import datetime
from math import ceil
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import QApplication

from qse_shadow.gui import theme
from qse_shadow.market import clock
from qse_shadow.market.clock import CENTRAL, DAY, HOUR
from qse_shadow.words import compact

Ticks = list[tuple[float, list[float]]]
_WIDEST_NAME = 360  # pixels, which any charge's name fits in
_MONTH = 30 * DAY
_TIME_STEPS = (
    *(60, 300, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 14 * DAY),
    *(months * _MONTH for months in (1, 2, 3, 6, 12, 24, 60, 120)),
)


def small_font() -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * 0.92)
    return font


class Axis(pg.AxisItem):
    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=0)
        self.enableAutoSIPrefix(False)
        self.metrics = QFontMetrics(small_font())
        self.setStyle(tickFont=small_font(), tickTextOffset=5, hideOverlappingLabels=side == "bottom", tickAlpha=255)

    def recolor(self) -> None:
        self.setPen(theme.color("outline") if self.orientation == "bottom" else pg.mkPen(None))
        self.setTickPen(theme.color("grid"))
        self.setTextPen(theme.color("muted"))


class ValueAxis(Axis):
    def __init__(self, side: str, unit: str = "") -> None:
        super().__init__(side)
        self.unit = unit

    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        least = abs(high - low) * (26 if self.orientation == "left" else min(80, pixels * 0.4)) / max(pixels, 1)
        if least <= 0:
            return []
        power = 10.0 ** np.floor(np.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        if self.orientation == "bottom" and step > abs(high - low) / 2.5:  # one label alone gives no scale
            step = max(power * factor for factor in (1, 2, 5) if power * factor <= least)
        return [(max(step, {"$": 0.01, "count": 1}.get(self.unit, 0)), 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [compact(round(value, 9), self.unit) for value in values]


class CategoryAxis(Axis):
    """Names at 0, 1, 2 and so on. Dates and numbers are thinned where they do not fit; other names are shortened."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.names: list[str] = []
        self._room, self._widest = 0, 0

    def set_names(self, names: Sequence[str]) -> None:
        self.names = list(names)
        self._widest = min(max(map(self.metrics.horizontalAdvance, self.names), default=0), _WIDEST_NAME)
        if self.orientation == "left":
            self.setWidth(self._widest + 12)
        self.picture = None

    def tickValues(self, low: float, high: float, pixels: float) -> Ticks:
        each = pixels / max(abs(high - low), 1e-9)
        if self.orientation == "left":
            step, self._room = ceil((self.metrics.height() - 3) / max(each, 1e-9)), self._widest + 2
        else:
            ordered = all(any(map(str.isdigit, name)) for name in self.names[:3]) and len(self.names) > 8
            ordered |= all(name[:4].isdigit() for name in self.names)  # part of a date would be no date
            step = ceil((self._widest + 14 if ordered else min(self._widest + 8, 40)) / max(each, 1e-9))
            self._room = int(each * step) - 4
        return [(step, [float(position) for position in range(step // 2, len(self.names), max(step, 1))])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self.metrics.elidedText(self.names[int(v)], Qt.TextElideMode.ElideRight, self._room) for v in values]


def central_ticks(low: float, high: float, most: float) -> tuple[int, list[float]]:
    """A round step, and the instants at its multiples on the Central wall clock."""
    step = next((step for step in _TIME_STEPS if (high - low) / step <= most), _TIME_STEPS[-1])
    ticks: Any
    if step < DAY:
        fine = min(step, HOUR)
        ticks = np.arange(ceil(low / fine) * fine, high + 1, fine).astype(np.int64)
        ticks = ticks[clock.to_wall_clock(ticks) % step == 0]
    else:
        days = np.arange(int(clock.day_of(int(low))), int(clock.day_of(int(high))) + 1)
        days = days[clock.in_range(days)]
        if step < _MONTH:
            days = days[(days - 4) % (step // DAY) == 0]  # day number 4 is a Monday
        else:
            months = days.astype("datetime64[D]").astype("datetime64[M]")
            days = days[(months == days.astype("datetime64[D]")) & (months.astype(np.int64) % (step // _MONTH) == 0)]
        ticks = clock.day_start(days)
    return step, [float(tick) for tick in ticks if low <= tick <= high]


class TimeAxis(Axis):
    """Instants, named in Central time whatever the computer's zone."""

    def tickValues(self, low: float, high: float, pixels: float) -> Ticks:
        return [central_ticks(low, high, max(pixels / 78, 1))] if low > DAY else []

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        times = [datetime.fromtimestamp(value, CENTRAL) for value in values]
        if spacing >= _MONTH:
            return [f"{time:%b %Y}" for time in times]
        days = [f"{time:%b} {time.day}" for time in times]
        hours = [f"{time:%H:%M}{'*' * time.fold}" for time in times]
        names = [day if hour == "00:00" else hour for day, hour in zip(days, hours, strict=True)]
        if names and spacing < DAY and "00:00" not in hours[1:-1]:  # a name at either edge may not fit
            middle = len(names) // 2
            names[middle] = f"{days[middle]}, {hours[middle]}"
        return names
