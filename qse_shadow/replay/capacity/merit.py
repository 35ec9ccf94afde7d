"""One service's auction in merit order (6.6.3.1(5) and (6))."""

from collections.abc import Sequence
from itertools import groupby

from qse_shadow.replay.capacity.bids import Award, Link
from qse_shadow.replay.exact import ZERO, Exact, dollars, grouped, megawatts, number, pro_rata, total
from qse_shadow.replay.results import BidOutcome, outcome_of

Won = dict[Link, Exact]  # the MW that each link has been awarded so far
DERIVED_SHARE = number("0.8")
_IN_FULL = "In merit order, and needed in full."
_BLOCK_FITS = "The whole block fits within the need."


def merit_key(award: Award) -> tuple[object, ...]:
    """Cheapest first, and at one price blocks first, largest first. Names settle the rest, never the file's order."""
    bid = award.bid
    return (float(bid.price), not bid.block, -bid.mw if bid.block else 0, bid.qse, bid.bid, bid.link, bid.mw)


def clear_stack(awards: Sequence[Award], need: Exact, won: Won) -> None:
    """Awards the bids, which come in merit order, and adds what linked bids win to `won`."""
    left, reached, too_dear = need, 0, "ERCOT needs no MW of this service in this hour."
    for price, at_price in groupby(awards, lambda award: award.bid.price) if need else ():
        level = list(at_price)
        left, reached = _clear_level(level, left, won), reached + len(level)
        if not left:
            too_dear = f"Priced above the {dollars(price)} at which the need was met."
            break
    for award in awards[reached:]:
        if award.link in won:
            deduct_link(award, won)
        award.reason = too_dear


def deduct_link(award: Award, won: Won) -> None:
    if award.link in won:
        award.available = max(award.bid.mw - won[award.link], ZERO)


def clearing_price(awards: Sequence[Award]) -> Exact | None:
    return max((award.bid.price for award in awards if award.mw), default=None)


def derived_price(awards: Sequence[Award]) -> Exact | None:
    """The MCPC had ERCOT bought only 80% of what it did (6.8.1.1(2)(b))."""
    accepted = [award for award in awards if award.mw]
    need = DERIVED_SHARE * total(award.mw for award in accepted)
    # Blocks stay whole, unless that would leave nothing to set a price.
    for whole in (True, False):
        again = [Award(a.bid._replace(mw=a.mw, block=a.bid.block and whole), None, a.mw) for a in accepted]
        clear_stack(again, need, {})
        if (price := clearing_price(again)) is not None:
            return price
    return None


def _clear_level(level: Sequence[Award], left: Exact, won: Won) -> Exact:
    first = level[0]
    if len(level) == 1 and first.link not in won and first.bid.mw <= left:  # most bids, so worth a short cut
        first.reason = _BLOCK_FITS if first.bid.block else _IN_FULL
        return left - _give(first, first.bid.mw, won)
    for block in (award for award in level if award.bid.block):
        deduct_link(block, won)
        if block.available < block.bid.mw:
            block.reason = f"{_link_took(block)}, and a block is awarded only whole."
        elif block.bid.mw > left:
            block.reason = f"The block would exceed the {megawatts(left)} still needed at its price."
        else:
            left -= _give(block, block.bid.mw, won)
            block.reason = _BLOCK_FITS
    divisible = [award for award in level if not award.bid.block]
    for award in divisible:
        deduct_link(award, won)
    sizes = _distinct_capacity(divisible)
    for award, size, share in zip(divisible, sizes, pro_rata(left, sizes), strict=True):
        _give(award, share, won)
        award.reason = _why(award, size, left, sizes)
    return max(left - total(sizes), ZERO)


def _distinct_capacity(level: Sequence[Award]) -> list[Exact]:
    """Bids of one link at one price offer the same MW, so together they count once."""
    sizes = {award: award.available for award in level}
    if len(level) > 1:
        for tied in grouped((award for award in level if award.link), lambda award: award.link).values():
            offered = [award.available for award in tied]
            sizes.update(zip(tied, pro_rata(max(offered), offered), strict=True))
    return list(sizes.values())


def _give(award: Award, mw: Exact, won: Won) -> Exact:
    award.mw, award.outcome = mw, outcome_of(mw, award.bid.mw)
    if award.link and mw:
        won[award.link] = won.get(award.link, ZERO) + mw
    return mw


def _link_took(award: Award) -> str:
    return f"Link {award.bid.link} had already won {megawatts(award.bid.mw - award.available)} of this capacity"


def _why(award: Award, size: Exact, left: Exact, sizes: Sequence[Exact]) -> str:
    if award.outcome == BidOutcome.ACCEPTED:
        return _IN_FULL
    reasons = [f"{_link_took(award)}."] if award.available < award.bid.mw else []
    if size < award.available:
        reasons.append(f"Other bids of link {award.bid.link} offer the same capacity at this price.")
    if award.mw < size and not left:
        reasons.append("Blocks at this price met the need.")
    elif award.mw < size and (rivals := len(sizes) - sizes.count(ZERO)) > 1:
        reasons.append(f"{rivals} bids at this price share the last {megawatts(left)} pro rata.")
    elif award.mw < size:
        reasons.append(f"The marginal bid: only {megawatts(left)} was still needed.")
    return " ".join(reasons)
