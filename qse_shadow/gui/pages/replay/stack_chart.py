"""A bid stack or supply curve, with the need and the clearing price."""

from math import isfinite

import numpy as np
import pyqtgraph as pg

from qse_shadow.gui import theme
from qse_shadow.gui.charts import LineChart, Trace
from qse_shadow.gui.pages.replay.pictures import LEFT, PASSED, Piece, Stack
from qse_shadow.words import dollars, quantity

_COLORS = {LEFT: "gray", PASSED: "orange"}
_MOST_DIVIDED = 150  # pieces; beyond that the lines between bids would hide the stack
_FAR_BEYOND = 6  # times the need; a longer stack opens on its start, where the margin is


class StackChart(LineChart):
    def __init__(self) -> None:
        self._pieces: list[Piece] = []
        self._edges = np.zeros(1)
        super().__init__("Bid stack", "$/MW", "MW")

    def set_stack(self, stack: Stack) -> None:
        self.unit, self._pieces = stack.unit, stack.pieces
        self.caption.setText(f"{stack.unit} against MW")
        self._edges = np.cumsum([0.0, *(piece.mw for piece in stack.pieces)])
        traces = [
            Trace(
                state,
                *self._outline(state),
                color=_COLORS.get(state, "blue"),
                style="dashed" if state == PASSED else "solid",
            )
            for state in dict.fromkeys(piece.state for piece in stack.pieces)
        ]
        need = {f"{stack.need_name} {quantity(stack.need, 'MW')}": stack.need} if isfinite(stack.need) else {}
        named: dict[float, str] = {}
        for name, price in stack.prices.items():
            named[price] = f"{named[price]} and {name.lower()}" if price in named else name
        self.set_traces(traces, need, {f"{name} {dollars(p)}": p for p, name in named.items() if isfinite(p)})
        if self._edges[-1] > _FAR_BEYOND * stack.need > 0:
            self.zoom_to(0, 2 * stack.need)

    def span_of(self, name: str) -> tuple[float, float] | None:
        """Where a bid's awarded MW lie, or else its others."""
        found = next((n for n, piece in enumerate(self._pieces) if piece.name == name), None)
        return None if found is None else (self._edges[found], self._edges[found + 1])

    def piece_at(self, x: float) -> Piece | None:
        n = int(np.searchsorted(self._edges, x, "right")) - 1
        return self._pieces[n] if 0 <= n < len(self._pieces) else None

    def _outline(self, state: str) -> tuple[list[float], list[float]]:
        own = [(n, piece) for n, piece in enumerate(self._pieces) if piece.state == state]
        return [x for n, _ in own for x in self._edges[n : n + 2]], [y for _, p in own for y in (p.low, p.high)]

    def draw(self) -> bool:
        if not super().draw():
            return False
        for item in self.plot.getPlotItem().items:
            if isinstance(item, pg.InfiniteLine) and item.angle and hasattr(item, "label"):
                item.label.setPosition(0.22)  # at the top it would cross the clearing price
        for state in dict.fromkeys(piece.state for piece in self._pieces):
            fill = theme.color(_COLORS.get(state, "blue"))
            fill.setAlpha(50)
            area = pg.PlotCurveItem(*map(np.array, self._outline(state)), pen=None, fillLevel=0, brush=fill)
            area.setZValue(-5)
            self.plot.addItem(area)
        if len(self._pieces) <= _MOST_DIVIDED and any(piece.name for piece in self._pieces):
            heights = np.ravel([(0, piece.low) for piece in self._pieces])
            lines = pg.PlotCurveItem(self._edges[:-1].repeat(2), heights, connect="pairs", pen=theme.color("surface"))
            lines.setZValue(-4)
            self.plot.addItem(lines)
        return True

    def describe(self, x: float, y: float) -> str:
        if (piece := self.piece_at(x)) is None:
            return ""
        if piece.name:
            return f"{piece.name}\n{piece.state}: {quantity(piece.mw, 'MW')} at {quantity(piece.low, self.unit)}"
        start = self._edges[np.searchsorted(self._edges, x, "right") - 1]
        price = piece.low + (piece.high - piece.low) * (x - start) / piece.mw
        return f"{quantity(round(x, 1), 'MW')} at {quantity(price, self.unit)}\n{piece.state}"

    def pick(self, x: float, y: float) -> None:
        if (piece := self.piece_at(x)) and piece.name:
            self.clicked.emit(piece.name)
