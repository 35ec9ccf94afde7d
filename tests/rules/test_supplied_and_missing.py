"""Supplied beats derived, absent is not zero, and where a line exists."""

import pytest

from tests.rules.kit import EVERY_FIVE, NODAL, RTC, Inputs, day, hour, hours, quarter

H, Q = hour(RTC), quarter(RTC)
OLD_H, OLD_Q = hour(NODAL), quarter("2025-03-05")


def test_a_loaded_price_wins_only_where_it_is_loaded():
    inputs = Inputs().runs(H, range(0, 1801, 300), RTMCPCRUS=10).put(Q, RTMCPCRU=12).own(H, DARUOAWD=4)
    lines = inputs.settle()
    assert [lines.amount("RTRUOAMT", each) for each in H.quarters[:2]] == [12, 10]


def test_a_loaded_zero_wins_too():
    inputs = Inputs().put(H, DARUPR=0, DAPCRUAMTTOT=-900, DARUQTOT=100).own(H, DARUO=5)
    assert inputs.settle().amount("DARUAMT", H) == 0


def test_a_loaded_intermediate_wins_for_its_own_qse_and_needs_none_of_its_inputs():
    inputs = Inputs().put(OLD_Q, RTRSVPOR=10).own(OLD_Q, RTASOLIMB=3, RTOLHSL=50)
    lines = inputs.put(OLD_Q, qse="OTHER", RTOLHSL=50, RTGMQ=42).settle()
    assert (lines.amount("RTASIAMT", OLD_Q), lines.amount("RTASIAMT", OLD_Q, "OTHER")) == (-30, -80)


def test_a_loaded_charge_feeds_later_formulas_but_is_never_its_own_line():
    inputs = Inputs().put(OLD_H, DARUPR=10, RUPR=10).own(OLD_H, DARUO=5, DARUAMT=44, RUO=6)
    lines = inputs.settle()
    assert (lines.amount("DARUAMT", OLD_H), lines.amount("RTRUAMT", OLD_H)) == (50, 60 - 44)


def test_a_value_for_a_day_or_an_hour_holds_throughout():
    lines = Inputs().put(day(RTC), RTMCPCRU=8).own(day(RTC), DARUOAWD=1).settle()
    assert [lines.amount("RTRUOAMT", each) for at in hours(RTC) for each in at.quarters] == [2] * 96


def test_the_clearing_price_stands_in_for_the_price_to_load_as_an_estimate():
    line = Inputs().put(H, MCPCRU=7).own(H, DARUO=2, DASARUQ=5).settle().line("DARUAMT", H)
    assert (line.amount, line.estimate) == (-21, True)
    assert "DARUPR" in line.note


def test_a_price_to_load_is_zero_where_its_quantity_is():
    inputs = Inputs().put(OLD_H, MCPCRU=7, DARUQTOT=0, PCRUAMTTOT=-50, PCRUTOT=0.3, RTPCRUTOT=-0.1, RUFQTOT=0.2)
    lines = inputs.put(OLD_H, SARUQTOT=100).own(OLD_H, DARUO=2, HLRS=0.1).settle()
    assert (lines.amount("DARUAMT", OLD_H), lines.amount("RTRUAMT", OLD_H)) == (0, 0)


def complete():
    inputs = Inputs().put(OLD_H, MCPCRU=7, DARUPR=7, PCRUAMTTOT=-700, PCRUTOT=100, SARUQTOT=20, AVGRTASIP=1)
    inputs.own(OLD_H, HLRS=0.1, DARUO=3, RUFQ=1).own(OLD_Q, RTOLHSL=9, RTMGQ=4, RTOFFNSHSL=2)
    inputs.put(OLD_Q, RTRSVPOR=5, RTRSVPOFF=2).own(Q, point="LZ", RTQQEP=8, RTAML=3)
    inputs.put(Q, point="LZ", RTSPP=20, RTSPPEW=21).put(day(RTC), LAFF=0.5)
    inputs.put(Q, RTAMLTOT=300, RTRUIMBAMTTOT=10, RTRUOAMTTOT=20, RTRUTOAMTTOT=70, RTEIAMTTOT=500)
    return inputs.own(H, point="A", sink="B", RTOBL=1).put(H, point="A", DASPP=1).put(H, point="B", DASPP=3)


