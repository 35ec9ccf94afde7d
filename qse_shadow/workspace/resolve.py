"""Which value wins where several have the same keys and time: the highest rank, and then the latest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qse_shadow.market.clock import HOUR, Bools, Floats, Grain, Ints, hours_in_day
from qse_shadow.records import Block, Series
from qse_shadow.workspace.value_intake import SECONDS_KEY, SPANS

RIVALS = ["day", "code", "side", "statement", "version"]  # only blocks that agree in these can replace each other
_VALUES_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Pile:
    """The values of rival blocks, laid end to end."""

    blocks: Sequence[Block]
    series: list[Series]  # sorted
    block: Ints  # positions in `blocks`
    row: Ints  # positions in `series`
    second: Ints
    grain: Ints
    value: Floats
    line: Ints

    @classmethod
    def of(cls, blocks: Sequence[Block]) -> "Pile":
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

    def take(self, rows: Ints | Bools) -> "Pile":
        columns = (self.block, self.row, self.second, self.grain, self.value, self.line)
        return Pile(self.blocks, self.series, *(column[rows] for column in columns))  # type: ignore[arg-type]

    @property
    def key(self) -> Ints:
        return self.row * SECONDS_KEY + self.second

    @property
    def strength(self) -> Ints:
        """Greater for the value that wins."""
        order = sorted(range(len(self.blocks)), key=lambda n: (self.blocks[n].rank, self.blocks[n].id))
        return np.argsort(order)[self.block]

    def spread(self, grain: Grain) -> tuple["Pile", Ints]:
        """Each coarser value once for each of its hours or intervals, and the row that each came from."""
        lengths = np.array([int(hours_in_day(self.blocks[0].day)) * HOUR, HOUR, 0, 0])
        copies = np.where(self.grain < grain, lengths[self.grain] // SPANS[grain], 1)
        origin = np.arange(len(copies)).repeat(copies)
        fine = self.take(origin)
        fine.second[:] += (np.arange(len(origin)) - (copies.cumsum() - copies)[origin]) * SPANS[grain]
        np.maximum(fine.grain, int(grain), out=fine.grain)
        return fine, origin


def winners(blocks: Sequence[Block]) -> Pile:
    """The values in force. A coarse value that is only partly replaced is split into the parts that remain."""
    pile = Pile.of(blocks)
    if len(blocks) == 1:
        return pile
    stamped, spans = pile.take(pile.grain == Grain.SCED), pile.take(pile.grain != Grain.SCED)
    if not len(spans.value):
        return stamped.take(_strongest(stamped))
    finest = Grain(spans.grain.max())
    fine, origin = spans.spread(finest)
    wins = np.zeros(len(origin), dtype=bool)
    wins[_strongest(fine)] = True
    whole = np.bincount(origin, weights=~wins) == 0
    stamped = stamped.take(_strongest(stamped))
    stamped = stamped.take(~_covered(stamped, fine.take(wins), finest))
    return _joined([spans.take(whole), fine.take(wins & ~whole[origin]), stamped])


def _strongest(pile: Pile) -> Ints:
    key = pile.key
    order = np.lexsort((pile.strength, key))
    return order[np.diff(key[order], append=-1) != 0]


def _covered(stamped: Pile, spans: Pile, grain: Grain) -> Bools:
    """Which time-stamped values lie within a stronger value for a whole interval, hour or day."""
    within = stamped.row * SECONDS_KEY + stamped.second // SPANS[grain] * SPANS[grain]
    found = pd.Index(spans.key).get_indexer(pd.Index(within))
    return (found >= 0) & (spans.strength[found] > stamped.strength)


def _joined(piles: list[Pile]) -> Pile:
    names = ("block", "row", "second", "grain", "value", "line")
    columns = {name: np.concatenate([getattr(pile, name) for pile in piles]) for name in names}
    return Pile(piles[0].blocks, piles[0].series, **columns)


def in_portions(index: pd.DataFrame, by: list[str]) -> Iterator[list[int]]:
    """The ids of the blocks in order of `by`, a bounded number of values at a time, never splitting a group."""
    index = index.sort_values([*by, "id"])
    counts = index["count"].to_numpy()
    starts = np.flatnonzero(~index.duplicated(by).to_numpy())
    portion = (counts.cumsum() - counts)[starts] // _VALUES_AT_ONCE
    for ids in np.split(index["id"].to_numpy(), starts[np.diff(portion, prepend=-1) != 0])[1:]:
        yield ids.tolist()


def rivals(blocks: Sequence[Block]) -> list[list[Block]]:
    groups: dict[tuple[object, ...], list[Block]] = {}
    for block in blocks:
        groups.setdefault((block.day, block.code, block.side, block.run), []).append(block)
    return list(groups.values())
