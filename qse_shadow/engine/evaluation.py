"""Evaluates formulas on one grid of times, from the top down, and remembers what it has worked out."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from qse_shadow.engine import sced
from qse_shadow.engine.cells import Cells, Matrix, take
from qse_shadow.engine.grid import Grid
from qse_shadow.engine.rows import Keys, Row, Rows, Support, distinct, narrowed
from qse_shadow.engine.tables import Inputs
from qse_shadow.market import money
from qse_shadow.market.clock import Floats, Grain, Ints

if TYPE_CHECKING:
    from qse_shadow.engine.expr import Expr
    from qse_shadow.engine.terms import Policy, Term

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Evaluation:
    inputs: Inputs
    grid: Grid
    day: int  # picks the rules; the same ones must hold on every day of the grid
    policy: Policy
    exact: bool = False  # fractions instead of floats
    borrowing: bool = True
    segments: sced.Segments | None = None
    outer: Evaluation | None = None  # the one without segments, which works out everything coarser
    _known: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def _once(self, name: object, work: Callable[[], Result]) -> Result:
        if name not in self._known:
            self._known[name] = work()
        return self._known[name]

    def cells(self, node: Expr, rows: Rows) -> Cells:
        """`rows` are distinct, and have the node's keys."""
        if self.outer and node.grain is not Grain.SCED:
            return self.outer.cells(node, rows)
        if not node.remembered:
            return node.evaluate(self, rows)
        return self._once((node, rows), lambda: node.evaluate(self, rows))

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
        return self._once(node, lambda: node.support(self))

    def support_at(self, node: Expr, grain: Grain) -> Support:
        return self.spread_support(self.support(node), node.grain, grain)

    def spread_support(self, support: Support, coarse: Grain, fine: Grain) -> Support:
        if coarse is fine or not support.rows:
            return support
        return Support(support.rows, support.mask[:, self._containing(coarse, fine)])

    def spread(self, matrix: Matrix, coarse: Grain, fine: Grain) -> Matrix:
        return matrix if matrix.shape[1] == 1 else matrix.take(self._containing(coarse, fine), axis=1)

    def _containing(self, coarse: Grain, fine: Grain) -> Ints:
        return self._once((coarse, fine), lambda: np.searchsorted(self.times(coarse), self.times(fine), "right") - 1)

    def times(self, grain: Grain) -> Ints:
        return self.timeline.start if grain is Grain.SCED else self.grid.times(grain)

    def numbers(self, values: Floats) -> Matrix:
        return money.exact(values) if self.exact else values

    @property
    def timeline(self) -> sced.Segments:
        assert self.segments, "A value by SCED run must be time-weighted before it is used."
        return self.segments

    def by_run(self, term: Term, rows: Rows) -> sced.RunValues | None:
        """A term's time-stamped values on this timeline."""
        return self._once(("by run", term, rows), lambda: self._by_run(term, rows))

    def _by_run(self, term: Term, rows: Rows) -> sced.RunValues | None:
        table = self.inputs.table(term, stamped=True)
        if term.per_run:
            return sced.values_at_runs(term.code, table, rows, self.timeline)
        beside = self.inputs.table(term.beside, stamped=True) if table and term.beside else None
        return sced.held_values(term.code, table, rows, self.timeline, beside) if table else None

    def loaded_on_days(self, terms: Sequence[Term], keys: Keys, negative: bool = False) -> Support:
        """On which of the days any of the terms has a value, or a negative one, by the given keys."""
        parts = self._on_days(terms, keys, negative)
        return self._once(("loaded", *terms, keys, negative), lambda: Support.union(parts))

    def _on_days(self, terms: Sequence[Term], keys: Keys, negative: bool) -> Iterator[Support]:
        for term in terms:
            tables = self.inputs.table(term), self.inputs.table(term, stamped=True), self.inputs.borrowed(term)
            for table in filter(None, tables):
                yield (table.negatives() if negative else table).on_days(self.grid.days).projected(term.keys, keys)

    def over_runs(self, timeline: tuple[Term, ...]) -> Evaluation:
        if self.outer:
            return self.outer.over_runs(timeline)
        return self._once(("runs", timeline), lambda: replace(self, segments=self._segments(timeline), outer=self))

    def _segments(self, timeline: tuple[Term, ...]) -> sced.Segments:
        quarters = self.grid.quarters
        if not timeline:
            return sced.Segments.cut("", (quarters[:, None] + np.arange(3) * 300).ravel(), quarters)
        stamps = [table.times for term in timeline if (table := self.inputs.table(term, stamped=True))]
        times = stamps[0] if len(stamps) == 1 else np.unique(np.concatenate([quarters[:0], *stamps]))
        return sced.Segments.cut(timeline[0].code, times, quarters)

    def at(self, grid: Grid) -> Evaluation:
        return replace(self, grid=grid, segments=None, outer=None)

    def exactly(self, times: Ints) -> Evaluation:
        return replace(self.at(Grid(times)), exact=True)

    def whole(self, grain: Grain) -> Evaluation:
        """On whole hours, or whole days."""
        if grain not in self._known:
            grid = self.grid.whole(grain)
            self._known[grain] = None if grid is self.grid else self.at(grid)
        return self._known[grain] or self

    def without_borrowing(self) -> Evaluation:
        outer = self.outer and self.outer.without_borrowing()
        return self._once("own", lambda: replace(self, borrowing=False, outer=outer))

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
