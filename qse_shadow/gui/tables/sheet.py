"""A table's data layer: sorting, filtering and sums on whole columns. It has no Qt in it and runs on any thread."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from qse_shadow.gui.tables.columns import Column
from qse_shadow.market.clock import Bools, Floats, Ints
from qse_shadow.market.money import tidy_sum
from qse_shadow.records import SILENT, Progress
from qse_shadow.reports.sums import total_cents
from qse_shadow.words import MINUS, counted, listed
from qse_shadow.words.signs import Signs

# Work on Python objects holds the interpreter lock, so it is done in slices that the GUI thread can get between.
_SLICE_ROWS = 32768
_MOST_MEASURED = 2000
_NUMBER = re.compile(r"(?P<comparison>[<>]=?)?(?P<sign>-)?\$?(?P<digits>\d+\.?(?P<decimals>\d*))")
_COMPARISONS = {">": np.greater, ">=": np.greater_equal, "<": np.less, "<=": np.less_equal}


@dataclass(frozen=True)
class Query:
    search: str = ""
    only: tuple[tuple[str, str], ...] = ()  # a column's key, and the text that it must show
    sort: str = ""
    descending: bool = False


class Total(NamedTuple):
    value: float  # NaN where no row has one
    text: str
    absent: int  # the rows that it leaves out


class Sheet:
    """`frame` is the page's own. What is sorted, filtered and summed is `shown`, with the signs that the user chose."""

    def __init__(
        self, frame: pd.DataFrame, columns: Sequence[Column] | None = None, signs: Signs = Signs.ERCOT
    ) -> None:
        self.frame, self.shown, self.signs = frame, frame, signs
        wanted = [Column(key) for key in self.public_keys] if columns is None else columns
        self.columns = [column.resolved(frame[column.key]) for column in wanted if column.key in frame]
        if signs.factor < 0 and (turned := [column.key for column in self.columns if column.signed and column.numeric]):
            self.shown = frame.copy(deep=False)
            for key in turned:
                self.shown[key] = 0 - pd.to_numeric(frame[key])  # where plain negation would give -0.0
        self._arrays = {key: values.array for key, values in self.shown.items()}
        self._distinct: dict[str, tuple[NDArray[Any], list[Any]]] = {}
        self.unused = {column.key for column in self.columns if column.optional and self._is_empty(column)}
        self._longest = {column.key: self._find_longest(column) for column in self.columns if len(frame)}

    @property
    def public_keys(self) -> list[str]:
        return [key for key in self.shown.columns if not str(key).startswith("_")]

    def value(self, row: int, key: str) -> Any:
        return self._arrays[key][row]

    def frame_row(self, row: int) -> pd.Series:
        values = {key: column.array[row] for key, column in self.frame.items()}
        return pd.Series(values, dtype=object, name=self.frame.index[row])

    def longest(self, column: Column) -> list[Any]:
        """Values that are likely to need the most room."""
        return self._longest.get(column.key, [])

    def arrange(self, query: Query, progress: Progress = SILENT) -> Ints:
        """The frame's rows that pass the query, in its order."""
        by_key = {column.key: column for column in self.columns}
        keep = np.ones(len(self.shown), dtype=bool)
        for key, text in query.only:
            if key in by_key:
                positions, texts = self._texts(by_key[key])
                keep &= np.array([shown == text for shown in texts])[positions]
        for word in query.search.casefold().split():
            found = np.zeros_like(keep)
            for column in self.columns:
                progress(0, 0, "")
                found |= self._matches(column, word)
            keep &= found
        rows = np.flatnonzero(keep)
        if query.sort not in by_key:
            return rows
        ranks = self._ranks(by_key[query.sort])[rows]
        return rows[np.argsort(-ranks if query.descending else ranks, kind="stable")]  # NaN goes last both ways

    def find(self, rows: Ints, wanted: Mapping[str, Any]) -> int:
        """The position in `rows` of the first with the wanted values, or -1."""
        found = np.ones(len(self.shown), dtype=bool)
        for key, value in wanted.items():
            if key not in self.shown:
                return -1
            values = self.frame[key]
            if pd.isna(value):
                found &= values.isna().to_numpy()
            else:
                equal = values == (pd.Timestamp(value) if values.dtype.kind == "M" else value)
                found &= equal.to_numpy(dtype=bool, na_value=False)
        return int(found[rows].argmax()) if found[rows].any() else -1

    def total(self, rows: Ints, column: Column) -> Total:
        numbers = self._numbers(column.key)
        values = np.full(len(rows), np.nan) if numbers is None else numbers[rows]
        known = values[np.isfinite(values)]
        if not len(known):
            return Total(np.nan, "–", len(values))
        if column.kind == "dollars":
            value = total_cents(known) / 100
        else:
            value = float(tidy_sum(known.sum(), np.abs(known).sum()))
        partial = (
            self.frame[column.partial_key].eq(True).to_numpy()[rows] if column.partial_key in self.frame else False
        )
        return Total(value, column.text(value), int((~np.isfinite(values) | partial).sum()))

    def totals(self, rows: Ints) -> dict[str, Total]:
        return {column.key: self.total(rows, column) for column in self.columns if column.total}

    def slices(self, rows: Ints) -> Iterator[Ints]:
        for first in range(0, max(len(rows), 1), _SLICE_ROWS):
            yield rows[first : first + _SLICE_ROWS]

    def texts_of(self, column: Column, rows: Ints) -> tuple[Ints, list[str]]:
        """Each row's place among the texts that those rows show."""
        positions, values = self._distinct_values(column.key)
        used, places = np.unique(positions[rows], return_inverse=True)
        return places, [column.text(values[position]) for position in used]

    def _numbers(self, key: str) -> Floats | None:
        values = self.shown[key]
        if values.dtype.kind == "M":
            return np.where(values.isna(), np.nan, values.array.asi8)
        if values.dtype == object and pd.api.types.infer_dtype(values) in (
            "floating",
            "integer",
            "mixed-integer-float",
        ):
            values = pd.to_numeric(values)
        return values.to_numpy(dtype=np.float64, na_value=np.nan) if values.dtype.kind in "fiub" else None

    def _distinct_values(self, key: str) -> tuple[NDArray[Any], list[Any]]:
        """Each row's position among the distinct values. The last of those is None, which position -1 finds."""
        if key not in self._distinct:
            values = self.shown[key]
            if isinstance(values.dtype, pd.CategoricalDtype):
                self._distinct[key] = values.cat.codes.to_numpy(), [*values.cat.categories, None]
            else:
                seen: dict[Any, int] = {}
                positions = np.empty(len(values), dtype=np.int32)
                for first in range(0, len(values), _SLICE_ROWS):
                    codes, found = pd.factorize(values.iloc[first : first + _SLICE_ROWS])
                    places = np.array([*(seen.setdefault(value, len(seen)) for value in found), -1])
                    positions[first : first + _SLICE_ROWS] = places[codes]
                self._distinct[key] = positions, [*seen, None]
        return self._distinct[key]

    def _texts(self, column: Column) -> tuple[NDArray[Any], list[str]]:
        positions, values = self._distinct_values(column.key)
        return positions, [column.text(value) for value in values]

    def _find_longest(self, column: Column) -> list[Any]:
        if column.numeric and (numbers := self._numbers(column.key)) is not None:
            return _longest_numbers(numbers[np.isfinite(numbers)])
        if column.kind != "text":
            return []
        positions, values = self._distinct_values(column.key)
        used = np.flatnonzero(np.bincount(positions.astype(np.int64) + 1)[1:])[:_MOST_MEASURED]
        return sorted((values[position] for position in used), key=lambda value: len(column.text(value)))[-6:]

    def _is_empty(self, column: Column) -> bool:
        values = self.shown[column.key]
        if values.dtype.kind in "fiuM":
            return bool(values.isna().all())
        positions, texts = self._texts(column)
        return not np.array([text != column.blank for text in texts])[positions].any()

    def _matches(self, column: Column, word: str) -> Bools | bool:
        if column.numeric and not column.labels and (numbers := self._numbers(column.key)) is not None:
            return _matches_number(numbers * 100 if column.kind == "percent" else numbers, word, column.summable)
        if column.kind in ("day", "time") and not re.fullmatch(r"[\d:-]+", word):
            return False
        positions, texts = self._texts(column)
        return np.array([word in text.casefold() for text in texts])[positions]

    def _ranks(self, column: Column) -> Floats:
        key = column.sort_key or column.key
        if (numbers := self._numbers(key)) is not None:
            return numbers
        positions, texts = self._texts(Column(key, kind="text") if column.sort_key else column)
        if getattr(self.shown[key].dtype, "ordered", False):
            return np.where(positions < 0, np.nan, positions)
        ranks = np.empty(len(texts))
        ranks[np.argsort(np.array([text.casefold()[:40] for text in texts]), kind="stable")] = np.arange(len(texts))
        ranks[[text == column.blank for text in texts]] = np.nan
        return ranks[positions]


