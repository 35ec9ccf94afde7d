import pandas as pd
import pytest

from qse_shadow.records import ShadowError
from tests.replay.running import NODAL_DAY, by, facts, per_bid, run

BIDS = "qse,bid,service,mw,price,block,link,resource_type,expires;"
both_ways = pytest.mark.parametrize("simultaneous", [False, True])


def auction(bids, plan, **options):
    return run("capacity", bids=BIDS + bids, plan="service,mw,self_arranged_mw;" + plan, **options)


def market(found, column):
    return by(found.tables["markets"], "service", column)


@both_ways
def test_equal_prices_share_pro_rata_by_mw(simultaneous):
    found = auction("Q,a,RRS,4,1; Q,b,RRS,30,2; P,c,RRS,10,2; P,d,RRS,9,3", "RRS,24", simultaneous=simultaneous)
    assert per_bid(found, "awarded_mw") == {"a": 4, "b": 15, "c": 5, "d": 0}
    assert "pro rata" in per_bid(found, "reason")["b"]
    assert per_bid(found, "reason")["d"] == "Priced above the $2.00 at which the need was met."


@both_ways
def test_tenths_of_a_mw_meet_the_need_exactly(simultaneous):
    found = auction("Q,a,RRS,0.1,1; Q,b,RRS,0.7,2; Q,c,RRS,5,900", "RRS,0.8", simultaneous=simultaneous)
    assert market(found, "mcpc") == {"RRS": 2}
    found = auction("Q,a,RRS,0.1,1; Q,b,RRS,0.2,2,Y; Q,c,RRS,5,900", "RRS,0.3", simultaneous=simultaneous)
    assert per_bid(found, "awarded_mw") == {"a": 0.1, "b": 0.2, "c": 0}


def test_self_arranged_mw_come_off_the_plan():
    found = auction("Q,a,RRS,50,1; Q,b,NSPIN,50,1", "RRS,30,12; NSPIN,10,15")
    assert per_bid(found, "awarded_mw") == {"a": 18, "b": 0}
    assert pd.isna(market(found, "mcpc")["NSPIN"])


def test_mw_won_come_off_the_links_in_later_auctions():
    bids = "Q,ns,NSPIN,40,1,,L; Q,rr,RRS,50,1,,L; Q,ru,REGUP,20,1,,l; Q,rd,REGDN,5,1,,L; P,other,NSPIN,9,1,,L"
    found = auction(bids, "REGDN,5; REGUP,99; RRS,10; NSPIN,99")
    assert per_bid(found, "awarded_mw") == {"rd": 5, "ru": 15, "rr": 10, "ns": 10, "other": 9}
    assert per_bid(found, "reason")["ns"] == "Link L had already won 30 MW of this capacity."


@both_ways
def test_linked_bids_in_one_service_are_the_same_capacity(simultaneous):
    found = auction("Q,a,RRS,10,1,,L; Q,b,RRS,10,1,,L; Q,c,RRS,14,2,,L", "RRS,99", simultaneous=simultaneous)
    assert found.tables["awards"].awarded_mw.sum() == 14
    assert per_bid(found, "awarded_mw")["a"] == per_bid(found, "awarded_mw")["b"]


def test_a_block_that_would_exceed_the_need_is_skipped():
    found = auction("Q,a,RRS,60,1; Q,big,RRS,50,2,Y; Q,small,RRS,30,3,Y; Q,c,RRS,99,4", "RRS,100")
    assert per_bid(found, "awarded_mw") == {"a": 60, "big": 0, "small": 30, "c": 10}
    assert per_bid(found, "reason")["big"] == "The block would exceed the 40 MW still needed at its price."


@both_ways
def test_at_one_price_blocks_go_first_and_largest_first(simultaneous):
    bids = "Q,a,RRS,30,2; Q,b,RRS,10,2; Q,c,RRS,20,2,Y; Q,d,RRS,40,2,Y; Q,e,RRS,6,2,Y"
    found = auction(bids, "RRS,50", simultaneous=simultaneous)
    assert per_bid(found, "awarded_mw") == {"a": 3, "b": 1, "c": 0, "d": 40, "e": 6}


def test_a_block_whose_link_has_won_is_not_cut():
    found = auction("Q,rr,RRS,20,1,,L; Q,ns,NSPIN,20,1,Y,L", "RRS,5; NSPIN,50")
    assert per_bid(found, "awarded_mw") == {"rr": 5, "ns": 0}


@both_ways
@pytest.mark.parametrize(
    ("bid", "rule"),
    [
        ("RRS,-5,1", "negative MW"),
        ("RRS,5,1000.01", "over the price cap of $1,000.00"),
        ("RRS,150.1,1,Y", "at most 150 MW"),
        ("REGUP,5,1,Y", "not in a regulation service"),
        ("REGDN,5,1,,,LaaR", "Load Resource cannot bid"),
        ("NSPIN,5,1,Y,,generation", "Only a Load Resource"),
        ("ECRS,5,1", "not bought in these auctions"),
    ],
)
def test_a_bad_bid_is_rejected_by_line_and_the_rest_clear(bid, rule, simultaneous):
    found = auction(f"Q,good,RRS,150,1000,Y; Q,bad,{bid}", "RRS,150", simultaneous=simultaneous)
    assert per_bid(found, "outcome") == {"good": "accepted", "bad": "rejected"}
    ((file, line, reason),) = found.rejections
    assert (file, line) == ("bids", 3) and rule in reason
    assert f"bids, line 3: Rejected. {reason}" in found.notes


