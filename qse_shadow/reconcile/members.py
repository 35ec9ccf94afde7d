"""The single amounts that compared lines consist of, arranged for evaluation."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qse_shadow.engine import Rulebook, Term
from qse_shadow.engine.grid import Grid
from qse_shadow.engine.rows import Support, distinct
from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, QUARTER, Grain, Ints
from qse_shadow.reconcile.codes import charges_behind
from qse_shadow.reconcile.layout import MEMBER
from qse_shadow.settlement.packed import Packed, Vocabulary, joined


def members_of(lines: Packed, book: Rulebook, words: Vocabulary) -> Packed:
    """A line may be coarser than its rule, and may sum two charges. `of` is the line's position."""
    parts = []
    kinds, kind = np.unique(book.period_of(lines["day"]) << 32 | lines["charge"], return_inverse=True)
    for number in range(len(kinds)):
        of = np.flatnonzero(kind == number)
        for charge in charges_behind(book, words.text(lines["charge"][of[0]]), int(lines["day"][of[0]])):
            seconds = np.choose(lines["grain"][of], [clock.hours_in_day(lines["day"][of]) * HOUR, HOUR, QUARTER])
            step = {Grain.QUARTER: QUARTER, Grain.HOUR: HOUR}.get(charge.grain, 25 * HOUR)
            counts = np.maximum(seconds // step, 1)
            members = np.zeros(counts.sum(), dtype=MEMBER)
            members["of"] = each = np.repeat(of, counts)
            members["start"] = lines["start"][each] + step * (
                np.arange(len(each)) - np.repeat(counts.cumsum() - counts, counts)
            )
            members["day"], members["qse"] = lines["day"][each], lines["qse"][each]
            members["charge"], members["grain"] = words.number(charge.code), charge.grain
            parts.append(members)
    return joined(parts, MEMBER)


class Batch(NamedTuple):
    """The members of one charge in one span, and the cell of each in the matrices of `grid`."""

    charge: Term
    members: Packed
    grid: Grid
    at: Support
    row: Ints
    column: Ints


def batches(members: Packed, days: Ints, book: Rulebook, words: Vocabulary) -> Iterator[Batch]:
    members = members[(members["day"] >= days[0]) & (members["day"] <= days[-1])]
    for code in np.unique(members["charge"]):
        mine = members[members["charge"] == code]
        qses, qse = np.unique(mine["qse"], return_inverse=True)
        rows, place = distinct([(words.text(number),) for number in qses])
        times, column = np.unique(mine["start"], return_inverse=True)
        mask = np.zeros((len(rows), len(times)), dtype=bool)
        mask[place[qse], column] = True
        yield Batch(book[words.text(code)], mine, Grid(times), Support(rows, mask), place[qse], column)
