"""Every expected line, as on a statement."""

import numpy as np
import pandas as pd

from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import AMOUNT, BASIS, CHARGE_COLUMNS, explain_row, qse_column
from qse_shadow.gui.pages.charges.marks import show_no_charges
from qse_shadow.gui.pages.waiting import WaitingNote
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import TIME_COLUMNS, Column, DataTable
from qse_shadow.records import Progress
from qse_shadow.reports.names import with_names
from qse_shadow.reports.waiting import Waiting, is_waiting

_REMARKS = (
    Column("missing", "To load", optional=True, tip="The inputs that this amount needs and lacks", stretch=True),
    Column("note", "Note", optional=True, stretch=True),
)


class LinesTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.table = DataTable(
            "Expected charges", title="Expected lines", identity=("_start", "qse", "charge"), noun="line"
        )
        self.body.addWidget(self.table, 1)
        self.waiting = WaitingNote()
        self.body.addWidget(self.waiting)
        self.table.row_selected.connect(lambda row: explain_row(session, row))

    def refresh(self) -> None:
        shadow, scope = self.session.shadow, self.session.scope

        def work(progress: Progress) -> tuple[pd.DataFrame, list[Column], Waiting]:
            lines = shadow.settle(scope, detail=True, progress=progress)
            columns = [*TIME_COLUMNS, qse_column(lines), *CHARGE_COLUMNS, AMOUNT, BASIS, *_REMARKS]
            return with_names(_with_basis(lines[~is_waiting(lines)])), columns, Waiting.among(lines)

        self.load(work, lambda shown: self._show(*shown))

    def _show(self, lines: pd.DataFrame, columns: list[Column], waiting: Waiting) -> None:
        if lines.empty and not waiting.sentence:
            show_no_charges(self)
            return
        self.table.set_frame(lines, columns)
        self.waiting.tell(waiting)


def _with_basis(lines: pd.DataFrame) -> pd.DataFrame:
    codes = np.select([lines["amount"].isna(), lines["estimate"], lines["provisional"]], [1, 2, 3], 0)
    basis = pd.Categorical.from_codes(codes, pd.Index(["", "missing", "estimate", "provisional"]))
    return (
        lines.drop(columns=["estimate", "provisional", "grain"]).rename(columns={"start": "_start"}).assign(basis=basis)
    )
