"""Results by day, kept in the workspace from one launch to the next. A month's days are stored together."""

import io
import json
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from hashlib import sha256
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.bundled import source_stamp
from qse_shadow.market.clock import Ints, to_date
from qse_shadow.settlement.packed import TEXT, Packed, Vocabulary, joined
from qse_shadow.workspace import Workspace

# A saved result must not outlive the code that made it.
_COMPUTING = ("market", "engine", "rules", "workspace", "settlement", "reconcile")
Compute = Callable[[Ints], Iterable[tuple[Ints, Sequence[Packed]]]]


class SavedDay(NamedTuple):
    stamp: str  # of all that its tables rest on
    tables: Sequence[Packed]


class SavedDays:
    """Each kind of result has a `name`. A month that has been read stays in memory."""

    def __init__(self, workspace: Workspace, words: Vocabulary) -> None:
        self._workspace, self._words = workspace, words
        self._months: dict[str, dict[int, SavedDay]] = {}

    def get(
        self, name: str, days: Ints, inputs: Iterable[object], compute: Compute, layouts: Sequence[np.dtype[Any]]
    ) -> list[pd.DataFrame]:
        """The days' tables. `compute` gets the days whose `inputs` have changed, and yields some at a time."""
        code = source_stamp(*_COMPUTING)
        stamps = {
            day: sha256(repr([code, each]).encode()).hexdigest()[:32]
            for day, each in zip(days.tolist(), inputs, strict=True)
        }
        known = self._read(name, stamps)
        stale = [day for day, stamp in stamps.items() if day not in known or known[day].stamp != stamp]
        for some, tables in compute(np.array(stale, dtype=np.int64)) if stale else ():
            daily = zip(some.tolist(), _by_day(tables, some), strict=True)
            fresh = {day: SavedDay(stamps[day], own) for day, own in daily}
            self._write(name, fresh)
            known |= fresh
        whole = (joined([known[day].tables[n] for day in stamps], layout) for n, layout in enumerate(layouts))
        return list(map(self._words.frame, whole))

    def _read(self, name: str, days: Iterable[int]) -> dict[int, SavedDay]:
        """All that is saved of those days' months."""
        keys = {_key(name, day) for day in days}
        unread = keys - set(self._months)
        found = self._workspace.cache_get(*unread)
        for key in unread:
            self._months.setdefault(key, self._unpacked(found[key]) if key in found else {})
        return {day: saved for key in keys for day, saved in self._months[key].items()}

    def _write(self, name: str, results: Mapping[int, SavedDay]) -> None:
        """Their months must have been read."""
        for key, days in groupby(sorted(results), partial(_key, name)):
            new = {day: results[day] for day in days}
            layout = _layout(next(iter(new.values())))  # another version may have saved other fields
            kept = {day: saved for day, saved in self._months[key].items() if _layout(saved) == layout}
            month = self._months[key] = dict(sorted((kept | new).items()))
            if not self._workspace.read_only:
                self._workspace.cache_put(key, self._packed(month))

    def _packed(self, month: Mapping[int, SavedDay]) -> bytes:
        tables = [joined(days, days[0].dtype) for days in zip(*(each.tables for each in month.values()), strict=True)]
        own = Vocabulary()
        for table in tables:
            for name in _text_fields(table):
                table[name] = own.of_column(self._words.categorical(table[name]))
        heads = {"texts": own.texts, "days": list(month), "stamps": [each.stamp for each in month.values()]}
        content = io.BytesIO()
        np.savez(content, np.frombuffer(json.dumps(heads).encode(), dtype=np.uint8), *tables)
        return content.getvalue()

    def _unpacked(self, content: bytes) -> dict[int, SavedDay]:
        try:
            with np.load(io.BytesIO(content), allow_pickle=False) as saved:
                first, *tables = (saved[name] for name in saved.files)
            heads = json.loads(first.tobytes())
            numbers, days = self._words.numbers(heads["texts"]), heads["days"]
            for table in tables:
                for name in _text_fields(table):
                    table[name] = numbers[table[name]]
            daily = _by_day(tables, np.array(days))
            return dict(zip(days, map(SavedDay, heads["stamps"], daily), strict=True))
        except (zipfile.BadZipFile, ValueError, LookupError):
            return {}


def _by_day(tables: Iterable[Packed], days: Ints) -> Iterator[tuple[Packed, ...]]:
    return zip(*(np.split(table, np.searchsorted(table["day"], days[1:])) for table in tables), strict=True)


def _key(name: str, day: int) -> str:
    return f"{name} in {to_date(day):%Y-%m}"


def _layout(saved: SavedDay) -> list[object]:
    return [table.dtype for table in saved.tables]


def _text_fields(table: Packed) -> list[str]:
    return [name for name in table.dtype.names or () if table.dtype[name] == TEXT]
