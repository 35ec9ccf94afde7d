"""No decision hides money that the analyst did not see. We expect $255 in each of five hours."""

from datetime import date

import pytest

from qse_shadow.api import AlreadyDisputed, Decision, ShadowError
from tests.disputes.market import DAY, HOURS, MADE, PRICE

DECIDED = [Decision.ACCEPTED, Decision.OWN_ERROR, Decision.DISPUTED]


@pytest.fixture
def findings(market):
    market.hourly("RUINFQ", 10, qse="QSE1")
    market.hourly("MCPCRU", PRICE)
    return market.shadow.findings


def over(market, *dollars, kind="RTM_INITIAL", version=1):
    """The finding, once ERCOT charges that much more in each hour."""
    market.final([255 + each for each in (*dollars, 0, 0, 0, 0, 0)[:5]], kind=kind, version=version)
    (finding,) = market.findings()
    return finding


def decide(market, finding, decision):
    if decision is Decision.DISPUTED:
        market.shadow.disputes.make(finding, on=MADE)
    else:
        market.shadow.findings.decide(finding, decision)


@pytest.mark.parametrize("decision", DECIDED)
@pytest.mark.parametrize(("then", "now", "why"), [(-600, 500, "changed sign"), (2, 91_000, "has grown")])
def test_a_decision_lapses_and_a_note_does_not_renew_it(market, findings, decision, then, now, why):
    decide(market, over(market, then), decision)
    findings.annotate(over(market, now, kind="RTM_FINAL", version=2), "asked the desk")
    (row,) = findings.table(market.findings()).to_dict("records")
    assert (row["decision"], row["amount"], row["note"]) == ("Open", now, "asked the desk")
    assert (row["earlier_decision"], row["earlier_amount"]) == (decision, then)
    assert decision in row["lapse"] and why in row["lapse"]


@pytest.mark.parametrize("decision", DECIDED)
def test_a_decision_holds_up_to_its_amount_whatever_is_noted(market, findings, decision):
    decide(market, over(market, 600), decision)
    findings.annotate(over(market, 100), "smaller now")
    assert (finding := over(market, 600, kind="RTM_FINAL", version=2)).decision is decision and not finding.earlier


def test_a_line_that_joins_opens_the_finding_and_a_note_leaves_the_others_disputed(market, findings):
    decide(market, over(market, 600), Decision.DISPUTED)
    joined = over(market, 600, 70)
    assert joined.decision is Decision.OPEN and "did not cover 1 of its 2 lines" in joined.earlier.sentence
    findings.annotate(joined, "one more")
    assert over(market, 600, kind="RTM_FINAL", version=2).decision is Decision.DISPUTED


@pytest.mark.parametrize(
    ("now", "decision"), [((600,), "Open"), ((600, -100), "Open"), ((100, -500), "Open"), ((550, -500), "Accepted")]
)
def test_lines_that_offset_each_other_are_judged_together_too(market, findings, now, decision):
    findings.decide(over(market, 600, -500), Decision.ACCEPTED)
    finding = over(market, *now)
    assert finding.decision == decision and (not finding.earlier or finding.earlier.cents == 10_000)


def test_a_narrower_view_of_offsetting_days_lapses_nothing(market, findings):
    for day, hour, amount in ((DAY, 24, 600), ("2025-02-06", 1, -500)):
        market.hourly("RUINFQ", 0, day, [hour], "QSE1")
        market.hourly("MCPCRU", 0, day, [hour])
        market.statement("RUINFQAMT", {hour: amount}, "RTM_INITIAL", day=day)
    findings.decide(over(market), Decision.ACCEPTED)
    assert [(each.cents, each.decision) for each in market.findings(last=date(2025, 2, 5))] == [(60_000, "Accepted")]


