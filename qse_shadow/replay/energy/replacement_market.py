"""Replacement Reserve over many hours: hours needed, payments, reasons and determinants."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qse_shadow.market.clock import HOUR
from qse_shadow.records import SILENT, Progress, refusal
from qse_shadow.replay.energy.replacement import (
    CAPACITY,
    LOCAL,
    ZONAL,
    Candidate,
    Constraint,
    ReserveBid,
    procure,
    zone_price,
)
from qse_shadow.replay.exact import ONE, ZERO, Exact, dollars, grouped, megawatts, total
from qse_shadow.replay.results import BidOutcome, Fact, Rejection, Results, table, when
from qse_shadow.words import figure


class ReserveNeed(NamedTuple):
    start: int
    mw: Exact
    zone: str = ""
    constraint: str = ""
    hours: int | None = None
    line: int = 0


class Factor(NamedTuple):
    constraint: str
    factor: Exact
    zone: str = ""
    bid: str = ""
    line: int = 0


class Verdict(NamedTuple):
    candidate: Candidate
    outcome: str
    reason: str
    basis: str = ""  # of the payment: MCPC, bid or OOMC
    paid: Exact | None = None

    @property
    def mw(self) -> Exact:
        return self.candidate.bid.mw if self.basis else ZERO


def replay_replacement(
    bids: Sequence[ReserveBid],
    needs: Sequence[ReserveNeed],
    factors: Sequence[Factor] = (),
    *,
    market: str = "AP1",
    progress: Progress = SILENT,
) -> Results:
    by_name = grouped(factors, lambda factor: factor.constraint)
    wanted, offers = grouped(needs, lambda need: need.start), grouped(bids, lambda bid: bid.start)
    limits = {start: sorted((_constraint(n, by_name) for n in hour), key=_by_name) for start, hour in wanted.items()}
    useful = {(b.start, b.qse, b.bid) for b in bids if any(c.mw > 0 < c.relief(b) for c in limits.get(b.start, ()))}
    verdicts: dict[int, list[Verdict]] = {}
    for done, start in enumerate(sorted(wanted)):
        progress(done, len(wanted), "Clearing")
        stated = max((need.hours or 0 for need in wanted[start]), default=0)
        offered = sorted(offers.get(start, ()), key=lambda bid: (bid.qse, bid.bid))
        candidates = [Candidate(bid, stated or _hours_needed(bid, useful)) for bid in offered]
        procure([c for c in candidates if not _broken_rule(c.bid) and c.bid.mw], limits[start])
        verdicts[start] = [_verdict(candidate, limits[start]) for candidate in candidates]
    return _report(verdicts, limits, market)


def _by_name(constraint: Constraint) -> tuple[str, str]:
    return constraint.kind, constraint.name


def _constraint(need: ReserveNeed, factors: dict[str, list[Factor]]) -> Constraint:
    if need.zone:
        return Constraint(need.constraint or need.zone, ZONAL, need.mw, {need.zone: ONE})
    if not need.constraint:
        return Constraint("ERCOT", CAPACITY, need.mw, {})
    if not (listed := factors.get(need.constraint)):
        cure = "List it in the factors table, or give the need a zone."
        raise refusal("needs", f"Constraint {need.constraint} has no factors.", cure, need.line)
    for factor in listed:
        if bool(factor.zone) == bool(factor.bid) or bool(factor.zone) != bool(listed[0].zone):
            cause = f"Constraint {need.constraint} must name only zones (zonal) or only bids (local)."
            raise refusal("factors", cause, "Fill one of the two columns, the same one on each row.", factor.line)
    relief = {factor.zone or factor.bid: factor.factor for factor in listed}
    return Constraint(need.constraint, ZONAL if listed[0].zone else LOCAL, need.mw, relief)


def _hours_needed(bid: ReserveBid, useful: set[tuple[int, str, str]]) -> int:
    """The length of the unbroken run of hours in which the bid is offered and can serve a need."""
    hours = 1
    for step in (HOUR, -HOUR):
        start = bid.start + step
        while (start, bid.qse, bid.bid) in useful:
            hours, start = hours + 1, start + step
    return hours


def _broken_rule(bid: ReserveBid) -> str:
    if bid.mw < 0:
        return f"A bid cannot offer negative MW ({figure(bid.mw)})."
    if bid.capacity_price < 0 or bid.hourly_price < 0:
        return "A Replacement Reserve price cannot be negative."
    return "RMR units are unavailable to Replacement Reserve." if bid.rmr else ""


def _verdict(candidate: Candidate, limits: Sequence[Constraint]) -> Verdict:
    bid, mcpc = candidate.bid, zone_price(candidate.bid.zone, limits)
    if rule := _broken_rule(bid):
        return Verdict(candidate, BidOutcome.REJECTED, rule)
    if not candidate.needed:
        return Verdict(candidate, BidOutcome.SKIPPED, _why_skipped(candidate, limits))
    reason = f"{megawatts(candidate.needed)} of it is needed at least cost, and a bid is awarded whole."
    served = [limit for limit in limits if limit.kind == LOCAL and limit.relief(bid) > 0]
    if candidate.price > mcpc and (binding := [limit for limit in served if limit.shadow_price or limit.shortfall]):
        local = f"Taken for local constraint {', '.join(limit.name for limit in binding)}"
        if any(limit.shortfall for limit in binding):
            return Verdict(candidate, BidOutcome.ACCEPTED, f"{local}, which has no market solution. {reason}", "OOMC")
        return Verdict(candidate, BidOutcome.ACCEPTED, f"{local}, so paid as bid. {reason}", "bid", candidate.price)
    return Verdict(candidate, BidOutcome.ACCEPTED, reason, "MCPC", mcpc)


def _why_skipped(candidate: Candidate, limits: Sequence[Constraint]) -> str:
    if not candidate.bid.mw:
        return "It offers 0 MW."
    if candidate.twin and candidate.twin.needed:
        return f"Same price and MW as {candidate.twin.bid.bid}, which comes first by name. ERCOT may ask for re-bids."
    if not any(limit.mw > 0 < limit.relief(candidate.bid) for limit in limits):
        return "It serves no need in this hour."
    worth = total(limit.shadow_price * limit.relief(candidate.bid) for limit in limits)
    if candidate.price <= worth:
        return f"Tied at {dollars(candidate.price)}, and the bids chosen are closer to the need."
    return f"Its {dollars(candidate.price)} is above the {dollars(worth)} that its capacity is worth in this hour."


def _report(verdicts: dict[int, list[Verdict]], limits: dict[int, list[Constraint]], market: str) -> Results:
    found = Results()
    every = [(verdict, verdict.candidate, verdict.candidate.bid) for hour in verdicts.values() for verdict in hour]
    found.tables["awards"] = table(
        "qse bid zone awarded_mw# mcpc# outcome reason offered_mw# price# capacity_price# hourly_price# hours# "
        "paid_at paid_price#",
        (
            (b.start, b.qse, b.bid, b.zone, v.mw, zone_price(b.zone, limits[b.start]), v.outcome, v.reason, b.mw,
             c.price, b.capacity_price, b.hourly_price, c.hours, v.basis, v.paid)
            for v, c, b in every
        ),
    )  # fmt: skip
    found.tables["zones"] = table(
        "zone procured_mw# mcpc#",
        (
            (start, zone, total(verdict.mw for verdict in here), zone_price(zone, limits[start]))
            for start, hour in verdicts.items()
            for zone, here in sorted(grouped(hour, lambda verdict: verdict.candidate.bid.zone).items())
        ),
    )
    found.tables["constraints"] = table(
        "constraint kind need_mw# relief_mw# oomc_mw# shadow_price# cost#",
        (
            _constraint_row(start, limit, hour, limits[start])
            for start, hour in verdicts.items()
            for limit in limits[start]
        ),
    )
    found.rejections = [Rejection("bids", b.line, v.reason) for v, _, b in every if v.outcome == BidOutcome.REJECTED]
    for start, hour in verdicts.items():
        found.facts += _facts(start, hour, limits[start], market)
        found.notes += [
            f"{when(start)} {limit.name}: {note}" for limit in limits[start] if (note := _note(limit, hour))
        ]
    return found


def _relief(limit: Constraint, hour: Sequence[Verdict]) -> Exact:
    return total(verdict.mw * limit.relief(verdict.candidate.bid) for verdict in hour)


def _note(limit: Constraint, hour: Sequence[Verdict]) -> str:
    if limit.shortfall:
        return f"Insufficient bids: a shortfall of {megawatts(limit.shortfall)} goes to OOMC."
    over = limit.mw - _relief(limit, hour)
    return f"If the whole awards ran in full, they would overload it by {megawatts(over)}." if over > 0 else ""


def _constraint_row(
    start: int, limit: Constraint, hour: Sequence[Verdict], limits: Sequence[Constraint]
) -> tuple[object, ...]:
    relief = _relief(limit, hour)
    if limit.kind != LOCAL:
        cost = limit.shadow_price * total(v.mw * limit.relief(v.candidate.bid) for v in hour if v.basis == "MCPC")
    elif limit.shortfall:
        cost = None  # it depends on the OOMC price
    else:
        cost = total(v.mw * v.paid * _local_share(limit, v.candidate.bid, limits) for v in hour if v.basis == "bid")
    return (start, limit.name, limit.kind, limit.mw, relief, limit.shortfall, limit.shadow_price, cost)


def _local_share(limit: Constraint, bid: ReserveBid, limits: Sequence[Constraint]) -> Exact:
    """A bid's cost is divided among the local constraints it serves by what it is worth to each."""
    worth = {local: max(local.shadow_price * local.relief(bid), ZERO) for local in limits if local.kind == LOCAL}
    return worth[limit] / total(worth.values())


def _facts(start: int, hour: Sequence[Verdict], limits: Sequence[Constraint], market: str) -> Iterator[Fact]:
    for zone in sorted({verdict.candidate.bid.zone for verdict in hour}):
        yield Fact("MCPCRP", start, zone_price(zone, limits), point=zone or "ERCOT", market=market)
    for limit in limits:
        if limit.kind == ZONAL:
            yield Fact("RPCSCSP", start, limit.shadow_price, sink=limit.name)
    for verdict in hour:
        bid = verdict.candidate.bid
        values = {"CRP": verdict.mw if verdict.basis == "MCPC" else ZERO}
        if verdict.basis in ("bid", "OOMC"):
            values |= {"CRPLC": bid.mw, "RPBIDPR": verdict.candidate.price, "RPNOSOL": int(verdict.basis == "OOMC")}
        for code, value in values.items():
            where = (bid.zone or "ERCOT", "", market) if code.startswith("CRP") else ("", "", "")
            yield Fact(code, start, value, bid.qse, bid.bid, *where)
