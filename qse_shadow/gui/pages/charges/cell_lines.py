"""The lines behind one cell of the pivot, each of which opens Explain."""

from dataclasses import replace

import pandas as pd

from qse_shadow.api import pivots
from qse_shadow.gui.pages.amounts import AMOUNT, BASES, VARIANCE_TIP, Line, qse_column
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import TIME_COLUMNS, Badge, Column, DataTable
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import tool_button
from qse_shadow.records import ShadowError
from qse_shadow.reports.pivot_layout import Layout, Members, Value
from qse_shadow.reports.pivot_members import describe

_BASES = BASES | {"not checked": Badge("Not checked", "warn"), "no statement": Badge("No statement", "info")}
_WHAT = (
    Column("resource", optional=True),
    Column("point", optional=True),
    Column("title", "Charge", stretch=True),
    Column("charge", "Code"),
)
_REMARKS = (
    Column("basis", "Basis", badges=_BASES, optional=True),
    Column("missing", "To load", optional=True, wrap=True),
)
_AMOUNT = replace(AMOUNT, signed=True, total=True)
_EXPECTED, _STATED = (replace(_AMOUNT, key=key, title=f"{key.capitalize()} ($)") for key in ("expected", "stated"))
_FIGURES = {
    Value.EXPECTED: [replace(_EXPECTED, key="amount")],
    Value.STATED: [replace(_STATED, key="amount")],
    Value.VARIANCE: [_EXPECTED, _STATED, replace(_AMOUNT, title="Variance ($)", tip=VARIANCE_TIP)],
}


class CellLines(DataTable):
    def __init__(self, session: Session) -> None:
        identity = ("operating_day", "hour_ending", "interval", "repeated_hour", "qse", "charge", "resource", "point")
        super().__init__("Lines of a cell", title="Lines", identity=identity, noun="line")
        self._session, self._task = session, Task(self)
        self.close_button = tool_button("close", "Close the lines", self.put_away)
        self.tools.addWidget(self.close_button)
        self.row_selected.connect(self._explain)
        self.hide()

    def put_away(self) -> None:
        self._task.cancel()
        self.hide()

    def show_cell(self, layout: Layout, cell: Members, chosen_now: bool) -> None:
        """The only line of a cell that is `chosen_now` is explained at once."""
        shadow, scope = self._session.shadow, self._session.scope

        def show(lines: pd.DataFrame) -> None:
            self.empty.say("This cell has no lines")
            self.set_frame(lines, [*TIME_COLUMNS, qse_column(lines), *_WHAT, *_FIGURES[layout.value], *_REMARKS])
            if chosen_now and len(lines) == 1:
                self._explain(lines.iloc[0])

        def failed(error: Exception) -> None:
            self.empty.say("These lines cannot be shown", str(error) if isinstance(error, ShadowError) else "")

        if chosen_now:  # another cell's lines must not stand under this one's name
            self.empty.say("Working…")
            self.set_frame(pd.DataFrame())
        self.title.setText(describe({**layout.only, **cell}) or "All lines")
        self.show()
        self._task.start(
            lambda progress: pivots.lines(shadow, layout, cell, scope, progress), show, failed, "Finding lines"
        )

    def _explain(self, row: pd.Series) -> None:
        line = Line.from_row(row)
        self._session.explain(replace(line, statement=self._session.scope.statement, resource=row.get("resource", "")))
