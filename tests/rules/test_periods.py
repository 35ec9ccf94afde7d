"""Charges over a day and over blocks of hours: those of the manual's example, and a few more."""

from datetime import date
from fractions import Fraction as F
from types import SimpleNamespace

import pytest

from qse_shadow import rules
from qse_shadow.api import Time
from qse_shadow.cli import main
from qse_shadow.disputes.evidence import read_evidence
from qse_shadow.engine import Chapter, Kind, between, day_sum, highest_in, hours_in, in_cents, where
from qse_shadow.engine.conditions import above, nonzero
from qse_shadow.market.clock import Grain
from qse_shadow.rules.eras import DAILY, HOURLY, PROTOCOL, QUARTERLY
from tests.docs.test_examples import blocks, read
from tests.reconcile.statements import Books, rows
from tests.rules.kit import RTC, day, hours, rounded, shifted

SPRING, AUTUMN = "2026-03-08", "2026-11-01"
on_each_kind_of_day = pytest.mark.parametrize("text", [RTC, SPRING, AUTUMN])
UNIT = {"qse": "Q", "resource": "G", "point": "N"}


def declare(book):
    chapter = Chapter(book, between("2026-01-01"), "9.9.11", PROTOCOL)
    t = chapter.terms
    chapter.position("USE", "Use", "MWh", QUARTERLY, "q")
    chapter.input("RATE", "Rate", Kind.PRICE, "$/MWh", DAILY)
    chapter.charge("USEAMT", "Daily use", t.RATE * day_sum(t.USE))
    chapter.charge("PEAKAMT", "Daily peak", highest_in(DAILY, t.USE) * hours_in(DAILY))
    chapter.charge("COUNTAMT", "Heavy intervals", day_sum(where(above(t.USE, 2), 1)))
    chapter.charge("TOPAMT", "Hourly peak", highest_in(HOURLY, t.USE))
    chapter.position("BID", "Bid", "$", HOURLY, "qr")
    chapter.charge("THIRDSAMT", "Thirds", 3 * day_sum(chapter.derive("THIRD", "Third", "$", in_cents(t.BID / 3))))
    chapter.charge("BESTAMT", "Best interval of a block", highest_in(nonzero(t.GCOMMIT), t.GREV))


@pytest.fixture(autouse=True, scope="module")
def more_charges():
    exec(blocks(read("adding-a-charge.md"), "python")[1][1], topic := {})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            rules,
            "_TOPICS",
            (
                *rules._TOPICS,
                *(SimpleNamespace(declare=each, __name__="added") for each in (topic["declare"], declare)),
            ),
        )
        patch.setattr(rules, "_declared", rules.cache(rules._declared.__wrapped__))
        yield


def quarters(times):
    return [each for time in times for each in time.quarters]


def committed(text, side="own", books=None, late_output=1):
    """The day's first four hours, across any clock change, and its last two. They earn 40, 80, 120, 160; 40, 40."""
    books, all_day = books or Books(), hours(text)
    early, late = all_day[:4], all_day[-2:]
    books.put(early + late, side=side, **UNIT, GCOMMIT=1).put(early + late, side=side, point="N", RTSPP=10)
    for time, output in zip(early + late, (1, 2, 3, 4, 1, late_output), strict=True):
        books.put(time.quarters, side=side, **UNIT, RTMG=output)
    books.put(early[0], side=side, qse="Q", resource="G", GSUO=F("1000.02"))
    return books.put(late[0], side=side, qse="Q", resource="G", GSUCAP=70), early, late


def amounts(lines, charge):
    return {time: lines.line(charge, time).amount for time in lines.times(charge)}


