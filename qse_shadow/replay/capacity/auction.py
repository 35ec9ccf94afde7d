"""An hour's auctions: awards, clearing prices and shortfalls."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from qse_shadow.replay.capacity.bids import AUCTION_ORDER, REGDN, AuctionRules, Award, Bid, screen
from qse_shadow.replay.capacity.merit import Won, clear_stack, clearing_price, derived_price, merit_key
from qse_shadow.replay.capacity.simultaneous import clear_together
from qse_shadow.replay.exact import ZERO, Exact, grouped, total


@dataclass
class Auction:
    """One service in one hour."""

    start: int
    service: str
    need: Exact | None  # None where the plan has no row
    awards: list[Award]  # in merit order, invalid bids included
    procured: Exact = ZERO
    mcpc: Exact | None = None
    derived_price: Exact | None = None
    note: str = ""

    @property
    def shortfall(self) -> Exact:
        return (self.need or ZERO) - self.procured


def clear_hour(
    start: int, bids: Iterable[Bid], needs: Mapping[str, Exact], rules: AuctionRules, run_time: int
) -> list[Auction]:
    awards = sorted(map(Award.of, bids), key=merit_key)
    valid = grouped(screen(awards, rules, run_time), lambda award: award.bid.service)
    stacks = {service: valid.get(service, []) for service in AUCTION_ORDER}
    wanted = {service: needs.get(service, ZERO) for service in AUCTION_ORDER}
    won: Won = {}
    for service in (REGDN,) if rules.simultaneous else AUCTION_ORDER:
        clear_stack(stacks[service], wanted[service], won)
    if rules.simultaneous:
        clear_together(stacks, wanted, won)
    offered = grouped(awards, lambda award: award.bid.service)
    services = [*AUCTION_ORDER, *sorted(offered.keys() - set(AUCTION_ORDER))]
    return [_priced(start, s, needs.get(s), offered.get(s, [])) for s in services if s in needs or s in offered]


def _priced(start: int, service: str, need: Exact | None, awards: Sequence[Award]) -> Auction:
    accepted = [award for award in awards if award.mw]
    auction = Auction(start, service, need, list(awards), total(a.mw for a in accepted), clearing_price(accepted))
    if auction.shortfall:
        auction.derived_price = derived_price(accepted)
    return auction
