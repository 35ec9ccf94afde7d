"""Evaluates formulas on one grid of times, from the top down, and remembers what it has worked out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from qse_shadow.engine import sced
from qse_shadow.engine.cells import Cells, Matrix, take
from qse_shadow.engine.expr import Expr, RuleError
from qse_shadow.engine.grid import Grid
from qse_shadow.engine.rows import Keys, Row, Rows, Support, distinct, narrowed
from qse_shadow.engine.tables import Inputs
from qse_shadow.engine.terms import Term
from qse_shadow.market import money
from qse_shadow.market.clock import Floats, Grain, Ints


@dataclass(frozen=True, eq=False)
class Evaluation:
    inputs: Inputs
    grid: Grid
    day: int  # picks the rules; the same ones must hold on every day of the grid
    exact: bool = False  # fractions instead of floats
    borrowing: bool = True
    segments: sced.Segments | None = None
    outer: "Evaluation | None" = None  # the one without segments, which works out everything coarser
    _known: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def cells(self, node: Expr, rows: Rows) -> Cells:
        """`rows` are distinct, and have the node's keys."""
        if self.outer and node.grain is not Grain.SCED:
            return self.outer.cells(node, rows)
        if not isinstance(node, Term):
            return node.evaluate(self, rows)
        if (node, rows) not in self._known:
            self._known[node, rows] = node.evaluate(self, rows)
        return self._known[node, rows]

    def cells_at(self, node: Expr, rows: Sequence[Row]) -> Cells:
        different, place = distinct(rows)
        return self.cells(node, different).reshaped(lambda part: take(part, place, axis=0))

    def lifted(self, node: Expr, keys: Keys, rows: Rows, grain: Grain) -> Cells:
        """A node's cells for rows with more keys, at a finer grain."""
        cells = self.cells(node, rows) if node.keys == keys else self.cells_at(node, narrowed(rows, keys, node.keys))
        return cells if node.grain is grain else cells.reshaped(lambda part: self.spread(part, node.grain, grain))

    def operand(self, parent: Expr, node: Expr, rows: Rows) -> Cells:
        return self.lifted(node, parent.keys, rows, parent.grain)

    def operands(self, parent: Expr, rows: Rows) -> list[Cells]:
        return [self.operand(parent, node, rows) for node in parent.operands]

    def support(self, node: Expr) -> Support:
        if self.outer and node.grain is not Grain.SCED:
            return self.outer.support(node)
        if node not in self._known:
            self._known[node] = node.support(self)
        return self._known[node]

    def support_at(self, node: Expr, grain: Grain) -> Support:
        return self.spread_support(self.support(node), node.grain, grain)

    def spread_support(self, support: Support, coarse: Grain, fine: Grain) -> Support:
        if coarse is fine or not support.rows:
            return support
        return Support(support.rows, support.mask[:, self._containing(coarse, fine)])

    def spread(self, matrix: Matrix, coarse: Grain, fine: Grain) -> Matrix:
        return matrix if matrix.shape[1] == 1 else matrix.take(self._containing(coarse, fine), axis=1)

    def _containing(self, coarse: Grain, fine: Grain) -> Ints:
        if (coarse, fine) not in self._known:
            self._known[coarse, fine] = np.searchsorted(self.times(coarse), self.times(fine), side="right") - 1
        return self._known[coarse, fine]

    def times(self, grain: Grain) -> Ints:
        return self.timeline.start if grain is Grain.SCED else self.grid.times(grain)

    def numbers(self, values: Floats) -> Matrix:
        return money.exact(values) if self.exact else values

    @property
    def timeline(self) -> sced.Segments:
        if self.segments is None:
            raise RuleError("A value by SCED run must be time-weighted before it is used.")
        return self.segments

    def laid(self, term: Term, rows: Rows) -> sced.Laid | None:
        """A term's time-stamped values on this timeline."""
        if ("laid", term, rows) not in self._known:
            table, laid = self.inputs.table(term, stamped=True), None
            if term.per_run:
                laid = sced.lay_at_runs(term.code, table, rows, self.timeline)
            elif table:
                beside = self.inputs.table(term.beside, stamped=True) if term.beside else None
                laid = sced.lay_held(term.code, table, rows, self.timeline, beside)
            self._known["laid", term, rows] = laid
        return self._known["laid", term, rows]

    def loaded_on_days(self, term: Term, keys: Keys) -> Support:
        if ("loaded", term, keys) not in self._known:
            tables = [self.inputs.table(term), self.inputs.table(term, stamped=True), self.inputs.borrowed(term)]
            parts = (table.on_days(self.grid.days).projected(term.keys, keys) for table in tables if table)
            self._known["loaded", term, keys] = Support.union(parts)
        return self._known["loaded", term, keys]

    def over_runs(self, timeline: tuple[Term, ...]) -> "Evaluation":
        if self.outer:
            return self.outer.over_runs(timeline)
        if ("runs", timeline) not in self._known:
            quarters = self.grid.quarters
            stamps = [table.times for term in timeline if (table := self.inputs.table(term, stamped=True))]
            if not timeline:
                stamps = [(quarters[:, None] + np.arange(3) * 300).ravel()]
            times = stamps[0] if len(stamps) == 1 else np.unique(np.concatenate([quarters[:0], *stamps]))
            segments = sced.Segments.cut(timeline[0].code if timeline else "", times, quarters)
            self._known["runs", timeline] = replace(self, segments=segments, outer=self)
        return self._known["runs", timeline]

    def at(self, grid: Grid) -> "Evaluation":
        return replace(self, grid=grid, segments=None, outer=None)

    def exactly(self, times: Ints) -> "Evaluation":
        return replace(self.at(Grid(times)), exact=True)

    def whole_hours(self) -> "Evaluation":
        if "hours" not in self._known and self.grid.whole_hours is not self.grid:
            self._known["hours"] = self.at(self.grid.whole_hours)
        return self._known.get("hours", self)

    def without_borrowing(self) -> "Evaluation":
        if "own" not in self._known:
            self._known["own"] = replace(self, borrowing=False, outer=self.outer and self.outer.without_borrowing())
        return self._known["own"]

    def asked_for(self, term: Term) -> set[Row]:
        """The series of a term that have been needed so far."""
        rows = {row for key in self._known if isinstance(key, tuple) and key[0] is term for row in key[1]}
        return rows.union(*(known.asked_for(term) for known in self._known.values() if isinstance(known, Evaluation)))

    def forget(self) -> None:
        """Free what was worked out. Evaluations refer to each other, so they would otherwise wait for the collector."""
        for known in list(self._known.values()):
            if isinstance(known, Evaluation):
                known.forget()
        self._known.clear()
