"""Expected against stated for one charge, around the line or finding that is selected."""

from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import pandas as pd
from PySide6.QtCore import Signal

from qse_shadow.api import LineStatus
from qse_shadow.gui.charts import TimeChart, Trace
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tasks import Task
from qse_shadow.market import clock
from qse_shadow.records import Progress, Scope
from qse_shadow.reports.names import with_code

_AROUND = timedelta(days=2)  # on each side, to pan to


class _Series(NamedTuple):
    scope: Scope
    qse: str
    charge: str
    tolerance: float | None


class IntervalChart(TimeChart):
    line_picked = Signal(object)  # a row of `reconcile`

    def __init__(self, session: Session) -> None:
        super().__init__("Expected against stated", "$")
        self._session, self._task = session, Task(self)
        self._shown: _Series | None = None
        self._lines = pd.DataFrame()
        self.empty.say("Select a line to chart its charge")
        self.clicked.connect(self._pick_line)

    def forget(self) -> None:
        """Its lines are out of date."""
        self._task.cancel()
        self._shown = None
        self.title.setText("Expected against stated")
        self.set_traces([])

    def follow(self, qse: str, charge: str, start: int, end: int, tolerance: float | None) -> None:
        """Show the whole days of a span, with the span marked."""
        shadow, scope, days = self._session.shadow, self._session.scope, clock.day_of([start, end - 1])
        first, last = clock.to_date(days[0]) - _AROUND, clock.to_date(days[1]) + _AROUND
        near = replace(scope, first=max(first, scope.first or first), last=min(last, scope.last or last))
        series = _Series(near, qse, charge, tolerance)

        def work(progress: Progress) -> pd.DataFrame:
            lines = shadow.reconcile(near, tolerance, all_lines=True, detail=True, progress=progress)
            return lines[(lines["qse"] == qse) & (lines["charge"] == charge)]

        def point_at() -> None:
            self.zoom_to(*clock.day_start([days[0], days[1] + 1]).tolist())
            self.mark(start, end)

        def show(lines: pd.DataFrame) -> None:
            self._shown, self._lines = series, lines
            self.title.setText(with_code(charge))
            self.set_traces(_traces(lines))
            point_at()

        if series == self._shown:
            self._task.cancel()
            point_at()
        else:
            self._task.start(work, show)

    def _pick_line(self, start: float) -> None:
        for _, line in self._lines[self._lines["start"] == start].head(1).iterrows():
            self.line_picked.emit(line)


def _traces(lines: pd.DataFrame) -> list[Trace]:
    start = lines["start"].to_numpy()
    width = clock.period_end(start, lines["grain"].to_numpy()) - start
    differs = (lines["status"] == LineStatus.VARIANCE.value).to_numpy()
    # A step with no neighbor is a short dash, so the lines that differ are also dotted.
    middles = (start + width / 2)[differs]
    stated, expected = (lines[side] * SIGNS.factor for side in ("stated", "expected"))
    return [
        Trace("Stated", start, stated, width, "orange"),
        Trace("Expected", start, expected, width, "blue", "dashed"),
        Trace("Stated, and differs", middles, stated[differs], None, "red", "dots"),
    ]
