"""Which of a workspace's blocks count: those of one side, and of ERCOT's runs up to a given one."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.engine import Kind, Rulebook, Term
from qse_shadow.market.clock import Bools, Grain, Ints
from qse_shadow.records import Side
from qse_shadow.workspace import Workspace

# The last version that counts, by day number and market. Where there is no entry, all count.
Ceilings = Mapping[tuple[int, str], int]
Test = Callable[[Term], bool]

_MARKETS = ("", "DAM", "RTM")
_VALUES_PER_SPAN = 5_000_000
_DAYS_PER_SPAN = 62


class Holding(NamedTuple):
    ids: list[int]
    values: int


class Selection:
    def __init__(self, workspace: Workspace, book: Rulebook, side: Side, ceilings: Ceilings | None = None) -> None:
        self.workspace, self.book, self.side = workspace, book, side
        self.register = workspace.register()
        self.first_prices = False  # prices as first loaded, before corrections and later imports
        index = workspace.index()
        code, names = pd.factorize(np.asarray(index["code"]))
        self._terms = [book.terms.get(name) for name in names]
        self._code, self._codes = code, list(names)
        self._id, self._day, self._count = (index[name].to_numpy(np.int64) for name in ("id", "day", "count"))
        self._stamped = index["grain"].to_numpy() == Grain.SCED
        self._market = _markets(index)
        theirs = np.asarray(index["side"]) == Side.ERCOT.value
        counts = theirs & self._current(index["version"].to_numpy(np.int64), theirs, ceilings or {})
        # What kind a resource is does not depend on the side.
        sideless = ~theirs & self._where(lambda term: term.code == "RESKIND")
        self.own: Bools = ~theirs if side is Side.OWN else sideless | (counts & self._where(_is_input))
        self.lent: Bools = counts & self._where(lambda term: term.kind.may_be_borrowed and side is Side.OWN)

    def _where(self, test: Test) -> Bools:
        return np.array([term is not None and test(term) for term in self._terms], dtype=bool)[self._code]

    def _current(self, version: Ints, theirs: Bools, ceilings: Ceilings) -> Bools:
        """Later runs lie over earlier ones, but a position that the latest run lacks is gone."""
        in_run = np.flatnonzero(theirs & (version > 0))
        current = np.ones(len(version), dtype=bool)
        if not len(in_run):
            return current
        slots, slot = np.unique(self._day[in_run] * 4 + self._market[in_run], return_inverse=True)
        ceiling = np.array([ceilings.get((int(each) // 4, _MARKETS[each % 4]), 2**31) for each in slots])
        allowed = version[in_run] <= ceiling[slot]
        latest = np.zeros(len(slots), dtype=np.int64)
        private = allowed & self._where(is_private)[in_run]
        np.maximum.at(latest, slot[private], version[in_run][private])
        position = self._where(lambda term: term.kind in (Kind.POSITION, Kind.WORKING))[in_run]
        current[in_run] = allowed & (~position | (version[in_run] == latest[slot]))
        return current

    def holdings(self, days: Ints) -> dict[tuple[str, bool, bool], Holding]:
        """The blocks that a span needs, by code, whether time-stamped and whether borrowed.

        For time-stamped values these are also the day before, and the next day with any, to close the last interval.
        """
        chosen, in_span = self.own | self.lent, np.isin(self._day, days)
        wanted = in_span | (self._looks_back & np.isin(self._day, days - 1))
        for number in np.unique(self._code[chosen & self._stamped]):
            for side in (self.own, self.lent):
                mine = np.flatnonzero(side & self._stamped & (self._code == number))
                wanted[mine[np.isin(self._day[mine], _next_among(days, np.unique(self._day[mine])))]] = True
        found: dict[tuple[str, bool, bool], list[int]] = defaultdict(list)
        at = np.flatnonzero(chosen & wanted)
        for place, *kind in zip(
            *(each.tolist() for each in (at, self._code[at], self._stamped[at], self.lent[at])), strict=True
        ):
            found[self._codes[kind[0]], kind[1], kind[2]].append(place)
        return {
            kind: Holding(self._id[places].tolist(), int(self._count[places].sum())) for kind, places in found.items()
        }

    @cached_property
    def _looks_back(self) -> Bools:
        return self._stamped | self._where(lambda term: term.code in self.book.needed_next_day)

    def days_with(self, test: Test, market: str = "") -> Ints:
        """With a market, blocks that are marked as the other market's run do not count."""
        chosen = (self.own | self.lent) & self._where(test)
        if market:
            chosen &= (self._market == 0) | (self._market == _MARKETS.index(market))
        return np.unique(self._day[chosen])

    def with_first_prices(self) -> "tuple[Selection, Ints]":
        """The same with superseded prices on top, and the days on which a price was loaded more than once."""
        earlier = copy(self)
        earlier.first_prices = True
        prices = self.own & self._where(lambda term: term.kind is Kind.PRICE)
        slots, count = np.unique(self._day[prices] << 20 | self._code[prices], return_counts=True)
        return earlier, np.unique(slots[count > 1] >> 20)

    def codes_on(self, days: Ints) -> set[str]:
        chosen = (self.own | self.lent) & np.isin(self._day, np.union1d(days, days - 1))
        return {term.code for number in np.unique(self._code[chosen]) if (term := self._terms[number])}

    @cached_property
    def days(self) -> Ints:
        """The days on which some QSE may have a line."""
        private = self.days_with(lambda term: bool({"qse", "site"} & set(term.keys)))
        carried = self.days_with(lambda term: term.per_run and "qse" in term.keys) + 1
        return np.union1d(private, np.intersect1d(carried, self.days_with(lambda term: term.grain is Grain.SCED)))

    def fingerprints(self, days: Ints) -> list[int]:
        """For each day, a number that changes with anything that its amounts depend on."""
        chosen = self.own | self.lent
        prints = self._hash_by_day(chosen, days) + 3 * self._hash_by_day(chosen & self._looks_back, days - 1)
        for number in np.unique(self._code[chosen & self._stamped]):
            mine, term = chosen & self._stamped & (self._code == number), self._terms[number]
            later = _next_among(days, np.unique(self._day[mine]))
            by_series = term is not None and term.keys and not term.per_run
            prints += 5 * self._hash_by_day(mine, later) if by_series else (later > days) * _mix(self._id[mine][:1])
        register = zlib.crc32(repr(self.register).encode())
        return [int(each) ^ register for each in prints]

    def _hash_by_day(self, chosen: Bools, days: Ints) -> np.ndarray:
        known, place = np.unique(np.concatenate([days, self._day[chosen]]), return_inverse=True)
        sums = np.zeros(len(known), dtype=np.uint64)
        np.add.at(sums, place[len(days) :], _mix(self._id[chosen]))
        return sums[place[: len(days)]]

    def spans(self, days: Ints) -> Iterator[Ints]:
        """The days in groups that share their rules and fit in memory."""
        chosen = (self.own | self.lent) & np.isin(self._day, days)
        volume = np.bincount(np.searchsorted(days, self._day[chosen]), self._count[chosen], minlength=len(days))
        periods, start, held = self.book.period_of(days), 0, 0.0
        for end in range(len(days)):
            full = held + volume[end] > _VALUES_PER_SPAN or end - start >= _DAYS_PER_SPAN
            if end > start and (full or periods[end] != periods[start]):
                yield days[start:end]
                start, held = end, 0.0
            held += volume[end]
        if len(days):
            yield days[start:]


def _markets(index: pd.DataFrame) -> Ints:
    number, statements = pd.factorize(np.asarray(index["statement"]))
    return np.array([_MARKETS.index(statement[:3]) for statement in statements], dtype=np.int64)[number]


def _is_input(term: Term) -> bool:
    return term.kind is not Kind.CHARGE


def is_private(term: Term) -> bool:
    return "qse" in term.keys and not term.kind.may_be_borrowed


def _next_among(days: Ints, among: Ints) -> Ints:
    """For each day the first later one of `among`, or -1."""
    return np.append(among, -1)[np.searchsorted(among, days, side="right")]


def _mix(numbers: Ints) -> np.ndarray:
    """Spreads the bits of block ids, so that sums of different sets differ."""
    mixed = (numbers.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return mixed ^ (mixed >> np.uint64(29))
