"""Reg-Up, RRS and Non-Spin together, at the least total bid cost (6.6.3.1(2) and (5), PRR342)."""

from collections.abc import Mapping, Sequence

from qse_shadow.replay.capacity.bids import NSPIN, REGUP, RRS, Award, Link
from qse_shadow.replay.capacity.merit import Won, clearing_price, deduct_link
from qse_shadow.replay.exact import ONE, ZERO, Exact, dollars, grouped, megawatts, pro_rata, total
from qse_shadow.replay.results import BidOutcome, outcome_of
from qse_shadow.replay.solver import LpColumn, LpRow, NoSolution, Program, Solution

TOGETHER = (REGUP, RRS, NSPIN)
Lot = list[Award]  # bids that the optimiser sees as one column


def clear_together(stacks: Mapping[str, Sequence[Award]], needs: Mapping[str, Exact], won: Won) -> None:
    """Awards the bids of the three services. Each stack comes in merit order; `won` is what Reg-Down took."""
    awards = [award for service in TOGETHER for award in stacks[service]]
    for award in awards:
        deduct_link(award, won)
    links = grouped((award for award in awards if award.link), lambda award: award.link)
    lots = _lots([award for service in TOGETHER for award in _in_reach(stacks[service], needs[service], links)], links)
    program, solution = _optimise(lots, needs, links)
    for lot, mw in zip(lots, program.share_ties(solution), strict=True):
        for award, share in zip(lot, pro_rata(mw, [award.available for award in lot]), strict=True):
            award.mw, award.outcome = share, outcome_of(share, award.bid.mw)
    for service in TOGETHER:
        _give_reasons(stacks[service], needs[service], links)


def _shares_capacity(award: Award, links: Mapping[Link | None, Lot]) -> bool:
    return len(links.get(award.link, ())) > 1


def _in_reach(stack: Sequence[Award], need: Exact, links: Mapping[Link | None, Lot]) -> list[Award]:
    """Leaves out the bids that cannot win: those dearer than enough unlinked, divisible MW to meet the need."""
    kept: list[Award] = []
    certain = ZERO
    for award in stack if need else ():
        if certain >= need and award.bid.price > kept[-1].bid.price:
            break
        if award.available == award.bid.mw <= need if award.bid.block else award.available:
            kept.append(award)
            certain += 0 if award.bid.block or _shares_capacity(award, links) else award.available
    return kept


def _lots(awards: Sequence[Award], links: Mapping[Link | None, Lot]) -> list[Lot]:
    def key(award: Award) -> object:
        return award if award.bid.block or _shares_capacity(award, links) else (award.bid.service, award.bid.price)

    return list(grouped(awards, key).values())


def _optimise(
    lots: Sequence[Lot], needs: Mapping[str, Exact], links: Mapping[Link | None, Lot]
) -> tuple[Program, Solution]:
    program = Program([LpColumn(a[0].bid.price, total(b.available for b in a), whole=a[0].bid.block) for a in lots])
    terms = {s: {n: ONE for n, lot in enumerate(lots) if lot[0].bid.service == s} for s in TOGETHER}
    program.rows = [LpRow(terms[s], needs[s] if terms[s] else ZERO, needs[s]) for s in TOGETHER]
    linked = (n for n, lot in enumerate(lots) if _shares_capacity(lot[0], links))
    for link, members in grouped(linked, lambda n: lots[n][0].link).items():
        if len(members) > 1:
            program.require(LpRow(dict.fromkeys(members, ONE), upper=max(award.available for award in links[link])))
    try:
        chosen = program.with_whole_chosen()
        solution = chosen.solve()
    except NoSolution:
        _lower_needs(program)
        chosen = program.with_whole_chosen()
        solution = chosen.solve()
    return (chosen, chosen.solve()) if _put_blocks_first(chosen, solution.values, lots) else (chosen, solution)


def _lower_needs(program: Program) -> None:
    """Where the needs cannot all be met, buys as many MW as possible."""
    program.rows = [row._replace(lower=None) for row in program.rows]
    everything = range(len(program.columns))
    program.require(LpRow(dict.fromkeys(everything, ONE), lower=-program.least(dict.fromkeys(everything, -ONE))))


def _put_blocks_first(chosen: Program, values: Sequence[Exact], lots: Sequence[Lot]) -> bool:
    """At one price, takes blocks first and largest first, where that costs no more. Says whether anything moved."""
    values, moved = list(values), False
    for level in grouped(range(len(lots)), lambda n: (lots[n][0].bid.service, lots[n][0].bid.price)).values():
        blocks = [n for n in level if lots[n][0].bid.block]
        if all(values[n] for n in blocks) or not (left := total(values[n] for n in level)):
            continue
        trial = [ZERO if n in level else value for n, value in enumerate(values)]
        for n in level:
            size = total(award.available for award in lots[n])
            limits = [row for row in chosen.rows[len(TOGETHER) :] if n in row.terms and row.upper is not None]
            room = min([size, left, *(row.upper - total(trial[m] for m in row.terms) for row in limits)])
            trial[n] = ZERO if n in blocks and room < size else room
            left -= trial[n]
        if not left and any(trial[n] != values[n] for n in blocks):
            values, moved = trial, True
            for n in blocks:
                chosen.columns[n] = chosen.columns[n].fixed(trial[n])
    return moved


def _give_reasons(stack: Sequence[Award], need: Exact, links: Mapping[Link | None, Lot]) -> None:
    mcpc = clearing_price(stack)
    met = total(award.mw for award in stack) == need
    too_dear = f"Priced above the {dollars(mcpc)} at which the need was met." if mcpc is not None and met else ""
    for award in stack:
        if award.outcome == BidOutcome.ACCEPTED:
            award.reason = "Part of the least-cost solution, in full."
        elif not need:
            award.reason = "ERCOT needs no MW of this service in this hour."
        elif too_dear and award.bid.price > mcpc:
            award.reason = too_dear
        else:
            award.reason = _why_not_whole(award, links.get(award.link, []))


def _why_not_whole(award: Award, tied: Sequence[Award]) -> str:
    reasons = []
    if award.available < award.bid.mw:
        reasons.append(f"Link {award.bid.link} had already won {megawatts(award.bid.mw - award.available)} of REGDN.")
    others = [other for other in tied if other is not award and other.mw]
    room = max((other.available for other in tied), default=award.available) - total(other.mw for other in others)
    if others and (room < award.bid.mw if award.bid.block else room == award.mw < award.available):
        uses = " and ".join(f"{megawatts(other.mw)} of {other.bid.service}" for other in others)
        reasons.append(f"The least-cost solution uses link {award.bid.link} for {uses}.")
    elif award.bid.block:
        reasons.append("Taken whole, the block would exceed the need or not lower the total cost.")
    elif award.mw < award.available:
        reasons.append("At the margin: bids at this price share what is still needed pro rata.")
    return " ".join(reasons)
