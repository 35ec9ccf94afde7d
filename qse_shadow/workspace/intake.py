"""Storing what readers produce. One call is one transaction, and each file is stored whole or not at all."""

import json
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from qse_shadow.records import SILENT, InputFile, Note, Problem, Progress
from qse_shadow.records.documents import QSE_FOLLOWS
from qse_shadow.words import counted, listed
from qse_shadow.workspace import review
from qse_shadow.workspace.blocks import read_blocks, read_index
from qse_shadow.workspace.change import Change, storable
from qse_shadow.workspace.checks import SeriesTable
from qse_shadow.workspace.document_intake import DocumentIntake
from qse_shadow.workspace.names import KnownNames
from qse_shadow.workspace.repeats import Earlier, Repeats, current_reading
from qse_shadow.workspace.replacements import Replacements
from qse_shadow.workspace.report import FileReport, ImportKind, ImportReport, Outcome
from qse_shadow.workspace.snapshot import Snapshot, read_register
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
    with suppress(_NothingToStore), workspace.transaction(_ACTIONS[kind], detail) as change:
        intake = _Intake(workspace.snapshot, change, qse, progress, leave_undone)
        reports.extend(map(intake.take, files))
        if intake.stored:
            intake.finish(kind)
        elif not intake.confirmed:
            raise _NothingToStore
        names = listed([file.read.report.path.name for file in intake.stored], conjunction="")
        change.detail = (
            change.detail or names or f"{counted(intake.confirmed, 'file')} read again, with the same result"
        )
        progress(1, 1, "Saving")  # the last chance to cancel
    return ImportReport(tuple(reports))


class _File(NamedTuple):
    read: DocumentIntake
    digest: str
    reading: str
    place: int
    supersedes: int | None  # an import of the same bytes without the QSE, or by an older reading


