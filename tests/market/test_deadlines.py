from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qse_shadow.market.business_days import BusinessDays
from qse_shadow.market.deadlines import Schedule, adr_deadline, exceptions_deadline
from qse_shadow.market.runs import StatementKind as Kind

iso = date.fromisoformat

# Operating day, DAM, its dispute, Initial, fix on the Final, Final, True-Up, last RTM dispute day, True-Up dispute.
WORKED = """\
2026-03-08 2026-03-10 2026-03-24 2026-03-13 2026-04-03 2026-05-04 2026-09-04 2026-08-06 2026-09-21
2026-11-01 2026-11-03 2026-11-17 2026-11-06 2026-12-01 2026-12-28 2027-04-30 2027-04-01 2027-05-14
2026-11-25 2026-12-01 2026-12-15 2026-12-02 2026-12-23 2027-01-19 2027-05-24 2027-04-23 2027-06-08
2026-12-18 2026-12-22 2027-01-08 2026-12-23 2027-01-19 2027-02-11 2027-06-16 2027-05-17 2027-06-30"""


@pytest.mark.parametrize("row", WORKED.splitlines())
def test_worked_dates(row):
    day, *expected = map(iso, row.split())
    schedule = Schedule(day)
    assert [
        schedule.issued(Kind.DAM),
        schedule.dispute_by(Kind.DAM),
        schedule.issued(Kind.RTM_INITIAL),
        schedule.fix_on_final_by,
        schedule.issued(Kind.RTM_FINAL),
        schedule.issued(Kind.RTM_TRUEUP),
        schedule.dispute_by(Kind.RTM_INITIAL),
        schedule.dispute_by(Kind.RTM_TRUEUP),
    ] == expected
    assert schedule.dispute_by(Kind.RTM_FINAL) == expected[6]
    assert set(expected) < {milestone.date for milestone in schedule.milestones()}


def test_holidays_of_2026():
    days = [f"{day:%m-%d}" for day in BusinessDays().holidays(2026)]
    assert days == ["01-01", "01-19", "05-25", "07-03", "09-07", "11-26", "11-27", "12-24", "12-25"]


@pytest.mark.parametrize(
    ("year", "expected"), [(2021, [23, 24, 31]), (2022, [23, 26]), (2023, [22, 25]), (2024, [24, 25])]
)
def test_christmas_is_always_two_workdays(year, expected):
    assert [day.day for day in BusinessDays().holidays(year) if day.month == 12] == expected


def test_edited_holidays_move_deadlines_and_can_be_undone():
    edited = BusinessDays().with_holiday(iso("2026-12-24"), False).with_holiday(iso("2026-12-21"))
    assert Schedule(iso("2026-12-18"), edited).issued(Kind.DAM) == iso("2026-12-23")
    assert Schedule(iso("2026-12-18"), edited).issued(Kind.RTM_INITIAL) == iso("2026-12-24")
    assert [day.day for day in edited.holidays(2026) if day.month == 12] == [21, 25]
    assert edited.with_holiday(iso("2026-12-24")).with_holiday(iso("2026-12-21"), False) == BusinessDays()


@given(st.dates(date(2002, 1, 1), date(2040, 1, 1)), st.integers(-30, 30).filter(bool))
def test_counting_agrees_with_numpy(day, count):
    days = BusinessDays()
    holidays = [holiday for year in range(day.year - 1, day.year + 2) for holiday in days.holidays(year)]
    expected = np.busday_offset(day, count, roll="backward" if count > 0 else "forward", holidays=holidays).item()
    assert days.shift(day, count) == expected
    assert days.count(days.on_or_after(day), days.shift(days.on_or_after(day), count)) == count


def test_posted_dates_win_and_carry_into_deadlines():
    posted = {Kind.RTM_INITIAL: iso("2026-03-16"), Kind.RTM_TRUEUP: iso("2026-10-01")}
    schedule = Schedule(iso("2026-03-08"), posted_issue=posted, posted_dispute_by={Kind.DAM: iso("2026-03-25")})
    assert schedule.dispute_by(Kind.DAM) == iso("2026-03-25")
    assert schedule.fix_on_final_by == iso("2026-04-06")
    assert schedule.dispute_by(Kind.RTM_FINAL) == iso("2026-09-01")
    assert schedule.dispute_by(Kind.RTM_TRUEUP) == iso("2026-10-15")
    assert {milestone.event for milestone in schedule.milestones() if milestone.posted} == {
        "dam_dispute_by",
        "rtm_initial_statement",
        "rtm_trueup_statement",
    }


def test_resettlements_depend_on_when_they_came():
    schedule = Schedule(iso("2026-03-08"))
    assert schedule.issued(Kind.DAM_RESETTLEMENT) is None
    assert schedule.dispute_by(Kind.DAM_RESETTLEMENT) is None
    assert schedule.dispute_by(Kind.DAM_RESETTLEMENT, iso("2026-04-01")) == iso("2026-04-15")
    assert schedule.dispute_by(Kind.RTM_RESETTLEMENT, iso("2026-06-01")) == iso("2026-08-06")
    assert schedule.dispute_by(Kind.RTM_RESETTLEMENT, iso("2026-10-01")) == iso("2026-10-15")


def test_a_posted_deadline_belongs_to_the_posted_resettlement():
    kind = Kind.DAM_RESETTLEMENT
    schedule = Schedule(iso("2026-03-08"), BusinessDays(), {kind: iso("2026-04-01")}, {kind: iso("2026-04-16")})
    assert schedule.dispute_by(kind) == schedule.dispute_by(kind, iso("2026-04-01")) == iso("2026-04-16")
    assert schedule.dispute_by(kind, iso("2026-06-01")) == iso("2026-06-15")


def test_deadlines_that_run_from_an_event():
    assert adr_deadline(iso("2026-04-01")) == iso("2026-05-16")
    assert exceptions_deadline(iso("2026-11-20")) == iso("2026-12-08")
