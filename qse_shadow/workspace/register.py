"""The resource register: later entries laid over earlier ones, and the keys they give to values."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from qse_shadow.market.clock import to_date
from qse_shadow.records import KEYS, Block, Problem, Resource, Series
from qse_shadow.rules import rulebook

FILLED_KEYS = ("qse", "point", "site", "bus")
RESOURCE = KEYS.index("resource")
_FIELDS = (*FILLED_KEYS, "kind")
_ONE_DAY = timedelta(days=1)


class Removed(Resource):
    """Among a document's records, this takes a resource's earlier entries out of the register."""


def _first(entry: Resource) -> date:
    return entry.first or date.min


def _last(entry: Resource) -> date:
    return entry.last or date.max


def _facts(entry: Resource) -> dict[str, Any]:
    return {field: getattr(entry, field) for field in _FIELDS if getattr(entry, field)}


def _during(entry: Resource, first: date, last: date) -> Resource:
    return replace(entry, first=None if first == date.min else first, last=None if last == date.max else last)


def lay_over(earlier: list[Resource], new: Resource) -> list[Resource]:
    """One resource's entries by date. On its days the new entry wins, except for what it leaves empty."""
    entries = [entry for entry in earlier if _last(entry) < _first(new) or _first(entry) > _last(new)]
    touched = [entry for entry in earlier if _last(entry) >= _first(new) and _first(entry) <= _last(new)]
    starts = {_first(entry) for entry in (*touched, new)}
    starts |= {_last(entry) + _ONE_DAY for entry in (*touched, new) if _last(entry) < date.max}
    for first, following in pairwise([*sorted(starts), None]):
        assert first is not None
        old = next((entry for entry in touched if entry.holds_on(first)), None)
        holder = replace(old or new, line=new.line, **_facts(new)) if new.holds_on(first) else old
        if holder:
            entries.append(_during(holder, first, following - _ONE_DAY if following else date.max))
    return _join_neighbours(sorted(entries, key=_first))


def _join_neighbours(entries: list[Resource]) -> list[Resource]:
    joined = entries[:1]
    for entry in entries[1:]:
        if _facts(entry) == _facts(joined[-1]) and _first(entry) - _ONE_DAY == _last(joined[-1]):
            joined[-1] = replace(joined[-1], last=entry.last)
        else:
            joined.append(entry)
    return joined


def check_entries(entries: Iterable[Resource], file: str) -> Iterator[Problem]:
    """What is wrong with entries that arrive together."""
    by_name = defaultdict(list)
    for entry in entries:
        if not entry.name:
            yield Problem(file, entry.line, "The resource has no name.", "Fill in its name.")
        elif _first(entry) > _last(entry):
            yield Problem(file, entry.line, f"{entry.name} ends before it begins.", "Correct its first or last day.")
        else:
            by_name[entry.name].append(entry)
    for name, same in by_name.items():
        for one, other in combinations(same, 2):
            if _first(one) <= _last(other) and _first(other) <= _last(one):
                facts = _facts(other)
                if differing := [field for field, fact in _facts(one).items() if facts.get(field, fact) != fact]:
                    yield Problem(
                        file,
                        other.line,
                        f"Lines {one.line} and {other.line} give {name} a different {' and '.join(differing)} "
                        "for days that overlap.",
                        "Give them first and last days that do not overlap, or remove one.",
                    )


class Register:
    def __init__(self, rows: Iterable[tuple[bool, Resource]] = ()) -> None:
        """`rows` are in order of import, each with whether it clears its name rather than adds an entry."""
        self._by_name: dict[str, list[Resource]] = {}
        self._filled: dict[tuple[Any, ...], tuple[tuple[Series, ...], tuple[Series, ...]]] = {}
        for clears, entry in rows:
            self._by_name[entry.name] = [] if clears else lay_over(self._by_name.get(entry.name, []), entry)
        self.entries = tuple(entry for name in sorted(self._by_name) for entry in self._by_name[name])
        changes = {_first(entry) for entry in self.entries}
        changes |= {entry.last + _ONE_DAY for entry in self.entries if entry.last and entry.last < date.max}
        self._changes = sorted(changes)

    def on(self, name: str, day: date) -> Resource | None:
        return next((entry for entry in self._by_name.get(name, ()) if entry.holds_on(day)), None)

    def fill(self, block: Block) -> Block:
        """The block with its empty keys filled in from the entries that hold on its day."""
        term = rulebook().terms.get(block.code) if self.entries else None
        if term is None or "resource" not in term.keys:
            return block
        day = to_date(block.day)
        memo = (id(block.series), term.keys, bisect_right(self._changes, day))
        if memo not in self._filled:
            filled = tuple(self._fill_series(series, term.keys, day) for series in block.series)
            # Holding on to the original keeps its id from being used again.
            self._filled[memo] = (block.series, block.series if filled == block.series else filled)
        series = self._filled[memo][1]
        if series is block.series:
            return block
        return replace(block, series=series) if len(set(series)) == len(series) else _merge(block, series)

    def _fill_series(self, series: Series, keys: tuple[str, ...], day: date) -> Series:
        entry = self.on(series[RESOURCE], day)
        if entry is None:
            return series
        return tuple(
            name or (getattr(entry, key) if key in FILLED_KEYS and key in keys else "")
            for key, name in zip(KEYS, series, strict=True)
        )


def _merge(block: Block, filled: tuple[Series, ...]) -> Block:
    """Join series that filling has made the same. Where both have a value, the one that spelled out more wins."""
    series = tuple(sorted(set(filled)))
    position = {names: n for n, names in enumerate(series)}
    row = np.array([position[names] for names in filled], dtype=np.int32)[block.row]
    gaps = np.array([names.count("") for names in block.series])[block.row]
    order = np.lexsort((gaps, block.second, row))
    keep = order[np.r_[True, (np.diff(row[order]) != 0) | (np.diff(block.second[order]) != 0)]]
    line = None if block.line is None else block.line[keep]
    return replace(block, series=series, row=row[keep], second=block.second[keep], value=block.value[keep], line=line)
