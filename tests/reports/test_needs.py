"""Gaps are told by the report that fills them, for each QSE, and against the day on which that report exists."""

import subprocess
import sys
from datetime import date

import pytest

from qse_shadow.api import Scope, Shadow
from qse_shadow.engine import Kind
from qse_shadow.readers import catalog
from qse_shadow.readers.templates import FILLS, template_text
from qse_shadow.reports.sources import OTHER_INPUTS, source_of
from qse_shadow.rules import rulebook
from qse_shadow.rules.eras import ZONAL
from tests.reports.load_only import INPUTS, OWN, STATEMENT, each_day, statements

LATER = date(2026, 6, 1)
WITHOUT_REAL_TIME_PRICES = ("REP,,LZ_WEST,DAEP,100", "REP,,LZ_WEST,RTAML,26", ",,LZ_WEST,DASPP,20")


def test_adjoining_days_are_one_need_and_part_where_the_report_is_not_yet_due(shadow_of):
    days = ("2026-02-01", "2026-02-03", "2026-02-04", "2026-02-05")
    shadow = shadow_of({"own.csv": each_day(*WITHOUT_REAL_TIME_PRICES, days=days)})
    found = shadow.needs(today=date(2026, 2, 5))
    assert [(need.text, need.is_due, need.available.day) for need in found] == [
        ("Real-time settlement point prices (NP6-905-CD), Feb 1: needed for 1 charge", True, 2),
        ("Real-time settlement point prices (NP6-905-CD), Feb 3 to Feb 4: needed for 1 charge", True, 4),
        ("Real-time settlement point prices (NP6-905-CD), Feb 5: needed for 1 charge", False, 6),
    ]
    assert {(need.qse, need.codes, need.charges, need.stated_cents) for need in found} == {
        ("REP", ("RTSPP", "RTSPPEW"), ("RTEIAMT",), None)
    }
    assert "Feb 3 to Feb 5, 2026" in shadow.needs(today=date(2027, 1, 4))[1].text


def test_each_qse_is_judged_alone_and_a_stated_line_makes_its_need_due(shadow_of):
    awards = each_day("A,U1,,PCRUR,10", "B,U2,,PCRUR,10", "B,U2,,PCRRR,5", "C,,LZ_WEST,DAES,1", ",,LZ_WEST,DASPP,20")
    stated = f"{STATEMENT}2026-02-03,B,DAM,1,PCRUAMT,-1200.50\n2026-02-03,B,DAM,1,PCRRAMT,300\n"
    shadow = shadow_of({"own.csv": awards, "stated.csv": stated})
    found = [need for need in shadow.needs(today=date(2026, 2, 1)) if need.source.report_id == "NP4-188-CD"]
    assert [(need.qse, need.first_day.day, need.last_day.day, need.is_due, need.stated_cents) for need in found] == [
        ("B", 3, 3, True, 150_050),
        ("A", 3, 4, False, None),
        ("B", 4, 4, False, None),
    ]
    assert found[0].charges == ("PCRRAMT", "PCRUAMT")
    assert {need.qse for need in shadow.needs(Scope("a"), LATER)} == {"A"}


def test_market_totals_are_needed_only_once_ercot_states_a_line_that_lacks_them(shadow_of):
    assert shadow_of({"own.csv": OWN}).needs(today=LATER) == []
    shadow = shadow_of({"own.csv": OWN, "stated.csv": statements("RTM_INITIAL,1,LABSSAMT,-12")})
    (need,) = shadow.needs(today=LATER)
    assert (need.charges, need.stated_cents) == (("LABSSAMT",), 2400)
    # The Initial comes on the fifth day, a Sunday, or else on the next Business Day.
    assert ("RTM extracts" in need.text, need.available) == (True, date(2026, 2, 9))
    assert shadow_of({"none.csv": INPUTS}).needs() == []


@pytest.mark.parametrize(
    ("arguments", "source"),
    [
        (("MCPCRU",), "DAM capacity prices (NP4-188-CD)"),
        (("MCPCRU", False, "RTM", "RTPCRUAMT"), "SASM capacity prices (NP6-569-CD)"),
        (("MCPCRU", True), "Prices"),
        (("RTMCPCRR",), "Real-time capacity prices (NP6-331-CD)"),
        (("RTMCPCRRS",), "Real-time capacity prices by SCED run (NP6-332-CD)"),
        (("RTMCPCECR",), "Real-time capacity prices (NP6-331-CD)"),
        (("RTRDPRU",), "Price adders (NP6-324-CD)"),
        (("RTORPA",), "Price adders by SCED run (NP6-323-CD)"),
        (("DARUQTOT", False, "DAM"), "DAM extracts (CODE and MODE)"),
        (("RULRSOBTOT", True), "Other inputs"),
        (("RTMG",), "Meter readings"),
        (("HSL",), "Telemetry"),
        (("DASUO",), "Offers and costs"),
    ],
)
def test_an_input_has_its_source_in_its_era(arguments, source):
    assert str(source_of(*arguments)) == source


def test_every_input_has_a_source_and_only_a_qses_own_rare_ones_lack_a_named_one():
    book = rulebook()
    for day in book.changes.tolist():
        for term in {term for charge in book.charges_on(day) for term in charge.beneath(day) if not term.rule_on(day)}:
            source = source_of(term.code, day in ZONAL)
            if day in ZONAL:
                assert source.template, term
            elif term.kind.may_be_borrowed:
                assert source != OTHER_INPUTS, term
            else:
                assert source.template, term
            if term.kind is Kind.PRICE and term.code.startswith(("MCPC", "RTMCPC", "RTSPP", "RTRDP", "DASP")):
                assert source.report_id or day in ZONAL, term
    named = {source_of(code, charge="RTPCRUAMT").report_id for code in book.terms} | {"NP4-188-CD"}
    assert named - {""} == {report.id[:10].strip(", ") for report in catalog.reports() if report.fills}


def test_what_a_template_loads_is_asked_for_under_that_template(tmp_path):
    for name in FILLS:
        (tmp_path / f"{name}.csv").write_text(template_text(name), encoding="utf-8")
    with Shadow.of([tmp_path]) as shadow:
        values = shadow.data.determinants(sources=True)
    loaded = {
        (file.removesuffix(".csv"), code) for file, code in zip(values["file"], values["determinant"], strict=True)
    }
    assert {name for name, _ in loaded} == set(FILLS) - {"resources"}
    assert {(name, code) for name, code in loaded if name not in ("prices", source_of(code).template)} == set()


def test_naming_a_source_does_not_load_the_readers():
    script = "import sys, qse_shadow.api; sys.exit('qse_shadow.readers.formats' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