def test_accepting_what_could_not_be_checked_accepts_no_variance(market):
    market.hourly("RUINFQ", 10, qse="QSE1")
    market.shadow.findings.decide(over(market, 510, 510, 510, 510, 510), Decision.ACCEPTED)
    market.hourly("MCPCRU", PRICE)
    (finding,) = market.findings()
    assert finding.decision is Decision.OPEN and "could not be checked then" in finding.earlier.sentence


@pytest.mark.parametrize(("price", "decision"), [(20, "Accepted"), (15, "Open")])
def test_a_decision_without_a_cause_covers_the_causes_only_together(market, price, decision):
    market.short_award(extract=False, ercot_price=20)
    market.shadow.findings.decide(market.findings()[0], Decision.ACCEPTED)
    market.short_award(ercot_price=price)
    assert [finding.decision for finding in market.findings()] == [decision] * 2


def test_another_cause_opens_it_and_says_so(market):
    market.high_charge()
    market.shadow.findings.decide(market.findings()[0], Decision.OWN_ERROR)
    market.hourly("RUINFQ", 10, qse="QSE1", side="ercot")
    market.hourly("MCPCRU", 3 * PRICE, side="ercot")
    (finding,) = market.findings()
    assert (finding.cause, finding.decision, finding.earlier.decision) == ("MCPCRU", "Open", "Our data error")
    assert "the cause has changed" in finding.earlier.sentence


@pytest.mark.parametrize(
    ("tags", "why"),
    [
        ({"STATUS": "Withdrawn"}, "D-1 was withdrawn"),
        ({"STATUS": "Rejected"}, "D-1 was rejected"),
        ({"STATUS": "Closed", "RESOLUTION_CODE": "Denied"}, "D-1 was closed as Denied"),
        ({"STATUS": "Closed", "RESOLUTION_CODE": "Granted with Exceptions", "AMOUNT_AWARD": 5}, "with Exceptions"),
    ],
)
def test_a_dispute_that_ends_without_the_money_opens_its_finding(market, findings, tags, why):
    over(market, 600)
    report = market.report({"DISPUTE_NUMBER": market.filed().tracking_number, "CHARGE_TYPE": "RUINFQAMT", **tags})
    (finding,) = findings.all(today=date(2026, 1, 1))
    assert finding.decision is Decision.OPEN and why in finding.earlier.sentence
    findings.decide(finding, Decision.ACCEPTED)
    market.shadow.data.undo(report)
    assert market.findings()[0].decision is Decision.ACCEPTED


def test_a_denial_opens_it_once_adr_is_out_of_reach(market, findings, disputes):
    over(market, 600)
    disputes.update(market.filed(), resolution="Denied", on=date(2025, 3, 3))
    assert [findings.all(today=date(2025, 4, day))[0].decision for day in (17, 18)] == ["Disputed", "Open"]


def test_a_grant_that_the_next_statement_does_not_pay_opens_it(market, findings, disputes):
    over(market, 600)
    disputes.update(market.filed(), resolution="Granted", status="Closed", on=MADE)
    assert market.findings()[0].decision is Decision.DISPUTED
    assert "still differs" in over(market, 600, kind="RTM_FINAL", version=2).earlier.sentence


def test_what_a_disputed_line_grew_by_can_be_disputed_once(market, findings, disputes):
    (first,) = disputes.make(over(market, 600), on=MADE)
    (second,) = disputes.make(over(market, 1000, kind="RTM_FINAL", version=2), on=MADE)
    assert (second.cents, market.findings()[0].decision) == (40_000, "Disputed")
    with pytest.raises(AlreadyDisputed, match="D-1, D-2"):
        market.dispute()
    disputes.update(first, status="Withdrawn")
    assert market.findings()[0].decision is Decision.OPEN
    disputes.undo(first)
    assert market.findings()[0].decision is Decision.DISPUTED


def test_an_unknown_decision_is_refused(market, findings):
    with pytest.raises(ShadowError, match="Choose from: Open, Accepted"):
        findings.decide(over(market, *HOURS), "Fine")
