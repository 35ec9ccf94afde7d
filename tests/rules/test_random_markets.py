"""Every nodal charge equals exact fraction arithmetic on seeded markets, half-cent ties included."""

import random
from collections import Counter
from datetime import date
from functools import cache
from itertools import pairwise

import pytest

from qse_shadow.api import Shadow
from qse_shadow.market.clock import day_number
from qse_shadow.rules import rulebook
from qse_shadow.settlement import selection
from tests.rules.kit import NODAL, RTC, hours, settled
from tests.rules.random_market import Market
from tests.rules.reference_energy import expect_energy
from tests.rules.reference_services import expect_services


def around_midnight(first, second):
    return hours(first)[-1:] + hours(second)[:1]


STRETCHES = {
    "ECRS begins": around_midnight("2023-06-09", "2023-06-10"),
    "new failure price": around_midnight("2024-06-27", "2024-06-28"),
    "RTCLRNS ends": around_midnight("2024-08-22", "2024-08-23"),
    "nodal spring": hours("2025-03-09")[1:3],
    "nodal autumn": hours("2025-11-02")[1:3],
    "change of rules": around_midnight("2025-12-04", "2025-12-05"),
    "rtc midnight": around_midnight(RTC, "2026-02-04"),
    "rtc spring": hours("2026-03-08")[1:3],
    "rtc autumn": hours("2026-11-01")[:4],
}
FAMILIES = {"services": expect_services, "energy": expect_energy}
CASES = [("services", name, True) for name in STRETCHES if name != "rtc midnight"]
CASES += [("energy", name, True) for name in ("nodal autumn", "change of rules", "rtc spring", "rtc autumn")]
CASES += [(family, name, False) for family in FAMILIES for name in ("nodal spring", "rtc midnight")]


@cache
def market(family, name, coarse):
    return FAMILIES[family](Market(f"{family} {name} {coarse}", STRETCHES[name], coarse))


@pytest.mark.parametrize(("family", "name", "coarse"), CASES)
def test_lines_equal_the_reference(family, name, coarse):
    made = market(family, name, coarse)
    lines = made.settle()
    charges = {charge for charge, _, _ in made.expected}
    found = {key: line.amount for key, line in lines.items() if key[0] in charges and made.covers(key[2])}
    wrong = {key for key in found.keys() | made.expected.keys() if found.get(key, "-") != made.expected.get(key, "-")}
    assert [(key, lines.get(key), made.expected.get(key)) for key in sorted(wrong)[:5]] == []
    assert [key for key, line in lines.items() if line.amount and key[0] not in charges] == []


def test_the_markets_hold_ties_for_nearly_every_formula():
    ties = sum((market(*case).ties for case in CASES), Counter())
    formulas = {name for case in CASES for name in market(*case).ties}
    assert formulas - ties.keys() <= {"cost_reallocation", "derated"}  # these have their ties in test_rounding
    assert ties.total() > 500


def test_the_markets_hold_an_amount_for_every_nodal_charge():
    met = {key[0] for case in CASES for key, amount in market(*case).expected.items() if amount}
    days = [day_number(date.fromisoformat(text)) for text in (NODAL, RTC)]
    assert met == {charge.code for day in days for charge in rulebook().charges_on(day)}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_line_does_not_depend_on_filters_row_order_or_spans(family, monkeypatch):
    made = market(family, "rtc midnight", False)
    first, last = made.hours[0].date, made.hours[-1].date
    with made.opened() as shadow:
        whole = settled(shadow)

        def afresh(**scope):
            return settled(Shadow(shadow.workspace), **scope)

        assert afresh(first=last) == {key: line for key, line in whole.items() if key[2].date >= last}
        assert afresh(last=first) == {key: line for key, line in whole.items() if key[2].date <= first}
        assert afresh(qse="QB") == {key: line for key, line in whole.items() if key[1] == "QB"}
    shuffled = made.without()
    random.Random(1).shuffle(shuffled.rows)
    monkeypatch.setattr(selection, "_DAYS_PER_SPAN", 1)
    assert shuffled.settle() == whole


@pytest.mark.parametrize("family", FAMILIES)
def test_splitting_each_run_in_two_changes_nothing(family):
    made = market(family, "change of rules", True)
    halves = {run: run.after((later.start - run.start) // 3) for run, later in pairwise(made.runs)}
    split = made.without()
    split.rows += [(halves[row[0]], *row[1:]) for row in made.rows if row[0] in halves and "5M" not in row[1]]
    assert len(split.rows) > 1.1 * len(made.rows)
    lines = split.settle()
    assert {key: lines[key].amount for key in made.expected} == made.expected
