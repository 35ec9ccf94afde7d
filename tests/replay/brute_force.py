"""Exhaustive searches over whole MW. They share no code with the product."""

from itertools import product


def cheapest_awards(bids, needs):
    """(MW bought, cost) of the cheapest way to buy the most. Bids are dicts with whole MW."""
    choices = [(0, bid["mw"]) if bid["block"] else range(bid["mw"] + 1) for bid in bids]
    best = (0, 0)
    for awards in product(*choices):
        if within_limits(bids, awards, needs):
            best = min(best, (-sum(awards), sum(mw * bid["price"] for bid, mw in zip(bids, awards, strict=True))))
    return -best[0], best[1]


def within_limits(bids, awards, needs, slack=0):
    by_service, by_link, largest = {}, {}, {}
    for bid, mw in zip(bids, awards, strict=True):
        by_service[bid["service"]] = by_service.get(bid["service"], 0) + mw
        if bid["link"]:
            link = bid["qse"], bid["link"]
            by_link[link] = by_link.get(link, 0) + mw
            largest[link] = max(largest.get(link, 0), bid["mw"])
    return all(mw <= needs.get(service, 0) + slack for service, mw in by_service.items()) and all(
        mw <= largest[link] + slack for link, mw in by_link.items()
    )