NEEDS = {
    ("RTRUAMT", OLD_H, 63): ("PCRUAMTTOT", "PCRUTOT", "SARUQTOT", "HLRS"),
    ("RUFQAMT", OLD_H, 7): ("MCPCRU", "AVGRTASIP"),
    ("RTASIAMT", OLD_Q, -29): ("RTOLHSL", "RTMGQ", "RTRSVPOR", "RTRSVPOFF"),
    ("RTEIAMT", Q, 23): ("RTSPP", "RTSPPEW"),
    ("LARTRUAMT", Q, -1): ("RTAMLTOT", "RTRUIMBAMTTOT", "RTRUOAMTTOT", "RTRUTOAMTTOT"),
    ("LARTRNAMT", Q, -5): ("RTEIAMTTOT",),
    ("ESACAMT", Q, 1.5): ("LAFF",),
    ("DARTOBLAMT", H, 2): ("DASPP",),
}


@pytest.mark.parametrize("position", range(4))
def test_a_missing_input_is_named(position):
    dropped = {line: codes[position] for line, codes in NEEDS.items() if position < len(codes)}
    lines = complete().without(*dropped.values()).settle()
    for (charge, when, _), code in dropped.items():
        assert code in lines.missing(charge, when)
        assert lines.missing(charge, when) <= {*dropped.values(), "RTAML"}  # the rest of its day has no load


def test_positions_and_optional_totals_count_as_zero():
    lines = complete().settle()
    assert [lines.amount(charge, when) for charge, when, _ in NEEDS] == [amount for _, _, amount in NEEDS]


def test_market_totals_are_not_summed_from_the_qses_that_are_loaded():
    inputs = Inputs().put(Q, SPDAMTTOT=100).own(Q, point="LZ", RTAML=3).put(Q, qse="OTHER", point="LZ", RTAML=7)
    assert inputs.settle().missing("LASPDAMT", Q) == {"RTAMLTOT"}


def test_a_zero_market_load_leaves_the_share_missing():
    lines = Inputs().put(Q, SPDAMTTOT=100, RTAMLTOT=0).own(Q, point="LZ", RTAML=3).settle()
    assert lines.missing("LASPDAMT", Q) == {"RTAMLTOT"}
    assert "zero" in lines.line("LASPDAMT", Q).note


def test_the_hourly_market_load_can_come_from_the_intervals_and_says_so():
    inputs = Inputs().put(H, FFSSAMTTOT=-100).put(H.quarters, RTAMLTOT=50).own(H.quarters, point="LZ", RTAML=2)
    line = inputs.settle().line("LAFFSSAMT", H)
    assert line.amount == 4
    assert "HRTAMLTOT" in line.note


def test_a_price_that_only_multiplies_a_zero_position_is_not_needed():
    inputs = Inputs().own(H, resource="G", PCRUR=0).own(H, DARRO=5, DASARRQ=5).own(OLD_H, NSFQ=0)
    inputs.own(H, point="A", DAES=0).own(H, point="B", DAES=2).put(H, point="B", DASPP=10)
    inputs.own(quarter(RTC, 12), point="HB", RTQQEP=0.3, RTQQES=0.1, SSSR=0.2).own(quarter(RTC, 12), LRS=0)
    lines = inputs.put(Q, point="B", RTSPP=1).settle()
    zeros = [("PCRUAMT", H), ("DARRAMT", H), ("NSFQAMT", OLD_H), ("RTEIAMT", quarter(RTC, 12))]
    assert [lines.amount(*each) for each in [*zeros, ("LASPDAMT", quarter(RTC, 12))]] == [0] * 5
    assert lines.amount("DAESAMT", H) == -20


