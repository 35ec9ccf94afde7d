"""Results by day, kept in the workspace from one launch to the next. A month's days are stored together."""

import io
import json
import zipfile
from collections.abc import Iterable, Mapping, Sequence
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
    def __init__(self, workspace: Workspace, name: str, words: Vocabulary) -> None:
        self._workspace, self._name, self._words = workspace, name, words

    def read(self, days: Iterable[int]) -> dict[int, SavedDay]:
        """All that is saved of those days' months."""
        return {day: saved for key in set(map(self._key, days)) for day, saved in self._month(key).items()}

    def write(self, results: Mapping[int, SavedDay]) -> None:
        if self._workspace.read_only:
            return
        for key, days in groupby(sorted(results), self._key):
            new = {day: results[day] for day in days}
            layout = _layout(next(iter(new.values())))  # another version may have saved other fields
            month = {day: saved for day, saved in self._month(key).items() if _layout(saved) == layout} | new
            self._workspace.cache_put(key, self._packed(dict(sorted(month.items()))))

    def _key(self, day: int) -> str:
        return f"{self._name} in {to_date(day):%Y-%m}"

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

    def _month(self, key: str) -> dict[int, SavedDay]:
        if not (content := self._workspace.cache_get(key)):
            return {}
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


def _layout(saved: SavedDay) -> list[object]:
    return [table.dtype for table in saved.tables]


def _text_fields(table: Packed) -> list[str]:
    return [name for name in table.dtype.names or () if table.dtype[name] == TEXT]
