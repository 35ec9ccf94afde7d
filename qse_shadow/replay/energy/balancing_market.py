"""Balancing Energy over many intervals: which curves take part, and the results as tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from qse_shadow.market.clock import HOUR, Grain
from qse_shadow.records import SILENT, Progress, refusal
from qse_shadow.replay.energy.balancing import Clearing, Csc, clear_interval
from qse_shadow.replay.energy.curves import Curve, Point, broken_rule, composite, segments_of
from qse_shadow.replay.exact import ZERO, Exact, dollars, grouped, megawatts, total
from qse_shadow.replay.results import BidOutcome, Fact, Rejection, Results, outcome_of, table, when

ALL_ZONES = "ERCOT"
_COLUMNS = {
    "awards": "zone qse bid deployed_mw# mcpe# outcome reason offered_mw# available_mw# first_price# last_price# block",
    "zones": "zone need_mw# deployed_mw# oome_mw# mcpe# stack",
    "stack": "stack from_mw# to_mw# from_price# to_price#",
    "constraints": "constraint limit_mw# flow_mw# shadow_price#",
}


class EnergyNeed(NamedTuple):
    start: int  # of an interval
    mw: Exact
    zone: str = ""
    line: int = 0


class ShiftFactor(NamedTuple):
    start: int
    constraint: str
    zone: str
    shift_factor: Exact
    limit_mw: Exact
    scheduled_mw: Exact = ZERO
    line: int = 0


class ReserveAward(NamedTuple):
    start: int
    qse: str
    bid: str
    awarded_mw: Exact
    line: int = 0


def replay_balancing(
    bids: Sequence[Point],
    needs: Sequence[EnergyNeed],
    limits: Sequence[ShiftFactor] = (),
    reserves: Sequence[ReserveAward] = (),
    *,
    by_zone: bool = False,
    progress: Progress = SILENT,
) -> Results:
    awarded = {(award.start, award.qse, award.bid) for award in reserves if award.awarded_mw > 0}
    offers = {start: _curves(points, awarded) for start, points in grouped(bids, lambda p: p.start).items()}
    cscs = {start: _cscs(rows) for start, rows in grouped(limits, lambda row: row.start).items()}
    _check_zones(bids, needs, limits, by_zone)
    found, intervals = Results(), grouped(needs, lambda need: need.start)
    rows: dict[str, list[tuple[object, ...]]] = {name: [] for name in _COLUMNS}
    for done, start in enumerate(sorted(intervals)):
        progress(done, len(intervals), "Clearing")
        curves, limited = offers.get(start - start % HOUR, []), cscs.get(start - start % HOUR, [])
        wanted = {curve.bid.zone: ZERO for curve in curves} | {need.zone: need.mw for need in intervals[start]}
        if total(wanted.values()) < 0 or (by_zone and min(wanted.values()) < 0):
            cause = f"The need of {when(start, Grain.QUARTER)} is negative."
            raise refusal("needs", cause, "Only Balancing Up is replayed: remove these rows.", intervals[start][0].line)
        for zones in [[zone] for zone in sorted(wanted)] if by_zone else [sorted(wanted)]:
            here, demand = [c for c in curves if c.bid.zone in zones], {zone: wanted[zone] for zone in zones}
            cleared = clear_interval([curve for curve in here if curve.segments], demand, limited)
            separate = by_zone or any(cleared.shadow_prices.values())
            _tabulate(rows, start, here, demand, cleared, separate)
            _tabulate_flows(rows, found, start, limited, cleared)
            found.facts += _facts(start, here, cleared)
            if short := total(demand.values()) - total(cleared.served.values()):
                found.notes.append(f"{when(start, Grain.QUARTER)}: A shortfall of {megawatts(short)} goes to OOME.")
    found.tables = {name: table(columns, rows[name], by_interval=True) for name, columns in _COLUMNS.items()}
    every = (curve for curves in offers.values() for curve in curves)
    found.rejections = [Rejection("bids", c.line, c.reason) for c in every if c.outcome == BidOutcome.REJECTED]
    return found


def _check_zones(
    bids: Sequence[Point], needs: Sequence[EnergyNeed], limits: Sequence[ShiftFactor], by_zone: bool
) -> None:
    if limits and by_zone:
        cure = "Leave out the limits, or do not clear each zone alone."
        raise refusal("limits", "Zones that clear alone have no flow between them to limit.", cure, limits[0].line)
    for name, rows in (("bids", bids), ("needs", needs)) if limits or by_zone else ():
        for row in rows:
            if not row.zone:
                raise refusal(name, "The zone is empty.", "Clearing by zone needs one on every row.", row.line)
    known = {point.zone for point in bids} | {need.zone for need in needs}
    if limits and not known & {row.zone for row in limits}:
        raise refusal("limits", "No zone here has a bid or a need.", "Spell the zones as the bids do.", limits[0].line)


def _curves(points: Sequence[Point], awarded: set[tuple[int, str, str]]) -> list[Curve]:
    curves = []
    for _, listed in sorted(grouped(points, lambda point: (point.zone, point.qse, point.bid)).items()):
        curve = Curve(sorted(listed, key=lambda point: (point.mw, point.price)), outcome=BidOutcome.SKIPPED)
        bid, limit = curve.bid, curve.ramp_limit
        if broken := broken_rule(curve.points):
            curve.outcome, (curve.reason, curve.line) = BidOutcome.REJECTED, broken
        elif any(point.rprs for point in listed) and (bid.start, bid.qse, bid.bid) not in awarded:
            curve.reason = "Its Replacement Reserve bid has no award in this hour, so it is not in the stack."
        elif bid.block and limit is not None and limit < bid.mw:
            curve.reason = f"Only {megawatts(limit)} of the block can ramp in ten minutes, and it deploys only whole."
        else:
            curve.segments = segments_of(curve.points, limit)
            curve.reason = "" if curve.segments else "It offers 0 MW within ten minutes of ramp."
        curves.append(curve)
    return curves


def _cscs(rows: Sequence[ShiftFactor]) -> list[Csc]:
    cscs = []
    for name, (first, *others) in sorted(grouped(rows, lambda row: row.constraint).items()):
        for row in others:
            if (row.limit_mw, row.scheduled_mw) != (first.limit_mw, first.scheduled_mw):
                cause = f"The limit or scheduled flow of {name} differs from that on line {first.line}."
                raise refusal("limits", cause, "Repeat the same figures on each of its rows.", row.line)
        cscs.append(Csc(name, first.limit_mw, first.scheduled_mw, {r.zone: r.shift_factor for r in (first, *others)}))
    return cscs


def _why(curve: Curve, mw: Exact, cleared: Clearing) -> str:
    price = cleared.prices[curve.bid.zone]
    if curve.reason:
        return curve.reason
    if mw == curve.bid.mw:
        return "The whole block is needed." if curve.bid.block else "The whole curve is within the MCPE."
    if mw == curve.available:
        return f"Limited to the {megawatts(mw)} that it can ramp in ten minutes."
    if curve.bid.block and (price is None or curve.bid.price <= price):
        return "Bypassed, because the whole block is not needed or cannot be deployed."
    if price is None:
        return "No Balancing Energy is deployed in this interval."
    if curve.bid.qse in cleared.ramp_bound and mw < total(s.offered_below(price) for s in curve.segments):
        return "The QSE's bids together are at ten minutes of its ramp."
    if mw:
        return f"Deployed up to the MCPE of {dollars(price)}."
    return f"It starts at {dollars(curve.points[0].price)}, and the need is met at {dollars(price)}."


def _tabulate(
    rows: Mapping[str, list[tuple[object, ...]]],
    start: int,
    curves: Sequence[Curve],
    needs: Mapping[str, Exact],
    cleared: Clearing,
    separate: bool,
) -> None:
    for curve in curves:
        bid, mw = curve.bid, cleared.deployed.get(curve, ZERO)
        outcome = curve.outcome if curve.reason else outcome_of(mw, bid.mw)
        offer = (bid.mw, curve.available, curve.points[0].price, bid.price, "NY"[bid.block])
        verdict = (mw, cleared.prices[bid.zone], outcome, _why(curve, mw, cleared))
        rows["awards"].append((start, bid.zone, bid.qse, bid.bid, *verdict, *offer))
    for zone, need in needs.items():
        mw = total(mw for curve, mw in cleared.deployed.items() if curve.bid.zone == zone)
        short, stack = need - cleared.served[zone], zone if separate else ALL_ZONES
        rows["zones"].append((start, zone or ALL_ZONES, need, mw, short, cleared.prices[zone], stack))
    for stack, members in grouped(curves, lambda curve: curve.bid.zone if separate else ALL_ZONES).items():
        # A bypassed block is left out, so that the need and the MCPE meet on the curve.
        kept = [c for c in members if not c.bid.block or cleared.deployed.get(c) or _out_of_reach(c, cleared)]
        reached = ZERO
        for segment in composite([segment for curve in kept for segment in curve.segments]):
            rows["stack"].append((start, stack, reached, reached + segment.mw, segment.low, segment.high))
            reached += segment.mw


def _out_of_reach(block: Curve, cleared: Clearing) -> bool:
    price = cleared.prices[block.bid.zone]
    return price is None or bool(block.bid.price > price)


def _tabulate_flows(
    rows: Mapping[str, list[tuple[object, ...]]], found: Results, start: int, cscs: Sequence[Csc], cleared: Clearing
) -> None:
    for csc in cscs:
        flow = csc.flow(cleared.deployed, cleared.served)
        rows["constraints"].append((start, csc.name, csc.limit, flow, cleared.shadow_prices.get(csc.name, ZERO)))
        if flow > csc.limit:
            over = megawatts(flow - csc.limit)
            found.notes.append(f"{when(start, Grain.QUARTER)}: {csc.name} stays {over} over its limit, left to OOME.")


def _facts(start: int, curves: Sequence[Curve], cleared: Clearing) -> Iterator[Fact]:
    for zone, price in cleared.prices.items():
        if price is not None:
            yield Fact("MCPE", start, price, point=zone or ALL_ZONES, grain=Grain.QUARTER)
    for (qse, zone, block), own in grouped(curves, lambda c: (c.bid.qse, c.bid.zone, c.bid.block)).items():
        mw = total(cleared.deployed.get(curve, ZERO) for curve in own)
        yield Fact("BULDEP" if block else "BEDEP", start, mw, qse, point=zone or ALL_ZONES, grain=Grain.QUARTER)