@on_each_kind_of_day
def test_a_days_sum_is_spread_over_its_hours_and_each_block_stands_alone(text):
    books, early, late = committed(text)
    lines = books.settle()
    assert amounts(lines, "GDAYAMT") == dict.fromkeys(early + late, rounded(-(F("1070.02") - 480) / 6))
    # 600.02 / 4 lies on half a cent.
    assert amounts(lines, "GBLOCKAMT") == dict.fromkeys(early, F("-150.01")) | dict.fromkeys(late, 0)
    assert amounts(lines, "BESTAMT") == dict.fromkeys(early, 40) | dict.fromkeys(late, 10)
    assert ["the cap" in lines.line("GBLOCKAMT", time).note for time in (early[3], late[1])] == [False, True]


def test_a_block_stops_at_midnight_and_each_resource_has_its_own():
    books, _, late = committed(RTC)
    _, next_early, _ = committed(shifted(RTC, 1), books=books)
    other = UNIT | {"resource": "OTHER"}
    books.put(late[1], **other, GCOMMIT=1).put(late[1].quarters, **other, RTMG=0)
    books.put(late[1], qse="Q", resource="OTHER", GSUO=9)
    lines = books.settle()
    assert [lines.amount("GBLOCKAMT", time) for time in (*late, next_early[0])] == [0, -9, F("-150.01")]


def test_one_gap_leaves_its_block_and_its_day_missing_but_no_other_block():
    books, early, late = committed(RTC)
    books.rows = [row for row in books.rows if row[:2] != (late[1].quarters[2], "RTMG")]
    lines = books.settle()
    assert lines.missing("GDAYAMT", early[0]) == lines.missing("GBLOCKAMT", late[0]) == {"RTMG"}
    assert lines.amount("GBLOCKAMT", early[0]) == F("-150.01")


def used(text, side="own", books=None, last=5):
    times = quarters(hours(text))
    books = (books or Books()).put(times[:-1], side=side, qse="Q", USE=1).put(times[-1], side=side, qse="Q", USE=last)
    return books.put(day(text), side=side, RATE=2), len(times)


