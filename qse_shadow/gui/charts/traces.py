"""A series of a line chart, and the few points that stand for it on the screen."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from qse_shadow.market.clock import Floats


@dataclass(frozen=True, eq=False)
class Trace:
    name: str
    x: ArrayLike  # in a time chart, instants
    y: ArrayLike  # NaN leaves a gap
    width: ArrayLike | None = None  # how far each value holds from its x, which draws steps; None joins the points
    color: str = ""
    style: Literal["solid", "dashed", "dots"] = "solid"


class Points:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.stepped = trace.width is not None
        x, y = np.asarray(trace.x, dtype=np.float64), np.asarray(trace.y, dtype=np.float64)
        end = x if trace.width is None else x + np.asarray(trace.width, dtype=np.float64)
        order = slice(None) if (x[1:] >= x[:-1]).all() else np.argsort(x, kind="stable")
        self.x, self.y, self.end = x[order], y[order], end[order]

    def between(self, low: float, high: float) -> slice:
        """With one point beyond each edge, so that lines run out of the view."""
        return slice(max(int(np.searchsorted(self.x, low)) - 1, 0), int(np.searchsorted(self.x, high, "right")) + 1)

    def outline(self, low: float, high: float, pixels: int) -> tuple[Floats, Floats]:
        """What to draw. With more values than pixels it is each pixel's least and greatest, so no spike is lost."""
        part = self.between(low, high)
        x, y, end = self.x[part], self.y[part], self.end[part]
        if len(x) > 2 * pixels:
            firsts = np.unique(np.append(0, np.searchsorted(x, np.linspace(low, high, pixels + 1))))
            firsts = firsts[firsts < len(x)]
            left, right = x[firsts], end[np.append(firsts[1:], len(x)) - 1]
            lows, highs = np.fmin.reduceat(y, firsts), np.fmax.reduceat(y, firsts)
            return self._joined(left, right, lows, highs)
        return self._joined(x, end, y, y) if self.stepped else (x, y)

    def _joined(self, left: Floats, right: Floats, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        gap = np.append(left[1:] > right[:-1] + 1e-6, True)[: len(left)] & self.stepped
        keep = np.column_stack([np.ones((len(left), 2), dtype=bool), gap])
        nothing = np.full(len(left), np.nan)
        return np.column_stack([left, right, right])[keep], np.column_stack([first, second, nothing])[keep]

    def at(self, x: float, reach: float) -> int | None:
        """The step that covers x, or else the nearest point within reach."""
        after = int(np.searchsorted(self.x, x, "right"))
        near = [n for n in (after - 1, after) if 0 <= n < len(self.x)]
        distances = [max(self.x[n] - x, x - self.end[n], 0) for n in near]
        return near[int(np.argmin(distances))] if near and min(distances) <= reach else None
