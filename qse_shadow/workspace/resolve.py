"""Which value holds where several have the same keys and time. Settling, tables, history and evidence all ask here.

The later run wins, then the higher rank, then the later posting where both have one, then the later import. A value
for an interval, hour or day and the time-stamped values within it follow the same order.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, Self

import numpy as np
import pandas as pd

from qse_shadow.market.clock import HOUR, QUARTER, Bools, Floats, Grain, Ints, hours_in_day
from qse_shadow.records import Block, Overlap, Rank, Series
from qse_shadow.rules import rulebook

SECONDS_KEY = 1 << 17  # more than the seconds in any day, so series × this + second is one key
SPANS = {Grain.DAY: SECONDS_KEY, Grain.HOUR: HOUR, Grain.QUARTER: QUARTER}
_LENGTHS = np.array([*SPANS.values(), 1])  # by grain


def _standing(block: Block) -> tuple[Any, ...]:
    """An override that names no run is one of every run."""
    return not block.run and block.rank >= Rank.CORRECTION, block.run.order if block.run else (), block.rank


def strength(block: Block) -> tuple[Any, ...]:
    """Greater for the block that wins, postings aside."""
    return *_standing(block), block.place, block.id


def _ordinals(keys: Sequence[Any]) -> Ints:
    position = {key: n for n, key in enumerate(sorted(set(keys)))}
    return np.array([position[key] for key in keys], dtype=np.int64)


@dataclass(frozen=True)
class JoinedValues:
    """The values of some blocks of one code and day, end to end."""

    blocks: Sequence[Block]
    series: list[Series]  # sorted
    block: Ints  # positions in `blocks`
    row: Ints  # positions in `series`
    second: Ints
    grain: Ints
    value: Floats
    line: Ints

    @classmethod
    def of(cls, blocks: Sequence[Block]) -> Self:
        distinct = {id(block.series): block.series for block in blocks}
        series = sorted({names for listed in distinct.values() for names in listed})
        position = {names: n for n, names in enumerate(series)}
        rows = {key: np.array([position[names] for names in listed]) for key, listed in distinct.items()}
        block = np.arange(len(blocks)).repeat([len(block.value) for block in blocks])
        return cls(
            blocks,
            series,
            block,
            np.concatenate([rows[id(block.series)][block.row] for block in blocks]),
            np.concatenate([block.second for block in blocks]).astype(np.int64),
            np.array([int(block.grain) for block in blocks])[block],
            np.concatenate([block.value for block in blocks]),
            np.concatenate([np.zeros(len(b.value), dtype=np.int64) if b.line is None else b.line for b in blocks]),
        )

    def take(self, rows: Ints | Bools) -> Self:
        names = ("block", "row", "second", "grain", "value", "line")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})

    @property
    def key(self) -> Ints:
        return self.row * SECONDS_KEY + self.second

    def spread(self, grain: Grain) -> tuple[Self, Ints]:
        """Each coarser value once for each of its hours or intervals, and the row that each came from."""
        lengths = np.array([int(hours_in_day(self.blocks[0].day)) * HOUR, HOUR, 0, 0])
        copies = np.where(self.grain < grain, lengths[self.grain] // SPANS[grain], 1)
        origin = np.arange(len(copies)).repeat(copies)
        fine = self.take(origin)
        fine.second[:] += (np.arange(len(origin)) - (copies.cumsum() - copies)[origin]) * SPANS[grain]
        np.maximum(fine.grain, int(grain), out=fine.grain)
        return fine, origin


class Contest:
    """Blocks that compete, with their values cut to the finest period among them."""

    def __init__(self, blocks: Sequence[Block], earliest: bool = False) -> None:
        self._given = JoinedValues.of(blocks)
        grains = {block.grain for block in blocks}
        mixed = Grain.SCED in grains and len(grains) > 1
        finest = min(max(grains), Grain.QUARTER)
        self.values, self._origin = self._given.spread(finest)
        self._stamped = self.values.grain == Grain.SCED
        self._strength = _ordinals(list(map(strength, blocks)))[self.values.block] * (-1 if earliest else 1)
        # For each value, the one that holds in its place: itself, if it is in force.
        self.winner = self._strongest(earliest)
        self._overlap = np.zeros(len(self.winner), dtype=np.int64)
        self._kept = self.winner == np.arange(len(self.winner))
        if mixed:
            self._lay_periods_on_runs()

    def _strongest(self, earliest: bool) -> Ints:
        values = self.values
        key = values.key * 2 + self._stamped
        keys: list[Ints | Bools] = [self._strength]
        if sum(block.posted > 0 for block in values.blocks) > 1:
            posted = np.array([block.posted for block in values.blocks])[values.block]
            standing = _ordinals(list(map(_standing, values.blocks)))[values.block]
            latest = pd.Series(posted).groupby([key, standing]).transform("max").to_numpy()
            outdated = (posted > 0) & (posted < latest)
            keys += [outdated, -standing] if earliest else [~outdated]
        order = np.lexsort([*keys, key])
        last = np.diff(key[order], append=-1) != 0
        winner = np.empty_like(order)
        winner[order] = order[last][last.cumsum() - last]
        return winner

    def _lay_periods_on_runs(self) -> None:
        """A stronger value holds throughout its interval. A weaker one holds only where no run does."""
        key, power = self.values.key, self._strength
        periods, runs = (np.flatnonzero(self._kept & kind) for kind in (~self._stamped, self._stamped))
        runs, intervals = runs[np.argsort(key[runs])], pd.Index(key[periods])
        start = key[runs] - self.values.second[runs] % QUARTER
        own, following = (np.append(periods, -1)[intervals.get_indexer(pd.Index(start + n))] for n in (0, QUARTER))
        replaced = (own >= 0) & (power[own] > power[runs])
        self.winner[runs[replaced]] = own[replaced]
        # A replaced run stays where it holds on into the next interval, or where other inputs go by its time.
        reaches_on = np.append(key[runs[1:]], np.inf) > start + QUARTER
        needed = reaches_on & ~((following >= 0) & (power[following] > power[runs]))
        stays = ~replaced | needed | rulebook().marks_runs(self.values.blocks[0].code)
        self._kept[runs[~stays]] = False
        runs, own, replaced = runs[stays], own[stays], replaced[stays]

        before = np.append(-1, runs)[np.searchsorted(key[runs], key[periods], side="right")]
        carried_in = (before >= 0) & (self.values.row[before] == self.values.row[periods])
        period = np.append(own[own >= 0], periods[carried_in])
        run = np.append(runs[own >= 0], before[carried_in])
        # Where nothing is on top, runs win and periods fill their gaps; a period that lies under runs is left so.
        self._overlap[period[power[period] < power[run]]] = Overlap.BENEATH
        self._overlap[period[power[period] > power[run]]] = Overlap.ON_TOP
        within = (own >= 0) & (self._overlap[own] == Overlap.ON_TOP)
        self._overlap[runs[within]] = np.where(replaced[within], Overlap.BENEATH, Overlap.ON_TOP)

    def in_force(self) -> list[Block]:
        """A coarse value that is only partly replaced is split into the parts that remain."""
        origin, overlap = self._origin, self._overlap
        lost, top, beneath = (np.bincount(origin, mask) > 0 for mask in (~self._kept, overlap > 0, overlap < 0))
        whole = ~lost & ~(top & beneath)
        parts = self._kept & ~whole[origin]
        return [
            *_as_blocks(self._given.take(whole), (top.astype(np.int64) - beneath)[whole]),
            *_as_blocks(self.values.take(parts), overlap[parts]),
        ]


def _as_blocks(values: JoinedValues, overlap: Ints) -> Iterator[Block]:
    group = values.block * 3 + overlap
    order = np.argsort(group, kind="stable")
    series = tuple(values.series)
    for rows in np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else ():
        block, grain = values.blocks[values.block[rows[0]]], Grain(values.grain[rows[0]])
        if len(rows) < len(block.value) or grain is not block.grain:
            columns = {name: getattr(values, name)[rows] for name in ("row", "second", "value", "line")}
            block = replace(block, series=series, grain=grain, **columns).take(slice(None))
        yield replace(block, overlap=Overlap(overlap[rows[0]])) if overlap[rows[0]] else block


def grouped(blocks: Iterable[Block], key: Callable[[Block], Hashable]) -> Iterable[list[Block]]:
    groups: dict[Hashable, list[Block]] = {}
    for block in blocks:
        groups.setdefault(key(block), []).append(block)
    return groups.values()


def rivals(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    """The blocks in groups that may have a value for the same series and time. Most stand alone."""
    for same in grouped(blocks, lambda block: (block.day, block.code, block.side)):
        for near in _overlapping(same) if len(same) > 1 else [same]:
            if len(near) == 1:
                yield near
                continue
            uses = Counter(chain.from_iterable(block.series for block in near))
            shared = {names for names, count in uses.items() if count > 1}
            yield from ([block] for block in near if shared.isdisjoint(block.series))
            if shared:
                yield [block for block in near if not shared.isdisjoint(block.series)]


def _overlapping(blocks: list[Block]) -> list[list[Block]]:
    if len({block.grain is Grain.SCED for block in blocks}) > 1:
        return [blocks]  # a run reaches beyond its time stamp
    groups: list[list[Block]] = []
    end = 0
    for first, n in sorted((int(block.second.min()), n) for n, block in enumerate(blocks)):
        if first >= end:
            groups.append([])
        groups[-1].append(blocks[n])
        end = max(end, int(blocks[n].second.max()) + _LENGTHS[blocks[n].grain])
    return groups


def in_force(blocks: Iterable[Block], earliest: bool = False) -> list[Block]:
    """The blocks without what is replaced. With `earliest`, what was there first holds instead."""
    return [kept for same in rivals(blocks) for kept in (Contest(same, earliest).in_force() if same[1:] else same)]


def in_force_by_run(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    """The same for each code, day, side and run, as the tables show them."""
    for same in grouped(blocks, lambda block: (block.day, block.code, block.side)):
        of_every_run = [block for block in same if _standing(block)[0]]
        for of_run in grouped(same, lambda block: block.run):
            run = of_run[0].run
            series = {names for block in of_run for names in block.series} if run and of_every_run else ()
            overrides = (block.of_series(series.__contains__) for block in of_every_run if series)
            kept = in_force([*of_run, *(block for block in overrides if len(block.value))])
            yield [block if block.run == run else replace(block, run=run) for block in sorted(kept, key=strength)]


def layers(blocks: Sequence[Block]) -> list[int]:
    """For blocks from weakest to strongest: numbers that restore their order within one file.

    There, time-stamped values lie on top of the others of their layer.
    """
    if not any(block.overlap is Overlap.ON_TOP for block in blocks):
        return [0] * len(blocks)
    stamped = np.array([block.grain is Grain.SCED for block in blocks])
    return np.append(0, (stamped[:-1] & ~stamped[1:]).cumsum()).tolist()
