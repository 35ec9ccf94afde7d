"""The PDF's chart: our amount beside ERCOT's."""

import numpy as np
import pandas as pd
from reportlab.graphics.charts.barcharts import VerticalBarChart
from reportlab.graphics.shapes import Drawing, Rect, String

from qse_shadow.disputes.packet.fonts import REGULAR
from qse_shadow.disputes.packet.style import BLUE, INK, MUTED, ORANGE, RULE, WIDTH
from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, Grain

_HEIGHT = 160
_MOST_PAIRS = 48
_ROOM_FOR_LABELS = 105  # characters along the axis


def chart(lines: pd.DataFrame) -> Drawing:
    """Line by line where they are few, and else summed by hour or by day."""
    sums, what = _pairs(lines)
    bars = VerticalBarChart()
    bars.x, bars.y, bars.width, bars.height = 58, 30, WIDTH - 62, _HEIGHT - 52
    bars.data = [(sums[name] / 100).tolist() for name in ("expected", "stated")]
    bars.bars.strokeColor = None
    bars.bars[0].fillColor, bars.bars[1].fillColor = BLUE, ORANGE
    bars.barWidth, bars.groupSpacing = 10, 8 + 20 * max(6 / len(sums) - 1, 0)
    _set_axes(bars, sums)
    drawing = Drawing(WIDTH, _HEIGHT, bars, initialFontName=REGULAR)
    drawing.add(
        String(bars.x + bars.width / 2, 4, what, fontName=REGULAR, fontSize=7, fillColor=MUTED, textAnchor="middle")
    )
    for x, color, name in ((0, BLUE, "Our calculation (left bar)"), (125, ORANGE, "ERCOT's statement (right bar)")):
        drawing.add(Rect(bars.x + x, _HEIGHT - 11, 8, 8, fillColor=color, strokeColor=None))
        drawing.add(String(bars.x + x + 12, _HEIGHT - 10, name, fontName=REGULAR, fontSize=7.5, fillColor=INK))
    return drawing


def _pairs(lines: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    start, grain = lines["start"].to_numpy(np.int64), Grain(int(lines["grain"].min()))
    periods = {Grain.QUARTER: start, Grain.HOUR: start - start % HOUR, Grain.DAY: clock.day_start(lines["day"])}
    shown = next(g for g, starts in periods.items() if g <= grain and len(set(starts.tolist())) <= _MOST_PAIRS)
    sums = lines[["expected", "stated"]].groupby(periods[shown]).sum()
    named, several = clock.labels(sums.index.to_numpy()), lines["day"].nunique() > 1 or shown is Grain.DAY
    names = []
    for day, hour, interval, repeated in zip(*named, strict=True):
        time = f"{hour}{'*' * bool(repeated)}{f'.{interval}' * (shown is Grain.QUARTER)}" * (shown is not Grain.DAY)
        names.append(f"{f'{clock.to_date(day):%m-%d}' * several} {time}".strip())
    parts = ["Operating Day"] * several + ["hour ending"] * (shown is not Grain.DAY)
    what = ", ".join(parts) + " and interval" * (shown is Grain.QUARTER)
    what += "; * is the repeated hour" * bool(named.repeated.any()) + " (the disputed lines, summed)" * (shown < grain)
    return sums.set_axis(names), what[0].upper() + what[1:]


def _set_axes(bars: VerticalBarChart, sums: pd.DataFrame) -> None:
    names, across, up = sums.index.tolist(), bars.categoryAxis, bars.valueAxis
    step = -(-len(names) * (max(map(len, names)) + 1) // _ROOM_FOR_LABELS)
    across.categoryNames = [name * (position % step == 0) for position, name in enumerate(names)]
    across.labelAxisMode, across.visibleTicks, across.strokeColor, across.strokeWidth = "low", False, MUTED, 0.6
    across.labels.dy = -4
    decimals = 2 if sums.abs().to_numpy().max() < 2000 else 0
    up.labelTextFormat = lambda dollars: f"{'−' * (dollars < 0)}${abs(dollars):,.{decimals}f}"
    up.forceZero, up.rangeRound, up.maximumTicks = True, "both", 6
    up.visibleAxis = up.visibleTicks = False
    up.visibleGrid, up.gridStrokeColor, up.gridStrokeWidth = True, RULE, 0.4
    for axis in (across, up):
        axis.labels.fontName, axis.labels.fontSize, axis.labels.fillColor = REGULAR, 7, MUTED
