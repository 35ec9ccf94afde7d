"""The results that ERCOT gave in its answers to PUC staff."""

import pandas as pd
import pytest

from tests.replay.running import ZONAL_DAY, by, per_bid, run_example


def test_ercot_buys_10_mw_for_the_four_qses():
    found = run_example("four-qses")
    assert found.tables["plan"].mw.tolist() == [10]
    assert by(found.tables["obligations"], "qse", "from_ercot_mw") == {"QSE1": 0, "QSE2": 0, "QSE3": 5, "QSE4": 5}


@pytest.mark.parametrize("simultaneous", [False, True])
def test_the_auction_gives_3_and_7_mw_at_4_10(simultaneous):
    awards = run_example("auction", simultaneous=simultaneous).tables["awards"]
    assert awards.groupby("qse").awarded_mw.sum().to_dict() == {"QSE1": 7, "QSE4": 3}
    assert set(awards.mcpc) == {4.10}
    assert awards.outcome.tolist() == ["accepted", "cut", "accepted", "skipped"]


def test_rprs_for_three_hours_takes_the_whole_120_mw_at_4_00():
    found = run_example("rprs-3-hours")
    assert per_bid(found, "price") == {"UNIT1": 4.00, "UNIT2": 4.25}
    assert found.tables["awards"].awarded_mw.tolist() == [120, 0] * 3
    assert set(found.tables["awards"].mcpc) == {4.00}


def test_rprs_for_two_hours_is_a_tie_that_goes_to_the_bid_closer_to_the_need():
    found = run_example("rprs-2-hours")
    assert per_bid(found, "price") == {"UNIT1": 5.00, "UNIT2": 5.00}
    assert found.tables["awards"].awarded_mw.tolist() == [0, 100] * 2
    assert set(found.tables["awards"].mcpc) == {5.00}
    assert "closer to the need" in per_bid(found, "reason")["UNIT1"]


ONE_STACK = [(2, lambda mw: 12), (11, lambda mw: mw + 10), (13, lambda mw: 21), (73, lambda mw: mw / 3 + 50 / 3),
             (84, lambda mw: mw - 32)]  # fmt: skip
ONE_ZONE = [(1, lambda mw: 12), (5.5, lambda mw: 2 * mw + 10), (6.5, lambda mw: 21),
            (36.5, lambda mw: 2 * mw / 3 + 50 / 3), (42, lambda mw: 2 * (mw - 21) + 10)]  # fmt: skip


@pytest.mark.parametrize(("example", "zone", "ranges"), [("one-stack", "", ONE_STACK), ("two-zones", "A", ONE_ZONE)])
def test_the_balancing_stack_follows_the_published_equations(example, zone, ranges):
    quantities = [end * step / 4 + start * (4 - step) / 4 for (start, _), (end, _) in zip([(0, 0), *ranges], ranges)  # noqa: B905
                  for step in (1, 2, 3, 4)]  # fmt: skip
    for first in range(0, len(quantities), 4):
        wanted = quantities[first : first + 4]
        needs = pd.DataFrame({"operating_day": ZONAL_DAY, "hour_ending": 15, "interval": [1, 2, 3, 4], "zone": zone})
        found = run_example(example, needs=needs.assign(mw=wanted))
        assert found.tables["zones"].query("zone == 'A'").mcpe.tolist() == pytest.approx(
            [ranges[first // 4][1](mw) for mw in wanted]
        )
        assert found.tables["awards"].groupby("interval").deployed_mw.sum().tolist() == pytest.approx(wanted)
    stack = found.tables["stack"].query("interval == 1 and stack != 'B'")
    assert stack.to_mw.tolist() == [end for end, _ in ranges]
