import pytest

from qse_shadow.replay import solver
from qse_shadow.replay.equations import solve_equations
from qse_shadow.replay.exact import ONE, number
from qse_shadow.replay.solver import LpColumn, LpRow, NoSolution, Program


def two_ramps(need):
    """One offer rises from $10 by $3 a MW for 1 MW, and the other from $20 by $1 a MW."""
    columns = [LpColumn(number(10), ONE, slope=number(3)), LpColumn(number(20), number(50), slope=ONE)]
    return Program(columns, [LpRow({0: ONE, 1: ONE}, need, need, nudge=-1e-5)])


def test_values_and_duals_are_exact():
    values, duals = two_ramps(ONE / 7).solve()
    assert (values, duals) == ([ONE / 7, 0], [10 + 3 * ONE / 7])


def test_between_two_offers_the_price_is_that_of_the_last_mw():
    assert two_ramps(ONE).solve().duals == [13]


def test_a_stalled_quadratic_solver_still_gives_that_price(monkeypatch):
    run = solver._run

    def stalling(program, nudged=False, **more):
        if nudged and any(column.slope for column in program.columns):
            raise NoSolution("Iteration limit reached")
        return run(program, nudged=nudged, **more)

    monkeypatch.setattr(solver, "_run", stalling)
    assert two_ramps(ONE).solve() == ([1, 0], [13])


def test_an_impossible_program_raises():
    with pytest.raises(NoSolution):
        two_ramps(number(99)).solve()


def test_equations_may_repeat_and_may_leave_an_unknown_open():
    equations = [({0: ONE, 1: ONE}, ONE), ({0: 2 * ONE, 1: 2 * ONE}, 2 * ONE), ({2: 3 * ONE}, ONE)]
    known = solve_equations(equations, lambda unknown: ONE / 4)
    assert sorted(known.values()) == [ONE / 4, ONE / 3, 3 * ONE / 4]
