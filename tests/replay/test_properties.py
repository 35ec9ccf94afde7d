"""Seeded random cases, against limits that must always hold and against exhaustive search."""

import random
from itertools import product

import pandas as pd
import pytest

from qse_shadow.market import clock
from qse_shadow.replay.capacity.auction import clear_hour
from qse_shadow.replay.capacity.bids import AuctionRules, Bid
from qse_shadow.replay.energy.balancing import Csc, clear_interval
from qse_shadow.replay.energy.curves import Curve, Point, segments_of
from qse_shadow.replay.energy.replacement import Candidate, Constraint, ReserveBid, procure
from qse_shadow.replay.exact import number
from qse_shadow.replay.examples import EXAMPLES
from tests.replay.brute_force import cheapest_awards, within_limits
from tests.replay.running import run_example

START = int(clock.hour_start(12976, 15)[0])
UP = ["REGUP", "RRS", "NSPIN"]


def random_market(dice, count, most_mw, services):
    bids = []
    for n in range(dice.randint(1, count)):
        service = dice.choice(services)
        block = service in ("RRS", "NSPIN") and dice.random() < 0.3
        offer = {"mw": dice.randint(1, most_mw), "price": dice.randint(1, 4), "link": dice.choice(["", "x", "y"])}
        bids.append({"qse": dice.choice("AB"), "bid": f"b{n}", "service": service, "block": block, **offer})
    return bids, {service: dice.randint(0, most_mw * count // 5) for service in services}


def clear(bids, needs, simultaneous):
    offers = [Bid(START, **{**bid, "mw": number(bid["mw"]), "price": number(bid["price"])}) for bid in bids]
    wanted = {service: number(mw) for service, mw in needs.items()}
    auctions = clear_hour(START, offers, wanted, AuctionRules(simultaneous), START)
    return {award.bid.bid: award for auction in auctions for award in auction.awards}, auctions


def cost(awards):
    return sum(award.mw * award.bid.price for award in awards.values())


@pytest.mark.parametrize("simultaneous", [False, True])
def test_awards_keep_within_bids_links_and_the_need_in_any_order(simultaneous):
    for seed in range(80):
        dice = random.Random(seed)
        bids, needs = random_market(dice, 25, 40, ["REGDN", *UP])
        awards, auctions = clear(bids, needs, simultaneous)
        given = [awards[bid["bid"]].mw for bid in bids]
        assert within_limits(bids, given, needs), seed
        assert all(mw in (0, b["mw"]) if b["block"] else 0 <= mw <= b["mw"] for b, mw in zip(bids, given, strict=True))
        assert all(award.reason for award in awards.values())
        assert all(a.mcpc == max((w.bid.price for w in a.awards if w.mw), default=None) for a in auctions)
        again, _ = clear(dice.sample(bids, len(bids)), needs, simultaneous)
        assert [(a.mw, a.reason) for a in awards.values()] == [(again[n].mw, again[n].reason) for n in awards], seed


def test_the_optimiser_equals_exhaustive_search():
    for seed in range(200):
        bids, needs = random_market(random.Random(seed), 6, 3, UP)
        awards, _ = clear(bids, needs, simultaneous=True)
        assert (sum(award.mw for award in awards.values()), cost(awards)) == cheapest_awards(bids, needs), seed


def test_the_optimiser_is_never_dearer_than_a_sequential_clearing_that_meets_the_need():
    savings = []
    for seed in range(200):
        bids, needs = random_market(random.Random(seed), 30, 20, ["REGDN", *UP])
        needs = {service: mw // 5 for service, mw in needs.items()}
        sequential, auctions = clear(bids, needs, simultaneous=False)
        if not any(auction.shortfall for auction in auctions):
            together, auctions = clear(bids, needs, simultaneous=True)
            assert not any(auction.shortfall for auction in auctions), seed
            savings.append(cost(sequential) - cost(together))
    assert len(savings) > 30 and min(savings) == 0 < max(savings)


def test_replacement_reserve_equals_exhaustive_search_as_if_divisible():
    for seed in range(100):
        dice = random.Random(seed)
        offers = [(dice.randint(1, 4), dice.randint(1, 3), dice.choice("NS")) for _ in range(4)]
        north = dice.randint(0, sum(mw for mw, _, zone in offers if zone == "N"))
        need = dice.randint(1, sum(mw for mw, _, _ in offers))

        def least(need, north, offers=offers):
            return min(
                sum(mw * price for mw, (_, price, _) in zip(taken, offers, strict=True))
                for taken in product(*(range(mw + 1) for mw, _, _ in offers))
                if sum(taken) >= need and sum(mw for mw, o in zip(taken, offers, strict=True) if o[2] == "N") >= north
            )

        bids = [
            ReserveBid(START, "Q", str(n), number(o[0]), number(0), number(o[1]), o[2]) for n, o in enumerate(offers)
        ]
        candidates = [Candidate(bid, 1) for bid in bids]
        limits = [Constraint("", "capacity", number(need), {}), Constraint("N", "zonal", number(north), {"N": 1})]
        procure(candidates, limits)
        assert sum(candidate.needed * candidate.price for candidate in candidates) == least(need, north), seed
        # The two shadow prices together are what the last MW of both needs costs.
        last_mw = least(need, north) - least(need - 1, max(north - 1, 0))
        assert limits[0].shadow_price + limits[1].shadow_price == last_mw, seed


def random_curve(dice, name):
    zone, block = dice.choice("AB"), dice.random() < 0.2
    count = 1 if block else dice.randint(1, 3)
    pairs = zip(sorted(dice.sample(range(1, 40), count)), sorted(dice.choices(range(10, 16), k=count)), strict=True)
    points = [Point(START, dice.choice("PQ"), name, number(mw), number(price), zone, block) for mw, price in pairs]
    return Curve(points, segments_of(points, None))


def test_under_a_csc_each_zone_clears_as_its_own_stack_would():
    congested = 0
    for seed in range(120):
        dice = random.Random(seed)
        curves = [random_curve(dice, str(n)) for n in range(6)]
        needs = {zone: number(dice.randint(1, 50)) for zone in "AB"}
        csc = Csc("A_TO_B", number(dice.randint(0, 8)), number(0), {"A": number("0.3"), "B": number("-0.2")})
        cleared = clear_interval(curves, needs, [csc])
        assert csc.flow(cleared.deployed, cleared.served) <= csc.limit, seed
        assert sum(cleared.deployed.values()) == sum(cleared.served.values()) <= sum(needs.values())
        assert all(mw in (0, curve.bid.mw) for curve, mw in cleared.deployed.items() if curve.bid.block)
        assert all(cleared.prices[c.bid.zone] >= c.points[0].price for c, mw in cleared.deployed.items() if mw), seed
        if cleared.shadow_prices.get("A_TO_B") and not any(curve.bid.block for curve in curves):
            congested += 1
            for zone in "AB":
                own = [curve for curve in curves if curve.bid.zone == zone]
                alone = clear_interval(own, {zone: sum(cleared.deployed[curve] for curve in own)}, [])
                assert alone.deployed == {curve: cleared.deployed[curve] for curve in own}, seed
                if any(0 < mw < curve.available for curve, mw in alone.deployed.items()):
                    assert alone.prices[zone] <= cleared.prices[zone], seed
    assert congested > 3


@pytest.mark.parametrize("name", ["capacity", "obligations", "rprs", "balancing", "deployment", "sasm", "rsasm"])
def test_no_procedure_depends_on_the_order_of_rows(name):
    shuffled = {
        key: pd.read_csv(path, dtype=str).sample(frac=1, random_state=1) for key, path in EXAMPLES[name].files.items()
    }
    for table, again in zip(
        run_example(name).tables.values(), run_example(name, **shuffled).tables.values(), strict=True
    ):
        pd.testing.assert_frame_equal(table, again)
