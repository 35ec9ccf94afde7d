"""Balancing Energy for one interval: one stack, or zone by zone under CSC and portfolio ramp limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from qse_shadow.replay.energy.curves import RAMP_MINUTES, Curve, composite, dispatch, price_at
from qse_shadow.replay.exact import ONE, ZERO, Exact, grouped, number, total
from qse_shadow.replay.solver import LpColumn, LpRow, Program, Solution, activity

_FIRST_IN_A_TIE = number("0.00001")  # dollars off a block's price while deciding whether it is needed


class Csc(NamedTuple):
    """A Commercially Significant Constraint."""

    name: str
    limit: Exact
    scheduled: Exact  # the flow before Balancing Energy
    factors: Mapping[str, Exact]  # by zone

    def flow(self, deployed: Mapping[Curve, Exact], served: Mapping[str, Exact]) -> Exact:
        injected = total(self.factors.get(curve.bid.zone, ZERO) * mw for curve, mw in deployed.items())
        return self.scheduled + injected - total(self.factors.get(zone, ZERO) * mw for zone, mw in served.items())


@dataclass
class Clearing:
    deployed: dict[Curve, Exact]
    prices: dict[str, Exact | None]  # by zone
    served: dict[str, Exact]  # by zone: the part of its need that bids meet
    shadow_prices: dict[str, Exact] = field(default_factory=dict)  # by CSC
    ramp_bound: set[str] = field(default_factory=set)  # QSEs at their portfolio ramp limit


def clear_interval(curves: Sequence[Curve], needs: Mapping[str, Exact], cscs: Sequence[Csc]) -> Clearing:
    """`needs` has every zone, and `curves` come in the order of their names."""
    free = clear_one_stack(curves, needs)
    ramps = portfolio_ramps(curves)
    within_ramps = all(total(free.deployed[c] for c in curves if c.bid.qse == qse) <= mw for qse, mw in ramps.items())
    if within_ramps and all(csc.flow(free.deployed, free.served) <= csc.limit for csc in cscs):
        return free
    return _clear_constrained(curves, needs, cscs, ramps)


def portfolio_ramps(curves: Sequence[Curve]) -> dict[str, Exact]:
    rated = grouped((p for curve in curves for p in curve.points if p.qse_ramp_rate is not None), lambda p: p.qse)
    return {qse: RAMP_MINUTES * min(point.qse_ramp_rate or ZERO for point in points) for qse, points in rated.items()}


def _blocks_in_order(curves: Sequence[Curve]) -> list[Curve]:
    return sorted((curve for curve in curves if curve.bid.block), key=lambda curve: (curve.bid.price, -curve.bid.mw))


def clear_one_stack(curves: Sequence[Curve], needs: Mapping[str, Exact]) -> Clearing:
    divisible = [curve for curve in curves if not curve.bid.block]
    stack = composite([segment for curve in divisible for segment in curve.segments])
    deployed = dict.fromkeys(curves, ZERO)
    left = need = total(needs.values())
    for block in _blocks_in_order(curves):
        if block.bid.mw <= left - total(segment.offered_below(block.bid.price) for segment in stack):
            deployed[block] = block.bid.mw
            left -= block.bid.mw
    prices = [curve.bid.price for curve, mw in deployed.items() if mw]
    if (marginal := price_at(stack, left)) is not None:
        deployed.update(zip(divisible, dispatch(divisible, left, marginal), strict=True))
        prices.append(marginal)
    met = total(deployed.values()) / need if need > 0 else ONE
    return Clearing(deployed, dict.fromkeys(needs, max(prices, default=None)), {z: mw * met for z, mw in needs.items()})


class _Dispatch:
    """The program: a column for each segment, for each zone's unserved need and for each CSC's overload."""

    def __init__(
        self, curves: Sequence[Curve], needs: Mapping[str, Exact], cscs: Sequence[Csc], ramps: Mapping[str, Exact]
    ) -> None:
        self.program = program = Program()
        self.columns = {
            curve: [program.add(LpColumn(s.low, s.mw, slope=(s.high - s.low) / s.mw)) for s in curve.segments]
            for curve in curves
        }
        self.unserved = {zone: program.add(LpColumn(ZERO, max(mw, ZERO))) for zone, mw in needs.items()}
        zones = {n: curve.bid.zone for curve, columns in self.columns.items() for n in columns}
        zones |= {n: zone for zone, n in self.unserved.items()}
        need = total(needs.values())
        program.require(LpRow(dict.fromkeys(zones, ONE), need, need, nudge=-1e-5 if need else 0))
        self.overloads = []
        for csc in cscs:
            base = csc.flow({}, needs)
            self.overloads.append(program.add(LpColumn(ZERO, abs(csc.scheduled) + abs(base) + abs(csc.limit) + need)))
            terms = {n: csc.factors[zone] for n, zone in zones.items() if csc.factors.get(zone)}
            program.require(LpRow({**terms, self.overloads[-1]: -ONE}, upper=csc.limit - base, nudge=3e-5))
        self.ramp_rows = {}
        for qse, mw in ramps.items():
            own = (n for curve in curves if curve.bid.qse == qse for n in self.columns[curve])
            self.ramp_rows[qse] = program.require(LpRow(dict.fromkeys(own, ONE), upper=mw, nudge=2e-5))

    def solve(self) -> tuple[Program, Solution]:
        """First the least overload, then the least unserved need, then the least cost."""
        program = Program(list(self.program.columns), list(self.program.rows))
        for slacks in (self.overloads, list(self.unserved.values())):
            terms = dict.fromkeys(slacks, ONE)
            if least := program.least(terms):
                program.require(LpRow(terms, upper=least, nudge=7e-5))
            for n in () if least else slacks:
                program.columns[n] = program.columns[n].fixed(ZERO)
        return program, program.solve()

    def choose_blocks(self, blocks: Sequence[Curve]) -> None:
        """Bypasses, in merit order, each block that is needed only in part, and fixes the others."""
        columns, places = self.program.columns, [self.columns[block][0] for block in blocks]
        for rank, n in enumerate(places):
            columns[n] = columns[n]._replace(cost=columns[n].cost - _FIRST_IN_A_TIE * (2 - ONE * rank / len(places)))
        while places:
            values = self.solve()[1].values
            partial = next((n for n in places if 0 < values[n] < columns[n].upper), None)
            for n in places if partial is None else [partial]:
                columns[n] = columns[n].fixed(values[n] if partial is None else ZERO)
            if partial is None:
                return


def _clear_constrained(
    curves: Sequence[Curve], needs: Mapping[str, Exact], cscs: Sequence[Csc], ramps: Mapping[str, Exact]
) -> Clearing:
    model = _Dispatch(curves, needs, cscs, ramps)
    model.choose_blocks(_blocks_in_order(curves))
    program, solution = model.solve()
    values = program.share_ties(solution)
    deployed = {curve: total(values[n] for n in columns) for curve, columns in model.columns.items()}
    shadow = {csc.name: -dual for csc, dual in zip(cscs, solution.duals[1:], strict=False)}
    prices: dict[str, Exact | None] = {}
    for zone in needs:
        marginal = solution.duals[0] - total(shadow[csc.name] * csc.factors.get(zone, ZERO) for csc in cscs)
        # A block is dearer than the margin only if it displaced MW, and it lifts the price of its own stack.
        in_stack = (c for c, mw in deployed.items() if mw and (c.bid.zone == zone or not any(shadow.values())))
        lifted = max([marginal, *(curve.bid.price for curve in in_stack if curve.bid.block)])
        prices[zone] = lifted if any(deployed.values()) else None
    served = {zone: mw - values[model.unserved[zone]] for zone, mw in needs.items()}
    bound = {qse for qse, r in model.ramp_rows.items() if activity(program.rows[r].terms, values) == ramps[qse]}
    return Clearing(deployed, prices, served, shadow, bound)
