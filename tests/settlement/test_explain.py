"""An explanation has the formula, its numbers, both sides, and the file and line of each input."""

from datetime import date
from pathlib import Path

import pytest

from qse_shadow.api import Scope, Shadow, ShadowError, Time, explain
from qse_shadow.market.clock import Grain
from tests.reconcile.statements import Books
from tests.rules.kit import NODAL, RTC, SERVICES, hour, hours, quarter, shifted
from tests.rules.random_market import Market
from tests.rules.reference_markets import FAMILIES, filled

CASES = Path(__file__).parents[1] / "cases"
H, AT = hour(RTC), Time.of(date.fromisoformat(RTC), 10)


def steps(explanation):
    return {(step.label, *step.keys.values()): step for _, step in explanation.steps[0].walk()}


def test_the_text_goes_down_to_runs_and_lines():
    text = explain(CASES / "rtc-imbalance" / "input.csv", "rtruimbamt", RTC, 10, 1)
    for piece in ("-$156.00", "section 6.7.2.2", "¼ × (25 + 5 − 8 + 2)", "(240 × 0 + 300 × 30 + 360 × 60) / 900"):
        assert piece in text
    assert "RTRUAWDS[UNIT1] = 60 MW   (Reg-Up real-time award; input.csv, line 15)" in text


def test_both_sides_with_a_resource_that_only_ercot_has():
    books = Books().own(H, resource="A", PCRUR=5).both(H, MCPCRU=10).own(H, side="ercot", resource="B", PCRUR=2)
    with books.state(H, PCRUAMT=-20).opened() as shadow:
        (line,) = shadow.explain("PCRUAMT", AT)
        found = steps(line)
        sides = [(step.value, step.ercot, step.differs) for key, step in found.items() if key[0] == "PCRUR"]
        assert sides == [(5, 0, True), (0, 2, True)]
        assert found["PCRUR", "Q", "B"].ercot_origin == ("values.csv", 5)
    assert (line.expected, line.stated, line.variance) == (-50, -20, 30)
    assert line.statement == "DAM version 1, statement.csv, line 2"
    assert line.parts["amount"].tolist() == [50, -20]


def test_an_override_and_a_borrowed_value_say_where_they_come_from():
    books = Books().own(H, resource="A", PCRUR=5).put(H, side="ercot", MCPCRU=10)
    with books.workspace() as shadow:
        shadow.data.override("PCRUR", AT, {"qse": "Q", "resource": "A"}, 7, "desk's log")
        found = steps(shadow.explain("PCRUAMT", AT)[0])
        assert found["PCRUR", "Q", "A"].source == "Override: desk's log"
        assert (found["MCPCRU", "DAM"].source, found["MCPCRU", "DAM"].note) == (
            "values.csv, line 3",
            "Borrowed from ERCOT's side: MCPCRU.",
        )


def test_a_missing_amount_is_explained_too():
    with Books().own(H, resource="A", PCRUR=5).opened() as shadow:
        (line,) = shadow.explain("PCRUAMT", AT)
        assert "missing; load MCPCRU" in str(line)
        assert line.steps[0].worked == "−missing × 5"


def test_an_hour_of_a_quarter_hourly_charge_gives_each_interval():
    with Books().own(H, DARUOAWD=4).put(H, RTMCPCRU=9).opened() as shadow:
        assert [line.expected for line in shadow.explain("RTRUOAMT", AT)] == [9] * 4


@pytest.mark.parametrize(
    ("charge", "message"),
    [("NOPE", "not a charge that has a rule"), ("RUINFQAMT", "through 2025-12-04"), ("PCRDAMT", "No QSE has a")],
)
def test_what_cannot_be_explained_says_why(charge, message):
    with Books().own(quarter(RTC), LRS=0.1).opened() as shadow, pytest.raises(ShadowError, match=message):
        shadow.explain(charge, AT)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_charge_traces_to_the_reference_amount_and_to_lines_of_the_file(family, tmp_path):
    first = RTC if family == "day-ahead" else "2025-12-04"  # the next day has no DAM, or other rules
    stretch = hours(RTC)[9:11] if family == "resources" else hours(first)[-1:] + hours(shifted(first, 1))[:1]
    market = filled(Market(family, stretch, units=7), family)
    by_size = sorted(market.expected.items(), key=lambda each: abs(each[1]))
    examples = {charge: (qse, when, amount) for (charge, qse, when), amount in by_size}
    assert examples.keys() == market.charges()
    # All services have the same rules, so Reg-Up stands for them.
    twins = {charge.replace("RU", x, 1) for charge in examples if "RU" in charge for x in SERVICES[1:]}
    with Shadow.of([market.write(tmp_path)]) as shadow:
        for charge in sorted(examples.keys() - twins):
            qse, when, amount = examples[charge]
            (line,) = shadow.explain(charge, Time(when.start, Grain[when.grain.upper()]), Scope(qse))
            assert line.steps[0].value == pytest.approx(float(amount), abs=1e-9), charge
            assert charge in str(line)
            traced = [step for _, step in line.steps[0].walk() if step.origin and step.origin.file == "values.csv"]
            assert traced, charge
            for step in traced:
                _, code, value, _, keys = market.rows[step.origin.line - 2]
                number = step.term.choices[value] if step.term.choices else float(value)
                assert (code, number) == (step.term.code, step.value)
                assert {key: str(name) for key, name in keys.items()}.items() <= step.keys.items(), code


def test_checks_are_printed_and_a_stand_in_shows_its_own_formula():
    with Books().own(H, DARUO=2).put(H, MCPCRU=7).opened() as shadow:
        (line,) = shadow.explain("DARUAMT", AT)
        price = steps(line)["DARUPR",]
        assert (price.formula, [child.label for child in price.children]) == ("MCPCRU[DAM]", ["MCPCRU"])
        assert "Stand-in, as an estimate: The clearing price stands in for DARUPR. [= MCPCRU[DAM]]" in str(line)


def test_a_stand_in_that_did_not_apply_is_not_printed():
    with Books().own(H, DARUO=2).put(H, MCPCRU=7, DAPCRUAMTTOT=-800, PCRUAMTTOT=-800, DARUQTOT=100).opened() as shadow:
        (line,) = shadow.explain("DARUAMT", AT)
        assert line.expected == 16 and "Stand-in" not in str(line)


def test_ercots_prices_alone_give_it_no_award_of_zero():
    books = Books().own(hour(NODAL), resource="U", PCRUR=55).both(hour(NODAL), MCPCRU=10)
    with books.state(hour(NODAL), PCRUAMT=-550).opened() as shadow:
        (line,) = shadow.explain("PCRUAMT", Time.of(date.fromisoformat(NODAL), 10))
        assert line.steps[0].ercot is None
        assert {step.label: step.ercot for step in line.steps[0].children} == {"MCPCRU": 10, "PCRU": None}
