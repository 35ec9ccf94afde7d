"""Faults planted in ERCOT's inputs and statements, whose amounts come from the plain-fraction reference."""

import random
import re
from collections import defaultdict
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import pytest

from qse_shadow.market.clock import Grain
from tests.reconcile.statements import Books
from tests.rules.kit import NODAL, RTC, When, hours
from tests.rules.random_market import Market
from tests.rules.reference_energy import expect_energy
from tests.rules.reference_services import expect_services

CASES = {
    "services across midnight": (expect_services, hours(RTC)[-3:] + hours("2026-02-04")[:3]),
    "services before RTC+B": (expect_services, hours(NODAL)[8:14]),
    "energy": (expect_energy, hours(RTC)[8:14]),
}
FAULTS_PER_CASE, WRONG_AMOUNTS_PER_CASE = 90, 10
POSITION = re.compile(r"PC\w+R|DA\w+O|DASA\w+Q|DAE[SP]|RTOBL|RTQQE[SP]|\w+INFQ|\w\wT[PS]")
FLAGS = {"SPDEXEMPT", "IRRCURTAILED"}


class Watched(Market):
    """Notes which inputs each line's formula looks at."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.looked_at, self._now = {}, set()

    def draw(self, code, when, *limits, **keys):
        self._now.add((code, when, *sorted((key, name) for key, name in keys.items() if key != "chance")))
        return super().draw(code, when, *limits, **keys)

    def expect(self, charge, qse, when, formula, *arguments):
        self._now = self.looked_at[charge, qse, when] = set()
        super().expect(charge, qse, when, formula, *arguments)


class Outcome(NamedTuple):
    variances: dict  # true dollars, by line
    blamed: dict  # the faults that each line's formula looks at, as (code, keys)
    lines: dict
    parts: dict
    kinds: list


def plant(ours, theirs, chance):
    """Changes, drops or adds values of as many different codes as it can."""
    by_code = defaultdict(list)
    for name in ours._drawn:
        # A market total that only ERCOT has is borrowed, and so is no fault.
        borrowed = ours._drawn[name] is None and len(name) == 2
        if name[1] != ours.runs[-1] and name[1].grain != "day" and name[0] not in FLAGS and not borrowed:
            by_code[name[0]].append(name)
    codes = chance.sample(sorted(by_code) * 4, FAULTS_PER_CASE)
    faults = {}
    for name in (chance.choice(by_code[code]) for code in codes):
        value = ours._drawn[name]
        if value is None:
            theirs._drawn[name], faults[name] = Fraction(chance.randint(2, 30)), "added"
        elif POSITION.fullmatch(name[0]) and chance.random() < 0.4:
            theirs._drawn[name], faults[name] = None, "dropped"
        else:
            theirs._drawn[name], faults[name] = (value or 4) * chance.choice([2, 3, Fraction(1, 2)]), "changed"
    return faults


@cache
def outcome(case):
    family, times = CASES[case]
    chance = random.Random(case)
    ours, theirs = family(Watched(case, times, False)), Watched(case, times, False)
    theirs._drawn, theirs._choices = dict(ours._drawn), dict(ours._choices)
    faults = plant(ours, theirs, chance)
    family(theirs)
    books = Books()
    books.rows, books.resources = list(ours.rows), ours.resources
    books.rows += [(n[1], n[0], value, "ercot", dict(n[2:])) for n, value in theirs._drawn.items() if value is not None]
    stated, blamed = dict(theirs.expected), {}
    for line in theirs.looked_at:
        blamed[line] = {(n[0], n[2:]) for n in (ours.looked_at[line] | theirs.looked_at[line]) & faults.keys()}
    for line in chance.sample(sorted(stated), WRONG_AMOUNTS_PER_CASE):
        stated[line] += chance.choice([-1, 1]) * Fraction(chance.randint(100, 90_000), 100)
        blamed[line].add(("FORMULA", ()))
    for (charge, qse, when), amount in stated.items():
        day_ahead = re.fullmatch(r"(DA|PC)(?!RTPC).*", charge)
        books.state(when, "DAM" if day_ahead else "RTM_INITIAL", qse=qse, **{charge: amount})
    variances = {
        line: stated.get(line, 0) - ours.expected.get(line, 0) for line in stated.keys() | ours.expected.keys()
    }
    with books.opened() as shadow:
        review = shadow.review()
    parts = defaultdict(list)
    for part in review.parts.itertuples():
        parts[_line(part)].append(part)
    kinds = [(re.sub("RU|RD|RR|NS|ECR", "xx", name[0], count=1), how) for name, how in faults.items()]
    return Outcome(variances, blamed, {_line(row): row for row in review.lines.itertuples()}, parts, kinds)


def _line(row):
    return row.charge, row.qse, When(row.start, {Grain.HOUR: "hour", Grain.QUARTER: "quarter"}[row.grain])


def _cause(row):
    keys = [tuple(pair.split("=")) for pair in row.cause_keys.split("; ") if pair]
    return row.cause, tuple(sorted(keys))


def test_enough_faults_of_enough_kinds_and_some_overlap():
    kinds = [kind for case in CASES for kind in outcome(case).kinds]
    assert len(kinds) >= 200
    assert len({code for code, _ in kinds}) >= 12
    assert {how for _, how in kinds} == {"changed", "dropped", "added"}
    assert sum(len(parts) > 1 for case in CASES for parts in outcome(case).parts.values()) >= 50


@pytest.mark.parametrize("case", CASES)
def test_every_faulty_line_is_flagged_and_no_clean_one(case):
    found = outcome(case)
    # The tolerance is a cent for each rounded amount, and no line here sums more than seven.
    assert {line for line, dollars in found.variances.items() if abs(dollars) > Fraction(7, 100)} <= found.lines.keys()
    for line, row in found.lines.items():
        assert (row.status, Fraction(row.variance, 100)) == ("variance", found.variances[line])
        assert abs(row.variance) > 1


@pytest.mark.parametrize("case", CASES)
def test_the_parts_add_up_and_blame_only_what_was_planted(case):
    found = outcome(case)
    for line, row in found.lines.items():
        parts = found.parts[line]
        assert sum(part.cents for part in parts) == row.variance
        assert {_cause(part) for part in parts} <= found.blamed[line], line
        assert _cause(row) == _cause(max(parts, key=lambda part: part.cents * row.variance))
