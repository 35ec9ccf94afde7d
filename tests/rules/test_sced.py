"""SCED runs: when an interval is covered, what carries over, and awards that belong to one run."""

from fractions import Fraction as F

import pytest

from qse_shadow.api import Shadow
from tests.rules.kit import EVERY_FIVE, RTC, Inputs, day, hour, hours, quarter, settled, shifted

H, Q = hour(RTC), quarter(RTC)
MIDNIGHT, FIRST = hour(RTC, 1), quarter(RTC, 1)

# Each run's price by its seconds after the interval starts, and the interval's price or None where it is missing.
TIMELINES = {
    "a run at the start": ({0: 9, 600: 18}, 12),
    "a run before the start": ({-100: 9, 100: 18, 899: 918}, 18),
    "the last run six minutes before the end": ({0: 5, 540: 10}, 7),
    "the last run a second earlier": ({0: 5, 539: 10}, None),
    "the next run after the end": ({0: 5, 1000: 10}, 5),
    "the next run hours later": ({0: 5, 9000: 10}, 5),
    "a first run 60 s late": ({60: 9, 600: 18}, 12),
    "a first run 61 s late": ({61: 9, 600: 18}, None),
    "a run of exactly 30 minutes": ({-1500: 9, 300: 18, 900: 0}, 15),
    "a run of over 30 minutes": ({-1502: 9, 300: 18, 900: 0}, None),
    "a run that grows too old within the interval": ({-1000: 9, 2000: 0}, None),
    "a run that grows too old only after it": ({-900: 9, 2000: 0}, 9),
    "a late run that has one before it": ({-300: 0, 60: 15, 900: 0}, 14),
}


@pytest.fixture(scope="module")
def timelines():

    found = {}
    for name, (prices, _) in TIMELINES.items():
        inputs = Inputs().own(H, DARUOAWD=4).own(Q, point="N", RTQQES=4).put(Q, RTRDP=0)
        for seconds, price in prices.items():
            inputs.put(H.after(seconds), RTMCPCRUS=price).put(H.after(seconds), point="N", RTLMP=price)
            inputs.put(H.after(seconds), qse="Q", resource="G", RTRUAWDS=4)
        found[name] = inputs.runs(H, range(7, 999, 50), point="ELSEWHERE", RTLMP=1).settle()
    return found


@pytest.mark.parametrize("name", TIMELINES)
def test_when_an_interval_is_covered(timelines, name):
    lines, price = timelines[name], TIMELINES[name][1]
    if price is None:
        assert lines.missing("RTRUOAMT", Q) == lines.missing("RTRUIMBAMT", Q) == {"RTMCPCRUS"}
        assert lines.missing("RTEIAMT", Q) == {"RTLMP"}
    else:
        assert [lines.amount(charge, Q) for charge in ("RTRUOAMT", "RTEIAMT", "RTRUIMBAMT")] == [price, price, -price]
        assert ("stretched" in lines.line("RTRUOAMT", Q).note) == (name == "a first run 60 s late")


def priced(start, seconds=EVERY_FIVE, price=12):
    return Inputs().runs(start, seconds, RTMCPCRUS=price, RTRDPARUS=0)


def award(inputs, start, seconds, **cells):
    return inputs.runs(start, seconds, qse="Q", resource="G", **cells)


def test_a_run_carries_across_midnight_and_the_first_day_asked_for():
    inputs = priced(MIDNIGHT, [-280], 30).runs(MIDNIGHT, [30, 600], RTMCPCRUS=0, RTRDPARUS=0)
    award(award(inputs, MIDNIGHT, [-280], RTRUAWDS=40), MIDNIGHT, [30, 600], RTRUAWDS=0).own(MIDNIGHT, DARUOAWD=4)
    lines = inputs.settle(first=RTC)
    assert lines.amount("RTRUOAMT", FIRST) == 1
    assert lines.line("RTRUIMBAMT", FIRST)[:3] == (F("-9.99"), set(), "")  # the floor of 0.001 MW takes a cent


def test_a_run_carries_across_the_change_of_rules():
    at = hour("2025-12-05", 1)
    inputs = Inputs().runs(at, [-100], point="N", RTLMP=90).runs(at, [100, 800], point="N", RTLMP=0)
    inputs.runs(at, [-100], RTORPA=500, RTORDPA=500).runs(at, [10, 800], RTRDPA=1)
    assert inputs.own(at.quarters[0], point="N", RTQQES=4).settle().amount("RTEIAMT", at.quarters[0]) == 11


def test_the_next_days_run_closes_the_last_interval_whatever_the_last_day_asked_for():
    last = quarter(RTC, 24, 4)
    inputs = priced(last, [0, 300, 920]).own(last.hour, DARUOAWD=4)
    assert inputs.settle(last=RTC).amount("RTRUOAMT", last) == 12


def test_a_far_later_run_of_one_point_gives_the_same_result_for_any_range():
    last, inputs = quarter(RTC, 24, 4), Inputs()
    inputs.runs(last, [0], point="N", RTLMP=5).put(last, RTRDP=0).own(last, point="N", RTQQES=4)
    for days, point in ((1, "ELSEWHERE"), (3, "N")):
        later = quarter(shifted(RTC, days))
        inputs.runs(later, [0], point=point, RTLMP=5).own(later, point="N", RTQQES=4)
    with inputs.opened() as shadow:
        whole, alone = settled(shadow), settled(Shadow(shadow.workspace), last=RTC)
    assert whole.line("RTEIAMT", last) == alone.line("RTEIAMT", last)