def test_a_bid_that_expired_before_the_run_is_left_out():
    bids = "Q,old,RRS,5,1,,,,2005-07-11 12:59; Q,live,RRS,5,2,,,,2005-07-11 13:00; Q,open,RRS,5,3"
    assert per_bid(auction(bids, "RRS,5"), "awarded_mw") == {"old": 0, "live": 5, "open": 0}
    assert per_bid(auction(bids, "RRS,5", run_time="2005-07-12 09:00"), "awarded_mw")["open"] == 5


@both_ways
def test_insufficiency_gives_the_mcpc_and_the_derived_price(simultaneous):
    found = auction("Q,a,RRS,50,3; Q,b,RRS,30,5; Q,c,RRS,20,90", "RRS,130; NSPIN,7", simultaneous=simultaneous)
    assert market(found, "shortfall_mw") == {"RRS": 30, "NSPIN": 7}
    assert (market(found, "mcpc")["RRS"], market(found, "derived_price")["RRS"]) == (90, 5)
    assert facts(found, "DPRR") == [("", 5)]


def test_the_derived_price_keeps_blocks_whole_where_it_can():
    assert market(auction("Q,a,RRS,50,1,Y; Q,b,RRS,10,5", "RRS,99"), "derived_price") == {"RRS": 5}
    assert market(auction("Q,a,RRS,50,1,Y", "RRS,99"), "derived_price") == {"RRS": 1}


def test_an_hour_that_no_bid_prices_takes_the_price_of_the_day_before():
    plan = "operating_day,service,mw; 2005-07-12,RRS,5; 2005-07-13,RRS,5; 2005-07-15,RRS,5"
    prices = run("capacity", bids=BIDS + "Q,a,RRS,9,7", plan=plan).tables["markets"].mcpc
    assert prices.fillna(-1).tolist() == [7, 7, -1]


@pytest.mark.parametrize(
    ("substitute", "prices"),
    [(None, [2, 5, 9]), ("all", [9, 9, 9]), ("rrs-for-regup", [5, 5, 9]), ("nspin-for-rrs", [2, 9, 9])],
)
def test_prices_are_substituted_only_on_request(substitute, prices):
    found = auction("Q,a,REGUP,1,2; Q,b,RRS,1,5; Q,c,NSPIN,1,9", "REGUP,1; RRS,1; NSPIN,1", substitute=substitute)
    assert found.tables["awards"].mcpc.tolist() == prices


def test_a_lower_price_is_never_substituted():
    found = auction("Q,a,REGUP,1,8; Q,c,NSPIN,1,3", "REGUP,1; NSPIN,1", substitute="all")
    assert market(found, "mcpc") == {"REGUP": 8, "NSPIN": 3}


LINKED = "Q,ru,REGUP,10,5,,L; Q,rr,RRS,10,4,,L; P,ru2,REGUP,10,6; P,rr2,RRS,10,20"


def test_simultaneous_clearing_puts_linked_capacity_where_it_saves_most():
    assert market(auction(LINKED, "REGUP,10; RRS,10"), "bid_cost") == {"REGUP": 50, "RRS": 200}
    found = auction(LINKED, "REGUP,10; RRS,10", simultaneous=True)
    assert per_bid(found, "awarded_mw") == {"ru": 0, "ru2": 10, "rr": 10, "rr2": 0}
    assert market(found, "mcpc") == {"REGUP": 6, "RRS": 4}
    assert per_bid(found, "reason")["ru"] == "The least-cost solution uses link L for 10 MW of RRS."


def test_simultaneous_ties_share_pro_rata_across_links():
    bids = "A,1,REGUP,10,5,,L; A,2,RRS,10,3,,L; B,3,REGUP,20,5,,L; B,4,RRS,20,3,,L"
    found = auction(bids, "REGUP,18; RRS,12", simultaneous=True)
    assert per_bid(found, "awarded_mw") == {"1": 6, "2": 4, "3": 12, "4": 8}


def test_reg_down_comes_off_its_links_before_the_simultaneous_step():
    found = auction("Q,rd,REGDN,10,9,,L; Q,ru,REGUP,10,1,,L; P,x,REGUP,10,7", "REGDN,4; REGUP,10", simultaneous=True)
    assert per_bid(found, "awarded_mw") == {"rd": 4, "ru": 6, "x": 4}


def test_tied_bids_may_be_limited_to_a_percentage():
    bids = "Q,ru,REGUP,9,10,,L; Q,rr,RRS,9,11,,L; Q,ns,NSPIN,9,12.11,,L; P,free,NSPIN,9,50"
    assert not auction(bids, "NSPIN,1").rejections
    assert [line for _, line, _ in auction(bids, "NSPIN,1", rrs_limit=10, nspin_limit=10).rejections] == [4]
    assert [line for _, line, _ in auction(bids, "NSPIN,1", rrs_limit="9.9").rejections] == [3]


def test_awards_become_the_determinants_of_their_era():
    bids, plan = "Q,a,RRS,4,1; Q,b,RRS,4,2; P,c,RRS,4,3", "RRS,6"
    assert facts(auction(bids, plan), "CRR") == [("P", 0), ("Q", 6)]
    nodal = auction(bids, plan, day=NODAL_DAY)
    assert facts(nodal, "PCRR") == [("P", 0), ("Q", 6)] and "rules held through 2010-11-30" in nodal.notes[0]
    assert {fact.market for fact in auction(bids, plan, market="ap2").facts} == {"AP2"}


@pytest.mark.parametrize("option", [{"market": "SASM1"}, {"price_cap": "lots"}, {"substitute": "yes"}, {"color": 1}])
def test_a_wrong_option_is_refused(option):
    with pytest.raises(ShadowError):
        auction("Q,a,RRS,4,1", "RRS,6", **option)
