"""Every expected line, as on a statement."""

from dataclasses import replace

import numpy as np
import pandas as pd

from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import AMOUNT, BASIS, CHARGE_COLUMNS, explain_row, qse_column
from qse_shadow.gui.pages.charges.no_charges import show_no_charges
from qse_shadow.gui.pages.waiting import WaitingNote
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.widgets import label
from qse_shadow.records import Progress
from qse_shadow.reports.names import remarks
from qse_shadow.reports.waiting import Waiting, is_waiting

_REMARKS = (
    Column("remark", "Note", optional=True, stretch=True, tip_key="note"),
    Column("note", "Note, with codes", hidden=True),
)
_AMOUNT = replace(AMOUNT, signed=True, total=True)


class LinesTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.table = DataTable(
            "Expected charges", title="Expected lines", identity=("_start", "qse", "charge"), noun="line"
        )
        self.body.addWidget(self.table, 1)
        self.remark, self.waiting = label(role="muted", wrap=True, selectable=True), WaitingNote()
        self.body.addWidget(self.remark)
        self.body.addWidget(self.waiting)
        self.table.row_selected.connect(lambda row: explain_row(session, row))
        self.table.selection_changed.connect(self._show_remark)

    def refresh(self) -> None:
        shadow, scope = self.session.shadow, self.session.scope

        def work(progress: Progress) -> tuple[pd.DataFrame, list[Column], Waiting]:
            lines = shadow.settle(scope, detail=True, progress=progress)
            columns = [*TIME_COLUMNS, qse_column(lines), *CHARGE_COLUMNS, _AMOUNT, BASIS, *_REMARKS]
            shown = _with_basis(lines[~is_waiting(lines)])
            return (
                shown.assign(remark=remarks(shown, codes=False), note=remarks(shown, codes=True)),
                columns,
                Waiting.among(lines),
            )

        self.load(work, lambda shown: self._show(*shown))

    def _show(self, lines: pd.DataFrame, columns: list[Column], waiting: Waiting) -> None:
        if lines.empty and not waiting.sentence:
            show_no_charges(self)
            return
        self.table.set_frame(lines, columns)
        self.waiting.tell(waiting)

    def _show_remark(self) -> None:
        """In full, since a cell holds only a few lines of it."""
        row = self.table.current_row()
        self.remark.setText("" if row is None else row["remark"])
        self.remark.setVisible(bool(self.remark.text()))


def _with_basis(lines: pd.DataFrame) -> pd.DataFrame:
    codes = np.select([lines["amount"].isna(), lines["estimate"], lines["provisional"]], [1, 2, 3], 0)
    basis = pd.Categorical.from_codes(codes, pd.Index(["", "missing", "estimate", "provisional"]))
    return (
        lines.drop(columns=["estimate", "provisional", "grain"]).rename(columns={"start": "_start"}).assign(basis=basis)
    )