@on_each_kind_of_day
def test_a_daily_charge_has_one_line(text):
    books, count = used(text)
    lines = books.settle()
    assert amounts(lines, "USEAMT") == {day(text): 2 * (count + 4)}
    assert (amounts(lines, "PEAKAMT"), amounts(lines, "COUNTAMT")) == ({day(text): 5 * count // 4}, {day(text): 1})
    assert list(amounts(lines, "TOPAMT").values()) == [1] * (count // 4 - 1) + [5]
    assert books.without("RATE").settle().missing("USEAMT", day(text)) == {"RATE"}


def parts_of(line, label):
    return next(step for _, step in line.steps[0].walk() if step.label == label).children


@on_each_kind_of_day
def test_explaining_one_hour_shows_its_day_or_its_block(text):
    books, early, _ = committed(text)
    with books.opened() as shadow:
        (daily,), (block,) = (
            shadow.explain(code, Time(early[2].start, Grain.HOUR)) for code in ("GDAYAMT", "GBLOCKAMT")
        )
        assert [part.start for part in parts_of(daily, "Σd GREV")] == [each.start for each in quarters(hours(text))]
        assert [part.value for part in parts_of(block, "Σblock GREV")] == [10] * 4 + [20] * 4 + [30] * 4 + [40] * 4
        assert len({part.which for part in parts_of(block, "Σblock GREV")}) == 16
        for piece in ("−max(0, 1,000.02 − 400) / 4", "paid in each committed hour", "in which GCOMMIT ≠ 0"):
            assert piece in str(block)


def test_the_command_explains_a_daily_charge_without_an_hour(tmp_path, capsys):
    folder = used(RTC)[0].write(tmp_path)
    assert main(["explain", str(folder), "--charge", "USEAMT", "--day", RTC]) == 0
    assert "= 2.00 × 100" in capsys.readouterr().out


@on_each_kind_of_day
def test_the_cause_of_a_daily_charge_may_lie_in_its_last_interval(text):
    books, count = used(text)
    used(text, "ercot", books, last=8)[0].state(day(text), "RTM_INITIAL", USEAMT=2 * (count + 7))
    with books.opened() as shadow:
        (line,) = shadow.explain("USEAMT", Time.of(date.fromisoformat(text), 1))
        assert rows(line.parts, "cause", "amount", "own", "ercot") == [("USE", 6, 5, 8)]
        (dropped,) = shadow.explain("COUNTAMT", Time.of(date.fromisoformat(text)))
        assert (dropped.expected, dropped.stated) == (1, 0)


@on_each_kind_of_day
def test_the_cause_of_an_hour_may_lie_in_another_block_and_the_evidence_takes_it_in(text):
    books, early, late = committed(text)
    committed(text, "ercot", books, late_output=4)
    books.state(early[0], "RTM_INITIAL", GDAYAMT=rounded(-(F("1070.02") - 600) / 6))
    books.state(early[1:] + late, "RTM_INITIAL", GDAYAMT=rounded(-(F("1070.02") - 480) / 6))
    with books.workspace() as shadow:
        (line,) = shadow.explain("GDAYAMT", Time(early[0].start, Grain.HOUR))
        assert rows(line.parts, "cause", "amount", "own", "ercot") == [("RTMG", 20, 1, 4)]
        made = shadow.disputes.make([each for each in shadow.findings.all() if "GDAYAMT" in each.charges])
        (dispute,) = (each for each in made if each.charge == "GDAYAMT")
        evidence = read_evidence(shadow.workspace, dispute.id)
    meters = evidence.inputs.query("code == 'RTMG' and side == 'ercot'")
    assert sorted(meters["start"]) == [each.start for each in quarters(early + late)]


def test_each_block_is_shown_its_own_differing_value():
    books, early, late = committed(RTC)
    committed(RTC, "ercot", books, late_output=0)
    books.rows = [row for row in books.rows if (row[0], row[1], row[3]) != (early[1].quarters[0], "RTMG", "ercot")]
    books.put(early[1].quarters[0], side="ercot", **UNIT, RTMG=6)
    books.state(early, "RTM_INITIAL", GBLOCKAMT=F("-140.01")).state(late, "RTM_INITIAL", GBLOCKAMT=-15)
    with books.opened() as shadow:
        lines = [shadow.explain("GBLOCKAMT", Time(time.start, Grain.HOUR))[0] for time in (early[0], late[0])]
    found = [rows(line.parts, "cause", "amount", "own", "ercot") for line in lines]
    assert found == [[("RTMG", 10, 2, 6)], [("RTMG", -15, 1, 0)]]


@pytest.mark.parametrize(("stated", "hint"), [(255.53, "implies a RATE of 2.53"), (404, "twice ours")])
def test_a_daily_charge_gets_a_hint(stated, hint):
    books = used(RTC, last=6)[0].state(day(RTC), "RTM_INITIAL", USEAMT=stated)
    with books.opened() as shadow:
        (line,) = shadow.explain("USEAMT", Time.of(date.fromisoformat(RTC)))
    assert hint in line.parts["title"].iloc[0]


def test_a_later_formula_may_use_each_resources_rounded_amount():
    books = Books().put(hours(RTC)[:2], qse="Q", resource="G", BID=1)
    assert books.settle().amount("THIRDSAMT", day(RTC)) == F("1.98")


def test_a_cause_that_moves_a_whole_day_is_one_finding_that_names_the_inputs_hour():
    books, early, late = committed(RTC)
    committed(RTC, "ercot", books, late_output=4)
    books.state(early + late, "RTM_INITIAL", GDAYAMT=rounded(-(F("1070.02") - 600) / 6))
    with books.opened() as shadow:
        (finding,) = (each for each in shadow.findings.all() if "GDAYAMT" in each.charges and each.cause == "RTMG")
    assert finding.lines.query("charge == 'GDAYAMT'")["cents"].tolist() == [2000] * 6
    assert f"on {RTC} in hour 24; we have 1 MWh. That moves the whole day's BESTAMT and GDAYAMT" in finding.sentence
