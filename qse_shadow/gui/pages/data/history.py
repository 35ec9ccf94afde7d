"""Imports and overrides, and taking them back."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.gui.overrides import NewOverrideDialog
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.data.value_columns import described, value_columns
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Badge, Column, DataTable
from qse_shadow.gui.widgets import Banner, button
from qse_shadow.words import counted, plural

_HISTORY_COLUMNS = (
    Column("import", "No.", "ordinal"),
    Column("imported_at", "When (Central)"),
    Column("undone", "State", badges={False: Badge("In force", "good"), True: Badge("Undone", "warn")}),
    Column("file", "What", stretch=True),
    Column("format", stretch=True),
    Column("_rows", "Values", "number", tip="Values, statement lines and other records"),
    Column("replaced", "Replaces", "number", tip="Earlier values that these take the place of"),
    Column("first_day", "From", "day"),
    Column("last_day", "To", "day"),
    Column("who"),
    Column("_reading", "Read by", optional=True, tip="Import the file again, and today's readers and rules read it"),
    Column("notes", hidden=True),
    Column("path", hidden=True),
)
_OVERRIDE_COLUMNS = (Column("reason", stretch=True), Column("who"), Column("imported_at", "When (Central)"))


class HistoryTab(Page):
    follows_scope = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.table = DataTable("Import history", _HISTORY_COLUMNS, identity=("import",), whole_rows=True, noun="import")
        self.undo = button("Undo", lambda: self._set_undone(True), "undo", tip="What it replaced will hold again")
        self.redo = button("Redo", lambda: self._set_undone(False), "redo", tip="Put an undone import back in force")
        self.notes = Banner()
        self.table.tools.addWidget(self.undo)
        self.table.tools.addWidget(self.redo)
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.notes)
        self.table.selection_changed.connect(self._selection_changed)

    def refresh(self) -> None:
        data = self.session.shadow.data

        def work(_: Any) -> pd.DataFrame:
            imports = data.history().iloc[::-1]
            imports["_reading"] = np.where(imports["older_reading"] & ~imports["undone"], "An older version", "")
            return imports.assign(_rows=imports[["values", "statement_lines", "other_records"]].sum(axis=1))

        self.load(work, self._show, "Reading the history")

    def _show(self, imports: pd.DataFrame) -> None:
        self.table.set_frame(imports)
        if imports.empty:
            self.show_empty("Nothing imported yet", "Every import is listed here, and can be undone.", icon="history")

    def _selected(self, undone: bool) -> list[int]:
        rows = self.table.selected_frame()
        return rows["import"][rows["undone"] == undone].tolist() if len(rows) else []

    def _selection_changed(self) -> None:
        self.undo.setEnabled(bool(self._selected(undone=False)))
        self.redo.setEnabled(bool(self._selected(undone=True)))
        row = self.table.current_row()
        self.notes.say("" if row is None else textwrap.shorten(row["notes"], 600, placeholder=" …"))

    def _set_undone(self, undone: bool) -> None:
        numbers, data = self._selected(not undone), self.session.shadow.data
        news = f"{counted(len(numbers), 'import')} {'undone' if undone else 'back in force'}."
        self.undo.setEnabled(False)
        self.redo.setEnabled(False)
        self.session.change(
            lambda _: (data.undo if undone else data.redo)(*numbers), lambda _: self.session.notify(news)
        )


class OverridesTab(Page):
    """Every override, whatever the bar says: one that is out of sight still changes the charges."""

    follows_scope = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.table = DataTable("Overrides", whole_rows=True, noun="override")
        self.new = button("New…", self._new, "plus")
        self.undo = button("Undo", self._undo, "undo", tip="Go back to the imported value")
        self.table.tools.addWidget(self.new)
        self.table.tools.addWidget(self.undo)
        self.body.addWidget(self.table, 1)
        self.table.selection_changed.connect(lambda: self.undo.setEnabled(len(self.table.selected_frame()) > 0))

    def refresh(self) -> None:
        data = self.session.shadow.data
        self.load(lambda _: described(data.overrides()).iloc[::-1], self._show, "Reading overrides")

    def _show(self, overrides: pd.DataFrame) -> None:
        self.table.set_frame(overrides, [*value_columns(overrides), *_OVERRIDE_COLUMNS])
        if overrides.empty:
            text = "To try another value for an input, double-click it under Inputs. The imported value is kept."
            self.show_empty("No overrides", text, ("New override…", self._new), "pencil-outline")

    def _new(self) -> None:
        NewOverrideDialog(self, self.session).open()

    def _undo(self) -> None:
        numbers, data = np.unique(self.table.selected_frame()["import"]).tolist(), self.session.shadow.data
        them = plural(len(numbers), "it", "them")
        news = f"{counted(len(numbers), 'override')} undone. History can bring {them} back."
        self.undo.setEnabled(False)
        self.session.change(lambda _: data.undo(*numbers), lambda _: self.session.notify(news))
