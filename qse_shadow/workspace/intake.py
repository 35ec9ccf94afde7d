"""Storing what readers produce. One call is one transaction, and each file is stored whole or not at all."""

import json
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, field, fields, replace
from enum import Enum
from typing import Any

import pandas as pd

from qse_shadow.market.clock import day_number
from qse_shadow.records import (
    SILENT,
    CalendarEntry,
    DisputeReport,
    Document,
    InputFile,
    InvoiceLine,
    Memo,
    Note,
    Problem,
    Progress,
    Refusal,
    Resource,
    Skipped,
    Stated,
    Values,
)
from qse_shadow.workspace import review
from qse_shadow.workspace.audit import storable
from qse_shadow.workspace.batch import Batch
from qse_shadow.workspace.blocks import read_index
from qse_shadow.workspace.checks import SeriesTable
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.names import Names
from qse_shadow.workspace.register import FILLED_KEYS, Removed, check_entries
from qse_shadow.workspace.repeats import Repeats
from qse_shadow.workspace.report import FileReport, ImportKind, ImportReport, Outcome, listed
from qse_shadow.workspace.snapshot import RECORD_TABLES, Snapshot, read_register
from qse_shadow.workspace.statement_intake import StatementIntake
from qse_shadow.workspace.value_intake import Loaded, ValueIntake
from qse_shadow.workspace.workspace import Workspace

_ACTIONS = {
    ImportKind.FILE: "import",
    ImportKind.OVERRIDE: "override",
    ImportKind.REGISTER: "edit register",
    ImportKind.REPLAY: "store replay",
}


class _NothingToStore(Exception):
    """Rolls the transaction back, so that not even the audit trail changes."""


def store(
    workspace: Workspace,
    files: Iterable[InputFile],
    qse: str = "",
    progress: Progress = SILENT,
    kind: ImportKind = ImportKind.FILE,
    detail: str = "",
    leave_undone: bool = False,
) -> ImportReport:
    """Store the good files and report on all. `qse` names the QSE of values that name none.

    A file whose import was undone is stored again, unless `leave_undone`.
    """
    reports: list[FileReport] = []
    with suppress(_NothingToStore), workspace.transaction(_ACTIONS[kind], detail) as cursor:
        intake = _Intake(workspace.snapshot, cursor, qse, progress)
        if leave_undone:
            intake.unwanted = {row[0] for row in cursor.execute("SELECT digest FROM imports").fetchall()}
        reports.extend(map(intake.take, files))
        if not intake.stored:
            raise _NothingToStore
        intake.finish(kind)
        if not detail:
            names = storable(listed([file.report.path.name for file in intake.stored]))
            cursor.execute("UPDATE audit SET detail = ? WHERE id = ?", [names, intake.audit])
        progress(1, 1, "Saving")  # the last chance to cancel
    return ImportReport(tuple(reports))


@dataclass
class _File:
    report: FileReport
    digest: str
    import_id: int
    documents: range
    loaded: Loaded = field(default_factory=dict)
    owners: dict[str, str] = field(default_factory=dict)  # the QSE of each resource that it registers


