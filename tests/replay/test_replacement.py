import pandas as pd
import pytest

from qse_shadow.records import Refusal
from tests.replay.running import by, facts, per_bid, run, run_example

BIDS = "qse,bid,mw,capacity_price,hourly_price,zone,rmr;"


def rprs(bids, needs, **more):
    return run("rprs", bids=BIDS + bids, needs="mw,zone,constraint,hours;" + needs, **more)


def limits(found, column):
    return by(found.tables["constraints"], "constraint", column)


def test_capacity_zonal_and_local_needs_are_solved_together():
    # Over two hours CT1 costs 5, CT2 7, ST1 9 and CT7 18. N_TO_H needs 75 MW of ST1, VALLEY 25 MW of CT7, and the
    # other 200 MW come from CT1 and CT2. So capacity is worth 7, N_TO_H (9 - 7) / 0.4 and VALLEY 18 - 7.
    found = run_example("rprs")
    assert per_bid(found, "awarded_mw") == {"CT1": 150, "CT2": 120, "ST1": 100, "ST2": 0, "CT7": 40, "OLD1": 0}
    assert limits(found, "shadow_price") == {"ERCOT": 7, "N_TO_H": 5, "VALLEY": 11}
    assert by(found.tables["zones"], "zone", "mcpc") == {"NORTH": 7, "SOUTH": 7, "HOUSTON": 9}
    assert limits(found, "cost") == {"ERCOT": 370 * 7, "N_TO_H": 40 * 5, "VALLEY": 40 * 18}
    assert (per_bid(found, "paid_at")["CT7"], per_bid(found, "paid_price")["CT7"]) == ("bid", 18)
    assert "RMR" in per_bid(found, "reason")["OLD1"]


def test_a_need_that_ends_exactly_on_a_bid_is_priced_by_that_bid():
    found = rprs("Q,a,0.1,0,2; Q,b,0.2,0,3; Q,c,50,0,9", "0.3")
    assert per_bid(found, "awarded_mw") == {"a": 0.1, "b": 0.2, "c": 0}
    assert limits(found, "shadow_price") == {"ERCOT": 3}


def test_a_need_in_a_zone_uses_only_that_zone():
    found = rprs("Q,a,50,0,2,NORTH; Q,b,50,0,6,south", "40,South")
    assert per_bid(found, "awarded_mw") == {"a": 0, "b": 50}
    assert facts(found, "MCPCRP") == [("NORTH", 0), ("SOUTH", 6)]


def test_a_tie_goes_to_the_bids_that_cover_the_rest_most_closely():
    found = rprs("Q,cheap,30,0,1; Q,a,120,0,5,NORTH; Q,b,65,0,5,SOUTH; Q,c,55,0,5", "90")
    assert per_bid(found, "awarded_mw") == {"cheap": 30, "a": 0, "b": 65, "c": 0}


def test_identical_bids_are_decided_by_name_and_say_so():
    found = rprs("Q,b,100,0,5; P,a,100,0,5", "90")
    assert per_bid(found, "awarded_mw") == {"a": 100, "b": 0}
    assert "re-bids" in per_bid(found, "reason")["b"]


def test_each_run_of_hours_spreads_the_capacity_price_on_its_own():
    bids = "hour_ending,qse,bid,mw,capacity_price,hourly_price; ,Q,a,100,6,2"
    found = run("rprs", bids=bids, needs="hour_ending,mw; 7,90; 15,90; 16,90; 17,90")
    assert found.tables["awards"].price.tolist() == [8, 4, 4, 4]
    assert per_bid(rprs("Q,a,100,6,2", "90,,,4"), "price") == {"a": 3.5}


def test_a_shortfall_goes_to_oomc():
    found = rprs("Q,a,30,0,2; Q,b,20,0,4; Q,bad,-5,0,1", "90")
    assert (limits(found, "oomc_mw"), limits(found, "shadow_price")) == ({"ERCOT": 40}, {"ERCOT": 4})
    assert [line for _, line, _ in found.rejections] == [4]
    assert limits(rprs("Q,a,30,0,2,,Y", "90"), "oomc_mw") == {"ERCOT": 90}


def test_local_congestion_with_no_market_solution_pays_the_oomc_price():
    found = rprs("Q,a,30,0,12,SOUTH", "20,,VALLEY", factors="constraint,factor,bid; valley,0.5,a")
    assert limits(found, "oomc_mw") == {"VALLEY": 5}
    assert per_bid(found, "paid_at") == {"a": "OOMC"} and pd.isna(per_bid(found, "paid_price")["a"])
    assert (facts(found, "CRPLC"), facts(found, "RPNOSOL")) == ([("Q", 30)], [("Q", 1)])


def test_room_on_a_csc_limits_bids_that_load_it():
    found = rprs(
        "Q,a,99,0,2,WEST; Q,b,99,0,6,NORTH", "80; -10,,W_TO_N", factors="constraint,factor,zone; W_TO_N,-0.5,WEST"
    )
    assert limits(found, "shadow_price") == {"ERCOT": 6, "W_TO_N": 8}
    assert per_bid(found, "reason")["a"].startswith("20 MW of it is needed")
    assert "would overload it by 39.5 MW" in found.notes[0]


def test_a_constraint_without_factors_is_refused_by_line():
    with pytest.raises(Refusal, match="needs, line 2: Constraint VALLEY has no factors"):
        rprs("Q,a,30,0,12", "20,,VALLEY")
