"""Capacity bids, and the rules that a bid must keep to enter an auction."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qse_shadow.market.services import Service, find_service
from qse_shadow.replay.exact import ZERO, Exact, dollars, grouped, megawatts, number
from qse_shadow.replay.results import BidOutcome
from qse_shadow.words import figure, wall_clock

REGDN, REGUP, RRS, NSPIN = AUCTION_ORDER = ("REGDN", "REGUP", "RRS", "NSPIN")
LOAD, GENERATION = "load", "generation"
PRICE_CAP = number(1000)
LARGEST_BLOCK = 150

Link = tuple[str, str]  # a QSE and its name for the capacity


class Bid(NamedTuple):
    start: int
    qse: str
    bid: str
    service: str
    mw: Exact
    price: Exact
    block: bool = False
    link: str = ""
    resource_type: str = ""
    expires: int | None = None
    line: int = 0


class Need(NamedTuple):
    start: int
    service: str
    mw: Exact
    self_arranged_mw: Exact = ZERO
    line: int = 0


@dataclass(slots=True, eq=False)
class Award:
    """A bid on its way through the auctions."""

    bid: Bid
    link: Link | None
    available: Exact  # what its link left it
    mw: Exact = ZERO
    outcome: str = BidOutcome.SKIPPED
    reason: str = ""

    @classmethod
    def of(cls, bid: Bid) -> "Award":
        return cls(bid, (bid.qse, bid.link) if bid.link else None, bid.mw)


@dataclass(frozen=True)
class AuctionRules:
    simultaneous: bool = False
    price_cap: Exact | None = PRICE_CAP
    rrs_limit: Exact | None = None  # percent by which an RRS bid may exceed its linked Reg-Up bid
    nspin_limit: Exact | None = None  # and a Non-Spin bid its linked RRS bid


def service_named(report_name: str) -> Service:
    service = find_service(report_name)
    assert service is not None
    return service


def screen(awards: Sequence[Award], rules: AuctionRules, run_time: int) -> list[Award]:
    """Gives a reason to each bid that is invalid or has expired, and returns the others."""
    for award in awards:
        bid = award.bid
        if rule := _broken_rule(bid, rules.price_cap):
            award.outcome, award.reason = BidOutcome.REJECTED, rule
        elif bid.expires is not None and bid.expires < run_time:
            award.reason = f"Expired at {wall_clock(bid.expires)}, before the market ran at {wall_clock(run_time)}."
        elif not bid.mw:
            award.reason = "It offers 0 MW."
    for service, base, limit in ((RRS, REGUP, rules.rrs_limit), (NSPIN, RRS, rules.nspin_limit)):
        if limit is not None:
            _reject_dear_ties([award for award in awards if award.link and not award.reason], service, base, limit)
    return [award for award in awards if not award.reason]


def _broken_rule(bid: Bid, price_cap: Exact | None) -> str:
    if bid.mw < 0:
        return f"A bid cannot offer negative MW ({figure(bid.mw)})."
    if bid.service not in AUCTION_ORDER:
        return f"{bid.service} was not bought in these auctions."
    if price_cap is not None and bid.price > price_cap:
        return f"{dollars(bid.price)} is over the price cap of {dollars(price_cap)} per MW (4.4.11)."
    if bid.service in (REGUP, REGDN):
        if bid.block:
            return "Block bids are allowed in RRS and Non-Spin only, not in a regulation service (4.4.11(7))."
        if bid.resource_type == LOAD:
            return "A Load Resource cannot bid a regulation service."
    elif bid.block:
        if bid.resource_type == GENERATION:
            return "Only a Load Resource may make a block bid (4.4.11(7))."
        if bid.mw > LARGEST_BLOCK:
            return f"A block may be at most {LARGEST_BLOCK} MW, and this is {megawatts(bid.mw)} (4.4.11(7))."
    return ""


def _reject_dear_ties(linked: Sequence[Award], service: str, base: str, limit: Exact) -> None:
    for tied in grouped(linked, lambda award: award.link).values():
        price: Exact = max((award.bid.price for award in tied if award.bid.service == base), default=None)
        for award in tied if price is not None else ():
            if award.bid.service == service and award.bid.price > price + abs(price) * limit / 100:
                award.outcome = BidOutcome.REJECTED
                award.reason = (
                    f"{dollars(award.bid.price)} is more than {figure(limit)}% over its linked {base} bid "
                    f"of {dollars(price)} (4.4.11, PRR342)."
                )
