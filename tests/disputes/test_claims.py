"""On a True-Up and what follows it, and on a DAM Resettlement, only a line's change can be recovered."""

from datetime import date
from pathlib import Path

import pytest

from qse_shadow.api import AlreadyDisputed, ShadowError
from tests.disputes.market import DAY, HOURS, MADE, PRICE

TRUE_UP = {"kind": "RTM_TRUEUP", "version": 3}


def test_the_true_up_case_claims_100_of_9100(market, disputes):
    market.shadow.data.import_files([Path(__file__).with_name("true-up-claim")])
    (row,) = market.shadow.findings.table(market.findings()).to_dict("records")
    assert (row["amount"], row["unclaimable_amount"]) == (9100, 9000)
    (dispute,) = disputes.make(market.findings(), on=date(2026, 12, 22))
    assert disputes.table()[["amount", "unclaimable_amount"]].to_numpy().tolist() == [[100, 9000]]
    lines = disputes.lines(dispute)[["variance", "disputed", "previously_stated", "unclaimable_amount"]]
    assert lines.to_numpy().tolist() == [[9100, 100, 19_000, 9000]]
    fields = disputes.fields(dispute)
    assert fields["Amount"] == "$100.00 due to the QSE" and "leaves out $9,000.00" in fields["Reasons"]
    assert (market.findings()[0].decision, market.findings()[0].unclaimable) == ("Disputed", 900_000)
    with pytest.raises(AlreadyDisputed):
        market.dispute()
    assert "more than that change" in "".join(disputes.reminders(disputes.update(dispute, amount=9100)))


def test_each_line_is_limited_by_its_own_change(market, disputes):
    market.high_charge()  # $255 is right
    market.final([765, 765, 765, 100, 255])
    market.final([865, 700, 765, 765, 300], **TRUE_UP)
    (dispute,) = disputes.make(market.findings(), on=MADE)
    assert disputes.lines(dispute)[["hour_ending", "disputed"]].to_numpy().tolist() == [[14, 100], [17, 510], [18, 45]]
    assert "recovered: $1,465.00 on 3 lines" in dispute.history[0].text


@pytest.mark.parametrize(
    ("runs", "claim"),
    [
        (["RTM_FINAL"], 3050),
        (["RTM_RESETTLEMENT"], 3050),
        (["RTM_FINAL", "RTM_TRUEUP", "RTM_RESETTLEMENT"], 500),
    ],
)
def test_an_rtm_resettlement_is_limited_only_after_the_true_up(market, runs, claim):
    market.high_charge()
    for version, kind in enumerate(runs, 2):
        market.final([865 if kind == runs[-1] else 765] * 5, kind=kind, version=version)
    assert market.shadow.disputes.make(market.findings(), on=MADE)[0].cents == claim * 100


@pytest.mark.parametrize(("paid", "claim"), [(1000, 100), (1500, -487.5)])
def test_a_dam_resettlement_is_limited(market, paid, claim):
    market.short_award()  # $1,402.50 is right, and $1,020 was paid
    market.statement("PCRUAMT", dict.fromkeys(HOURS, -paid), "DAM_RESETTLEMENT", 2)
    assert sum(each.cents for each in market.shadow.disputes.make(market.findings(), on=MADE)) == claim * 100


def test_a_change_toward_us_leaves_nothing_to_claim_and_the_finding_open(market):
    market.high_charge()
    market.final([700] * 5, kind="RTM_TRUEUP")
    with pytest.raises(ShadowError, match="Nothing can be claimed"):
        market.shadow.disputes.make(market.findings())
    assert sum(each.unclaimable for each in market.findings() if each.decision == "Open") == 5 * 44_500


def test_two_causes_share_one_change(market, disputes):
    market.high_charge(ercot_price=30)
    market.final([850] * 5)
    market.final([900] * 5, **TRUE_UP)
    assert len(found := market.findings()) == 2
    assert sum(disputes.make(each, on=MADE)[0].cents for each in found) == 25_000


def test_a_statement_before_that_is_not_loaded_is_not_taken_for_zero_or_skipped(market, disputes):
    market.high_charge()
    market.final([765] * 5, **TRUE_UP)
    assert "Load that one" in market.findings()[0].limit
    dispute = market.dispute()
    assert dispute.cents == 255_000 and "not compared the two statements" in disputes.text(dispute)
    market.final([755] * 5)
    assert "$50.00 can be claimed and $2,500.00 cannot" in "".join(disputes.reminders(dispute))


@pytest.mark.parametrize(
    ("before", "after", "unclaimable", "said"),
    [
        ("14,,QSE1,RTM_FINAL,2,RUINFQAMTQSETOT,700", "14,", 445, "$65.00 can be claimed"),
        ("14,,QSE1,RTM_FINAL,2,RUINFQAMT,700", ",", 445, "$65.00 can be claimed"),
        (",,QSE1,RTM_FINAL,2,RUINFQAMT,700", "14,", 0, "Load that one"),
    ],
)
def test_the_statement_before_may_be_in_another_form(market, before, after, unclaimable, said):
    market.hourly("RUINFQ", 10, hours=[14], qse="QSE1")
    market.hourly("MCPCRU", PRICE, hours=[14])
    market.statement_rows([f"{DAY},{before}", f"{DAY},{after},QSE1,RTM_TRUEUP,3,RUINFQAMT,765"])
    (finding,) = market.findings()
    assert finding.unclaimable == unclaimable * 100 and said in finding.limit


def test_what_comes_back_counts_toward_the_claim_first(market, disputes):
    market.high_charge()
    market.final([765] * 5)
    market.final([865] * 5, **TRUE_UP)
    (dispute,) = disputes.make(market.findings(), on=MADE)
    market.final([815, 255, 865, 865, 865], kind="RTM_RESETTLEMENT", version=4)
    assert disputes.lines(dispute)["recovered"].tolist() == [50, 100, 0, 0, 0]
