"""Inputs against days: what is loaded, and what charges need and lack."""

from dataclasses import dataclass, replace
from datetime import date
from enum import IntEnum
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd

from qse_shadow.api.reference import Kind
from qse_shadow.market.clock import Bools, Ints

_WIDEST_HOLE = 31  # days
_ROW = ["input", "side"]


class State(IntEnum):
    NOTHING = 0
    LOADED = 1
    MISSING = 2
    PARTLY_MISSING = LOADED | MISSING

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


@dataclass(frozen=True, eq=False)
class Coverage:
    inputs: pd.DataFrame  # the input, side, title and kind of each row
    days: pd.DatetimeIndex
    counts: Ints  # rows × days
    states: Ints
    needed_by: dict[tuple[date, str], str]  # the charges that lack an input on a day

    @classmethod
    def of(cls, loaded: pd.DataFrame, gaps: pd.DataFrame | None = None) -> Self:
        """From `Data.coverage` and `Shadow.gaps`."""
        # ERCOT's prices and totals stand in for ours, so they share a row.
        borrowed = loaded["kind"].isin([kind.value for kind in Kind if kind.may_be_borrowed])
        cells = loaded.assign(state=int(State.LOADED), side=loaded["side"].mask(borrowed, "own"))
        needs = {}
        if gaps is not None and len(gaps):
            lacking = gaps.assign(input=gaps["code"], side="own", kind="", values=0, state=int(State.MISSING))
            cells = pd.concat([cells, lacking[cells.columns]], ignore_index=True)
            places = zip(gaps["operating_day"].dt.date, gaps["code"], strict=True)
            needs = dict(zip(places, gaps["charges"], strict=True))
        cells = cells.astype({"input": "str", "title": "str", "operating_day": "datetime64[s]"})
        inputs, days = _rows(cells), _with_holes(pd.DatetimeIndex(cells["operating_day"].unique()))
        row = pd.MultiIndex.from_frame(inputs[_ROW]).get_indexer(pd.MultiIndex.from_frame(cells[_ROW]))
        place = (row, days.get_indexer(pd.DatetimeIndex(cells["operating_day"])))
        counts, states = np.zeros((2, len(inputs), len(days)), dtype=np.int64)
        np.add.at(counts, place, cells["values"].to_numpy(dtype=np.int64))
        np.bitwise_or.at(states, place, cells["state"].to_numpy())
        return cls(inputs, days, counts, states, needs)

    @property
    def lacking(self) -> Bools:
        return self.states >= State.MISSING

    def only(self, rows: Bools) -> Self:
        return replace(self, inputs=self.inputs[rows], counts=self.counts[rows], states=self.states[rows])

    def names(self) -> list[str]:
        return [
            title if kind == "statement" else f"{code}  {'(ERCOT’s) ' * (side == 'ercot')}{title}"
            for code, side, title, kind in self.inputs[[*_ROW, "title", "kind"]].itertuples(index=False)
        ]

    def as_table(self) -> pd.DataFrame:
        row, column = np.nonzero(self.states)
        table = self.inputs.iloc[row][["input", "title", "side"]].reset_index(drop=True)
        table.insert(0, "operating_day", self.days[column])
        wording = np.array([state.label.lower() for state in State])
        return table.assign(values=self.counts[row, column], state=wording[self.states[row, column]])


def _rows(cells: pd.DataFrame) -> pd.DataFrame:
    """Statements first, then what is missing, then our inputs and ERCOT's."""
    rows = cells.groupby(_ROW, as_index=False).agg(
        title=("title", "first"), kind=("kind", "first"), worst=("state", "max")
    )
    order = np.lexsort((rows["side"] != "own", -rows["worst"], rows["kind"] != "statement"))
    return rows.iloc[order].reset_index(drop=True)


def _with_holes(held: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """A day with nothing at all must show as a hole, but the months between two stretches of work need not."""
    pairs = [(day, after) for day, after in pairwise(held.sort_values()) if 1 < (after - day).days <= _WIDEST_HOLE]
    holes = [pd.date_range(day, after, unit="s") for day, after in pairs]
    return pd.DatetimeIndex(np.unique(np.concatenate([held, *holes])))
