"""What must I get? The gaps by report, what is loaded day by day, and the steps of setting up."""

from typing import Any

import pandas as pd
from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QWidget

from qse_shadow.api import readiness
from qse_shadow.api.files import save_table
from qse_shadow.gui import theme
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.data.coverage_grid import LOOKS, CoverageGrid
from qse_shadow.gui.pages.setup import SetupChecklist
from qse_shadow.gui.pages.waiting import WaitingNote
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Badge, Column, DataTable
from qse_shadow.gui.tables.dialog import TableDialog
from qse_shadow.gui.templates import ask_save_template
from qse_shadow.gui.widgets import Banner, Card, ViewSwitch, button, hbox, label, vbox
from qse_shadow.gui.widgets.panels import Glyph
from qse_shadow.records import Progress
from qse_shadow.reports.coverage import Coverage
from qse_shadow.reports.sums import in_dollars, titles
from qse_shadow.reports.to_get import Errand, ToGet, Urgency

_STATES = {
    Urgency.DUE.value: Badge("Due", "warn"),
    Urgency.NOT_DUE.value: Badge("Not due"),
    Urgency.UNSHADOWED.value: Badge("Not shadowed"),
}
_UNCHECKED = "What ERCOT stated and cannot be checked without it, without signs. A line may need several reports"
_COLUMNS = (
    Column("state", badges=_STATES),
    Column("report", stretch=True),
    Column("days", sort_key="_first_day"),
    Column("qse", stretch=True),
    Column("reason", "Why"),
    Column("unchecked", "Unchecked ($)", "dollars", tip=_UNCHECKED, optional=True),
)
_CHARGE_COLUMNS = (Column("title", "Charge", stretch=True), Column("charge", "Code"))


class NeedsTab(Page):
    follows_statement = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self._errand: Errand | None = None
        self._usual_view = self._wanted_view = ""
        self.verdict, self.waiting, self.checklist = Banner(), WaitingNote(), SetupChecklist(session)
        self.views = ViewSwitch({"reports": "By report", "days": "Day by day", "setup": "Setup"})
        self._panes = {"reports": self._build_list(), "days": self._build_grid(), "setup": self.checklist}
        self.body.addLayout(hbox((self.verdict, 1), self.views))
        for pane in self._panes.values():
            self.body.addWidget(pane, 1)
            pane.hide()
        self.body.addWidget(self.waiting)
        self.views.changed.connect(self.show_view)

    def _build_list(self) -> QWidget:
        self.table = DataTable(
            "What to get", _COLUMNS, title="On any day", identity=("report", "days"), whole_rows=True, noun="gap"
        )
        self.table.empty.say("No input is missing")
        self.advice = label(wrap=True, selectable=True)
        self.importing = button("Import files…", self.session.import_files, "tray-arrow-down")
        self.template = button("Save the template…", self._save_template)
        self.charges = button("Which charges", self._list_charges)
        self.cure = Card()
        self.cure.body.addWidget(self.advice)
        self.cure.body.addLayout(hbox(self.importing, self.template, self.charges, None))
        self.cure.hide()
        self.table.selection_changed.connect(self._selection_changed)
        self.table.row_activated.connect(lambda _: self._list_charges())
        pane = QWidget()
        pane.setLayout(vbox((self.table, 1), self.cure))
        return pane

    def _build_grid(self) -> QWidget:
        self.grid, card = CoverageGrid(), Card("On the days chosen above")
        for state, (icon, tone) in LOOKS.items():
            key = hbox(Glyph(14, theme.icon(icon, tone)), label(state.label, "muted"), spacing=2, margins=(0, 0, 6, 0))
            card.header.addLayout(key)
        card.header.addWidget(button("Export…", self._ask_export, role="quiet"))
        card.body.addWidget(self.grid, 1)
        card.body.setContentsMargins(12, 6, 6, 6)
        self.grid.activated.connect(self._open_cell)
        return card

    def refresh(self) -> None:
        shadow, scope = self.session.shadow, self.session.scope

        def work(progress: Progress) -> tuple[ToGet, pd.DataFrame, Coverage]:
            found = readiness.to_get(shadow, scope.qse, progress=progress)
            return found, in_dollars(found.table()), Coverage(found, scope)

        self.load(work, lambda result: self._show(*result), "Looking for missing inputs")

    def _show(self, found: ToGet, errands: pd.DataFrame, coverage: Coverage) -> None:
        is_empty = not (found.holdings.inputs or found.holdings.stated_days)
        late = ("Statements", lambda: self.session.navigate("statements")) if len(found.overdue) else None
        tone: theme.Tone = "good" if found.is_complete else "warn" if found.has_charges else "info"
        self.verdict.say("" if is_empty else found.verdict(), tone, late)
        self.waiting.tell(found.waiting)
        self.table.set_frame(errands)
        if self.table.current_row() is None:
            self.table.select_where()
        self.grid.source.show(coverage)
        self.views.setVisible(not is_empty)
        self.views.buttons["setup"].setVisible(not found.holdings.stated_days)
        has_begun = found.has_charges or found.holdings.stated_days
        usual = "setup" if not has_begun else "reports" if found.lacks_inputs else "days"
        if usual != self._usual_view or not self.views.buttons[self.views.current].isVisibleTo(self.views):
            self._usual_view = usual  # until that changes, the user's choice stands
            self.show_view(self._wanted_view or usual)
            self._wanted_view = ""

    def reveal(self, view: str = "", **_: Any) -> None:
        self._wanted_view = "" if self._usual_view else view
        if self._usual_view:
            self.show_view(view or self._usual_view)

    def show_view(self, view: str) -> None:
        self.views.choose(view)
        for key in sorted(self._panes, key=view.__eq__):
            self._panes[key].setVisible(key == view)

    def _selection_changed(self) -> None:
        row = self.table.current_row()
        self._errand = errand = None if row is None else row["_errand"]
        self.cure.setVisible(errand is not None)
        self.advice.setText(errand.advice if errand else "")
        self.template.setVisible(bool(errand and errand.source.template))
        self.charges.setVisible(bool(errand and errand.charges))

    def _save_template(self) -> None:
        if self._errand:
            ask_save_template(self, self.session, self._errand.source.template)

    def _list_charges(self) -> None:
        if self._errand and self._errand.charges:
            charges = pd.DataFrame({"charge": self._errand.charges})
            table = DataTable(
                "Charges", _CHARGE_COLUMNS, title=str(self._errand.source), noun="charge", searchable=False
            )
            TableDialog(self, table, lambda _: charges.assign(title=titles(charges["charge"]))).open()

    def _open_cell(self, index: QModelIndex) -> None:
        """What is loaded is charted. What is not leads to its entry in the list, or else to the statements."""
        if coverage := self.grid.source.coverage:
            place = index.row(), index.column()
            if codes := coverage.codes(*place):
                self.session.navigate("data", tab="inputs", codes=codes, title=str(coverage.rows[index.row()].source))
            elif errand := coverage.errand(*place):
                self.show_view("reports")
                self.table.select_where(_errand=errand)
            elif coverage.rows[index.row()].source is None:
                self.session.navigate("statements")

    def _ask_export(self) -> None:
        if coverage := self.grid.source.coverage:
            self.save_as("Export", "Loaded and missing", lambda path: save_table(coverage.table(), path, bom=True))
