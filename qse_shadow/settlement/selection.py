"""Which of a workspace's blocks count: those of one side, and of ERCOT's runs up to a given one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.engine import Kind, Rulebook, Term
from qse_shadow.market.clock import Bools, Grain, Ints
from qse_shadow.records import Block, Rank, Series, Side
from qse_shadow.workspace import Workspace

# The last version that counts, by day number and market. Where there is no entry, all count.
Ceilings = Mapping[tuple[int, str], int]
Test = Callable[[Term], bool]

_MARKETS = ("", "DAM", "RTM")
_ANY_RUN = 2**31
_NOT_CARRIED_OVER = (Kind.POSITION, Kind.WORKING)
_VALUES_PER_SPAN = 5_000_000
_DAYS_PER_SPAN = 62
_JOINING_DAYS_PER_SPAN = 3  # RUC processes and constraints change by the day, and pair with every QSE or path


class Holding(NamedTuple):
    ids: list[int]
    values: int


class Selection:
    def __init__(self, workspace: Workspace, book: Rulebook, side: Side, ceilings: Ceilings | None = None) -> None:
        self.workspace, self.book, self.side = workspace, book, side
        self.register = workspace.snapshot.register
        self.first_prices = False  # prices as first loaded, before corrections and later imports
        index = workspace.index()
        code, names = pd.factorize(np.asarray(index["code"]))
        self._terms = [book.terms.get(name) for name in names]
        self._code, self._codes = code, list(names)
        self._id, self._day, self._count = (index[name].to_numpy(np.int64) for name in ("id", "day", "count"))
        self._stamped = index["grain"].to_numpy() == Grain.SCED
        self._market = _markets(index)
        self._version = index["version"].to_numpy(np.int64)
        has_rule = index["rank"].to_numpy() != Rank.NO_RULE
        theirs = np.asarray(index["side"]) == Side.ERCOT.value
        counts = theirs & has_rule & (self._version <= self._ceiling(ceilings or {}))
        self._lent: Bools = ~theirs & self._where(lambda term: term.ours and side is Side.ERCOT)
        self.own: Bools = ~theirs & has_rule if side is Side.OWN else self._lent | (counts & self._where(_is_input))
        self.borrowed: Bools = counts & self._where(lambda term: term.kind.may_be_borrowed and side is Side.OWN)
        self._private: Bools = counts & self._where(lambda term: is_private(term) and side is Side.ERCOT)

    def _where(self, test: Test) -> Bools:
        return np.array([term is not None and test(term) for term in self._terms], dtype=bool)[self._code]

    def _ceiling(self, ceilings: Ceilings) -> Ints | int:
        if not ceilings:
            return _ANY_RUN
        slots, slot = np.unique(self._day * 4 + self._market, return_inverse=True)
        return np.array([ceilings.get((each // 4, _MARKETS[each % 4]), _ANY_RUN) for each in slots.tolist()])[slot]

    def runs_loaded(self, days: Ints) -> dict[tuple[int, str], dict[str, set[int]]]:
        """By day and market: the versions in which ERCOT's side has each QSE's own inputs. No run is version 0."""
        at = np.flatnonzero(self._private & np.isin(self._day, days))
        qses = self.workspace.snapshot.qses_of(self._id[at].tolist())
        runs: dict[tuple[int, str], dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        columns = (each[at].tolist() for each in (self._day, self._market, self._version))
        for day, market, version, names in set(zip(*columns, qses.values(), strict=True)):
            for name in names:
                runs[day, _MARKETS[market]][name].add(version)
        return dict(runs)

    def has_inputs_of(self, qse: str, day: int, market: str) -> bool:
        """Whether ERCOT's side has any of the QSE's own for that day and market, or any site's."""
        runs = self.runs_loaded(np.array([day]))
        named = any(qse in runs.get((day, each), ()) for each in ("", market))
        return named or day in self.days_with(lambda term: "site" in term.keys)

    def blocks(self, ids: Iterable[int], lines: bool = False) -> list[Block]:
        """Later runs lie over earlier ones, but a position that a QSE's latest run lacks is gone."""
        blocks = self.workspace.blocks(ids, lines)
        fleeting = [block for block in blocks if block.run and self.book[block.code].kind in _NOT_CARRIED_OVER]
        runs = self.runs_loaded(np.intersect1d([block.day for block in fleeting], self._days_with_several_runs))
        current = {block: _of_latest_runs(block, runs) for block in fleeting}
        current |= self._loans(blocks)
        return [kept for block in blocks if len((kept := current.get(block, block)).value)]

    def is_lent(self, block: Block) -> bool:
        return block.id in self._lent_ids

    @cached_property
    def _lent_ids(self) -> set[int]:
        return set(self._id[self._lent].tolist())

    def _loans(self, blocks: list[Block]) -> dict[Block, Block]:
        """What no extract has goes to ERCOT's side for the QSEs that have inputs there, but none of that code."""
        lent = [block for block in blocks if self.is_lent(block)]
        if not lent:
            return {}
        runs = self.runs_loaded(np.unique([block.day for block in lent]))
        present = {(day, qse) for (day, _), qses in runs.items() for qse in qses}
        given = {(b.code, b.day, names[0] or names) for b in blocks if b.side is Side.ERCOT for names in b.series}

        def is_wanted(block: Block, names: Series) -> bool:
            has_own = (block.code, block.day, names[0] or names) in given
            return not has_own and (not names[0] or (block.day, names[0]) in present)

        return {block: block.of_series(partial(is_wanted, block)) for block in lent}

    @cached_property
    def _days_with_several_runs(self) -> Ints:
        chosen = (self.own | self._private) & (self._version > 0)
        runs = np.unique((self._day[chosen] * 4 + self._market[chosen]) << 20 | self._version[chosen]) >> 20
        return np.unique(runs[1:][np.diff(runs) == 0] // 4)

    def holdings(self, days: Ints) -> dict[tuple[str, bool, bool], Holding]:
        """The blocks that a span needs, by code, whether time-stamped and whether borrowed.

        For time-stamped values these are also the day before, and the next day with any, to close the last interval.
        """
        chosen, in_span = self.own | self.borrowed, np.isin(self._day, days)
        wanted = in_span | (self._looks_back & np.isin(self._day, days - 1))
        for number in np.unique(self._code[chosen & self._stamped]):
            for side in (self.own, self.borrowed):
                mine = np.flatnonzero(side & self._stamped & (self._code == number))
                wanted[mine[np.isin(self._day[mine], _next_among(days, np.unique(self._day[mine])))]] = True
        found: dict[tuple[str, bool, bool], list[int]] = defaultdict(list)
        at = np.flatnonzero(chosen & wanted)
        for place, *kind in zip(
            *(each.tolist() for each in (at, self._code[at], self._stamped[at], self.borrowed[at])), strict=True
        ):
            found[self._codes[kind[0]], kind[1], kind[2]].append(place)
        return {
            kind: Holding(self._id[places].tolist(), int(self._count[places].sum())) for kind, places in found.items()
        }

    @cached_property
    def _looks_back(self) -> Bools:
        return self._stamped | self._where(lambda term: term.code in self.book.needed_next_day)

    def days_with(self, test: Test) -> Ints:
        return np.unique(self._day[(self.own | self.borrowed) & ~self._lent & self._where(test)])

    def with_first_prices(self) -> "tuple[Selection, Ints]":
        """The same with superseded prices on top, and the days on which a price was loaded more than once."""
        earlier = copy(self)
        earlier.first_prices = True
        prices = self.own & self._where(lambda term: term.kind is Kind.PRICE)
        slots, count = np.unique(self._day[prices] << 20 | self._code[prices], return_counts=True)
        return earlier, np.unique(slots[count > 1] >> 20)

    def codes_on(self, days: Ints) -> set[str]:
        chosen = (self.own | self.borrowed) & np.isin(self._day, np.union1d(days, days - 1))
        return {term.code for number in np.unique(self._code[chosen]) if (term := self._terms[number])}

    @cached_property
    def days(self) -> Ints:
        """The days on which some QSE may have a line."""
        private = self.days_with(lambda term: bool({"qse", "site"} & set(term.keys)))
        carried = self.days_with(lambda term: term.per_run and "qse" in term.keys) + 1
        return np.union1d(private, np.intersect1d(carried, self.days_with(lambda term: term.grain is Grain.SCED)))

    def fingerprints(self, days: Ints) -> list[int]:
        """For each day, a number that changes with anything that its amounts depend on."""
        chosen = self.own | self.borrowed | self._private
        prints = self._hash_by_day(chosen, days) + 3 * self._hash_by_day(chosen & self._looks_back, days - 1)
        for number in np.unique(self._code[chosen & self._stamped]):
            mine, term = chosen & self._stamped & (self._code == number), self._terms[number]
            later = _next_among(days, np.unique(self._day[mine]))
            by_series = term is not None and term.keys and not term.per_run
            prints += 5 * self._hash_by_day(mine, later) if by_series else (later > days) * mixed(self._id[mine][:1])
        return [int(each) ^ self.register.fingerprint for each in prints]

    def _hash_by_day(self, chosen: Bools, days: Ints) -> np.ndarray:
        known, place = np.unique(np.concatenate([days, self._day[chosen]]), return_inverse=True)
        sums = np.zeros(len(known), dtype=np.uint64)
        np.add.at(sums, place[len(days) :], mixed(self._id[chosen]))
        return sums[place[: len(days)]]

    def spans(self, days: Ints) -> Iterator[Ints]:
        """The days in groups that share their rules and fit in memory."""
        chosen = (self.own | self.borrowed) & np.isin(self._day, days)
        volume = np.bincount(np.searchsorted(days, self._day[chosen]), self._count[chosen], minlength=len(days))
        joining = np.isin(days, self.days_with(lambda term: term.joins))
        volume = volume + joining * (_VALUES_PER_SPAN / _JOINING_DAYS_PER_SPAN)
        periods, start, held = self.book.period_of(days), 0, 0.0
        for end in range(len(days)):
            full = held + volume[end] > _VALUES_PER_SPAN or end - start >= _DAYS_PER_SPAN
            if end > start and (full or periods[end] != periods[start]):
                yield days[start:end]
                start, held = end, 0.0
            held += volume[end]
        if len(days):
            yield days[start:]


def _of_latest_runs(block: Block, runs: Mapping[tuple[int, str], Mapping[str, set[int]]]) -> Block:
    """Without the series of QSEs that have a later run. A site's goes once all the QSEs of its run have one."""
    assert block.run
    versions, version = runs.get((block.day, block.run.kind.market), {}), block.run.version
    gone = {qse for qse, seen in versions.items() if max(seen) > version}
    if gone and not any(max(seen) == version for seen in versions.values()):
        gone.add("")
    return block.of_series(lambda names: names[0] not in gone) if gone else block


def _markets(index: pd.DataFrame) -> Ints:
    number, statements = pd.factorize(np.asarray(index["statement"]))
    return np.array([_MARKETS.index(statement[:3]) for statement in statements], dtype=np.int64)[number]


def _is_input(term: Term) -> bool:
    return term.kind not in (Kind.CHARGE, Kind.PART)


def is_private(term: Term) -> bool:
    return "qse" in term.keys and not term.kind.may_be_borrowed


def _next_among(days: Ints, among: Ints) -> Ints:
    """For each day the first later one of `among`, or -1."""
    return np.append(among, -1)[np.searchsorted(among, days, side="right")]


def mixed(numbers: Ints) -> np.ndarray:
    """Spreads their bits, so that sums of different sets differ."""
    bits = (numbers.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return bits ^ (bits >> np.uint64(29))
