"""The shares of expected lines for any days, kept small enough that years of them can be remembered."""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from qse_shadow.market.clock import Ints
from qse_shadow.records import Progress
from qse_shadow.settlement.inputs import SpanInputs
from qse_shadow.settlement.lines import LINE
from qse_shadow.settlement.packed import DayCache, Packed, Vocabulary, by_day, joined
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.settler import lines_by_charge
from qse_shadow.settlement.spans import CancelCheck, each_span
from qse_shadow.settlement.splitting import SHARE, shares_of
from qse_shadow.settlement.whereabouts import Whereabouts

_OF_LINE = ("day", "start", "grain", "qse", "market", "charge", "missing")
_OF_SHARE = ("resource", "point", "cents", "known", "estimate")
_SPLIT_LINE = np.dtype([*((name, LINE[name]) for name in _OF_LINE), ("first", np.int32), ("count", np.int32)])
_ROWS_AT_ONCE = 1_000_000


class DayShares(NamedTuple):
    lines: Packed  # each has `count` shares, which follow those of the line before
    columns: dict[str, NDArray[Any]]


class Sharer:
    def __init__(self, words: Vocabulary) -> None:
        self._words = words
        self._cache: DayCache[DayShares] = DayCache()

    def days(self, selection: Selection, days: Ints, qse: str | None, progress: Progress) -> list[DayShares]:
        def compute(stale: Ints) -> Iterator[tuple[int, DayShares]]:
            work, spans = partial(self._span, selection, qse), list(selection.spans(stale))
            for span, daily in each_span(work, spans, progress, "Splitting charges by resource"):
                yield from zip(span.tolist(), daily, strict=True)

        return self._cache.get(days, [(qse, each) for each in selection.fingerprints(days)], compute)

    def frames(self, days: Sequence[DayShares], resource: str | None = None) -> Iterator[pd.DataFrame]:
        """At least one, each of whole days."""
        sizes = np.cumsum([len(day.columns["cents"]) for day in days])
        edges = [0, *(np.flatnonzero(np.diff(sizes // _ROWS_AT_ONCE)) + 1).tolist()]
        for first, stop in zip(edges, [*edges[1:], len(days)], strict=True):
            yield self.frame(days[first:stop], resource)

    def frame(self, days: Sequence[DayShares], resource: str | None = None) -> pd.DataFrame:
        words, lines = self._words, joined([day.lines for day in days], _SPLIT_LINE)
        none = _columns(np.empty(0, SHARE))
        own = {name: np.concatenate([none[name], *(day.columns[name] for day in days)]) for name in _OF_SHARE}
        line = np.repeat(np.arange(len(lines), dtype=np.int32), lines["count"])
        if resource is not None:
            wanted = np.flatnonzero(own["resource"] == words.number(resource))
            line, own = line[wanted], {name: column[wanted] for name, column in own.items()}
        of_line = {name: column.array.take(line) for name, column in words.frame(lines, _OF_LINE).items()}
        missing = of_line.pop("missing")
        columns: dict[Hashable, Any] = {
            **of_line,
            **{name: words.categorical(own[name]) for name in ("resource", "point")},
            "amount_cents": pd.arrays.IntegerArray(own["cents"].astype(np.int64), ~own["known"]),
            "estimate": own["estimate"],
            "missing": missing,
        }
        return pd.DataFrame(columns, copy=False)

    def _span(self, selection: Selection, qse: str | None, days: Ints, check: CancelCheck) -> list[DayShares]:
        on = SpanInputs(selection, days).evaluation()
        where, lines = Whereabouts(selection, on, self._words), []
        shares: list[Packed] = []
        for charge, whole in lines_by_charge(selection, on, qse, self._words, check):
            parts, split = shares_of(charge, whole, on, where), np.empty(len(whole), _SPLIT_LINE)
            for name in _OF_LINE:
                split[name] = whole[name]
            split["count"] = np.bincount(parts["line"], minlength=len(whole))
            split["first"] = sum(len(each) for each in shares) + np.cumsum(split["count"]) - split["count"]
            lines.append(split)
            shares.append(parts)
        on.forget()
        together = joined(shares, SHARE)
        return [_day(of_day, together) for of_day in by_day(joined(lines, _SPLIT_LINE), days, self._words)]


def _day(lines: Packed, shares: Packed) -> DayShares:
    before = np.cumsum(lines["count"]) - lines["count"]
    places = np.repeat(lines["first"] - before, lines["count"]) + np.arange(lines["count"].sum())
    return DayShares(lines, _columns(shares.take(places)))


def _columns(shares: Packed) -> dict[str, NDArray[Any]]:
    """Each in the smallest type that holds its values."""
    columns = {name: np.ascontiguousarray(shares[name]) for name in _OF_SHARE}
    for name in ("resource", "point", "cents"):
        columns[name] = columns[name].astype(np.min_scalar_type(-int(np.abs(columns[name]).max(initial=0)) - 1))
    return columns
