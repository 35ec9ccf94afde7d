"""What an import did with each file, and every problem and note."""

from collections.abc import Collection
from datetime import date, datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from PySide6.QtCore import Signal

from qse_shadow.api.data import FileReport, ImportReport, Outcome
from qse_shadow.gui.extent import scope_showing
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.resource_offer import ResourceOffer
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Badge, Column, DataTable
from qse_shadow.gui.widgets import Banner, ViewSwitch, button, combo, hbox
from qse_shadow.records import Resource
from qse_shadow.records.problems import MOST_PROBLEMS
from qse_shadow.words import counted

_OUTCOMES = {
    Outcome.REFUSED.value: Badge("Refused", "bad"),
    Outcome.SKIPPED.value: Badge("Skipped", "warn"),
    Outcome.STORED.value: Badge("Stored", "good"),
    Outcome.ALREADY_STORED.value: Badge("Already stored"),
}
_FILE_COLUMNS = (
    Column("outcome", badges=_OUTCOMES),
    Column("file", tip_key="path"),
    Column("contents", wrap=True),
    Column("replaced", "Replaces", "number", tip="Earlier values that this file's take the place of", optional=True),
)
_MESSAGE_COLUMNS = (
    Column("kind", badges={"problem": Badge("Problem", "bad"), "note": Badge("Note", "info")}),
    Column("file", width=190),
    Column("line", kind="ordinal", optional=True),
    Column("column", optional=True),
    Column("message", wrap=True),
    Column("cure", "What to do", wrap=True, optional=True),
)
_MOST_REPORTS = 20
_OPTIONS = {"qse": "in “If a file names no QSE”, above"}


class Imported(NamedTuple):
    report: ImportReport
    days: Collection[date]  # those worth showing
    resources: frozenset[str]  # that no earlier file named

    @property
    def needs_a_look(self) -> bool:
        report = self.report
        warns = any(note.warns for note in report.notes)
        return bool(report.problems or report.having(Outcome.SKIPPED) or self.resources or warns)

    @property
    def summary(self) -> str:
        report, stored = self.report, self.report.having(Outcome.STORED)
        return f"{report.summary}: {stored[0].summary}." if stored and len(report.files) == 1 else f"{report.summary}."


def _contents(file: FileReport) -> str:
    if file.outcome is Outcome.REFUSED:
        found = counted(len(file.problems), "problem") if file.room else f"More than {MOST_PROBLEMS} problems"
        return f"{found}; nothing from this file was stored"
    if file.outcome is Outcome.ALREADY_STORED:
        return "The same file was imported before, so nothing changed"
    return file.summary.removeprefix("skipped: ")


def _to_map(file: FileReport) -> str:
    """Its path, if a column mapping might make it readable."""
    unknown = file.outcome is Outcome.SKIPPED or any("column mapping" in problem.cure for problem in file.problems)
    return str(file.path) if unknown else ""


def _tables(report: ImportReport) -> dict[str, pd.DataFrame]:
    """The files, refused ones first, and the messages, problems first."""
    files = [
        (file.outcome.value, file.path.name, _contents(file), file.replaced or None, str(file.path), _to_map(file))
        for outcome in _OUTCOMES
        for file in report.having(Outcome(outcome))
    ]
    messages: list[tuple[Any, ...]] = [
        ("problem", problem.file, problem.line or None, problem.column, problem.cause, problem.cure, _to_map(file))
        for file in report.files
        for problem in file.problems
    ]
    messages += [("note", note.file, None, "", note.worded(_OPTIONS), "", "") for note in report.notes]
    file_keys, message_keys = ([column.key for column in columns] for columns in (_FILE_COLUMNS, _MESSAGE_COLUMNS))
    return {
        "files": pd.DataFrame(files, columns=[*file_keys, "path", "_to_map"]).astype({"replaced": "Int64"}),
        "messages": pd.DataFrame(messages, columns=[*message_keys, "_to_map"]).astype({"line": "Int64"}),
    }