@pytest.mark.parametrize(("text", "count"), [("2026-03-08", 92), ("2026-11-01", 100), (RTC, 96)])
def test_every_interval_of_a_day_has_its_own_runs(text, count):
    start, inputs = day(text), Inputs().own(day(text), DARUOAWD=4)
    for number in range(-1, count):  # one run for each interval, starting ten minutes into it
        inputs.put(start.after(900 * number + 600), RTMCPCRUS=3 * (number + 1))
    lines = inputs.settle()
    quarters = [each for at in hours(text) for each in at.quarters]
    assert [lines.amount("RTRUOAMT", each) for each in quarters] == [3 * number + 1 for number in range(count)]


def test_an_award_equal_to_the_day_ahead_one_leaves_no_imbalance():
    inputs, seconds = Inputs().own(H, resource="G", PCRUR=33.3), range(-17, 3900, 283)
    for each in seconds:
        inputs.put(H.after(each), RTMCPCRUS=each % 97 * 51.07, RTRDPARUS=each % 7)
    lines = award(inputs, H, seconds, RTRUAWDS=33.3).settle()
    assert [lines.amount("RTRUIMBAMT", each) for each in H.quarters] == [0] * 4


def test_an_award_does_not_carry_to_the_next_run():
    assert award(priced(H), H, [0], RTRUAWDS=30).settle().amount("RTRUIMBAMT", Q) == -30


def test_a_day_ahead_award_with_no_sced_row_all_day_is_missing():
    inputs = priced(H).own(H, resource="G", PCRUR=10).own(H, resource="F", PCRUR=10)
    line = inputs.settle().line("RTRUIMBAMT", Q)
    assert (line.missing, "bought back" in line.note) == ({"RTRUAWDS"}, False)
    award(inputs, H, EVERY_FIVE, RTRUAWDS=10).runs(hour(shifted(RTC, -1)), [0], qse="Q", resource="F", RTRUAWDS=1)
    assert inputs.settle().missing("RTRUIMBAMT", Q) == {"RTRUAWDS"}


def test_a_row_of_any_service_that_day_makes_it_a_buy_back():
    inputs = award(priced(H).own(H, resource="G", PCRUR=10), hour(RTC, 20), [0], RTNSAWDS=0)
    assert inputs.settle().amount("RTRUIMBAMT", Q) == 30


def test_self_arranged_capacity_without_real_time_awards_is_bought_back_with_a_note():
    line = priced(H).own(H, DASARUQ=10, RUTP=4).settle().line("RTRUIMBAMT", Q)
    assert line.amount == 18
    assert "No real-time award" in line.note


def test_awards_on_one_side_of_midnight_only_are_an_estimate():
    seconds, tomorrow = [-270, 30, 330, 630, 930], hour(shifted(RTC, 1), 1)
    inputs = priced(MIDNIGHT, [*seconds, 1500]).runs(tomorrow, seconds, RTMCPCRUS=12, RTRDPARUS=0)
    lines = award(award(inputs, MIDNIGHT, seconds[1:], RTRUAWDS=30), tomorrow, [-270], RTRUAWDS=30).settle()
    found = [lines.line("RTRUIMBAMT", each) for each in (FIRST, MIDNIGHT.quarters[1], tomorrow.quarters[0])]
    assert [(line.amount, line.estimate) for line in found] == [(-87, True), (-60, False), (-3, True)]


def test_an_absent_adder_is_zero_with_a_note_and_the_15_minute_one_stands_in():
    inputs = Inputs().runs(H, range(0, 2701, 300), RTMCPCRUS=12).own(H, DARUOAWD=4)
    lines = inputs.put(H.quarters[1], RTRDPRU=3).put(H.quarters[2], RTMCPCRU=20, RTRDPRU=3).settle()
    assert [lines.amount("RTRUOAMT", each) for each in H.quarters[:3]] == [12, 15, 20]
    assert "RTRDPARUS" in lines.line("RTRUOAMT", Q).note


def test_real_time_awards_need_the_prices_of_the_runs():
    inputs = award(Inputs().put(Q, RTMCPCRU=12, RTMCPCRR=8), H, EVERY_FIVE, RTRUAWDS=10)
    lines = inputs.own(H, resource="G", PCRRR=5).settle()
    assert (lines.missing("RTRUIMBAMT", Q), lines.amount("RTRRIMBAMT", Q)) == ({"RTMCPCRUS"}, 10)


def test_a_15_minute_award_is_priced_by_time_as_an_estimate_unless_its_price_is_loaded():
    inputs = priced(H, range(0, 1801, 300)).own(H.quarters[:2], resource="G", RTRUAWD=10)
    lines = inputs.own(Q, resource="G", RTMCPCRUR=16).settle()
    found = [lines.line("RTRUIMBAMT", each) for each in H.quarters[:2]]
    assert [(line.amount, line.estimate) for line in found] == [(-40, False), (-30, True)]


def test_an_award_stamped_seconds_from_its_run_is_moved_there():
    line = award(priced(H), H, [2, 298, 660], RTRUAWDS=10).settle().line("RTRUIMBAMT", Q)
    assert line.amount == -30
    assert "moved" in line.note


def test_an_award_at_a_run_that_the_prices_lack_is_not_dropped():
    inputs = award(priced(H, [0, 600, 900]), H, [0, 300], RTRUAWDS=10)
    assert inputs.settle().missing("RTRUIMBAMT", Q) == {"RTMCPCRUS"}
