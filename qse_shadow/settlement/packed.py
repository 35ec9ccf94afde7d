"""Results as packed arrays, with numbers for their text, so that a year of days joins in milliseconds."""

import threading
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from qse_shadow.market.clock import Ints

Packed = NDArray[Any]  # a structured array with a "day" field
TEXT = np.dtype(np.uint32)  # fields of this type hold a number of the vocabulary
Result = TypeVar("Result")


class Vocabulary:
    """Numbers for text; 0 is the empty text."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {"": 0}
        self._texts: list[str] = [""]
        self._lock = threading.Lock()

    def number(self, text: str) -> int:
        with self._lock:
            if text not in self._numbers:
                self._numbers[text] = len(self._texts)
                self._texts.append(text)
            return self._numbers[text]

    def numbers(self, texts: Iterable[str]) -> Ints:
        return np.array([self.number(text) for text in texts], dtype=np.int64)

    def of_column(self, column: "pd.Series[Any] | pd.Categorical") -> Ints:
        codes, texts = pd.factorize(column)
        return self.numbers(texts)[codes]

    def text(self, number: int) -> str:
        return self._texts[number]

    @property
    def texts(self) -> list[str]:
        return self._texts.copy()

    def categorical(self, numbers: NDArray[Any]) -> pd.Categorical:
        """With sorted categories, so that its codes sort like its text."""
        used = sorted(np.flatnonzero(np.bincount(numbers)).tolist(), key=self.text)
        codes: Ints = np.zeros(len(self._texts), dtype=np.int8 if len(used) < 127 else np.int32)
        codes[used] = np.arange(len(used))
        dtype = _categories(tuple(map(self.text, used)))
        return pd.Categorical.from_codes(codes.take(numbers), dtype=dtype, validate=False)

    def frame(self, packed: Packed, fields: Sequence[str] = ()) -> pd.DataFrame:
        columns = ((name, np.ascontiguousarray(packed[name])) for name in fields or packed.dtype.names or ())
        return pd.DataFrame({name: self.categorical(c) if c.dtype == TEXT else c for name, c in columns}, copy=False)


@lru_cache(maxsize=256)  # most columns have the same few texts each time, and checking them is most of a small frame
def _categories(texts: tuple[str, ...]) -> pd.CategoricalDtype:
    return pd.CategoricalDtype(pd.Index(texts, dtype="str"))


def joined(parts: Sequence[Packed], dtype: np.dtype[Any]) -> Packed:
    # As bytes, since numpy compares the fields of every part otherwise.
    return np.concatenate([np.empty(0, np.uint8), *(part.view(np.uint8) for part in parts)]).view(dtype)


def by_day(packed: Packed, days: Ints, words: Vocabulary) -> list[Packed]:
    """Each day's lines by time, a day before its hours and an hour before its intervals, then by QSE and charge."""
    names = [words.categorical(packed[name]).codes for name in ("charge", "qse")]
    ordered = packed.take(np.lexsort([*names, packed["start"] * 4 + packed["grain"]]))
    return np.split(ordered, np.searchsorted(ordered["day"], days[1:]))


class DayCache(Generic[Result]):
    """Each day's results under its latest few fingerprints, so that undoing a change costs nothing."""

    _KEPT = 4

    def __init__(self) -> None:
        self._days: dict[int, dict[Hashable, Result]] = {}
        self._lock = threading.Lock()

    def peek(self, day: int, key: Hashable) -> Result | None:
        with self._lock:
            return self._days.get(day, {}).get(key)

    def get(
        self, days: Ints, keys: Sequence[Hashable], compute: Callable[[Ints], Iterable[tuple[int, Result]]]
    ) -> list[Result]:
        wanted = dict(zip(days.tolist(), keys, strict=True))
        with self._lock:
            found = {day: self._days[day][key] for day, key in wanted.items() if key in self._days.get(day, ())}
        for day, result in compute(np.array([day for day in wanted if day not in found], dtype=np.int64)):
            found[day] = result
            with self._lock:
                kept = [*self._days.get(day, {}).items(), (wanted[day], result)]
                self._days[day] = dict(kept[-self._KEPT :])
        return [found[day] for day in wanted]