def left_out(columns: Sequence[Column], totals: Mapping[str, Total], noun: str) -> str:
    """Owns up to the rows that those columns' totals lack."""
    names: dict[int, list[str]] = {}
    for column in columns:
        if column.key in totals and totals[column.key].absent:
            names.setdefault(totals[column.key].absent, []).append(column.name)
    parts = [f"{listed(titles)} in {counted(absent, noun)}" for absent, titles in names.items()]
    return f"The total leaves out absent amounts: {'; '.join(parts)}" if parts else ""


def _longest_numbers(numbers: Floats) -> list[float]:
    """The extremes, also with as many decimals as any number has, and the one nearest to zero."""
    if not numbers.any():
        return []
    decimals = next((n for n in range(6) if (numbers.round(n) == numbers).all()), 6)
    extremes = np.array([numbers.min(), numbers.max()])
    padded = np.trunc(extremes) + np.copysign(round(0.444444, decimals), extremes)
    others = numbers[numbers != 0]
    return [*extremes, *padded, np.copysign(np.abs(others).min(), extremes[0])]


def _matches_number(numbers: Floats, word: str, comparable: bool) -> Bools | bool:
    """'1,912' finds 1912.50 and its negative; '>500' finds amounts and quantities above 500."""
    typed = _NUMBER.fullmatch(word.replace(",", "").replace(MINUS, "-"))
    if not typed:
        return False
    size, sign = float(typed["digits"]), -1 if typed["sign"] else 1
    if typed["comparison"]:
        return comparable and _COMPARISONS[typed["comparison"]](numbers, sign * size)
    beyond = (-numbers if typed["sign"] else np.abs(numbers)) - size + 1e-7
    return (beyond >= 0) & (beyond < 10.0 ** -len(typed["decimals"]))
