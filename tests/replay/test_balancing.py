import pytest

from qse_shadow.records import Refusal
from tests.replay.running import by, facts, per_bid, run, run_example

BIDS = "qse,bid,zone,mw,price,block,ramp_rate,qse_ramp_rate,rprs;"
TWO_ZONES = "Q,a,A,0,10; Q,a,A,100,20; P,b,B,0,30; P,b,B,100,80"
CSC = "constraint,zone,shift_factor,limit_mw,scheduled_mw; AB,A,0.3,{0},100; AB,B,-0.2,{0},100"


def balance(bids, needs, **more):
    needs = "interval,mw,zone;" + ";".join(f"1,{need}" for need in needs.split(";"))
    return run("balancing", bids=BIDS + bids, needs=needs, **more)


def zones(found, column):
    return by(found.tables["zones"], "zone", column)


def test_ten_minutes_of_ramp_limit_a_curve():
    found = balance("Q,a,A,10,10,,3; Q,a,A,110,20; P,b,A,50,40", "45,A")
    assert per_bid(found, "deployed_mw") == {"a": 30, "b": 15}
    assert per_bid(found, "reason")["a"] == "Limited to the 30 MW that it can ramp in ten minutes."


def test_a_portfolio_ramp_limits_the_bids_of_a_qse_together():
    found = balance("Q,a,A,0,10,,,3; Q,a,A,40,14; Q,b,B,0,10; Q,b,B,20,14; P,c,A,50,40", "45,A")
    assert per_bid(found, "deployed_mw") == {"a": 20, "b": 10, "c": 15}
    assert zones(found, "mcpe") == {"A": 40, "B": 40}


def test_flat_segments_at_the_price_share_pro_rata():
    assert per_bid(balance("Q,a,A,30,10; P,b,A,10,10", "20,A"), "deployed_mw") == {"a": 15, "b": 5}


def test_a_csc_with_room_leaves_one_price():
    assert zones(balance(TWO_ZONES, "10,A; 50,B", limits=CSC.format(125)), "mcpe") == {"A": 16, "B": 16}


def test_a_binding_csc_splits_the_price_by_zone():
    # Each MW sent from A to B loads the CSC by 0.5, so 10 MW of room lets 20 MW through: A gives 30 and B gives 30.
    found = balance(TWO_ZONES, "10,A; 50,B", limits=CSC.format(110))
    assert per_bid(found, "deployed_mw") == {"a": 30, "b": 30}
    assert zones(found, "mcpe") == {"A": 13, "B": 45}
    assert found.tables["constraints"][["flow_mw", "shadow_price"]].values.tolist() == [[110, (45 - 13) / 0.5]]


def test_what_the_csc_keeps_out_of_a_short_zone_goes_to_oome():
    found = balance(TWO_ZONES, "10,A; 150,B", limits=CSC.format(110))
    assert zones(found, "oome_mw") == {"A": 0, "B": 30}
    assert zones(found, "mcpe") == {"A": 13, "B": 80}


def test_an_overload_that_bids_cannot_clear_is_a_result():
    found = balance(TWO_ZONES, "10,A; 0,B", limits=CSC.format(50))
    assert per_bid(found, "deployed_mw") == {"a": 0, "b": 10}
    assert "AB stays 45 MW over its limit" in found.notes[0]


def test_a_shortfall_goes_to_oome():
    found = balance("Q,a,A,10,10; Q,a,A,20,30", "26,A")
    assert (zones(found, "oome_mw"), zones(found, "mcpe")) == ({"A": 6}, {"A": 30})
    assert zones(balance("Q,a,A,-1,10", "26,A"), "oome_mw") == {"A": 26}


@pytest.mark.parametrize(("need", "block", "mcpe"), [(39, 0, 49), (40, 30, 20), (45, 30, 25)])
def test_a_load_block_is_bypassed_until_it_is_wholly_needed(need, block, mcpe):
    bids = "Q,a,A,0,10; Q,a,A,100,110; P,bul,A,30,20,Y"
    found = balance(bids, f"{need},A")
    assert (per_bid(found, "deployed_mw")["bul"], zones(found, "mcpe")["A"]) == (block, mcpe)
    assert facts(found, "BULDEP") == [("P", block)]
    islanded = balance(
        bids + "; R,c,B,99,1", f"{need},A; 1,B", limits="constraint,zone,shift_factor,limit_mw; BA,B,1,0"
    )
    assert (per_bid(islanded, "deployed_mw")["bul"], zones(islanded, "mcpe")) == (block, {"A": mcpe, "B": 1})


def test_a_falling_curve_is_rejected_at_the_line_where_it_falls():
    found = balance("Q,a,A,20,15; Q,a,A,10,30; P,b,A,50,40", "5,A")
    assert per_bid(found, "outcome") == {"a": "rejected", "b": "cut"}
    assert [(line, "falls from $30.00 at 10 MW" in rule) for _, line, rule in found.rejections] == [(2, True)]


def test_the_curve_of_a_replacement_bid_joins_the_stack_once_awarded():
    bids = "Q,UNIT1,A,50,10,,,,Y; QSE1,UNIT1,A,50,20,,,,Y; QSE2,UNIT2,A,50,15,,,,Y; P,b,A,50,40"
    assert zones(balance(bids, "5,A"), "mcpe") == {"A": 40}
    found = balance(bids, "5,A", reserves=run_example("rprs-3-hours").tables["awards"])
    assert zones(found, "mcpe") == {"A": 20}


def test_limits_need_a_zone_on_every_need():
    with pytest.raises(Refusal, match="needs, line 2: The zone is empty"):
        balance(TWO_ZONES, "60", limits=CSC.format(110))
