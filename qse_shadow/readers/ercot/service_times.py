"""Times in web-service XML, and the spans that its schedules cover."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from qse_shadow.market import clock
from qse_shadow.market.clock import DAY, HOUR
from qse_shadow.readers.ercot.fields import parse_day
from qse_shadow.readers.ercot.xml_tree import Node
from qse_shadow.readers.parsing import CellError, Stamp, parse_instant, parse_stamp, quote, readable
from qse_shadow.records import Note

_CENTRAL_OFFSETS = (-6 * HOUR, -5 * HOUR)


class Span(NamedTuple):
    start: int
    end: int


def _out_of_season(stamp: Stamp) -> bool:
    """The instant at which the clocks change may be written with the offset that ends there."""
    if stamp.offset not in _CENTRAL_OFFSETS:
        return False
    instant = stamp.wall - stamp.offset
    return all(clock.to_wall_clock(instant - back) != stamp.wall - back for back in (0, 1))


@lru_cache(maxsize=4096)
def _instant(text: str, by_wall_clock: bool) -> int:
    stamp = parse_stamp(text)
    if stamp.offset is not None and not (by_wall_clock and _out_of_season(stamp)):
        if not clock.in_range(clock.day_of([stamp.wall - stamp.offset, stamp.wall - stamp.offset + DAY])).all():
            raise CellError(f"{quote(text)} lies outside the years that are covered.", "Correct the date.")
        return stamp.wall - stamp.offset
    return parse_instant(text, by_wall_clock=True)


class PayloadClock:
    """ERCOT's own samples have offsets that are wrong for the season. An offset is believed unless the clock times
    as written fit the trading day better."""

    def __init__(self, payload: Node) -> None:
        # A faulty time is reported where it is used.
        starts = readable(parse_stamp, payload.texts_below("startTime", "time"))
        ends = readable(parse_stamp, payload.texts_below("endTime", "ending"))
        self._file, self._doubtful = payload.file, any(map(_out_of_season, starts + ends))
        self._by_wall_clock = False
        if self._doubtful:
            moments = starts + [end._replace(wall=end.wall - 1) for end in ends]
            as_written = {moment.wall // DAY for moment in moments}
            by_offset = {int(clock.day_of(at.wall - at.offset)) if at.offset else at.wall // DAY for at in moments}
            trading = set(map(clock.day_number, readable(parse_day, payload.texts_below("tradingDate"))))
            self._by_wall_clock = (len(as_written - trading), len(as_written)) < (
                len(by_offset - trading),
                len(by_offset),
            )

    def notes(self) -> Iterator[Note]:
        if self._doubtful:
            chosen = (
                "They were read as Central clock times, because the offsets would move them into another day."
                if self._by_wall_clock
                else "The offsets were applied, so the hours differ by one from the clock times as written."
            )
            yield Note(
                f"Some times have an offset that Central time does not have in that season. {chosen}", self._file
            )

    def instant(self, text: str) -> int:
        return _instant(text, self._by_wall_clock)

    def span(self, node: Node) -> Span:
        return Span(node.need("startTime", self.instant), node.need("endTime", self.instant))

    def points(self, schedule: Node, item: Node) -> Iterator[tuple[int, Node, Span]]:
        """Each TmPoint with its position. Without an ending, it lasts until the next, or to the schedule's end."""
        points = schedule.children("TmPoint")
        starts = [point.need("time", self.instant) for point in points]
        ordered = sorted(set(starts))
        following = dict(pairwise(ordered))
        last = schedule.optional("endTime", self.instant) or item.optional("endTime", self.instant)
        for position, (point, start) in enumerate(zip(points, starts, strict=True)):
            end = point.optional("ending", self.instant) or following.get(start) or last
            if end != start or point.text("ending"):  # a last point at the schedule's end only closes it
                yield position, point, Span(start, end or int(clock.day_start(clock.day_of(start) + 1)))