def test_one_missing_point_leaves_the_whole_line_missing():
    inputs = Inputs().own(H, point="A", DAES=1).own(H, point="B", DAES=2).put(H, point="B", DASPP=10)
    assert inputs.settle().missing("DAESAMT", H) == {"DASPP"}


def test_a_zero_price_does_not_excuse_a_missing_reading():
    lines = Inputs().put(OLD_Q, RTRSVPOR=0, RTRSVPOFF=0).own(OLD_Q, RTOLHSL=9).settle()
    assert lines.missing("RTASIAMT", OLD_Q) == {"RTMGQ"}


def test_a_failure_needs_the_price_of_every_sasm_that_is_known_to_have_been_held():
    later = hour(NODAL, 11)
    inputs = Inputs().put([OLD_H, later], MCPCRU=7, AVGRTASIP=1).own([OLD_H, later], RUFQ=2)
    lines = inputs.own(OLD_H, market="SASM1", RTPCRU=5).settle()
    assert (lines.missing("RUFQAMT", OLD_H), lines.amount("RUFQAMT", later)) == ({"MCPCRU"}, 14)


def test_a_higher_reconfiguration_price_is_noted_and_not_charged_for_a_failure():
    inputs = Inputs().put(OLD_H, MCPCRU=7, AVGRTASIP=1).put(OLD_H, market="RSASM", MCPCRU=90).own(OLD_H, RUFQ=2)
    line = inputs.settle().line("RUFQAMT", OLD_H)
    assert line.amount == 14
    assert "RSASM" in line.note


def test_a_line_exists_only_where_the_qse_has_a_value():
    inputs = Inputs().put(hours(NODAL), MCPCRU=7, MCPCRR=3).own(OLD_H, resource="G", PCRUR=1)
    lines = inputs.put(hour(NODAL, 12), qse="OTHER", resource="F", PCRUR=0).settle()
    assert set(lines) == {("PCRUAMT", "Q", OLD_H), ("PCRUAMT", "OTHER", hour(NODAL, 12))}


def test_prices_alone_make_no_line():
    assert Inputs().put(H, MCPCRU=7).runs(H, EVERY_FIVE, RTMCPCRUS=3).settle() == {}


def test_a_charge_without_market_inputs_is_reported_once_a_day():
    priced = "2026-02-04"
    inputs = Inputs().own(hours(RTC) + hours(priced), DARUOAWD=4).put(quarter(priced), RTMCPCRU=8)
    lines = inputs.put(H, qse="OTHER", DARUOAWD=1).settle()
    assert lines.times("RTRUOAMT") == [day(RTC), *(each for at in hours(priced) for each in at.quarters)]
    assert lines.times("RTRUOAMT", "OTHER") == [day(RTC)]
    assert lines.missing("RTRUOAMT", day(RTC)) == lines.missing("RTRUOAMT", quarter(priced, 11)) == {"RTMCPCRU"}


def test_an_award_that_is_loaded_with_and_without_its_resource_is_questioned():
    inputs = Inputs().put(H, point="N", DASPP=10).own(H, point="N", DAES=5).own(H, resource="G", point="N", DAES=5)
    line = inputs.settle().line("DAESAMT", H)
    assert line.amount == -100
    assert "twice" in line.note


def test_self_arranged_megawatts_without_any_obligation_are_questioned():
    lines = Inputs().put(H, DARUPR=4).own(H, DASARUQ=3).put(H, qse="R", DASARUQ=3, DARUO=1).settle()
    assert (lines.amount("DARUAMT", H), lines.amount("DARUAMT", H, "R")) == (-12, -8)
    assert [lines["DARUAMT", qse, H].estimate for qse in "QR"] == [True, False]
