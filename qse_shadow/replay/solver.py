"""Linear, integer and quadratic programs, solved by HiGHS and then made exact.

HiGHS works in floats. Its answer shows which bounds and rows bind; those are solved again as equations in fractions.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from qse_shadow.records import ShadowError
from qse_shadow.replay.equations import Equation, solve_equations
from qse_shadow.replay.exact import ONE, ZERO, Exact, total

_BINDS = 2e-7  # a float this close to a bound is on it
_TIED = 1e-6  # a reduced cost this small is a tie
# HiGHS's quadratic solver stalls on a few programs in a thousand, and seldom on the same one in other units.
_UNITS = (1.0, 1e-2, 1e-3, 100.0)
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "mip_heuristic_run_feasibility_jump": False,
    "qp_regularization_value": 0.0,
    "qp_iteration_limit": 5000,
}


class NoSolution(ShadowError):
    pass


class LpColumn(NamedTuple):
    """Takes a value x from `lower` to `upper`, and costs `cost`·x + `slope`·x²/2."""

    cost: Exact
    upper: Exact
    lower: Exact = ZERO
    slope: Exact = ZERO
    whole: bool = False  # all of `upper`, or nothing

    def fixed(self, value: Exact) -> "LpColumn":
        return LpColumn(self.cost, value, value, self.slope)


class LpRow(NamedTuple):
    terms: Mapping[int, Exact]
    lower: Exact | None = None
    upper: Exact | None = None
    # Where a row ends exactly between two bids, any price between theirs is a shadow price. Moving the row by this
    # much while HiGHS solves picks the price of the last MW taken.
    nudge: float = 0.0


class Solution(NamedTuple):
    values: list[Exact]
    duals: list[Exact]  # the change in cost for each unit that a row's bound rises


@dataclass
class Program:
    columns: list[LpColumn] = field(default_factory=list)
    rows: list[LpRow] = field(default_factory=list)

    def add(self, column: LpColumn) -> int:
        self.columns.append(column)
        return len(self.columns) - 1

    def require(self, row: LpRow) -> int:
        self.rows.append(row)
        return len(self.rows) - 1

    def solve(self) -> Solution:
        """The least-cost solution, with whole columns taken as divisible."""
        failure = NoSolution("The optimiser could not settle these quantities exactly. Round them to 0.001 MW.")
        for nudged, unit in product((True, False), _UNITS if any(c.slope for c in self.columns) else _UNITS[:1]):
            try:
                solution = _make_exact(self, *_run(self, nudged=nudged, unit=unit), nudged)
            except NoSolution as error:
                failure = error
                continue
            if self.admits(solution.values) and self._is_optimal(solution):
                return solution if nudged else self._with_nudged_duals(solution)
        raise failure

    def _with_nudged_duals(self, solution: Solution) -> Solution:
        """The linear program that is tangent at a solution has the same duals, and never stalls."""
        if not any(column.slope for column in self.columns):
            return solution
        tangent = [
            LpColumn(c.cost + c.slope * x, c.upper, c.lower) for c, x in zip(self.columns, solution.values, strict=True)
        ]
        nudged = solution._replace(duals=Program(tangent, self.rows).solve().duals)
        return nudged if self._is_optimal(nudged) else solution

    def _is_optimal(self, solution: Solution) -> bool:
        """No column could move from where it is and lower the cost."""
        margins = zip(self.columns, solution.values, self.reduced_costs(solution), strict=True)
        return all((x == c.lower or margin <= _TIED) and (x == c.upper or margin >= -_TIED) for c, x, margin in margins)

    def with_whole_chosen(self) -> "Program":
        """The same program with each whole column fixed at its least-cost choice."""
        if not any(column.whole for column in self.columns):
            return self
        values, _, _ = _run(self, integer=True)
        chosen = [
            column.fixed(column.upper if value > column.upper / 2 else ZERO) if column.whole else column
            for column, value in zip(self.columns, values, strict=True)
        ]
        return Program(chosen, list(self.rows))

    def least(self, terms: Mapping[int, Exact]) -> Exact:
        """The least that a sum of columns can be, whatever it costs."""
        columns = [column._replace(cost=terms.get(n, ZERO), slope=ZERO) for n, column in enumerate(self.columns)]
        rows = [row._replace(nudge=0.0) for row in self.rows]
        return activity(terms, Program(columns, rows).with_whole_chosen().solve().values)

    def admits(self, values: Sequence[Exact]) -> bool:
        sums = (activity(row.terms, values) for row in self.rows)
        return all(c.lower <= value <= c.upper for c, value in zip(self.columns, values, strict=True)) and all(
            (row.lower is None or level >= row.lower) and (row.upper is None or level <= row.upper)
            for row, level in zip(self.rows, sums, strict=True)
        )

    def reduced_costs(self, solution: Solution) -> list[Exact]:
        margins = [c.cost + c.slope * value for c, value in zip(self.columns, solution.values, strict=True)]
        for row, dual in zip(self.rows, solution.duals, strict=True):
            for n, factor in row.terms.items() if dual else ():
                margins[n] -= dual * factor
        return margins

    def ties(self, solution: Solution) -> "Program":
        """The program narrowed to the solutions that cost as little as this one."""
        columns = [
            column.fixed(value) if column.slope or abs(margin) > _TIED else column
            for column, value, margin in zip(self.columns, solution.values, self.reduced_costs(solution), strict=True)
        ]
        rows = [
            LpRow(row.terms, *[activity(row.terms, solution.values)] * 2)
            if abs(dual) > _TIED
            else row._replace(nudge=0)
            for row, dual in zip(self.rows, solution.duals, strict=True)
        ]
        return Program(columns, rows)

    def share_ties(self, solution: Solution) -> list[Exact]:
        """Of the least-cost solutions, the one nearest to pro rata: the least sum of x² / size."""
        tied = self.ties(solution)
        open_ = [n for n, column in enumerate(tied.columns) if column.lower < column.upper]
        columns = [LpColumn(ZERO, tied.columns[n].upper, slope=ONE / tied.columns[n].upper) for n in open_]
        values = list(solution.values)
        shares = Program(columns, _rows_over(tied.rows, open_, values)).solve().values
        for n, share in zip(open_, shares, strict=True):
            values[n] = share
        return values


def activity(terms: Mapping[int, Exact], values: Sequence[Exact]) -> Exact:
    return total(factor * values[n] for n, factor in terms.items())


def _rows_over(rows: Sequence[LpRow], kept: Sequence[int], values: Sequence[Exact]) -> list[LpRow]:
    """The rows in terms of some columns, the others standing at their values."""
    place = {n: new for new, n in enumerate(kept)}
    narrowed = []
    for row in rows:
        if terms := {place[n]: factor for n, factor in row.terms.items() if n in place}:
            rest = total(factor * values[n] for n, factor in row.terms.items() if n not in place)
            lower, upper = (None if end is None else end - rest for end in (row.lower, row.upper))
            narrowed.append(LpRow(terms, lower, upper))
    return narrowed


def _floats(values: Any, absent: float = 0.0) -> Any:
    return np.array([absent if value is None else float(value) for value in values], dtype=float)


def _model(program: Program, integer: bool, nudged: bool, scale: Any) -> Any:
    import highspy

    columns, rows = program.columns, program.rows
    model = highspy.HighsModel()
    lp = model.lp_
    lp.num_col_, lp.num_row_ = len(columns), len(rows)
    lp.col_cost_ = _floats(column.cost for column in columns) * scale
    lp.col_lower_ = _floats(column.lower for column in columns) / scale
    lp.col_upper_ = _floats(column.upper for column in columns) / scale
    nudges = _floats(row.nudge * nudged for row in rows)
    lp.row_lower_ = _floats((row.lower for row in rows), -np.inf) + nudges
    lp.row_upper_ = _floats((row.upper for row in rows), np.inf) + nudges
    index = np.array([n for row in rows for n in row.terms], dtype=np.int32)
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = np.cumsum([0, *(len(row.terms) for row in rows)])
    lp.a_matrix_.index_ = index
    lp.a_matrix_.value_ = _floats(factor for row in rows for factor in row.terms.values()) * scale[index]
    if integer:
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if column.whole else kinds.kContinuous for column in columns]
    slopes = _floats(column.slope for column in columns) * scale**2
    if slopes.any():
        hessian = model.hessian_
        hessian.dim_, hessian.start_ = len(columns), np.concatenate([[0], np.cumsum(slopes != 0)])
        hessian.index_, hessian.value_ = np.flatnonzero(slopes), slopes[slopes != 0]
    return model


def _run(program: Program, integer: bool = False, nudged: bool = False, unit: float = 1.0) -> tuple[Any, Any, Any]:
    """Column values, row values and duals, in floats."""
    import highspy

    if not program.columns:
        return [], [0.0] * len(program.rows), [0.0] * len(program.rows)
    scale = _floats(column.upper if integer and column.whole else unit for column in program.columns)
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    highs.passModel(_model(program, integer, nudged, scale))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        status = highs.modelStatusToString(highs.getModelStatus())
        raise NoSolution(f"The optimiser found no solution ({status}). Check the sizes of the bids and limits.")
    found = highs.getSolution()
    return (np.array(found.col_value) * scale).tolist(), list(found.row_value), list(found.row_dual)


def _near(value: float) -> Exact:
    return ONE * Fraction(value).limit_denominator(10**7) if value else ZERO


def _bound_met(level: float, *bounds: Exact | None) -> Exact | None:
    return next((bound for bound in bounds if bound is not None and abs(level - float(bound)) <= _BINDS), None)


def _make_exact(program: Program, floats: Any, levels: Any, duals: Any, nudged: bool) -> Solution:
    """Solves the optimality conditions. Unknown n is column n's value, and unknown ~r is row r's dual."""
    values = [_bound_met(x, column.lower, column.upper) for column, x in zip(program.columns, floats, strict=True)]
    # Between its bounds, a column's marginal cost equals what the rows pay for it.
    margins = {n: {n: program.columns[n].slope} for n, value in enumerate(values) if value is None}
    binding: list[Equation] = []
    for r, row in enumerate(program.rows):
        bound = _bound_met(levels[r] - row.nudge * nudged, row.lower, row.upper)
        if bound is not None and (free := {n: factor for n, factor in row.terms.items() if n in margins}):
            rest = total(factor * values[n] for n, factor in row.terms.items() if n not in free)
            binding.append((free, bound - rest))
            for n, factor in free.items():
                margins[n][~r] = -factor
    equations = [*binding, *((terms, -program.columns[n].cost) for n, terms in margins.items())]
    known = solve_equations(equations, lambda n: _near(floats[n] if n >= 0 else duals[~n]))
    return Solution(
        [known.get(n, _near(floats[n])) if value is None else value for n, value in enumerate(values)],
        [known[~r] if ~r in known else _near(dual) for r, dual in enumerate(duals)],
    )
