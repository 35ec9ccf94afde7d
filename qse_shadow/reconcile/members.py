"""The single amounts that compared lines consist of, arranged for evaluation."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qse_shadow.engine import Rulebook, Term
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.grid import Grid
from qse_shadow.engine.rows import Support, distinct
from qse_shadow.market.clock import Ints, period_end, period_start
from qse_shadow.reconcile.codes import charges_behind
from qse_shadow.reconcile.layout import MEMBER
from qse_shadow.settlement.inputs import SpanInputs
from qse_shadow.settlement.packed import Packed, Vocabulary, joined
from qse_shadow.settlement.selection import Selection


def members_of(lines: Packed, book: Rulebook, words: Vocabulary) -> Packed:
    """A line may be coarser than its rule, and may sum two charges. `of` is the line's position."""
    parts = []
    kinds, kind = np.unique(book.period_of(lines["day"]) << 32 | lines["charge"], return_inverse=True)
    for number in range(len(kinds)):
        of = np.flatnonzero(kind == number)
        for charge in charges_behind(book, words.text(lines["charge"][of[0]]), int(lines["day"][of[0]])):
            times, starts = Grid.of_days(np.unique(lines["day"][of])).times(charge.grain), lines["start"][of]
            first = np.searchsorted(times, period_start(starts, charge.grain))
            counts = np.searchsorted(times, period_end(starts, lines["grain"][of])) - first
            members = np.zeros(counts.sum(), dtype=MEMBER)
            members["of"] = each = np.repeat(of, counts)
            members["start"] = times[np.arange(len(each)) + np.repeat(first + counts - counts.cumsum(), counts)]
            members["day"], members["qse"] = lines["day"][each], lines["qse"][each]
            members["charge"], members["grain"] = words.number(charge.code), charge.grain
            parts.append(members)
    return joined(parts, MEMBER)


class ChargeBatch(NamedTuple):
    """The members of one charge in one span of days, and the cell of each in the matrices of `sides`."""

    charge: Term
    members: Packed
    span: Ints
    sides: list[Evaluation]
    at: Support
    row: Ints
    column: Ints


def batches(members: Packed, words: Vocabulary, *selections: Selection) -> Iterator[ChargeBatch]:
    """What is worked out for one is freed when the next is asked for."""
    for span in selections[0].spans(np.unique(members["day"]).astype(np.int64)):
        inputs = [SpanInputs(selection, span) for selection in selections]
        in_span = members[(members["day"] >= span[0]) & (members["day"] <= span[-1])]
        for code in np.unique(in_span["charge"]):
            mine = in_span[in_span["charge"] == code]
            qses, qse = np.unique(mine["qse"], return_inverse=True)
            rows, place = distinct([(words.text(number),) for number in qses])
            times, column = np.unique(mine["start"], return_inverse=True)
            mask = np.zeros((len(rows), len(times)), dtype=bool)
            mask[place[qse], column] = True
            charge, sides = selections[0].book[words.text(code)], [each.evaluation(Grid(times)) for each in inputs]
            yield ChargeBatch(charge, mine, span, sides, Support(rows, mask), place[qse], column)
            for side in sides:
                side.forget()
