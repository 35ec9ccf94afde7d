"""Sources against days, for each QSE: what is loaded, what is missing and what is still to come."""

from collections import defaultdict
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.market.clock import day_number, to_date
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import Scope
from qse_shadow.reports.holdings import Holding
from qse_shadow.reports.sources import Source
from qse_shadow.reports.to_get import NO_QSE, RECORDS, SOMETHING_TO_SETTLE, Errand, ToGet, Urgency
from qse_shadow.words import as_dates, listed


class State(IntEnum):
    """Where a cell has several, the greatest shows."""

    NOTHING = 0
    LOADED = 1
    NOT_DUE = 2
    PARTLY_MISSING = 3
    MISSING = 4

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()


class Row(NamedTuple):
    qse: str | None  # None for what is no one QSE's
    source: Source | None  # None for the row that sums up a QSE


class Coverage:
    def __init__(self, to_get: ToGet, scope: Scope) -> None:
        self._to_get = to_get
        self._cells: dict[Row, dict[int, State]] = defaultdict(dict)
        self._notes: dict[tuple[Row, int], list[str]] = defaultdict(list)
        self._mark_loaded()
        self._mark_lacking()
        days = sorted({day for cells in self._cells.values() for day in cells if day in scope.days})
        rows = [row for row, cells in self._cells.items() if not cells.keys().isdisjoint(days)]
        self.rows = sorted(rows, key=lambda row: (bool(row.source), row.qse is not None, row.qse, str(row.source)))
        self.days = list(map(to_date, days))
        states = [[self._cells[row].get(day, State.NOTHING) for day in days] for row in self.rows]
        self.states = np.array(states, dtype=np.int8).reshape(len(rows), len(days))

    def _mark_loaded(self) -> None:
        for (qse, source), held in self._to_get.holdings.inputs.items():
            for row in (Row(qse, source), *([] if qse is None else [Row(qse, None)])):
                self._cells[row].update(dict.fromkeys(held.days, State.LOADED))

    def _mark_lacking(self) -> None:
        for errand in self._to_get.errands:
            if errand.urgency is Urgency.UNSHADOWED:
                continue
            state, source = State.MISSING if errand.urgency is Urgency.DUE else State.NOT_DUE, errand.source
            whose = listed(qse or NO_QSE for qse in errand.qses)
            for day in errand.days:
                for qse in errand.qses:
                    self._mark(Row(qse, None), day, state, "No data" if source is RECORDS else str(source))
                if source not in (RECORDS, SOMETHING_TO_SETTLE):
                    for row in self._rows_of(source, errand.qses):
                        self._mark(row, day, state, f"{errand.reason} of {whose}")
        for day, qse, kind in self._to_get.overdue[["day", "qse", "statement"]].itertuples(index=False):
            self._mark(Row(qse, None), day, State.MISSING, f"The {StatementKind(kind).label} statement is overdue")

    @staticmethod
    def _rows_of(source: Source, qses: tuple[str, ...]) -> list[Row]:
        return [Row(qse, source) for qse in qses] if source.template not in ("", "prices") else [Row(None, source)]

    def _mark(self, row: Row, day: int, state: State, note: str) -> None:
        if state is State.MISSING and self._loaded(row, day):
            state = State.PARTLY_MISSING
        self._cells[row][day] = max(state, self._cells[row].get(day, State.NOTHING))
        self._notes[row, day].append(note)

    def titles(self) -> list[str]:
        several = len({row.qse for row in self.rows} - {None}) > 1
        owners = (f"{qse or '(none)'}: " * (qse is not None and (several or not source)) for qse, source in self.rows)
        return [f"{owner}{row.source or 'everything'}" for owner, row in zip(owners, self.rows, strict=True)]

    def _loaded(self, row: Row, day: int) -> list[str]:
        held = row.source and self._to_get.holdings.inputs.get(Holding(row.qse, row.source))
        return sorted(held.codes) if held and day in held.days else []

    def codes(self, row: int, column: int) -> list[str]:
        """Those of the row's source, if it is loaded on that day."""
        return self._loaded(self.rows[row], day_number(self.days[column]))

    def errand(self, row: int, column: int) -> Errand | None:
        """The most urgent of those behind a cell."""
        (qse, source), day = self.rows[row], day_number(self.days[column])
        errands = (each for each in self._to_get.errands if day in each.days and qse in (None, *each.qses))
        return next((each for each in errands if source in (None, each.source)), None)

    def describe(self, row: int, column: int) -> str:
        state, notes = State(self.states[row, column]), self._notes.get((self.rows[row], day_number(self.days[column])))
        words = state.label if state else "Nothing is loaded, and no charge asks for it"
        return f"{words}: {'; '.join(notes)}" if notes else words

    def table(self) -> pd.DataFrame:
        places = list(zip(*np.nonzero(self.states), strict=True))
        days = np.array([day_number(self.days[column]) for _, column in places], dtype=np.int64)
        rows = [
            (self.rows[row].qse or "", str(self.rows[row].source or "All"), self.describe(row, column))
            for row, column in places
        ]
        table = pd.DataFrame(rows, columns=["QSE", "Report", "State"])
        table.insert(0, "Day", as_dates(days))
        return table
