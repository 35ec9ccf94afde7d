"""Storing what readers produce. One call is one transaction, and each file is stored whole or not at all."""

import json
from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, field, fields, replace
from enum import Enum
from functools import cached_property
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
    Series,
    Skipped,
    Stated,
    Values,
)
from qse_shadow.records.documents import QSE_FOLLOWS
from qse_shadow.words import counted, listed
from qse_shadow.workspace import review
from qse_shadow.workspace.audit import storable
from qse_shadow.workspace.batch import Batch
from qse_shadow.workspace.blocks import read_blocks, read_index
from qse_shadow.workspace.checks import SeriesTable
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.names import Names
from qse_shadow.workspace.register import FILLED_KEYS, Removed, check_entries
from qse_shadow.workspace.repeats import Earlier, Repeats, current_reading
from qse_shadow.workspace.replacements import Replacements
from qse_shadow.workspace.report import FileReport, ImportKind, ImportReport, Outcome
from qse_shadow.workspace.sightings import Observed, Sighting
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

    A file whose import was undone is stored again, unless `leave_undone`. One that an older version of the readers or
    rules has read is read again, and keeps its place in the order.
    """
    reports: list[FileReport] = []
    with suppress(_NothingToStore), workspace.transaction(_ACTIONS[kind], detail) as cursor:
        intake = _Intake(workspace.snapshot, cursor, qse, progress)
        if leave_undone:
            intake.unwanted = {row[0] for row in cursor.execute("SELECT digest FROM imports").fetchall()}
        reports.extend(map(intake.take, files))
        if not intake.stored and not intake.confirmed:
            raise _NothingToStore
        intake.finish(kind)
        if not detail:
            names = listed([file.report.path.name for file in intake.stored])
            names = storable(names or f"{counted(len(intake.confirmed), 'file')} read again, with the same result")
            cursor.execute("UPDATE audit SET detail = ? WHERE id = ?", [names, intake.audit])
        progress(1, 1, "Saving")  # the last chance to cancel
    return ImportReport(tuple(reports))


@dataclass
class _File:
    report: FileReport
    digest: str
    import_id: int
    documents: range
    reading: str
    place: int
    content: str = ""
    stored_document: int = 0  # the last that was not skipped
    loaded: Loaded = field(default_factory=dict)
    observed: Observed = field(default_factory=Observed)


class _Intake:
    def __init__(self, before: Snapshot, cursor: Cursor, qse: str, progress: Progress) -> None:
        self.stored: list[_File] = []
        self.confirmed: list[int] = []  # imports that today's reading leaves as they are
        self.unwanted: set[str] = set()  # digests
        self.audit = before.revision + 1
        self._before, self._cursor, self._qse, self._progress = before, cursor, qse, progress
        self._batch = Batch(cursor)
        self._names = Names(cursor.execute("SELECT key, name FROM spellings").fetchall())
        self._series = SeriesTable(self._names)
        self._repeats = Repeats(cursor, before.revision)
        self._superseded: dict[int, _File] = {}  # imports of the same bytes without the QSE, or by an older reading

    @cached_property
    def _reading(self) -> str:
        return current_reading()

    def take(self, source: InputFile) -> FileReport:
        reading = source.reading if source.reading is not None else self._reading if source.digest else ""
        earlier = self._repeats.same(source.digest)
        if earlier and (earlier.reading == reading or reading != self._reading):
            return FileReport(source.path, Outcome.ALREADY_STORED, earlier.import_id)
        if not earlier and source.digest in self.unwanted:
            return FileReport(source.path, Outcome.SKIPPED, skipped=[Note("Its import was undone.", source.path.name)])
        digest, qse, number = source.digest, self._qse, self._batch.next_id("imports")
        if earlier and earlier.qse and QSE_FOLLOWS not in digest:
            digest, qse = digest + QSE_FOLLOWS + earlier.qse, earlier.qse
        file = _File(FileReport(source.path), digest, number, range(0), reading, earlier.place if earlier else number)
        self._read(file, source.documents, qse)
        report = file.report
        others = [earlier] if earlier else self._repeats.of(digest).values()
        alike = next((each for each in others if each.content == file.content), None)
        if not report.problems and (earlier or report.formats) and not alike:
            return self._accept(file, earlier)
        self._batch.drop_file(file.documents.start)
        self._names.forget_new()
        self._series.forget_spellings()
        if report.problems:
            if earlier:
                text = f"An older version read it as import {earlier.import_id}, which stays in force unless undone."
                report.problems.append(Problem(source.path.name, None, text))
            return FileReport(source.path, Outcome.REFUSED, formats=report.formats, problems=report.problems)
        if alike:
            if alike is earlier:
                self.confirmed.append(alike.import_id)
                self._repeats.add(digest, alike.import_id, reading, alike.content, alike.place)
            return FileReport(source.path, Outcome.ALREADY_STORED, alike.import_id)
        skipped = report.skipped or [Note("It holds no data.", source.path.name)]
        return FileReport(source.path, Outcome.SKIPPED, skipped=skipped, notes=report.notes)

    def _read(self, file: _File, documents: Iterable[Document], qse: str) -> None:
        first = self._batch.next_id("documents")
        self._batch.begin_file()
        self._series.begin_file(qse)
        try:
            for document in documents:
                self._take_document(file, document)
                if not file.report.room:
                    break
        except Refusal as refusal:
            file.report.problems += refusal.problems
        file.documents, file.content = range(first, self._batch.next_id("documents")), self._batch.content

    def _accept(self, file: _File, earlier: Earlier | None) -> FileReport:
        if earlier:
            why = "which an older version of the readers or rules had read. It keeps that import's place in the order"
        elif earlier := self._repeats.of(file.digest).pop("", None):
            why = "the same file without its QSE"
            if earlier.reading != file.reading:
                file.place = earlier.place
        if earlier:
            self._superseded[earlier.import_id] = file
            file.report.notes.append(
                Note(f"Takes the place of import {earlier.import_id}, {why}.", file.report.path.name)
            )
        # Any of its documents would do, since they are undone together.
        document = file.stored_document
        for key, name in self._names.new:
            self._batch.add("spellings", (document, key, name))
        self._names.new.clear()
        of_series: dict[tuple[tuple[Series, ...], str], set[int]] = defaultdict(set)
        for (_, series, assumed_qse), days in file.loaded.items():
            of_series[series, assumed_qse] |= days
        for (series, assumed_qse), days in of_series.items():
            file.observed.add_series(series, days, assumed_qse)
        for sighting in file.observed:
            self._batch.add("sightings", (document, *sighting))
        file.report.import_id = self._batch.new_id("imports")
        self._repeats.add(file.digest, file.import_id, file.reading, file.content, file.place)
        self.stored.append(file)
        return file.report

    def _take_document(self, file: _File, document: Document) -> None:
        report, number, name = file.report, self._batch.new_id("documents"), storable(document.name)
        known_problems, skipped, read = len(report.problems), False, False
        values = ValueIntake(name, self._series, report, file.loaded, file.observed)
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
                elif isinstance(record, Sighting):
                    file.observed.add(*record[:3], range(record.first_day, record.last_day + 1), record.rank)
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
            file.stored_document = number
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

    def _keep_memos(self) -> None:
        """A reader does not tell the workspace again what it knows from the import that is now superseded."""
        sql = """SELECT topic, key, value, import_id FROM memos JOIN documents d ON d.id = document
                 WHERE import_id IN (SELECT unnest(?)) ORDER BY memos.rowid"""
        involved = [*self._superseded, *(file.import_id for file in self._superseded.values())]
        memos = self._cursor.execute(sql, [involved]).fetchall() if involved else []
        told = {(topic, key, number) for topic, key, _, number in memos}
        for topic, key, value, number in memos:
            file = self._superseded.get(number)
            if file and file.stored_document and (topic, key, file.import_id) not in told:
                self._batch.add("memos", (self.audit, file.stored_document, topic, key, value))

    def finish(self, kind: ImportKind) -> None:
        batch, cursor, before = self._batch, self._cursor, self._before
        for number in self.confirmed:
            batch.add("readings", (self.audit, number, self._reading))
        for number in self._superseded:
            batch.add("undos", (self.audit, number, True))
        batch.flush()
        if not self.stored:
            return
        self._keep_memos()
        first = self.stored[0].documents.start
        live = before.documents | {number: file.place for file in self.stored for number in file.documents}
        if self._superseded:
            sql = "SELECT id FROM documents WHERE import_id IN (SELECT unnest(?))"
            gone = {row[0] for row in cursor.execute(sql, [list(self._superseded)]).fetchall()}
            live = {number: place for number, place in live.items() if number not in gone}
        register = read_register(cursor, live)
        replacements = Replacements()
        if any(file.report.values for file in self.stored):
            index = pd.concat([before.index, read_index(cursor, first - 1)], ignore_index=True)
            index = index[index["document"].isin(list(live))] if self._superseded else index
            replacements.count_values(
                index, first, lambda ids: list(map(register.fill, read_blocks(cursor, ids, live))), self._progress
            )
        if any(file.report.statement_lines for file in self.stored):
            replacements.count_statement_lines(cursor, live, first)
        namesakes = review.Namesakes(cursor, self.audit)
        for file in self.stored:
            file.report.replaced = replacements.total(file.documents)
            texts = (
                *replacements.notes(file.documents),
                *namesakes.notes(file.report),
                *review.unused_values(file.loaded),
            )
            file.report.notes += review.unfilled_keys(file.loaded, register, file.report.path.name)
            file.report.notes += [Note(text, file.report.path.name) for text in texts]
            batch.add("imports", _import_row(file, self.audit, kind))
        batch.flush()


def _row(record: Any) -> tuple[Any, ...]:
    cells = (getattr(record, column.name) for column in fields(record))
    return tuple(cell.value if isinstance(cell, Enum) else cell for cell in cells)


def _import_row(file: _File, audit: int, kind: ImportKind) -> tuple[Any, ...]:
    report = file.report
    counts = (report.values, report.statement_lines, report.other_records, report.replaced)
    notes = json.dumps([note.worded() for note in report.notes] + [f"Skipped {skip}" for skip in report.skipped])
    path = report.path.absolute() if kind is ImportKind.FILE else report.path
    where = (kind.value, storable(str(path)), file.digest, ", ".join(report.formats))
    reading = (file.reading, file.content, file.place)
    return (file.import_id, audit, *where, *counts, report.first_day, report.last_day, notes, *reading)
