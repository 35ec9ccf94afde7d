"""Auctions as tables, notes and determinants."""

from collections.abc import Iterator, Sequence

from qse_shadow.market import clock
from qse_shadow.replay.capacity.auction import Auction
from qse_shadow.replay.capacity.bids import AUCTION_ORDER, service_named
from qse_shadow.replay.exact import ZERO, dollars, megawatts, total
from qse_shadow.replay.results import BidOutcome, Fact, Rejection, Results, table, when
from qse_shadow.rules.eras import ZONAL
from qse_shadow.words import listed

_UNPLANNED = "There are bids, but no MW to buy were given."


def is_zonal(start: int) -> bool:
    return int(clock.day_of(start)) in ZONAL


def award_code(service: str, start: int, market: str) -> str:
    """The determinant that holds a QSE's award."""
    return ("C" if is_zonal(start) else "PC" if market == "DAM" else "RTPC") + service_named(service).code


def report(auctions: Sequence[Auction], market: str) -> Results:
    awards = table(
        "service qse bid awarded_mw# mcpc# outcome reason offered_mw# price# available_mw# block link resource_type",
        (row for auction in auctions for row in _award_rows(auction)),
    )
    markets = table(
        "service need_mw# procured_mw# shortfall_mw# mcpc# derived_price# bid_cost# payment# note",
        (_market_row(auction) for auction in auctions),
    )
    rejected = (award for auction in auctions for award in auction.awards if award.outcome == BidOutcome.REJECTED)
    return Results(
        {"awards": awards, "markets": markets},
        _notes(auctions),
        [Rejection("bids", award.bid.line, award.reason) for award in rejected],
        [fact for auction in auctions if auction.need is not None for fact in _facts(auction, market)],
    )


def _award_rows(auction: Auction) -> list[tuple[object, ...]]:
    mcpc = None if auction.mcpc is None else float(auction.mcpc)
    return [
        (bid.start, bid.service, bid.qse, bid.bid, award.mw or 0.0, mcpc, award.outcome, award.reason, bid.mw,
         bid.price, award.available, "NY"[bid.block], bid.link, bid.resource_type)
        for award in sorted(auction.awards, key=lambda award: (award.bid.qse, award.bid.bid))
        for bid in [award.bid]
    ]  # fmt: skip


def _market_row(auction: Auction) -> tuple[object, ...]:
    cost = total(award.mw * award.bid.price for award in auction.awards if award.mw)
    payment = auction.procured * (auction.mcpc or ZERO)
    quantities = (auction.need, auction.procured, auction.shortfall)
    prices = (auction.mcpc, auction.derived_price)
    return (auction.start, auction.service, *quantities, *prices, cost, payment, _note(auction))


def _notes(auctions: Sequence[Auction]) -> list[str]:
    noted = [(f"{when(auction.start)} {auction.service}", note) for auction in auctions if (note := _note(auction))]
    unplanned = [name for name, note in noted if note == _UNPLANNED]
    summary = [f"{listed(unplanned, 3)}: {_UNPLANNED}"] if unplanned else []
    return [*summary, *(f"{name}: {note}" for name, note in noted if note != _UNPLANNED)]


def _note(auction: Auction) -> str:
    notes = [auction.note]
    if auction.need is None and auction.service in AUCTION_ORDER and not auction.note:
        notes.append(_UNPLANNED)
    if auction.shortfall:
        notes.insert(0, f"Insufficient bids: a shortfall of {megawatts(auction.shortfall)}.")
    if auction.derived_price is not None and is_zonal(auction.start):
        notes.append(f"Capacity called to cover it is paid the derived price of {dollars(auction.derived_price)}.")
    return " ".join(filter(None, notes))


def _facts(auction: Auction, market: str) -> Iterator[Fact]:
    # A QSE that bid and lost gets 0, so that storing the replay replaces an award it had before.
    by_qse = {award.bid.qse: ZERO for award in auction.awards}
    for award in auction.awards:
        if award.mw:
            by_qse[award.bid.qse] += award.mw
    code, xx = award_code(auction.service, auction.start, market), service_named(auction.service).code
    key = "" if code.startswith("PC") else market
    yield from (Fact(code, auction.start, mw, qse, market=key) for qse, mw in sorted(by_qse.items()))
    if auction.mcpc is not None:
        yield Fact(f"MCPC{xx}", auction.start, auction.mcpc, market=market)
    if auction.derived_price is not None and is_zonal(auction.start):
        yield Fact(f"DP{xx}", auction.start, auction.derived_price)