class _Intake:
    def __init__(self, before: Snapshot, change: Change, qse: str, progress: Progress, leave_undone: bool) -> None:
        self.stored: list[_File] = []
        self.confirmed = 0  # imports that today's reading leaves as they are
        self._before, self._change, self._qse, self._progress = before, change, qse, progress
        self._series = SeriesTable(KnownNames(change.cursor.execute("SELECT key, name FROM spellings").fetchall()))
        self._repeats = Repeats(change.cursor, before.revision)
        seen = change.cursor.execute("SELECT digest FROM imports").fetchall() if leave_undone else ()
        self._unwanted = {digest for (digest,) in seen}

    @cached_property
    def _reading(self) -> str:
        return current_reading()

    def take(self, source: InputFile) -> FileReport:
        reading = source.reading if source.reading is not None else self._reading if source.digest else ""
        earlier, digest, qse, path = self._repeats.same(source.digest), source.digest, self._qse, source.path
        if earlier and (earlier.reading == reading or reading != self._reading):
            return FileReport(path, Outcome.ALREADY_STORED, earlier.import_id)
        if not earlier and digest in self._unwanted:
            return FileReport(path, Outcome.SKIPPED, skipped=[Note("Its import was undone.", path.name)])
        if earlier and earlier.qse and QSE_FOLLOWS not in digest:
            digest, qse = digest + QSE_FOLLOWS + earlier.qse, earlier.qse
        self._change.savepoint()
        self._series.begin_file(qse)
        read = DocumentIntake(self._change, self._series, report := FileReport(path), self._progress)
        read.read(source.documents)
        others = [earlier] if earlier else self._repeats.of(digest).values()
        alike = next((each for each in others if each.content == read.content.hexdigest()), None)
        if earlier and not report.formats and earlier.formats.startswith("Mapping"):
            alike = earlier  # its mapping has been forgotten, which takes no values away
        if not report.problems and (earlier or report.formats) and not alike:
            return self._accept(read, digest, reading, earlier)
        self._change.roll_back()
        self._series.names.forget_new()
        self._series.forget_spellings()
        if report.problems:
            if earlier:
                text = f"An older version read it as import {earlier.import_id}, which stays in force unless undone."
                report.problems.append(Problem(path.name, None, text))
            return FileReport(path, Outcome.REFUSED, formats=report.formats, problems=report.problems)
        if alike is None:
            skipped = report.skipped or [Note("It holds no data.", path.name)]
            return FileReport(path, Outcome.SKIPPED, skipped=skipped, notes=report.notes)
        if alike is earlier:
            self.confirmed += 1
            self._change.add("readings", self._change.entry, alike.import_id, reading)
            self._repeats.add(digest, alike.import_id, reading, alike.content, alike.place)
        return FileReport(path, Outcome.ALREADY_STORED, alike.import_id)

    def _accept(self, read: DocumentIntake, digest: str, reading: str, earlier: Earlier | None) -> FileReport:
        read.keep()
        read.report.import_id = place = self._change.new_id("imports")
        why = "which an older version of the readers or rules had read, and keeps its place in the order"
        why += "" if read.report.formats else ". What was read from it then is no longer in force"
        if not earlier:
            earlier, why = self._repeats.of(digest).pop("", None), "the same file without its QSE"
        if earlier:
            place = place if earlier.reading == reading else earlier.place
            self._change.add("undos", self._change.entry, earlier.import_id, True)
            read.report.notes.append(
                Note(f"Takes the place of import {earlier.import_id}, {why}.", read.report.path.name)
            )
        self._repeats.add(digest, read.import_id, reading, read.content.hexdigest(), place)
        self.stored.append(_File(read, digest, reading, place, earlier.import_id if earlier else None))
        return read.report

    def _keep_memos(self, successors: dict[int, DocumentIntake]) -> None:
        """A reader does not tell the workspace again what it knows from the import that is now superseded."""
        sql = """SELECT topic, key, value, import_id FROM memos m JOIN documents d ON d.id = document
                 WHERE import_id IN ? ORDER BY m.id"""
        involved = [*successors, *(read.import_id for read in successors.values())]
        memos = self._change.cursor.execute(sql, [involved]).fetchall()
        told = {(topic, key, number) for topic, key, _, number in memos}
        for topic, key, value, number in memos:
            if (read := successors.get(number)) and read.last_stored and (topic, key, read.import_id) not in told:
                self._change.add("memos", self._change.entry, read.last_stored, topic, key, value)

    def finish(self, kind: ImportKind) -> None:
        change, cursor, before = self._change, self._change.cursor, self._before
        change.flush()
        first = self.stored[0].read.documents.start
        live = places = before.documents | {n: file.place for file in self.stored for n in file.read.documents}
        if successors := {file.supersedes: file.read for file in self.stored if file.supersedes}:
            self._keep_memos(successors)
            gone = {number for number, stored in before.every_document.items() if stored.import_id in successors}
            places = places | dict.fromkeys(gone, 0)  # so that what they held is reported as replaced
            live = {number: place for number, place in live.items() if number not in gone}
        register, replacements = read_register(cursor, live), Replacements()
        if any(file.read.report.values for file in self.stored):
            index = pd.concat([before.index, read_index(cursor, first - 1)], ignore_index=True)
            replacements.count_values(
                index, first, lambda ids: list(map(register.fill, read_blocks(cursor, ids, places))), self._progress
            )
        if any(file.read.report.statement_lines for file in self.stored):
            replacements.count_statement_lines(cursor, live, first)
        namesakes = review.Namesakes(cursor, change.entry)
        for file in self.stored:
            report, documents, loaded = file.read.report, file.read.documents, file.read.loaded
            report.replaced = replacements.total(documents)
            texts = (*replacements.notes(documents), *namesakes.notes(report), *review.unused_values(loaded))
            asked = dict.fromkeys(replacements.questions[n] for n in documents if n in replacements.questions)
            report.notes += [Note(text, report.path.name, warns=True) for text in asked]
            report.notes += review.unfilled_keys(loaded, register, report.path.name)
            report.notes += [Note(text, report.path.name) for text in texts]
            change.add("imports", change.entry, *_import_row(file, kind), with_id=report.import_id)


def _import_row(file: _File, kind: ImportKind) -> tuple[object, ...]:
    report = file.read.report
    counts = (report.values, report.statement_lines, report.other_records, report.replaced)
    notes = json.dumps([note.worded() for note in report.notes] + [f"Skipped {skip}" for skip in report.skipped])
    path = report.path.absolute() if kind is ImportKind.FILE else report.path
    where = (kind.value, storable(str(path)), file.digest, ", ".join(report.formats))
    reading = (file.reading, file.read.content.hexdigest(), file.place)
    return (*where, *counts, report.first_day, report.last_day, notes, *reading)
