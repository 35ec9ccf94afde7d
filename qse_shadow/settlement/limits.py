"""The highest limits that each resource reported on each day, which tell how large it is."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Ints
from qse_shadow.records import Block, Progress
from qse_shadow.settlement.inputs import SpanInputs
from qse_shadow.settlement.packed import DayCache
from qse_shadow.settlement.selection import Selection

LIMITS = ("HSL", "COPHSL", "NPC")  # from the best measure of a capacity to the worst
_Limit = tuple[int, str, str, str, float]
_COLUMNS = {"day": "int64", "qse": "str", "resource": "str", "code": "str", "megawatts": "float64"}


class Limits:
    def __init__(self) -> None:
        self._cache: DayCache[list[_Limit]] = DayCache()

    def daily(self, selection: Selection, days: Ints, progress: Progress) -> pd.DataFrame:
        """A limit that several files give has a row for each."""

        def compute(stale: Ints) -> Iterator[tuple[int, list[_Limit]]]:
            for span in selection.spans(stale):
                progress(int(np.searchsorted(stale, span[0])), len(stale), "Reading capacities")
                inputs = SpanInputs(selection, span)
                blocks = [block for code in LIMITS for block in inputs.in_force(selection.book[code])]
                for day in span.tolist():
                    yield day, [limit for block in blocks if block.day == day for limit in _highest(block)]

        days = np.intersect1d(days, selection.days_with(lambda term: term.code in LIMITS))
        found = self._cache.get(days, selection.fingerprints(days), compute)
        return pd.DataFrame([limit for day in found for limit in day], columns=list(_COLUMNS)).astype(_COLUMNS)


def _highest(block: Block) -> list[_Limit]:
    highest = np.zeros(len(block.series))
    np.maximum.at(highest, block.row, block.value)
    pairs = zip(block.series, highest.tolist(), strict=True)
    return [(block.day, qse, resource, block.code, megawatts) for (qse, resource, *_), megawatts in pairs]
