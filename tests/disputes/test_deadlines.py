"""A dispute's deadlines. The DAM statement of 2025-02-05 comes on the 7th, and can be disputed until the 21st."""

from datetime import date

import pytest

from qse_shadow.api import ShadowError
from qse_shadow.disputes.calendar import BATCH_DATE
from tests.disputes.market import CONTACT, DAY, MADE
from tests.disputes.test_life_cycle import RESOLVED, deadlines, reported

LAST = date(2025, 2, 21)
EXCEPTIONS = "Granted with Exceptions"


@pytest.fixture(autouse=True)
def _short(market):
    market.short_award()


@pytest.fixture
def excepted(market, disputes):
    return disputes.update(market.filed(), resolution=EXCEPTIONS, awarded=1000, on=RESOLVED)


def test_a_dispute_of_several_days_is_filed_by_the_earliest_deadline(market, disputes):
    market.short_award("2025-02-06")
    (dispute,) = disputes.make(market.findings(), on=MADE)
    assert (dispute.file_by, deadlines(dispute)) == (LAST, [("File", "2025-02-21")])


def test_the_fix_on_the_final_follows_the_first_day(market, disputes):
    market.high_charge()
    market.high_charge("2025-02-06")
    dispute = disputes.make(market.findings(), on=MADE)[0]
    assert deadlines(dispute)[0] == ("File for a fix on the Final", "2025-03-03")  # 15 Business Days from the 10th


@pytest.mark.parametrize(("today", "deadline"), [(12, 21), (21, 21), (22, 24), (25, 24)])
def test_a_finding_of_several_days_shows_its_next_deadline(market, today, deadline):
    market.short_award(hours=[24])
    market.short_award("2025-02-06", hours=[1])
    found = market.shadow.findings.all(today=date(2025, 2, today))
    assert [each.deadline.day for each in found if each.first_day != each.last_day] == [deadline]


@pytest.mark.parametrize(("ran", "last"), [("2025-02-06", LAST), ("2025-02-11", date(2025, 2, 25))])
def test_a_statement_is_issued_on_the_later_of_its_schedule_and_its_run(market, ran, last):
    with market.shadow.workspace.transaction("import", "The statement's batch date"):
        market.shadow.workspace.remember(BATCH_DATE, f"{DAY} DAM 1", ran)
    assert market.findings()[0].deadline == market.dispute().file_by == last


def test_the_last_day_has_not_passed(market, disputes):
    market.short_award("2025-02-06", hours=[1])
    market.high_charge()
    assert [each.cents for each in market.shadow.findings.all(today=LAST)] == [255_000, 191_250, 38_250]
    (dispute,) = disputes.make(market.findings()[1], on=MADE)
    assert disputes.table(today=LAST)["business_days_left"].tolist() == [0]
    assert "last day" not in "".join(disputes.reminders(dispute, LAST))
    disputes.update(dispute, status="Rejected", on=MADE, **CONTACT)
    assert market.shadow.findings.all(today=LAST)[-1].decision == "Disputed"
    assert disputes.update(dispute, status="Open", on=LAST).filed == LAST


def test_exceptions_go_to_adr_only_after_a_rejection_and_a_second_answer(disputes, excepted):
    assert (excepted.status, excepted.granted, excepted.denied) == ("Open", 100_000, 91_250)
    assert deadlines(excepted) == [("Accept or reject the exceptions", "2025-03-17")]
    assert excepted.next_deadline(date(2025, 3, 17)) and not excepted.next_deadline(date(2025, 3, 18))
    with pytest.raises(ShadowError, match="Record their rejection"):
        disputes.update(excepted, status="ADR", on=date(2025, 3, 4))
    with pytest.raises(ShadowError, match="rejected until 2025-03-17"):
        disputes.update(excepted, exceptions="rejected", on=date(2025, 3, 18))
    assert disputes.update(excepted, exceptions="rejected", on=date(2025, 3, 17)).deadlines == ()
    with pytest.raises(ShadowError, match="Record ERCOT's second answer"):
        disputes.update(excepted, status="ADR", on=date(2025, 3, 20))
    upheld = disputes.update(excepted, resolution=EXCEPTIONS, on=date(2025, 5, 1))
    assert (upheld.granted, deadlines(upheld)) == (100_000, [("Seek ADR", "2025-06-15")])
    with pytest.raises(ShadowError, match="until 2025-06-15"):
        disputes.update(excepted, status="ADR", on=date(2025, 6, 16))
    assert disputes.update(excepted, status="ADR", on=date(2025, 6, 15)).deadlines == ()


def test_accepted_exceptions_end_the_matter(disputes, excepted):
    assert disputes.update(excepted, exceptions="accepted", on=RESOLVED).deadlines == ()
    for change in ({"status": "ADR"}, {"exceptions": "rejected"}):
        with pytest.raises(ShadowError, match="on 2025-03-03"):
            disputes.update(excepted, on=date(2025, 3, 4), **change)


def test_a_rejection_can_be_recorded_after_a_report_brought_the_second_answer(market, disputes, excepted):
    market.report(reported(RESOLUTION_CODE=EXCEPTIONS, RESOLUTION_DATE="2025-05-01"))
    assert deadlines(disputes.update(excepted, exceptions="rejected", on=date(2025, 3, 10))) == [
        ("Seek ADR", "2025-06-15")
    ]


def test_a_denial_goes_to_adr_within_45_days(market, disputes):
    assert deadlines(disputes.update(market.filed(), resolution="Denied", on=RESOLVED)) == [("Seek ADR", "2025-04-17")]


def test_requested_data_are_due_in_five_business_days_or_as_agreed(market, disputes):
    asked = disputes.update(market.filed(), data_requested=date(2025, 2, 14))
    assert deadlines(asked) == [("Send the requested data", "2025-02-21")]
    assert disputes.table(today=date(2025, 2, 25))["business_days_left"].tolist() == [-2]
    with pytest.raises(ShadowError, match="The last is 2025-07-23"):  # the True-Up is on 2025-08-04
        disputes.update(asked, data_due=date(2025, 7, 24))
    assert deadlines(disputes.update(asked, data_due=date(2025, 7, 23)))[0][1] == "2025-07-23"
    assert disputes.update(asked, data_sent=RESOLVED).deadlines == ()
    assert deadlines(disputes.update(asked, data_requested=date(2025, 3, 4)))[0][1] == "2025-03-11"


def test_information_that_is_no_longer_confidential_gives_60_days(market, disputes):
    dispute = disputes.update(market.dispute(), disclosed=date(2025, 4, 6))
    assert deadlines(dispute) == [("File", "2025-06-05")]
    assert "last day" not in "".join(disputes.reminders(dispute, date(2025, 6, 5)))
    assert "made available on 2025-04-06" in disputes.fields(dispute)["Reasons"]


def test_a_reply_out_of_order_stores_nothing(market, disputes):
    filed = market.filed()
    for change, message in [
        ({"exceptions": "maybe"}, "accepted, rejected"),
        ({"exceptions": "rejected"}, "Record that resolution"),
        ({"data_sent": RESOLVED}, "ERCOT requested data"),
        ({"data_requested": date(2025, 2, 11)}, "filed on 2025-02-12"),
        ({"data_requested": date.max}, "is not between"),
        ({"disclosed": RESOLVED}, "stay as ERCOT has them"),
    ]:
        with pytest.raises(ShadowError, match=message):
            disputes.update(filed, **change)
        assert disputes.get(filed) == filed
