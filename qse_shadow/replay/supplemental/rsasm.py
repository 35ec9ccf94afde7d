"""The Reconfiguration SASM (Nodal Protocols 6.4.9.2(2) and (3)(b))."""

from collections.abc import Sequence
from typing import NamedTuple

from qse_shadow.market import clock
from qse_shadow.records import SILENT, Progress
from qse_shadow.replay.capacity.auction import Auction, clear_hour
from qse_shadow.replay.capacity.bids import AuctionRules, Award, Bid, screen, service_named
from qse_shadow.replay.capacity.report import report
from qse_shadow.replay.exact import ZERO, Exact, grouped, megawatts, total
from qse_shadow.replay.results import BidOutcome, Fact, Rejection, Results, at_time, table
from qse_shadow.replay.supplemental.sasm import call_off, refuse_other_days, timeline

RUN_HOUR, FIRST_HOUR_ENDING, NOMINATE = 9, 13, -15
STEPS = (
    (NOMINATE, "Nominations are due: COPs below the supply responsibility, and offers to cover the difference"),
    (0, "ERCOT runs the RSASM for hours ending 13 to 24"),
    (15, "ERCOT posts awards and MCPCs"),
    (30, "Updated COPs are due"),
)


class Position(NamedTuple):
    start: int
    qse: str
    service: str
    responsibility_mw: Exact
    cop_mw: Exact
    submitted: int | None = None
    line: int = 0

    @property
    def amount(self) -> Exact:
        return max(self.responsibility_mw - self.cop_mw, ZERO)


def replay_rsasm(
    bids: Sequence[Bid],
    positions: Sequence[Position],
    *,
    simultaneous: bool = False,
    price_cap: Exact | None = None,
    progress: Progress = SILENT,
) -> Results:
    refuse_other_days("positions", positions)
    rules = AuctionRules(simultaneous, price_cap)
    offers, hours = grouped(bids, lambda bid: bid.start), grouped(positions, lambda position: position.start)
    auctions: list[Auction] = []
    verdicts: list[tuple[Position, Exact, str, str]] = []
    for done, start in enumerate(sorted(hours)):
        progress(done, len(hours), "Clearing")
        nominated = sorted(hours[start], key=lambda position: (position.service, position.qse))
        cleared, judged = _reconfigure(start, offers.get(start, []), nominated, rules)
        auctions += cleared
        verdicts += judged
    found = report(auctions, "RSASM")
    found.tables["nominations"] = table(
        "service qse amount_mw# reconfigured_mw# outcome reason",
        ((p.start, p.service, p.qse, p.amount, *rest) for p, *rest in verdicts),
    )
    days = {int(clock.day_of(start)) for start in hours}
    found.tables["timeline"] = timeline({day: (at_time(day, RUN_HOUR), STEPS) for day in days})
    found.rejections += [
        Rejection("positions", p.line, why) for p, _, end, why in verdicts if end == BidOutcome.REJECTED
    ]
    found.facts += [Fact(f"R{service_named(p.service).code}FQ", p.start, mw, p.qse) for p, mw, _, _ in verdicts if mw]
    return found


def _reconfigure(
    start: int, bids: Sequence[Bid], positions: Sequence[Position], rules: AuctionRules
) -> tuple[list[Auction], list[tuple[Position, Exact, str, str]]]:
    run_time = at_time(int(clock.day_of(start)), RUN_HOUR)
    valid = grouped(screen(list(map(Award.of, bids)), rules, run_time), lambda a: (a.bid.qse, a.bid.service))
    broken = {p: _broken_rule(p, valid.get((p.qse, p.service), []), run_time) for p in positions}
    asking = grouped((p for p in positions if p.amount and not broken[p]), lambda position: position.service)
    needs = {service: total(position.amount for position in rows) for service, rows in asking.items()}
    named = {bid.service for bid in bids} - needs.keys()
    left_out = dict.fromkeys(named, "The RSASM did not run: it has no valid nomination.")
    while True:
        auctions = clear_hour(start, bids, needs, rules, run_time)
        # Dropping one service may free linked capacity for another, so they are dropped one at a time.
        if not (short := next((auction for auction in reversed(auctions) if auction.shortfall), None)):
            break
        covered = f"{megawatts(short.procured)} of the {megawatts(needs.pop(short.service))}"
        left_out[short.service] = f"The RSASM did not run: offers cover only {covered} to reconfigure."
    return call_off(start, auctions, left_out), [_verdict(p, broken[p], left_out.get(p.service, "")) for p in positions]


def _broken_rule(position: Position, offers: Sequence[Award], run_time: int) -> str:
    if not position.amount:
        return ""
    if clock.labels(position.start).hour_ending < FIRST_HOUR_ENDING:
        return f"The RSASM covers only hours ending {FIRST_HOUR_ENDING} to 24."
    if position.submitted is not None and position.submitted > run_time + NOMINATE * 60:
        return "The nomination came after 08:45."
    distinct = grouped(offers, lambda award: award.link or award).values()
    offered = total(max(award.bid.mw for award in same) for same in distinct)
    if offered < position.amount:
        return f"A QSE must itself offer at least its {megawatts(position.amount)}, and it offers {megawatts(offered)}."
    return ""


def _verdict(position: Position, rule: str, not_run: str) -> tuple[Position, Exact, str, str]:
    if not position.amount:
        return position, ZERO, BidOutcome.SKIPPED, "Its COP covers its supply responsibility."
    if rule or not_run:
        return position, ZERO, BidOutcome.REJECTED if rule else BidOutcome.SKIPPED, rule or not_run
    return position, position.amount, BidOutcome.ACCEPTED, "Reconfigured, and settled as a failure quantity."
