"""What a formula evaluates to: a matrix of series by time, and remarks on some of its cells."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qse_shadow.market.clock import Bools

Matrix = NDArray[Any]  # either side may have length 1, and then holds for all series or all times
NOWHERE: Bools = np.zeros((1, 1), dtype=bool)
EVERYWHERE: Bools = np.ones((1, 1), dtype=bool)


class Flag(IntEnum):
    MISSING = 0
    ESTIMATE = 1
    PROVISIONAL = 2
    BORROWED = 3
    NOTE = 4


class Mark(NamedTuple):
    flag: Flag
    text: str  # a sentence for an estimate or a note, else a code


Marks = Mapping[Mark, Bools]


@dataclass(frozen=True, eq=False)
class Cells:
    """The value of a cell that is marked missing is meaningless, but finite."""

    values: Matrix
    marks: Marks = field(default_factory=dict)

    def flagged(self, flag: Flag) -> Bools:
        return reduce(np.logical_or, (mask for mark, mask in self.marks.items() if mark.flag is flag), NOWHERE)

    @property
    def missing(self) -> Bools:
        return self.flagged(Flag.MISSING)

    @property
    def lacking(self) -> Marks:
        return {mark: mask for mark, mask in self.marks.items() if mark.flag is Flag.MISSING}

    def reshaped(self, change: Callable[[Matrix], Matrix]) -> "Cells":
        return Cells(change(self.values), {mark: change(mask) for mark, mask in self.marks.items()})

    def marked(self, mark: Mark, where: Bools = EVERYWHERE) -> "Cells":
        return Cells(self.values, merged([self.marks, within({mark: where}, EVERYWHERE)]))


def merged(several: Iterable[Marks]) -> Marks:
    together: dict[Mark, Bools] = {}
    for marks in several:
        for mark, mask in marks.items():
            together[mark] = together[mark] | mask if mark in together else mask
    return together


def within(marks: Marks, where: Bools) -> Marks:
    narrowed = ((mark, mask & where) for mark, mask in marks.items())
    return {mark: mask for mark, mask in narrowed if mask.any()}


def choose(where: Bools, chosen: Cells, other: Cells) -> Cells:
    marks = merged([within(chosen.marks, where), within(other.marks, ~where)])
    return Cells(np.where(where, chosen.values, other.values), marks)


def take(matrix: Matrix, positions: Matrix, axis: int) -> Matrix:
    return matrix if matrix.shape[axis] == 1 else matrix.take(positions, axis=axis)


def without_noise(total: Matrix, magnitude: Matrix) -> Matrix:
    """Floats that cancel leave crumbs, which must not pass for a position or a divisor."""
    return np.where(np.abs(total) < magnitude * 1e-12, 0.0, total)


def describe_marks(marks: Iterable[Mark]) -> tuple[str, str]:
    """The missing codes, and a note that holds everything else."""
    ordered = sorted(marks)
    texts = {flag: [mark.text for mark in ordered if mark.flag is flag and mark.text] for flag in Flag}
    sentences = [f"Estimate: {text}" for text in texts[Flag.ESTIMATE]]
    for flag, lead in ((Flag.PROVISIONAL, "Rests on provisional"), (Flag.BORROWED, "Borrowed from ERCOT's side:")):
        if texts[flag]:
            sentences.append(f"{lead} {', '.join(texts[flag])}.")
    return " ".join(texts[Flag.MISSING]), " ".join(sentences + texts[Flag.NOTE])
