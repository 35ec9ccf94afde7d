"""Whatever can change an amount is printed, and changes the rule version."""

from datetime import date

import pytest

from qse_shadow.engine import ZERO, Chapter, Kind, Rulebook, between, checks, greatest, least, missing, total
from qse_shadow.engine.checks import Checked
from qse_shadow.engine.conditions import above, loaded_that_day, named
from qse_shadow.market.clock import day_number
from qse_shadow.rules import rulebook, version
from qse_shadow.rules.eras import HOURLY, PROTOCOL, PROVISIONAL
from qse_shadow.rules.policy import POLICY
from qse_shadow.rules.reference import checks_of
from tests.rules.kit import RTC
from tests.rules.manual import PAGE

DAY = day_number(date.fromisoformat(RTC))
CHANGES = {
    "an inverted guard": {"guard": lambda t: ~above(t.MW, 0)},
    "a guard's constant": {"guard": lambda t: above(t.MW, 1e-9)},
    "a guard's pattern": {"pattern": "G.+"},
    "what a guard looks for": {"looked_for": "SPARE"},
    "a kind of check": {"check": checks.estimates},
    "a constant, in its ninth digit": {"floor": 20.0000001},
    "a function": {"bound": least},
    "a stand-in": {"stand_in": 1},
    "a stand-in's flag": {"flag": None},
    "a stand-in's series": {"lists": True},
    "an empty sum": {"empty": missing("MW")},
    "evidence": {"evidence": PROVISIONAL},
    "an input's kind": {"kind": Kind.PRICE},
    "an input's default": {"absent": ZERO},
    **{f"an input's {trait}": {trait: True} for trait in ("all_day", "per_run", "published", "provisional")},
    "the policy on zeros": {"policy": POLICY._replace(zero_excuses=lambda factor: False)},
    "the policy on borrowing": {"policy": POLICY._replace(tests_readings=lambda term, day: True)},
}


def digest(
    monkeypatch, guard=lambda t: above(t.MW, 0), pattern="G.*", looked_for="MW", check=checks.warns, floor=20,
    bound=greatest, stand_in=0, flag=checks.NOTE, lists=False, empty=ZERO, evidence=PROTOCOL, kind=Kind.READING,
    policy=POLICY, title="A rate", **traits,
):  # fmt: skip
    book = Rulebook(policy)
    monkeypatch.setattr(version, "rulebook", lambda: book)
    rules = Chapter(book, between(None), "1.1", evidence)
    t = rules.terms
    rules.input("RATE", title, kind, "$/MW", HOURLY, **traits)
    for code in ("MW", "SPARE"):
        rules.position(code, "An award", "MW", HOURLY, "qr")
    when = guard(t) & named("resource", pattern, "it is a G") & loaded_that_day([book[looked_for]])
    rules.derive("SUM", "Awards", "MW", total(t.MW, "resource", empty=empty), checks=[check("Mind.", when)])
    rate = rules.checked(t.RATE, checks.stand_in("Else this.", stand_in, flag=flag, lists=lists))
    return version.rule_digest([(rules.charge("XAMT", "X", bound(floor, rate) * t.SUM), DAY)])


@pytest.mark.parametrize("change", CHANGES)
def test_the_version_changes_with(change, monkeypatch):
    assert digest(monkeypatch, **CHANGES[change]) != digest(monkeypatch)


def test_the_version_is_repeatable_and_ignores_a_title(monkeypatch):
    assert digest(monkeypatch, title="Another name") == digest(monkeypatch)


def test_the_version_of_a_real_charge_changes_with_each_of_its_checks(monkeypatch):
    charge = rulebook()["RTEIAMT"]
    before = version.rule_digest([(charge, DAY)])
    guards = {node for node in charge.nodes(DAY) if isinstance(node, Checked) and len(node.operands) > 1}
    assert len(guards) > 20
    for guard in guards:
        with monkeypatch.context() as patch:
            patch.setattr(guard, "operands", guard.operands[:-1])
            assert version.rule_digest([(charge, DAY)]) != before, guard.words


def test_every_check_of_every_rule_is_printed():
    page = PAGE.read_text(encoding="utf-8")
    for term, rule in rulebook().rules():
        printed = checks_of(term, rule)
        assert {node.words for node in rule.formula.walk() if isinstance(node, Checked) and node.text} <= set(printed)
        if not any(code in term.code for code in ("RU", "RD", "RR", "NS", "ECR")):  # the page has those with xx
            assert all(text in page for text in printed), term


def test_the_node_formula_is_ercots_and_counts_generation_once():
    assert str(rulebook()["RTEINODE"].rule_on(DAY).formula) == "Σr,s RESREV + Σr (WSLAMTTOT + ESRNWSLAMTTOT)"
