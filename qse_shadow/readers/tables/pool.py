"""Values that wait for the end of their table, because later rows may add to them or repeat them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from qse_shadow.market.clock import Ints
from qse_shadow.market.money import tidy_sum
from qse_shadow.records import Note, Problem, Record, Values
from qse_shadow.records.problems import MOST_PROBLEMS

_MAY_BE_TWO = "Equal trades are ambiguous: if they are separate ones, add a counterparty or trade_id column."


class Alike(Enum):
    """What rows mean that agree in time, keys and part."""

    REPEAT = auto()  # the same thing twice
    ADD = auto()  # as REPEAT, but where the first part is 'Y': separate trades, or ambiguous if their values are equal
    TOTAL = auto()  # as REPEAT, for a total of trades, where equal rows may have been meant as two trades
    RIDE = auto()  # a price that each resource's row carries along
    LATEST = auto()  # snapshots, of which the last counts: by their one part, a time, or else by line


class Whole(NamedTuple):
    """For rows that are pieces of a longer interval: how many make it whole, and what to multiply their sum by."""

    pieces: int
    factor: float


class _Entry(NamedTuple):
    values: Values
    parts: Sequence[Any]  # categoricals: what tells rows apart without being a key: counterparty, bid, sub-type


def _group_numbers(first: Any, columns: Sequence[Any]) -> Ints:
    """Equal for rows that agree in all columns, and counting from 0 in order of appearance."""
    groups = pd.factorize(first)[0]
    for column in columns:
        if isinstance(column, pd.Categorical):
            column = pd.factorize(column.categories.str.upper())[0][column.codes]
        codes, distinct = pd.factorize(column)
        if len(distinct) > 1:
            groups = pd.factorize(groups * len(distinct) + codes)[0]
    return groups.astype(np.int64)


def _first_rows(groups: Ints) -> Ints:
    first = np.empty(groups.max() + 1, np.int64)
    first[groups[::-1]] = np.arange(len(groups))[::-1]
    return first


def _joined(entries: Sequence[_Entry]) -> _Entry:
    if len(entries) == 1:
        return entries[0]
    every = [entry.values for entry in entries]
    values = replace(
        every[0],
        start=np.concatenate([each.start for each in every]),
        value=np.concatenate([each.value for each in every]),
        line=np.concatenate([each.line for each in every]),
        keys={name: union_categoricals([each.keys[name] for each in every]) for name in every[0].keys},
    )
    return _Entry(values, [union_categoricals(list(part)) for part in zip(*(e.parts for e in entries), strict=True)])


class Pool:
    def __init__(self, file: str) -> None:
        self._file = file
        self._waiting: dict[tuple[Any, ...], list[_Entry]] = {}

    def add(self, values: Values, parts: Sequence[Any], alike: Alike, whole: Whole | None = None) -> None:
        if alike is Alike.RIDE:
            values = values.take(_first_rows(_group_numbers(values.start, [*values.keys.values(), values.value])))
        kind = (alike, whole, values.code, values.grain, values.side, values.rank, values.run, *values.keys)
        self._waiting.setdefault(kind, []).append(_Entry(values, parts))

    def drain(self) -> Iterator[Record]:
        while self._waiting:
            kind = next(iter(self._waiting))
            values, parts = _joined(self._waiting.pop(kind))
            groups = _group_numbers(values.start, list(values.keys.values()))
            if kind[1]:
                yield from self._wholes(values, groups, parts, kind[1])
            elif groups.max() + 1 == len(groups):
                yield values
            elif kind[0] in (Alike.RIDE, Alike.LATEST):
                order = np.argsort(np.asarray(parts[0]), kind="stable") if parts else np.arange(len(values))
                yield from self._one_each(values.take(order), groups[order], kind[0])
            else:
                yield from self._summed(values, groups, parts, kind[0])

    def _one_each(self, values: Values, groups: Ints, alike: Alike) -> Iterator[Record]:
        chosen = _first_rows(groups) if alike is Alike.RIDE else len(groups) - 1 - _first_rows(groups[::-1])
        differing = np.flatnonzero(values.value != values.value[chosen[groups]])
        if len(differing):
            lines = sorted((values.line[chosen[groups[differing[0]]]], values.line[differing[0]]))
            outcome = "such prices were left out" if alike is Alike.RIDE else "the later one was taken"
            text = f"Rows disagree on {values.code} for one time, first on lines {lines[0]} and {lines[1]}; {outcome}."
            yield Note(text, self._file)
        if alike is Alike.RIDE:
            chosen = np.delete(chosen, groups[differing])
        if len(chosen):
            yield values.take(chosen)

    def _summed(self, values: Values, groups: Ints, parts: Sequence[Any], alike: Alike) -> Iterator[Record]:
        separate = np.asarray(parts[0] == "Y") if alike is Alike.ADD else np.zeros(len(values), bool)
        same = _group_numbers(groups, [*parts, np.where(separate, values.value, 0)])
        earlier = _first_rows(same)[same]
        again = earlier != np.arange(len(values))
        faulty = again & (values.value != np.where(separate, 0, values.value[earlier]))
        for row in np.flatnonzero(faulty)[: MOST_PROBLEMS + 1].tolist():
            yield self._problem(values, int(earlier[row]), row, separate[row])
        if again.any() and not faulty.any():
            row = int(np.argmax(again))
            first = f"line {values.line[row]} repeats line {values.line[earlier[row]]}"
            text = f"Exact repeats of {values.code} were counted once: {first}, {again.sum():,} in all."
            yield Note(f"{text} {_MAY_BE_TWO}" if alike is Alike.TOTAL else text, self._file)
        counted = np.where(again, 0.0, values.value)
        totals, sizes = (np.bincount(groups, each).astype(np.float64) for each in (counted, np.abs(counted)))
        tidy = tidy_sum(totals, sizes)
        several = np.bincount(groups, counted != 0) > 1
        yield replace(values.take(_first_rows(groups)), value=np.where(several, tidy, totals))

    def _wholes(self, values: Values, groups: Ints, parts: Sequence[Any], whole: Whole) -> Iterator[Record]:
        complete = np.bincount(groups[_first_rows(_group_numbers(groups, parts))]) == whole.pieces
        for record in self._summed(values, groups, parts, Alike.REPEAT):
            if not isinstance(record, Values):
                yield record
                continue
            if not complete.all():
                first = f"the first on line {record.line[~complete][0]}"
                text = f"{values.code} was left out where rows are missing from its {values.grain.label}"
                yield Note(f"{text}: {(~complete).sum():,} in all, {first}.", self._file)
            if complete.any():
                scaled = record.value * whole.factor + 0.0
                yield replace(record, value=tidy_sum(scaled, np.abs(scaled))).take(complete)

    def _problem(self, values: Values, first: int, row: int, separate: bool) -> Problem:
        lines = f"Lines {values.line[first]} and {values.line[row]}"
        if separate:
            cause = (
                f"{lines} are equal ({values.value[row]:g} of {values.code}), so it is ambiguous whether they are "
                "two trades or bids, or one listed twice."
            )
            cure = "Add an ID column that tells them apart, or join them in one row."
        else:
            cause = f"{lines} give {values.code} two values: {values.value[first]:.15g} and {values.value[row]:.15g}."
            cure = "Keep the right one, or give each its own ID if they add up."
        return Problem(self._file, int(values.line[row]), cause, cure)
