from datetime import date

import pytest

from qse_shadow.api import ShadowError
from tests.disputes.market import MADE

RESOLVED = date(2025, 3, 3)


@pytest.fixture(autouse=True)
def _short(market):
    market.short_award()


def deadlines(dispute):
    return [(each.title, str(each.date)) for each in dispute.deadlines]


def test_from_draft_to_closed_with_its_history(market, disputes):
    draft = market.dispute()
    assert deadlines(draft) == [("File", "2025-02-21")]  # issued on the 7th, and 10 Business Days
    with pytest.raises(ShadowError, match="Contact person, Contact information"):
        disputes.update(draft, tracking_number="1-1001")
    filed = disputes.update(draft, tracking_number="1-1001", contact="Desk", contact_information="555", on=MADE)
    assert (filed.status, filed.filed, filed.deadlines) == ("Not Started", MADE, ())
    closed = disputes.update("1-1001", resolution="granted", status="closed", on=RESOLVED, note="By telephone")
    assert (closed.granted, closed.denied, closed.age(date(2026, 1, 1))) == (191_250, 0, 19)
    assert disputes.history(closed)["date"].dt.date.tolist() == [MADE, MADE, RESOLVED]
    assert "By telephone" in closed.history[-1].text
    with pytest.raises(ShadowError, match="closed and cannot be changed"):
        disputes.update(closed, status="Open")


def test_an_impossible_change_stores_nothing(market, disputes):
    filed = market.filed()
    for change, message in [
        ({"status": "Pending"}, "not a status"),
        ({"status": "Closed"}, "has a resolution"),
        ({"status": "ADR"}, "cannot go from Not Started to ADR"),
        ({"resolution": "Granted with Exceptions"}, "amount that ERCOT awarded"),
        ({"resolution": "Denied", "awarded": 5}, "Nothing is awarded"),
        ({"amount": 5}, "stay as ERCOT has them"),
        ({"awarded": float("nan")}, "not an amount"),
        ({"resolution": "Denied", "on": date(2025, 2, 11)}, "filed on 2025-02-12"),
    ]:
        with pytest.raises(ShadowError, match=message):
            disputes.update(filed, **change)
        assert disputes.get(filed) == filed


def test_undo_takes_back_the_last_edit_and_keeps_both_in_the_history(market, disputes):
    closed = disputes.update(market.filed(), resolution="Denied", status="Closed", on=RESOLVED)
    undone = disputes.undo(closed)
    assert (undone.status, undone.resolution, undone.tracking_number) == ("Not Started", None, "1-1001")
    assert len(undone.history) == len(closed.history) + 1


def reported(**tags):
    return {"DISPUTE_NUMBER": "1-1001", "CHARGE_TYPE": "PCRUAMT", "STATUS": "Open"} | tags


def test_a_status_report_updates_it_until_its_import_is_undone(market, disputes):
    filed = market.filed()
    grant = {"RESOLUTION_CODE": "Granted with Exceptions", "RESOLUTION_DATE": RESOLVED, "AMOUNT_AWARD": "-900.50"}
    report = market.report(reported(STATUS="Closed", **grant))
    market.report(reported())  # an older report, imported late
    now = disputes.get(filed)
    assert (now.status, now.resolved, now.granted) == ("Closed", RESOLVED, 90_050)
    market.shadow.data.undo(report)
    assert disputes.get(filed).status == "Open"


def test_a_report_finds_a_draft_by_its_facts_and_lists_disputes_made_elsewhere(market, disputes):
    market.dispute()
    ours = reported(OPERATING_DATE="2025-02-05", DISPUTE_AMOUNT="1912.50")
    market.report(ours, ours | {"DISPUTE_NUMBER": "1-2002", "DISPUTE_AMOUNT": "70"})
    assert [(each.name, each.tracking_number, each.cents) for each in disputes.all()] == [
        ("D-1", "1-1001", 191_250),
        ("1-2002", "1-2002", 7000),
    ]
    with pytest.raises(ShadowError, match="known only from ERCOT's status report"):
        disputes.text("1-2002")


def test_deadlines_follow_the_holiday_list(market, disputes):
    dispute, calendar = market.dispute(), market.shadow.calendar
    calendar.set_holiday(date(2025, 2, 17))
    assert disputes.get(dispute).file_by == market.findings()[0].deadline == date(2025, 2, 24)
    calendar.reset_holidays(2025)
    assert disputes.get(dispute).file_by == date(2025, 2, 21)
    assert "The last day to file was 2025-02-21." in disputes.reminders(dispute, date(2025, 2, 22))


def test_a_draft_says_when_our_amounts_have_changed_since(market):
    market.short_award()
    dispute, disputes = market.dispute(), market.shadow.disputes
    assert "Since" not in "".join(disputes.reminders(dispute))
    market.hourly("PCRUR", 40, qse="QSE1", resource="UNIT1")
    assert "has gone from -$7,012.50 to -$5,100.00" in "".join(disputes.reminders(dispute))
    market.shadow.data.undo(2, 4)  # the prices of both sides
    assert "an input of its lines is now missing" in "".join(disputes.reminders(dispute))
