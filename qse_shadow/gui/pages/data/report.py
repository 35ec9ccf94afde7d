"""What an import did with each file, and every problem and note."""

from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox

from qse_shadow.gui.formatting import count
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Badge, Column, DataTable
from qse_shadow.gui.widgets import Banner, button, combo, hbox, splitter
from qse_shadow.records.problems import MOST_PROBLEMS
from qse_shadow.workspace import FileReport, ImportReport, Outcome

_OUTCOMES = {
    Outcome.REFUSED.value: Badge("Refused", "bad"),
    Outcome.SKIPPED.value: Badge("Skipped", "warn"),
    Outcome.STORED.value: Badge("Stored", "good"),
    Outcome.ALREADY_STORED.value: Badge("Already stored"),
}
_FILE_COLUMNS = (
    Column("outcome", badges=_OUTCOMES),
    Column("file", tip_key="path"),
    Column("contents", stretch=True),
    Column("replaced", "Replaces", "number", tip="Earlier values that this file's take the place of", optional=True),
)
_MESSAGE_COLUMNS = (
    Column("kind", badges={"problem": Badge("Problem", "bad"), "note": Badge("Note", "info")}),
    Column("file", width=190),
    Column("line", kind="ordinal", optional=True),
    Column("column", optional=True),
    Column("message", "What is wrong", stretch=True),
    Column("cure", "What to do", stretch=True, optional=True),
)
_MOST_REPORTS = 20


def _contents(file: FileReport) -> str:
    if file.outcome is Outcome.REFUSED:
        found = count(len(file.problems), "problem") if file.room else f"More than {MOST_PROBLEMS} problems"
        return f"{found}; nothing from this file was stored"
    if file.outcome is Outcome.ALREADY_STORED:
        return "The same file was imported before, so nothing changed"
    return file.summary.removeprefix("skipped: ")


def report_tables(report: ImportReport) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The files, refused ones first, and the messages, problems first."""
    files = [
        (file.outcome.value, file.path.name, _contents(file), file.replaced or None, str(file.path))
        for outcome in _OUTCOMES
        for file in report.having(Outcome(outcome))
    ]
    messages: list[tuple[Any, ...]] = [
        ("problem", p.file, p.line or None, p.column, p.cause, p.cure) for p in report.problems
    ]
    messages += [("note", note.file, None, "", note.text, "") for note in report.notes]
    return (
        pd.DataFrame(files, columns=["outcome", "file", "contents", "replaced", "path"]).astype({"replaced": "Int64"}),
        pd.DataFrame(messages, columns=[column.key for column in _MESSAGE_COLUMNS]).astype({"line": "Int64"}),
    )


class ReportTab(Page):
    follows_scope = False
    mapping_requested = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self._reports: list[ImportReport] = []  # latest first
        self.summary, self.message = Banner(), Banner()
        self.earlier = combo([], "Which import", self.invalidate)
        self.earlier.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.earlier.setMinimumContentsLength(20)
        self.files = DataTable("Import report", _FILE_COLUMNS, title="Files", whole_rows=True, noun="file")
        self.messages = DataTable(
            "Import problems", _MESSAGE_COLUMNS, title="Problems and notes", whole_rows=True, noun="message"
        )
        self.map = button("Map its columns…", self._map_selected, tip="Tell QSE Shadow how to read this file")
        self.files.tools.addWidget(self.map)
        self.body.addLayout(hbox((self.summary, 1), self.earlier))
        self.body.addWidget(splitter("report", (self.files, 2), (self.messages, 3), vertical=True), 1)
        self.body.addWidget(self.message)
        self.files.selection_changed.connect(self._offer_mapping)
        self.files.row_selected.connect(lambda row: self.messages.select_where(file=row["file"]))
        self.messages.row_selected.connect(self._spell_out)

    def add(self, name: str, report: ImportReport) -> None:
        self._reports = [report, *self._reports[: _MOST_REPORTS - 1]]
        self.earlier.insertItem(0, f"{datetime.now():%H:%M}  {name}")
        self.earlier.removeItem(_MOST_REPORTS)
        self.earlier.setCurrentIndex(0)
        self.invalidate()

    def refresh(self) -> None:
        if not self._reports:
            text = "Each import is reported here, with every problem and its cure. History lists earlier ones."
            self.show_empty("Nothing imported since this workspace was opened", text, icon="clipboard-text-outline")
            return
        report = self._reports[self.earlier.currentIndex()]
        self.load(lambda _: report_tables(report), lambda tables: self._show(report, *tables), "")

    def _show(self, report: ImportReport, files: pd.DataFrame, messages: pd.DataFrame) -> None:
        self._sum_up(report)
        self.earlier.setVisible(len(self._reports) > 1)
        self.message.hide()
        self.files.set_frame(files)
        self.messages.set_frame(messages)
        self.messages.setVisible(len(messages) > 0)
        if report.problems:
            self.messages.select_where()
        if report.having(Outcome.REFUSED) or len(files) == 1:
            self.files.select_where()

    def _sum_up(self, report: ImportReport) -> None:
        stored, text = bool(report.having(Outcome.STORED)), f"{report.summary}."
        if stored and self.session.is_sample:
            text += " This is the sample, which is discarded when it closes; File > New keeps your own data."
        if report.problems:
            self.summary.say(f"{text} Correct what is listed below and import again.", "bad")
        elif stored:
            self.summary.say(text, "good", ("See the charges", lambda: self.session.navigate("charges")))
        else:
            self.summary.say(f"{text} Nothing changed." if report.files else "There were no files to import.")

    def _spell_out(self, row: pd.Series) -> None:
        """A cell has room for only the start of a message."""
        self.message.say(f"{row['message']} {row['cure']}".strip(), "bad" if row["kind"] == "problem" else "info")

    def _offer_mapping(self) -> None:
        row = self.files.current_row()
        self.map.setVisible(row is not None and row["outcome"] in (Outcome.REFUSED, Outcome.SKIPPED))

    def _map_selected(self) -> None:
        if (row := self.files.current_row()) is not None:
            self.mapping_requested.emit(Path(row["path"]))