class ReportTab(Page):
    follows_statement = False
    mapping_requested = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self._reports: list[Imported] = []  # latest first
        self._shown: Imported | None = None
        self._tables: dict[str, pd.DataFrame] = {}
        self.summary = Banner()
        self.earlier = combo([], "Which import", self.invalidate)
        self.views = ViewSwitch({"files": "Files", "messages": "Problems and notes"})
        self.map = button("Map its columns…", self._map_selected, tip="Tell QSE Shadow how to read this file")
        self.table = DataTable("Import report", whole_rows=True)
        self.table.tools.addWidget(self.views)
        self.table.tools.addWidget(self.map)
        self.offer = ResourceOffer(session)
        self.show_days = button("Show these days", self._show_days, role="link", tip="Move the dates in the bar above")
        self.today = button("Go to Today", lambda: session.navigate("today"), role="link")
        self.charges = button("See the charges", lambda: session.navigate("charges"), role="link")
        self.body.addWidget(self.summary)
        self.body.addLayout(hbox(self.today, self.charges, self.show_days, None, self.earlier))
        self.body.addWidget(self.offer)
        self.body.addWidget(self.table, 1)
        self.views.changed.connect(self._list)
        self.table.selection_changed.connect(self._selection_changed)

    def add(self, imported: Imported) -> None:
        self._reports = [imported, *self._reports[: _MOST_REPORTS - 1]]
        self.earlier.insertItem(0, f"{datetime.now():%H:%M}  {imported.report.summary}")
        self.earlier.removeItem(_MOST_REPORTS)
        self.earlier.setCurrentIndex(0)
        self.invalidate()

    def refresh(self) -> None:
        if not self._reports:
            text = "Each import is reported here, with every problem and its cure. History lists earlier ones."
            self.show_empty("Nothing imported since this workspace was opened", text, icon="clipboard-text-outline")
            return
        imported, data = self._reports[self.earlier.currentIndex()], self.session.shadow.data
        self.load(
            lambda _: (_tables(imported.report), data.learned_resources()),
            lambda found: self._show(imported, *found),
            "",
        )

    def _show(self, imported: Imported, tables: dict[str, pd.DataFrame], learned: list[Resource]) -> None:
        self.offer.offer([each for each in learned if each.name in imported.resources])
        self.show_days.setVisible(scope_showing(imported.days, self.session.scope) != self.session.scope)
        if imported is self._shown:
            return
        self._shown, self._tables = imported, tables
        self._sum_up(imported)
        self.earlier.setVisible(len(self._reports) > 1)
        self.views.buttons["files"].setText(f"Files ({len(tables['files']):,})")
        self.views.buttons["messages"].setText(f"Problems and notes ({len(tables['messages']):,})")
        self.views.buttons["messages"].setEnabled(len(tables["messages"]) > 0)
        self.views.choose("messages" if len(tables["messages"]) else "files")
        self._list(self.views.current)

    def _list(self, view: str) -> None:
        self.table.clear_filters()
        self.table.set_frame(self._tables[view], _FILE_COLUMNS if view == "files" else _MESSAGE_COLUMNS)
        self.table.select_where()

    def _show_days(self) -> None:
        if self._shown:
            self.session.set_scope(scope_showing(self._shown.days, self.session.scope))

    def _sum_up(self, imported: Imported) -> None:
        report, text = imported.report, imported.summary
        if report.problems:
            self.summary.say(f"{text} Nothing is stored from a refused file: correct it and import it again.", "bad")
        elif doubts := [note for note in report.notes if note.warns]:
            self.summary.say(f"{text} {counted(len(doubts), 'question')} to check. {doubts[0].text}", "warn")
        elif report.having(Outcome.STORED):
            self.summary.say(text, "good")
        else:
            self.summary.say(f"{text} Nothing changed." if report.files else "There were no files to import.")

    def _selection_changed(self) -> None:
        row = self.table.current_row()
        self.map.setVisible(row is not None and bool(row["_to_map"]))

    def _map_selected(self) -> None:
        if (row := self.table.current_row()) is not None:
            self.mapping_requested.emit(Path(row["_to_map"]))
