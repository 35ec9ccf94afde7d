"""One series at one time, on one side and perhaps the other: where a step of a trace stands."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qse_shadow.engine import Expr, Flag, Mark, Term, supply
from qse_shadow.engine.across import Reduction, Rekeyed
from qse_shadow.engine.cells import Matrix
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.grid import Grid
from qse_shadow.engine.periods import DayBefore, OverPeriod
from qse_shadow.engine.rows import Keys, Row, Rows
from qse_shadow.engine.runs import OverRuns
from qse_shadow.market.clock import QUARTER, Grain
from qse_shadow.settlement.inputs import Origin, SpanInputs
from qse_shadow.settlement.lines import amounts


class Reading(NamedTuple):
    value: float | None
    marks: set[Mark]


@dataclass(frozen=True, eq=False)
class Place:
    on: Evaluation
    other: Evaluation | None
    names: Mapping[str, str]
    time: int
    siblings: tuple[Keys, Rows] = ((), ())  # the other series of its sum, which are worked out with it in one go
    other_has_qse: bool = True  # without the QSE's own inputs there, its absent positions would read as zeros

    def other_side(self, node: Expr | None = None) -> "Place | None":
        is_known = self.other_has_qse or node is None or {"qse", "resource"}.isdisjoint(node.keys)
        return replace(self, on=self.other, other=None) if self.other and is_known else None

    def _row(self, node: Expr) -> Row:
        return tuple(self.names[key] for key in node.keys)

    def _column(self, grain: Grain) -> int:
        return int(np.searchsorted(self.on.times(grain), self.time, side="right")) - 1

    def _rows(self, node: Expr) -> Rows:
        keys, rows = self.siblings
        return rows if keys == node.keys and self._row(node) in rows else (self._row(node),)

    def _cell(self, matrix: Matrix, node: Expr) -> Matrix:
        row = self._rows(node).index(self._row(node))
        return matrix[min(row, len(matrix) - 1), min(self._column(node.grain), matrix.shape[1] - 1)]

    def read(self, node: Expr, by_formula: bool = False) -> Reading:
        rows = self._rows(node)
        cells = amounts(node, self.on, rows) if by_formula and isinstance(node, Term) else self.on.cells(node, rows)
        marks = {mark for mark, mask in cells.marks.items() if self._cell(mask, node)}
        is_missing = any(mark.flag is Flag.MISSING for mark in marks)
        return Reading(None if is_missing else float(self._cell(cells.values, node)) + 0.0, marks)

    def has(self, node: Expr) -> bool:
        """Whether either side has an input that gives it a value here."""
        return any(side._cell(side.on.support(node).at(side._rows(node)), node) for side in self._sides)

    def start(self, node: Expr) -> int:
        stamp = self._stamp(node) if isinstance(node, Term) else None
        return int(self.on.times(node.grain)[self._column(node.grain)]) if stamp is None else stamp

    @property
    def seconds(self) -> int:
        segments, column = self.on.timeline, self._column(Grain.SCED)
        return int(segments.end[column] - segments.start[column])

    def _stamp(self, term: Term) -> int | None:
        runs = self.on.by_run(term, self._rows(term)) if term.grain is Grain.SCED else None
        table = self.on.inputs.table(term, stamped=True)
        if not runs or not table or np.isnan(self._cell(runs.values, term)):
            return None
        if self._cell(supply.overruled(self.on.inputs.table(term), term, self.on, self._rows(term)), term):
            return None
        return int(table.times[self._cell(runs.column, term)])

    def origin(self, term: Term, borrowed: bool) -> Origin | None:
        given = supply.supplied(term, self.on, self._rows(term))
        if not borrowed and (given is None or np.isnan(self._cell(given.values, term))):
            return None
        assert isinstance(self.on.inputs, SpanInputs)
        return self.on.inputs.origin(term, self._row(term), self.start(term), self._stamp(term) is not None, borrowed)

    def within(self, node: Rekeyed | DayBefore) -> "Place":
        if isinstance(node, Rekeyed):
            return replace(self, names={**self.names, node.key: node.inner_name(self.names)})
        before, columns, _ = node.earlier(self.on)
        time = int(before.times(Grain.HOUR)[columns[self._column(Grain.HOUR)]])
        return replace(self, on=before, other=self.other and self.other.at(Grid([time])), time=time)

    def parts(self, group: Reduction | OverRuns | OverPeriod) -> Iterator["Place"]:
        """The series, runs, hours or intervals that a group combines here."""
        if isinstance(group, Reduction):
            rows = tuple(sorted({row for side in self._sides for row in side._members(group)}))
            for row in rows:
                names = {**self.names, **dict(zip(group.inner.keys, row, strict=True))}
                yield replace(self, names=names, siblings=(group.inner.keys, rows))
        elif isinstance(group, OverPeriod):
            whole = self._on_both(lambda on: on.whole(group.reach))
            times = {int(time) for side in whole._sides for time in group.times(side.on, self._row(group), self.time)}
            yield from (replace(whole, time=time) for time in sorted(times))
        else:
            runs = self._on_both(lambda on: on.over_runs(group.timeline))
            starts = runs.on.timeline.start
            yield from (replace(runs, time=int(start)) for start in starts[starts // QUARTER == self.time // QUARTER])

    @property
    def _sides(self) -> list["Place"]:
        return [place for place in (self, self.other_side()) if place]

    def _on_both(self, change: Callable[[Evaluation], Evaluation]) -> "Place":
        return replace(self, on=change(self.on), other=self.other and change(self.other))

    def _members(self, group: Reduction) -> list[Row]:
        members = group.members(self.on, (self._row(group),))
        if not members.rows:
            return []
        present = group.present(self.on, (self._row(group),), members)[:, self._column(group.grain)]
        return [members.rows[number] for number in members.member[present].tolist()]
