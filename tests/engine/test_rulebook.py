"""Mistakes in a declaration are refused when the rulebook loads."""

import pytest

from qse_shadow.engine import (
    Chapter,
    Grade,
    Kind,
    Rulebook,
    RuleError,
    at,
    between,
    block_sum,
    checks,
    day_sum,
    greatest,
    hour_sum,
    time_weighted,
    total,
)
from qse_shadow.engine.conditions import nonzero
from qse_shadow.market.clock import Grain
from qse_shadow.rules.policy import POLICY

EARLY, LATE = between(None, "2020-12-31"), between("2021-01-01")


@pytest.fixture
def rules():
    rules = Chapter(Rulebook(POLICY), between(None), "1.1", Grade.PROTOCOL)
    rules.price("PRICE", "A price", "$/MW", Grain.HOUR, "p", aliases=("RATE",))
    rules.price("SPOT", "A price by run", "$/MW", Grain.SCED)
    rules.position("AWARD", "An award", "MW", Grain.HOUR, "qp")
    rules.position("DUTY", "An obligation", "MW", Grain.HOUR, "q")
    rules.input("A", "A working", Kind.WORKING, "MW", Grain.HOUR, "q")
    rules.input("B", "Another", Kind.WORKING, "MW", Grain.HOUR, "q")
    return rules


def test_rules_may_meet_but_not_share_a_day(rules):
    t = rules.terms
    early = rules.but(days=EARLY).rule(t.A, t.DUTY).rules[0]
    with pytest.raises(RuleError, match="overlap"):
        rules.but(days=between("2020-12-31")).rule(t.A, 2 * t.DUTY)
    rules.but(days=LATE).rule(t.A, 2 * t.DUTY)
    assert t.A.rule_on(EARLY.last) is early
    assert str(t.A.rule_on(LATE.first).formula) == "2 × DUTY"
    assert LATE.first in rules.book.changes


def test_an_unknown_code(rules):
    with pytest.raises(RuleError, match="Unknown code DUTTY"):
        rules.derive("C", "Misspelled", "MW", 2 * rules.terms.DUTTY)


@pytest.mark.parametrize("code", ["PRICE", "RATE"])
def test_a_code_declared_twice(rules, code):
    with pytest.raises(RuleError, match="twice"):
        rules.price(code, "Again", "$/MW", Grain.HOUR)


def test_a_cycle(rules):
    t = rules.terms
    with pytest.raises(RuleError, match="cycle"):
        rules.rule(t.A, t.A + t.DUTY)
    rules.rule(t.A, t.B + t.DUTY)
    with pytest.raises(RuleError, match="cycle"):
        rules.but(days=LATE).rule(t.B, 2 * t.A)


def test_rules_of_different_days_close_no_cycle(rules):
    t = rules.terms
    rules.but(days=EARLY).rule(t.A, 2 * t.B)
    rules.but(days=LATE).rule(t.B, t.A / 2)
    assert (t.A.beneath(EARLY.last), t.B.beneath(LATE.first)) == ([t.B], [t.A])


MISSHAPEN = {
    "a formula with a key too many": lambda rules, t: rules.rule(t.A, t.AWARD),
    "a formula with a key too few": lambda rules, t: rules.rule(t.AWARD, t.DUTY),
    "a formula of a finer grain": lambda rules, t: rules.rule(t.A, t.DUTY * time_weighted(t.SPOT)),
    "a sum over a key that is not there": lambda rules, t: total(t.DUTY, "point"),
    "a sum whose series no input lists": lambda rules, t: total(t.DUTY * t.PRICE, "point"),
    "fixing a key that is not there": lambda rules, t: at(t.PRICE, market="DAM"),
    "a list with other keys": lambda rules, t: rules.checked(t.AWARD, checks.covers("Each.", t.DUTY)),
    "a check of a finer grain": lambda rules, t: rules.checked(t.DUTY, checks.requires("So.", time_weighted(t.SPOT))),
    "a day's sum of its own sum": lambda rules, t: day_sum(day_sum(t.DUTY)),
    "a day's sum of runs": lambda rules, t: day_sum(t.SPOT),
    "a block that is not of hours": lambda rules, t: block_sum(t.DUTY, nonzero(time_weighted(t.SPOT))),
    "a charge for no QSE": lambda rules, t: rules.charge("XAMT", "X", t.PRICE),
    "a charge by SCED run": lambda rules, t: rules.charge("XAMT", "X", t.DUTY * t.SPOT),
    "the intervals of an hourly value": lambda rules, t: hour_sum(t.DUTY),
    "the runs of an hourly value": lambda rules, t: time_weighted(t.DUTY),
}


@pytest.mark.parametrize("mistake", MISSHAPEN)
def test_mismatched_keys_and_grains(rules, mistake):
    with pytest.raises(RuleError):
        MISSHAPEN[mistake](rules, rules.terms)


def test_a_code_is_found_in_any_spelling(rules):
    assert rules.book.find(" rate ") is rules.terms.PRICE
    assert rules.book.find("NOTHING") is None


def test_the_days_on_which_a_charge_rests_on_a_term(rules):
    t = rules.terms
    rules.but(days=LATE).charge("XAMT", "X", t.PRICE * t.AWARD)
    assert rules.book.used_on("PRICE", [EARLY.last, LATE.first]).tolist() == [False, True]
    assert not rules.book.used_on("DUTY", [LATE.first]).any()


def test_formulas_are_written_with_the_brackets_that_they_need(rules):
    t = rules.terms
    assert str(t.A - (t.B - t.DUTY)) == "A − (B − DUTY)"
    assert str(-(t.A + t.B) * 0.25) == "−(A + B) × ¼"
    assert str(t.A / (t.B * t.DUTY)) == "A / (B × DUTY)"
    assert str(greatest(0, total(t.PRICE * t.AWARD, "point"))) == "max(0, Σp (PRICE × AWARD))"