class _Intake:
    def __init__(self, before: Snapshot, cursor: Cursor, qse: str, progress: Progress) -> None:
        self.stored: list[_File] = []
        self.unwanted: set[str] = set()  # digests
        self.audit = before.revision + 1
        self._before, self._cursor, self._progress = before, cursor, progress
        self._batch = Batch(cursor)
        self._names = Names(cursor.execute("SELECT key, name FROM spellings").fetchall())
        self._owners = {entry.name: entry.qse for entry in before.register.entries if entry.qse}
        self._series = SeriesTable(self._names, qse, self._owners)
        self._repeats = Repeats(cursor, before.revision)
        self._superseded: list[int] = []  # imports of the same bytes that lacked the QSE

    def take(self, source: InputFile) -> FileReport:
        if earlier := self._repeats.certain(source.digest):
            return FileReport(source.path, Outcome.ALREADY_STORED, earlier)
        if source.digest in self.unwanted:
            return FileReport(source.path, Outcome.SKIPPED, skipped=[Note("Its import was undone.", source.path.name)])
        report, first = FileReport(source.path), self._batch.next_id("documents")
        file = _File(report, source.digest, self._batch.next_id("imports"), range(0))
        self._batch.begin_file()
        try:
            for document in source.documents:
                self._take_document(file, document)
                if not report.room:
                    break
        except Refusal as refusal:
            report.problems += refusal.problems
        file.documents = range(first, self._batch.next_id("documents"))
        if report.formats and not report.problems and not (earlier := self._stored_alike(file)):
            return self._accept(file)
        self._batch.drop_file(first)
        self._names.forget_new()
        self._series.forget_spellings()
        if earlier:
            return FileReport(source.path, Outcome.ALREADY_STORED, earlier)
        if report.problems:
            return FileReport(source.path, Outcome.REFUSED, formats=report.formats, problems=report.problems)
        skipped = report.skipped or [Note("It holds no data.", source.path.name)]
        return FileReport(source.path, Outcome.SKIPPED, skipped=skipped, notes=report.notes)

    def _stored_alike(self, file: _File) -> int | None:
        """An import of the same bytes, if naming the QSE has made no difference."""
        if not self._repeats.of(file.digest):
            return None
        self._batch.flush()
        return self._repeats.alike(file.digest, file.import_id)

    def _accept(self, file: _File) -> FileReport:
        if unnamed := self._repeats.of(file.digest).pop("", None):
            self._superseded.append(unnamed)
            text = f"Takes the place of import {unnamed}, the same file without its QSE."
            file.report.notes.append(Note(text, file.report.path.name))
        for key, name in self._names.new:
            self._batch.add("spellings", (file.documents[0], key, name))
        self._names.new.clear()
        if file.owners:
            self._owners.update(file.owners)
            self._series.forget_spellings()
        file.report.import_id = self._batch.new_id("imports")
        self._repeats.add(file.digest, file.import_id)
        self.stored.append(file)
        return file.report

    def _take_document(self, file: _File, document: Document) -> None:
        report, number, name = file.report, self._batch.new_id("documents"), storable(document.name)
        known_problems, skipped, read = len(report.problems), False, False
        values = ValueIntake(name, self._series, report, file.loaded)
        stated = StatementIntake(name, self._spell_qse, report)
        resources: list[Resource] = []
        with closing(values.spool):
            for record in document.records:
                if isinstance(record, Problem):
                    report.problems.append(record)
                elif isinstance(record, Note):
                    report.notes.append(record)
                elif isinstance(record, Skipped):
                    report.skipped.append(Note(record.reason, name))
                    skipped = True
                else:
                    self._take_record(record, number, values, stated, resources)
                    read = True
                if not report.room:
                    break
            values.store(self._batch, number, self._progress)
        stated.store(self._batch, number)
        self._store_resources(file, number, name, resources)
        report.problems[known_problems:] = sorted(report.problems[known_problems:], key=lambda p: p.line or 0)
        if read or not skipped:
            self._batch.add("documents", (number, file.import_id, name, document.format))
            report.formats += [document.format] * (document.format not in report.formats)

    def _take_record(
        self, record: object, document: int, values: ValueIntake, stated: StatementIntake, resources: list[Resource]
    ) -> None:
        match record:
            case Values():
                values.add(record)
            case Stated():
                stated.add(record)
            case Removed():
                self._batch.add(
                    "resources", (document, True, *_row(Resource(self._names.find("resource", record.name))))
                )
            case Resource():
                names: dict[str, Any] = {key: self._names.learn(key, getattr(record, key)) for key in FILLED_KEYS}
                resources.append(replace(record, name=self._names.learn("resource", record.name), **names))
            case Memo():
                self._batch.add("memos", (self.audit, document, record.topic, record.key, record.value))
            case InvoiceLine() | CalendarEntry() | DisputeReport():
                if isinstance(record, InvoiceLine):
                    record = replace(record, qse=self._spell_qse(record.qse))
                if not isinstance(record, DisputeReport):
                    values.report.days.add(day_number(record.day))
                self._batch.add(RECORD_TABLES[type(record)], (document, *_row(record)))
                values.report.other_records += 1
            case _:
                raise TypeError(f"{record!r} is not a record")

    def _spell_qse(self, text: str) -> str:
        return self._names.learn("qse", text) or self._series.default_qse()

    def _store_resources(self, file: _File, document: int, name: str, resources: list[Resource]) -> None:
        distinct = list({replace(entry, line=0): entry for entry in reversed(resources)}.values())[::-1]
        file.report.problems += check_entries(distinct, name)
        for entry in distinct:
            self._batch.add("resources", (document, False, *_row(entry)))
        file.report.other_records += len(distinct)
        file.owners.update({entry.name: entry.qse for entry in distinct if entry.qse})

    def finish(self, kind: ImportKind) -> None:
        batch, cursor, before = self._batch, self._cursor, self._before
        for number in self._superseded:
            batch.add("undos", (self.audit, number, True))
        batch.flush()
        first = self.stored[0].documents.start
        live = before.documents | {number for file in self.stored for number in file.documents}
        if self._superseded:
            sql = "SELECT id FROM documents WHERE import_id IN (SELECT unnest(?))"
            live -= {row[0] for row in cursor.execute(sql, [self._superseded]).fetchall()}
        register = read_register(cursor, live)
        replacements = review.Replacements()
        if any(file.report.values for file in self.stored):
            index = pd.concat([before.index, read_index(cursor, first - 1)], ignore_index=True)
            index = index[index["document"].isin(live)] if self._superseded else index
            replacements.count_values(cursor, index, first, register, self._progress)
        if any(file.report.statement_lines for file in self.stored):
            replacements.count_statement_lines(cursor, live, first)
        namesakes = review.Namesakes(cursor, self.audit)
        for file in self.stored:
            file.report.replaced = replacements.total(file.documents)
            texts = (
                *replacements.notes(file.documents),
                *namesakes.notes(file.report),
                *review.unfilled_keys(file.loaded, register),
                *review.unused_values(file.loaded),
            )
            file.report.notes += [Note(text, file.report.path.name) for text in texts]
            batch.add("imports", _import_row(file, self.audit, kind))
        batch.flush()


def _row(record: Any) -> tuple[Any, ...]:
    cells = (getattr(record, column.name) for column in fields(record))
    return tuple(cell.value if isinstance(cell, Enum) else cell for cell in cells)


def _import_row(file: _File, audit: int, kind: ImportKind) -> tuple[Any, ...]:
    report = file.report
    counts = (report.values, report.statement_lines, report.other_records, report.replaced)
    notes = json.dumps([note.text for note in report.notes] + [f"Skipped {skip}" for skip in report.skipped])
    path = report.path.absolute() if kind is ImportKind.FILE else report.path
    where = (kind.value, storable(str(path)), file.digest, ", ".join(report.formats))
    return (file.import_id, audit, *where, *counts, report.first_day, report.last_day, notes)
