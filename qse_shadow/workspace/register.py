"""The resource register: later entries laid over earlier ones, and the keys they give to values."""

import zlib
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from qse_shadow.market.clock import LAST_DAY, day_number, to_date
from qse_shadow.market.resources import ResourceKind, names_no_group
from qse_shadow.records import KEYS, Block, Problem, Resource, Series
from qse_shadow.rules import rulebook
from qse_shadow.workspace.sightings import Learned

FILLED_KEYS = ("qse", "point", "site", "bus")
RESOURCE = KEYS.index("resource")
_FIELDS = (*FILLED_KEYS, "kind", "category", "train", "group")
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
    return _join_neighbors(sorted(entries, key=_first))


def _join_neighbors(entries: list[Resource]) -> list[Resource]:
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
        elif word := next(filter(names_no_group, (entry.train, entry.group)), ""):
            yield Problem(file, entry.line, f"'{word}' is not the name of a train or group.", "Leave it empty.")
        elif entry.group and entry.kind not in (None, ResourceKind.WIND, ResourceKind.SOLAR):
            cause = f"{entry.name} is in a group, but only wind and solar resources have their deviation netted in one."
            yield Problem(file, entry.line, cause, "Leave its group empty.")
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
    def __init__(self, rows: Iterable[tuple[bool, Resource]] = (), learned: Learned | None = None) -> None:
        """`rows` are in order of import, each with whether it clears its name rather than adds an entry."""
        self._by_name: dict[str, list[Resource]] = {}
        self._filled: dict[tuple[Any, ...], tuple[tuple[Series, ...], tuple[Series, ...]]] = {}
        self._known: dict[int, list[tuple[Resource, Resource]]] = {}
        for clears, entry in rows:
            self._by_name[entry.name] = [] if clears else lay_over(self._by_name.get(entry.name, []), entry)
        self.entries = tuple(entry for name in sorted(self._by_name) for entry in self._by_name[name])
        self.learned = learned or Learned()
        changes = {day_number(_first(entry)) for entry in self.entries}
        changes |= {day_number(_last(entry)) + 1 for entry in self.entries}
        changes |= {day for each in self.learned.sightings for day in (each.first_day, each.last_day + 1)}
        self._changes = sorted(changes)

    @cached_property
    def fingerprint(self) -> int:
        return zlib.crc32(repr([self.entries, self.learned.sightings]).encode())

    def one_of_each_period(self, days: Iterable[int]) -> Iterable[int]:
        """Of those days, one for each stretch in which nothing changes."""
        return {bisect_right(self._changes, day): day for day in days}.values()

    def entered(self, name: str, day: int) -> Resource:
        """What the register itself says of the resource on that day, which may be nothing."""
        return next((entry for entry in self._by_name.get(name, ()) if entry.holds_on(to_date(day))), Resource(name))

    def on(self, name: str, day: int, assumed_qse: str = "") -> Resource:
        """The same, with what it leaves empty as learned from other files."""
        entry, kind = self.entered(name, day), self.learned.on(name, "kind", day)
        return replace(
            entry,
            qse=entry.qse or self.learned.on(name, "qse", day, assumed_qse),
            point=entry.point or self.learned.on(name, "point", day),
            kind=entry.kind or (ResourceKind(int(kind)) if kind else None),
        )

    def known(self, day: int) -> list[tuple[Resource, Resource]]:
        """Every resource, as `entered` and `on` give it."""
        period = bisect_right(self._changes, day)
        if period not in self._known:
            names = sorted({*self._by_name, *(each.resource for each in self.learned.sightings)})
            self._known[period] = [(self.entered(name, day), self.on(name, day)) for name in names]
        return self._known[period]

    def latest(self) -> list[Resource]:
        """Every resource, as the latest entries and files give it."""
        return [each for _, each in self.known(day_number(LAST_DAY))]

    def as_learned(self, name: str) -> list[Resource]:
        """Entries that say for every day what files do, so that a resource that moved keeps its past."""
        days = sorted({each.first_day for each in self.learned.of(name)})
        firsts, lasts = [None, *map(to_date, days[1:])], [*(to_date(day - 1) for day in days[1:]), None]
        periods = zip(days, firsts, lasts, strict=False)
        return _join_neighbors([replace(self.on(name, day), first=first, last=last) for day, first, last in periods])

    def fill(self, block: Block) -> Block:
        """The block with its empty keys filled in from what is known on its day."""
        series = self.fill_series(block.series, block.code, block.day, block.assumed_qse)
        if series is block.series:
            return block
        return replace(block, series=series) if len(set(series)) == len(series) else _merge(block, series)

    def fill_series(self, series: tuple[Series, ...], code: str, day: int, assumed_qse: str) -> tuple[Series, ...]:
        term = rulebook().terms.get(code)
        if term is None or "resource" not in term.keys:
            return series
        memo = (id(series), term.keys, bisect_right(self._changes, day), assumed_qse)
        if memo not in self._filled:
            filled = tuple(self._fill_names(names, term.keys, day, assumed_qse) for names in series)
            # Holding on to the original keeps its id from being used again.
            self._filled[memo] = (series, series if filled == series else filled)
        return self._filled[memo][1]

    def _fill_names(self, names: Series, keys: tuple[str, ...], day: int, assumed_qse: str) -> Series:
        empty = [key for key, name in zip(KEYS, names, strict=True) if not name and key in keys and key in FILLED_KEYS]
        if not empty or not names[RESOURCE]:
            return names
        entry = self.on(names[RESOURCE], day, assumed_qse)
        return tuple(getattr(entry, key) if key in empty else name for key, name in zip(KEYS, names, strict=True))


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
