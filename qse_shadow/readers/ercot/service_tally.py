"""Gathers the quantities of a web-service reply, and adds up its bids, trades and sub-types."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.market.clock import DAY, HOUR, QUARTER, Grain
from qse_shadow.market.services import Service, find_service
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.ercot.service_times import PayloadClock, Span
from qse_shadow.readers.ercot.xml_tree import Node
from qse_shadow.readers.parsing import quote
from qse_shadow.readers.tables.pool import Alike, Pool
from qse_shadow.records import Note, Rank, Record, Values
from qse_shadow.words import listed

_LONGEST_SPAN = 32 * DAY


class Part(NamedTuple):
    """What tells an addend from the others of its sum."""

    name: tuple[object, ...] = ()
    is_unique: bool = True  # false for a bid or trade without an ID: another may have the same name


WHOLE = Part()


class _Column(NamedTuple):
    code: str
    grain: Grain
    rank: Rank
    keys: tuple[str, ...]
    posted: int


class _Entry(NamedTuple):
    start: int
    value: float
    line: int
    names: tuple[str, ...]
    part: Part


@dataclass
class Tally:
    file: str
    context: ReadContext
    sender: str = ""  # the QSE that sent it, where the file is a request
    noun: str = ""  # from the envelope's header
    market: str = ""  # from the payload, or the request that the envelope repeats
    option: str = ""  # from that request: the ID of a supplemental market
    traders: set[str] = field(default_factory=set)  # the one party to all of the file's trades, if there is one
    times: PayloadClock = field(init=False)
    left_out: set[str] = field(default_factory=set)
    _remarks: dict[Note, None] = field(default_factory=dict)
    _entries: dict[_Column, list[_Entry]] = field(default_factory=lambda: defaultdict(list))

    def __bool__(self) -> bool:
        return bool(self._entries)

    def remark(self, text: str, option: str = "") -> None:
        self._remarks[Note(text, self.file, option)] = None

    def service(self, node: Node, name: str = "asType") -> Service:
        text = node.need(name, str)
        if service := find_service(text):
            return service
        raise node.refusal(f"{quote(text)} is not one ancillary service.", "Expected a name such as Reg-Up.", name)

    def starts(self, node: Node, span: Span, grain: Grain) -> range:
        """The hours or quarter hours that make up the span."""
        step = HOUR if grain is Grain.HOUR else QUARTER
        if not 0 < span.end - span.start <= _LONGEST_SPAN:
            raise node.refusal(f"{node.tag} does not end after its start and within a month of it.")
        if span.start % step or span.end % step:
            unit = "hour" if grain is Grain.HOUR else "quarter hour"
            raise node.refusal(f"{node.tag} does not start and end on the {unit}, by which it is settled.")
        return range(span.start, span.end, step)

    def put(
        self, code: str, grain: Grain, start: int, value: float, line: int, keys: Mapping[str, str],
        part: Part = WHOLE, rank: Rank = Rank.NORMAL, posted: int = 0,
    ) -> None:  # fmt: skip
        column = _Column(code, grain, rank, tuple(keys), posted)
        self._entries[column].append(_Entry(start, value, line, tuple(keys.values()), part))

    def _in_force(self) -> Iterator[tuple[_Column, list[_Entry]]]:
        """Each correction once, and none that a later one in the same reply replaces."""
        corrected: dict[tuple[str, Grain], set[tuple[int, tuple[str, ...]]]] = defaultdict(set)
        for column, entries in sorted(self._entries.items(), key=lambda pair: -pair[0].posted):
            if column.rank is Rank.CORRECTION:
                later = corrected[column.code, column.grain]
                distinct = {(entry.start, entry.names, entry.value): entry for entry in entries}.values()
                entries = [entry for entry in distinct if (entry.start, entry.names) not in later]
                later.update((entry.start, entry.names) for entry in entries)
            if entries:
                yield column, entries

    def records(self) -> Iterator[Record]:
        pool = Pool(self.file)
        for (code, grain, rank, key_names, posted), entries in self._in_force():
            starts, numbers, lines, names, parts = zip(*entries, strict=True)
            keys = dict(zip(key_names, map(pd.Categorical, zip(*names, strict=True)), strict=True))
            start, line = np.array(starts, np.int64), np.array(lines, np.int64)
            without_id = ["N" if part.is_unique else "Y" for part in parts]
            labels: list[pd.Categorical] = list(map(pd.Categorical, (without_id, [str(part.name) for part in parts])))
            values = Values(code, grain, start, np.array(numbers), line, keys, rank=rank, posted=posted)
            pool.add(values, labels, Alike.ADD)
            yield from pool.drain()
        yield from self._remarks
        if self.left_out:
            yield Note(f"Left out: {listed(sorted(self.left_out), 40)}.", self.file)
