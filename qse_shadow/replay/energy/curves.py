"""Balancing Energy curves, and the stack that they add up to."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from qse_shadow.replay.exact import ZERO, Exact, dollars, megawatts, pro_rata, total
from qse_shadow.words import figure

RAMP_MINUTES = 10


class Point(NamedTuple):
    start: int
    qse: str
    bid: str
    mw: Exact
    price: Exact
    zone: str = ""
    block: bool = False
    ramp_rate: Exact | None = None  # MW a minute
    qse_ramp_rate: Exact | None = None  # of all the QSE's bids together
    rprs: bool = False  # the curve of a Replacement Reserve bid
    line: int = 0


class Segment(NamedTuple):
    """MW over which the price rises in a straight line, or stays flat."""

    mw: Exact
    low: Exact
    high: Exact

    def offered_below(self, price: Exact) -> Exact:
        if price <= self.low:
            return ZERO
        return self.mw if price >= self.high else self.mw * (price - self.low) / (self.high - self.low)


@dataclass(eq=False)
class Curve:
    """One bid. A Balancing Up Load block is one flat segment."""

    points: Sequence[Point]  # by MW
    segments: list[Segment] = field(default_factory=list)  # within the ramp limit; none if the bid is left out
    outcome: str = ""  # with `reason`, set where the bid is left out
    reason: str = ""
    line: int = 0

    @property
    def bid(self) -> Point:
        return self.points[-1]

    @property
    def available(self) -> Exact:
        return total(segment.mw for segment in self.segments)

    @property
    def ramp_limit(self) -> Exact | None:
        return min((RAMP_MINUTES * p.ramp_rate for p in self.points if p.ramp_rate is not None), default=None)


def broken_rule(points: Sequence[Point]) -> tuple[str, int] | None:
    """The rule that a curve breaks, and the line that breaks it."""
    for point in points:
        if point.mw < 0:
            return f"A bid cannot offer negative MW ({figure(point.mw)}).", point.line
        if min(point.ramp_rate or 0, point.qse_ramp_rate or 0) < 0:
            return "A ramp rate cannot be negative.", point.line
        if point.block and len(points) > 1:
            return "A Balancing Up Load block is one quantity at one price.", point.line
    for before, after in pairwise(points):
        if after.price < before.price:
            falls = f"from {dollars(before.price)} at {megawatts(before.mw)} to {dollars(after.price)}"
            return f"The curve falls {falls} at {megawatts(after.mw)}. Prices must rise with MW.", after.line
    return None


def segments_of(points: Sequence[Point], limit: Exact | None) -> list[Segment]:
    """Flat up to the first point, straight between points, and cut off at the limit."""
    corners = [(ZERO, points[0].price), *((point.mw, point.price) for point in points)]
    segments = []
    for (mw, low), (end, high) in pairwise(corners):
        reach = end if limit is None else min(end, limit)
        if reach > mw:
            segments.append(Segment(reach - mw, low, low + (high - low) * (reach - mw) / (end - mw)))
    return segments


def composite(segments: Sequence[Segment]) -> list[Segment]:
    """The sum of curves, from the lowest price up."""
    flat: dict[Exact, Exact] = defaultdict(int)
    change: dict[Exact, Exact] = defaultdict(int)  # in the MW offered for each further dollar
    for mw, low, high in segments:
        if low == high:
            flat[low] += mw
        else:
            change[low] += mw / (high - low)
            change[high] -= mw / (high - low)
    stack, rate, last = [], ZERO, ZERO
    for price in sorted(flat.keys() | change.keys()):
        if rate:
            stack.append(Segment(rate * (price - last), last, price))
        if price in flat:
            stack.append(Segment(flat[price], price, price))
        rate, last = rate + change[price], price
    return stack


def price_at(stack: Sequence[Segment], mw: Exact) -> Exact | None:
    """The price of the last MW taken, and of the last on offer where the stack is too short."""
    if not stack or mw <= 0:
        return None
    for segment in stack:
        if mw <= segment.mw:
            return segment.low + (segment.high - segment.low) * mw / segment.mw
        mw -= segment.mw
    return stack[-1].high


def dispatch(curves: Sequence[Curve], need: Exact, price: Exact) -> list[Exact]:
    """Each curve's MW at the clearing price. Flat segments at that price share the rest pro rata."""
    firm = [total(segment.offered_below(price) for segment in curve.segments) for curve in curves]
    flat = [total(s.mw for s in curve.segments if s.low == s.high == price) for curve in curves]
    return [mw + share for mw, share in zip(firm, pro_rata(need - total(firm), flat), strict=True)]
