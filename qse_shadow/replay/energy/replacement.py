"""Replacement Reserve for one hour: solved as if bids were divisible, then awarded whole."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from qse_shadow.replay.exact import ONE, ZERO, Exact, grouped, number, total
from qse_shadow.replay.solver import LpColumn, LpRow, Program, Solution, activity

CAPACITY, ZONAL, LOCAL = "capacity", "zonal", "local"
_PER_BID = number("0.0001")  # MW: of two choices equally close to the need, the one with fewer bids wins


class ReserveBid(NamedTuple):
    start: int
    qse: str
    bid: str
    mw: Exact
    capacity_price: Exact
    hourly_price: Exact
    zone: str = ""
    rmr: bool = False
    line: int = 0


@dataclass(eq=False)
class Constraint:
    name: str
    kind: str
    mw: Exact  # the relief needed; below zero, the room to spare
    factors: Mapping[str, Exact]  # relief for each MW, by zone or, if local, by bid
    shadow_price: Exact = ZERO
    shortfall: Exact = ZERO

    def relief(self, bid: ReserveBid) -> Exact:
        return ONE if self.kind == CAPACITY else self.factors.get(bid.bid if self.kind == LOCAL else bid.zone, ZERO)


@dataclass(eq=False)
class Candidate:
    bid: ReserveBid
    hours: int
    needed: Exact = ZERO  # MW, had the bid been divisible
    tied: bool = False  # it could have been chosen at the same cost
    twin: "Candidate | None" = None  # the chosen bid with the same price and MW
    price: Exact = field(init=False)

    def __post_init__(self) -> None:
        self.price = self.bid.capacity_price / self.hours + self.bid.hourly_price


def zone_price(zone: str, constraints: Sequence[Constraint]) -> Exact:
    """The MCPC of a zone: what one MW there is worth to the capacity and zonal constraints."""
    return total(
        c.shadow_price * (ONE if c.kind == CAPACITY else c.factors.get(zone, ZERO))
        for c in constraints
        if c.kind != LOCAL
    )


def procure(candidates: Sequence[Candidate], constraints: Sequence[Constraint]) -> None:
    """Sets each candidate's needed MW, and each constraint's shadow price and shortfall."""
    program = Program([LpColumn(candidate.price, candidate.bid.mw) for candidate in candidates])
    reliefs = [{n: mw for n, c in enumerate(candidates) if (mw := limit.relief(c.bid))} for limit in constraints]
    _find_shortfalls(program, constraints, reliefs)
    for limit, terms in zip(constraints, reliefs, strict=True):
        # Where constraints overlap, the capacity constraint is the last to let go, so it takes the common price.
        nudge = {CAPACITY: -1e-5, ZONAL: -3e-5, LOCAL: -9e-5}[limit.kind]
        program.require(LpRow(terms, lower=limit.mw - limit.shortfall, nudge=nudge))
    solution = program.solve()
    for limit, dual in zip(constraints, solution.duals, strict=True):
        limit.shadow_price = dual
    for candidate, mw in zip(candidates, _closest_to_need(program, solution, candidates), strict=True):
        candidate.needed = mw


def _find_shortfalls(program: Program, constraints: Sequence[Constraint], reliefs: list[dict[int, Exact]]) -> None:
    trial = Program([column._replace(cost=ZERO) for column in program.columns])
    for limit, terms in zip(constraints, reliefs, strict=True):
        slack = trial.add(LpColumn(ONE, max(limit.mw, ZERO)))
        trial.require(LpRow({**terms, slack: ONE}, lower=limit.mw))
    values = trial.solve().values
    for limit, terms in zip(constraints, reliefs, strict=True):
        limit.shortfall = max(limit.mw - activity(terms, values), ZERO)


def _closest_to_need(program: Program, solution: Solution, candidates: Sequence[Candidate]) -> list[Exact]:
    """Of the least-cost solutions, the one whose whole bids add up to the fewest MW."""
    choice = program.ties(solution)
    choice.columns = [column._replace(cost=ZERO) for column in choice.columns]
    tied = [n for n, column in enumerate(choice.columns) if column.lower < column.upper]
    if len(tied) < 2:
        return solution.values
    taken = {n: choice.add(LpColumn(candidates[n].bid.mw + _PER_BID, ONE, whole=True)) for n in tied}
    for n in tied:
        candidates[n].tied = True
        choice.require(LpRow({n: ONE, taken[n]: -candidates[n].bid.mw}, upper=ZERO))
    alike = grouped(
        tied, lambda n: (candidates[n].price, candidates[n].bid.mw, *(r.terms.get(n) for r in program.rows))
    )
    for first, *others in alike.values():
        for before, n in zip([first, *others], others, strict=False):
            candidates[n].twin = candidates[first]
            choice.require(LpRow({taken[before]: ONE, taken[n]: -ONE}, lower=ZERO))
    chosen = choice.with_whole_chosen()
    for n in tied:
        chosen.columns[n] = chosen.columns[n]._replace(cost=ONE)
    return chosen.solve().values[: len(candidates)]
