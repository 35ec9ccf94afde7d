"""Results by day, kept in the workspace from one launch to the next. A month's days are stored together."""

import io
import json
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from qse_shadow.market.clock import to_date
from qse_shadow.settlement.packed import TEXT, Packed, Vocabulary, joined
from qse_shadow.workspace import Workspace


class SavedDay(NamedTuple):
    stamp: str  # of all that its tables rest on
    tables: Sequence[Packed]


class SavedDays:
    """Each kind of result has a `name`. A month that has been read stays in memory."""

    def __init__(self, workspace: Workspace, words: Vocabulary) -> None:
        self._workspace, self._words = workspace, words
        self._months: dict[str, dict[int, SavedDay]] = {}

    def read(self, name: str, days: Iterable[int]) -> dict[int, SavedDay]:
        """All that is saved of those days' months."""
        keys = {_key(name, day) for day in days}
        unread = keys - set(self._months)
        found = self._workspace.cache_get(*unread)
        for key in unread:
            self._months.setdefault(key, self._unpacked(found[key]) if key in found else {})
        return {day: saved for key in keys for day, saved in self._months[key].items()}

    def write(self, name: str, results: Mapping[int, SavedDay]) -> None:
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
            daily = zip(*(np.split(table, np.searchsorted(table["day"], days[1:])) for table in tables), strict=True)
            return dict(zip(days, map(SavedDay, heads["stamps"], daily), strict=True))
        except (zipfile.BadZipFile, ValueError, LookupError):
            return {}


def _key(name: str, day: int) -> str:
    return f"{name} in {to_date(day):%Y-%m}"


def _layout(saved: SavedDay) -> list[object]:
    return [table.dtype for table in saved.tables]


def _text_fields(table: Packed) -> list[str]:
    return [name for name in table.dtype.names or () if table.dtype[name] == TEXT]
