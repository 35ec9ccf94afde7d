"""The Day-Ahead and Adjustment Period auctions, over any number of hours."""

from collections.abc import Sequence

from qse_shadow.market import clock
from qse_shadow.records import SILENT, Progress
from qse_shadow.replay.capacity.auction import Auction, clear_hour
from qse_shadow.replay.capacity.bids import NSPIN, PRICE_CAP, REGUP, RRS, AuctionRules, Bid, Need
from qse_shadow.replay.capacity.report import is_zonal, report
from qse_shadow.replay.exact import ZERO, Exact, dollars, grouped
from qse_shadow.replay.results import Results, at_time
from qse_shadow.rules.eras import ZONAL

BIDS_CLOSE = 13  # o'clock on the day before (4.4.11)

# Each pair is a service and the one whose MCPC it may take (6.6.3.1(10)).
SUBSTITUTIONS = {
    "off": (),
    "all": ((REGUP, RRS), (REGUP, NSPIN), (RRS, NSPIN)),
    "nspin-for-regup": ((REGUP, NSPIN),),
    "nspin-for-rrs": ((RRS, NSPIN),),
    "rrs-for-regup": ((REGUP, RRS),),
}


def replay_capacity(
    bids: Sequence[Bid],
    plan: Sequence[Need],
    *,
    simultaneous: bool = False,
    substitute: str = "off",
    market: str = "DAM",
    run_time: int | None = None,
    price_cap: Exact | None = PRICE_CAP,
    rrs_limit: Exact | None = None,
    nspin_limit: Exact | None = None,
    progress: Progress = SILENT,
) -> Results:
    rules = AuctionRules(simultaneous, price_cap, rrs_limit, nspin_limit)
    offers, wanted = grouped(bids, lambda bid: bid.start), grouped(plan, lambda need: need.start)
    if unplanned := offers.keys() - wanted.keys():
        # A bid for the whole day is listed only in the plan's hours, if it has any.
        listed = {bid.line for start in wanted for bid in offers.get(start, ())} - {0}
        offers |= {start: [bid for bid in offers[start] if bid.line not in listed] for start in unplanned}
    hours = sorted(offers.keys() | wanted.keys())
    auctions: list[Auction] = []
    for done, start in enumerate(hours):
        progress(done, len(hours), "Clearing")
        needs = {need.service: max(need.mw - need.self_arranged_mw, ZERO) for need in wanted.get(start, ())}
        ran = at_time(int(clock.day_of(start)) - 1, BIDS_CLOSE) if run_time is None else run_time
        cleared = clear_hour(start, offers.get(start, ()), needs, rules, ran)
        substitute_prices(cleared, SUBSTITUTIONS[substitute])
        auctions += cleared
    if market == "DAM":
        carry_prices_forward(auctions)
    found = report(auctions, market)
    if hours and not is_zonal(hours[-1]):
        found.notes.append(f"These rules held {ZONAL}. The nodal DAM also weighs energy, so its prices may differ.")
    return found


def substitute_prices(hour: Sequence[Auction], pairs: Sequence[tuple[str, str]]) -> None:
    """A lower price is never substituted, because accepted bids would be paid less than they asked."""
    priced = {auction.service: auction for auction in hour if auction.mcpc is not None}
    own: dict[str, Exact] = {service: auction.mcpc for service, auction in priced.items()}
    for service, source in pairs:
        if service in own and source in own and own[source] > priced[service].mcpc:
            priced[service].mcpc = own[source]
            priced[service].note = f"The MCPC of {source} is substituted for its own {dollars(own[service])}."


def carry_prices_forward(auctions: Sequence[Auction]) -> None:
    """Where no bid sets a price, the same hour of the day before does (6.6.3.1(8)). Auctions come in time order."""
    prices: dict[tuple[int, int, str], Exact] = {}
    named = clock.labels([auction.start for auction in auctions])
    for auction, day, hour in zip(auctions, named.day.tolist(), named.hour_ending.tolist(), strict=True):
        if auction.mcpc is None and auction.need and (day - 1, hour, auction.service) in prices:
            auction.mcpc = prices[day - 1, hour, auction.service]
            auction.note = "No bid set a price, so the MCPC is that of the same hour on the preceding day."
        if auction.mcpc is not None:
            prices.setdefault((day, hour, auction.service), auction.mcpc)
