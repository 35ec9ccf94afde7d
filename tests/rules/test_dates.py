"""The operating day picks the rule: each dated rule on the last day without it and the first day with it."""

from fractions import Fraction

import pytest

from tests.rules.kit import EVERY_FIVE, Inputs, hour, quarter, shifted


def both_sides(first_day, fill):
    """The lines of the day before and of the day itself, from the same inputs."""
    days, inputs = (shifted(first_day, -1), first_day), Inputs()
    for each in days:
        fill(inputs, hour(each))
    return inputs.settle(), *map(hour, days)


def everything(inputs, at):
    inputs.put(at, market="DAM", MCPCRU=10, MCPCECR=10).put(at, market="SASM1", MCPCRU=12)
    inputs.put(at, market="RSASM", MCPCRU=7).own(at, market="SASM1", RTPCRU=1)
    inputs.own(at, resource="G", PCRUR=3, PCECRR=3).own(at, RRUFQ=2, RUINFQ=4, RUFQ=1, DARUOAWD=5, RTRUTO=6)
    inputs.put(at, RTRSVPOR=2, RTRSVPOFF=1, RTRDP=3, RTMCPCRU=8).own(at, LRS=0.5, HLRS=0.5, DARUO=1)
    inputs.own(at.quarters, RTASOLIMB=10).put(at.quarters, RTASIAMTTOT=6, RTRDASIAMTTOT=8, SPDAMTTOT=4)
    inputs.put(at, point="N", RTSPP=30).own(at.quarters, resource="G", point="N", TWTG=5, AASP=20)


@pytest.mark.parametrize(
    ("first_day", "begin", "end"),
    [
        ("2010-12-01", {"RTPCRUAMT", "RUFQAMT", "DARUAMT", "RTRUAMT", "LARTRNAMT", "LAEMREAMT", "LAFFSSAMT"}, set()),
        ("2014-06-01", {"RTASIAMT", "LAASIRNAMT"}, set()),
        ("2015-06-25", {"RTRDASIAMT", "LARDASIRNAMT"}, set()),
        ("2015-09-23", {"RRUFQAMT"}, set()),
        ("2017-11-01", {"RUINFQAMT"}, set()),
        ("2023-06-10", {"PCECRAMT", "RTECRAMT"}, set()),
        (
            "2025-12-05",
            {"DAPCRUOAMT", "DARTPCRUAMT", "RTRUIMBAMT", "RTRUOAMT", "RTRUTOAMT", "LARTRUAMT", "LARTDASAMT", "SPDAMT"},
            {"RTPCRUAMT", "RUFQAMT", "RRUFQAMT", "RUINFQAMT", "RTRUAMT", "RTASIAMT", "RTRDASIAMT", "LAASIRNAMT"},
        ),
    ],
)
def test_charges_begin_and_end_on_their_day(first_day, begin, end):
    lines, *times = both_sides(first_day, everything)
    before, after = ({charge for charge, _, when in lines if when.date == at.date} for at in times)
    assert begin <= after - before
    assert end <= before - after


def test_failure_takes_the_imbalance_price_and_telemetered_failures_from_2024_06_28():
    def fill(inputs, at):
        inputs.put(at, market="DAM", MCPCRR=10).put(at, market="SASM1", MCPCRR=30).put(at, AVGRTASIP=50)
        inputs.own(at, RRFQ=2, TRRFQ=1)

    lines, before, after = both_sides("2024-06-28", fill)
    assert (lines.amount("RRFQAMT", before), lines.amount("RRFQAMT", after)) == (30 * 2, 50 * 3)
    assert (lines.line("RRFQAMT", before).provisional, lines.line("RRFQAMT", after).provisional) == (True, False)


def test_replaced_megawatts_give_way_to_infeasible_charges_on_2017_11_01():
    def fill(inputs, at):
        inputs.put(at, PCRUAMTTOT=-1000, RUINFQAMTTOT=200, PCRUTOT=100, SARUQTOT=60, RURPTOT=20)
        inputs.own(at, HLRS=0.1, RURP=5)

    lines, before, after = both_sides("2017-11-01", fill)
    assert lines.amount("RTRUAMT", before) == 10 * (Fraction(160 - 20, 10) + 5)
    assert lines.amount("RTRUAMT", after) == 8 * 16


def test_the_non_spin_of_controllable_loads_counts_through_2024_08_22():
    def fill(inputs, at):
        inputs.put(at, RTRSVPOR=10, RTRSVPOFF=1).own(at.quarters[0], RTCLRNS=7, RTCLRNSRESP=3, RTASRESP=20)

    lines, *times = both_sides("2024-08-23", fill)
    assert [lines.amount("RTASIAMT", at.quarters[0]) for at in times] == [(5 - 3) * 10 - (7 - 3), 5 * 10]


@pytest.mark.parametrize(
    ("first_day", "prices"), [("2014-06-01", (30, 31)), ("2015-06-25", (31, 33)), ("2025-12-05", (33, 34))]
)
def test_the_adders_in_a_node_price(first_day, prices):
    def fill(inputs, at):
        inputs.runs(at, EVERY_FIVE, RTORPA=1, RTORDPA=2, RTRDPA=4).runs(at, EVERY_FIVE, point="N", RTLMP=30)
        inputs.own(at.quarters[0], point="N", RTQQES=4)

    lines, *times = both_sides(first_day, fill)
    assert tuple(lines.amount("RTEIAMT", at.quarters[0]) for at in times) == prices


def test_the_day_ahead_price_to_load_takes_whichever_total_is_loaded():
    def fill(inputs, at):
        inputs.put(at, PCRUAMTTOT=-900, DARUQTOT=100, PCRRAMTTOT=-900, DAPCRRAMTTOT=-1200, DARRQTOT=100)
        inputs.own(at, DARUO=2, DARRO=2)

    lines, before, after = both_sides("2025-12-05", fill)
    assert [lines.amount("DARUAMT", before), lines.amount("DARUAMT", after)] == [18, 18]
    assert [lines.line("DARUAMT", at).estimate for at in (before, after)] == [False, True]
    assert lines.amount("DARRAMT", after) == 24


def test_an_input_that_no_rule_of_its_day_uses_gets_a_note():
    inputs = Inputs().own(hour("2025-12-05"), RUINFQ=4).put(quarter("2025-12-04"), RTMCPCRU=8)
    with inputs.opened() as shadow:
        notes = " ".join(map(str, shadow.notes))
    assert "RUINFQ" in notes
    assert "RTMCPCRU" in notes
