import pytest

from tests.replay.running import per_bid, run

AWARDS = "qse,bid,service,awarded_mw,resource_type,block,whole,zone;"
RRS = "Q,g1,RRS,120; Q,g2,RRS,60,generation; P,block,RRS,90,load,Y; P,load,RRS,30,load"


def deploy(awards, calls):
    return run(
        "deployment", awards=AWARDS + awards, calls="interval,service,mw,balancing_up_mw,expected_mw,zone;" + calls
    )


def test_rrs_goes_pro_rata_over_generation_up_to_33_percent():
    found = deploy(RRS, "1,RRS,99")
    assert per_bid(found, "deployed_mw") == {"g1": 66, "g2": 33, "block": 0, "load": 0}
    assert found.tables["calls"].note.tolist() == [""]


def test_beyond_33_percent_is_an_emergency_in_which_blocks_deploy_whole():
    # 81 MW of generation and 30 MW of divisible load are left to share 37 MW.
    found = deploy(RRS, "1,RRS,136")
    assert per_bid(found, "emergency_mw") == {"g1": 18, "g2": 9, "block": 0, "load": 10}
    assert "Emergency" in found.tables["calls"].note[0]
    assert per_bid(deploy(RRS, "1,RRS,189"), "emergency_mw") == {"g1": 0, "g2": 0, "block": 90, "load": 0}
    assert deploy(RRS, "1,RRS,310").tables["calls"].shortfall_mw.tolist() == [10]


@pytest.mark.parametrize(("expected", "deployed"), [(950, 0), (950.1, 20)])
def test_non_spin_is_deployed_only_over_95_percent(expected, deployed):
    found = deploy("Q,a,NSPIN,30; P,b,NSPIN,10", f"1,NSPIN,20,1000,{expected}")
    assert per_bid(found, "deployed_mw") == {"a": deployed * 0.75, "b": deployed * 0.25}


def test_non_spin_stays_deployed_for_an_hour_but_not_beyond_its_award():
    calls = "hour_ending,interval,service,mw; 15,2,NSPIN,20; 15,3,NSPIN,5; 16,2,NSPIN,5; 16,4,NSPIN,9"
    awards = "hour_ending,qse,bid,service,awarded_mw; 15,Q,a,NSPIN,30; 16,Q,a,NSPIN,30"
    table = run("deployment", awards=awards, calls=calls).tables["deployments"]
    assert table[["hour_ending", "interval", "deployed_mw"]].values.tolist() == [
        [15, 2, 20], [15, 3, 20], [15, 4, 20], [16, 1, 20], [16, 2, 5], [16, 4, 9],
    ]  # fmt: skip


def test_a_flagged_load_under_50_mw_waits_until_it_is_wholly_needed():
    awards = "Q,a,NSPIN,100; P,small,NSPIN,49,load,,Y; P,large,NSPIN,50,load,,Y"
    assert per_bid(deploy(awards, "1,NSPIN,48"), "deployed_mw") == {"a": 48, "small": 0, "large": 0}
    found = deploy(awards, "1,NSPIN,60")
    assert per_bid(found, "deployed_mw") == {"a": 11, "small": 49, "large": 0}
    assert [line for _, line, _ in found.rejections] == [4]


def test_non_spin_may_be_called_in_one_zone():
    found = deploy("Q,a,NSPIN,30,,,,NORTH; P,b,NSPIN,30,,,,SOUTH", "1,NSPIN,20,,,SOUTH")
    assert per_bid(found, "deployed_mw") == {"a": 0, "b": 20}
