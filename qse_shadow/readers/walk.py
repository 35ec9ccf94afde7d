"""From the paths that the analyst gave to the files to read."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from qse_shadow.readers import archives, ercot, limits, recognition
from qse_shadow.readers.api_pages import ReplyPage, paged_replies
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.formats.register import REGISTER
from qse_shadow.readers.source import HEAD_BYTES, Source
from qse_shadow.records import SILENT, Document, InputFile, Problem, Refusal, Resource
from qse_shadow.records.documents import QSE_FOLLOWS

_LARGEST_REGISTER = 256 << 10


class _Entry(NamedTuple):
    path: Path
    source: Source
    named: bool
    settled: Document | None = None  # where there is no need, or no way, to open it


def _entry(path: Path, name: str, named: bool, fault: tuple[str, str] | None = None) -> _Entry:
    size, settled = 0, None
    if not named and (reason := recognition.never_data(path.name)):
        settled = recognition.skipped(name, reason)
    elif not fault and not os.path.isfile(path):  # noqa: PTH113 (it is False, not an error, for a forbidden path)
        fault = ("There is no such file or folder.", "Check the name.")
        settled = None if named else recognition.skipped(name, "It is not an ordinary file.")
    elif not fault and (size := path.stat().st_size) > limits.FILE_BYTES:
        fault = (f"It is larger than the limit of {limits.describe(limits.FILE_BYTES)}.", "Split it by month.")
    if fault and not settled:
        settled = Document(name, recognition.UNRECOGNIZED, [Problem(name, None, *fault)])
    return _Entry(path, Source.of_file(name, path, 0 if settled else size), named, settled)


def _in_folder(folder: Path) -> Iterator[_Entry]:
    found: list[tuple[str, Path]] = []
    closed: list[OSError] = []
    for parent, folders, files in os.walk(folder, onerror=closed.append):
        folders[:] = [name for name in folders if not name.startswith(".") and name != "__MACOSX"]
        inside = "".join(f"{part}/" for part in Path(parent).relative_to(folder).parts)
        found += [(inside + name, Path(parent, name)) for name in files]
    for error in closed:
        fault = (f"The folder cannot be read ({error.strerror}).", "Check that you may read it.")
        yield _entry(Path(error.filename), str(error.filename), True, fault)
    if not found and not closed:
        yield _entry(folder, str(folder), True, ("The folder is empty.", "Check the name."))
    history = recognition.export_history([name for name, _ in found])
    for name, path in sorted(found, key=lambda pair: (pair[0].casefold(), pair[0])):
        entry = _entry(path, name, named=False)
        yield entry._replace(settled=recognition.skipped(name, history[name])) if name in history else entry


def _register_in(entry: _Entry, context: ReadContext) -> list[Resource]:
    """The entries, if the file is a sound resource register."""
    if entry.settled or entry.source.size > _LARGEST_REGISTER or entry.path.suffix.lower() in (".zip", ".xml"):
        return []
    documents = recognition.documents(replace(entry.source), replace(context, progress=SILENT), named=False)
    records = [record for document in documents if document.format == REGISTER.title for record in document.records]
    if any(isinstance(record, Problem) for record in records):
        return []
    return [record for record in records if isinstance(record, Resource)]


def _registers_first(entries: list[_Entry], context: ReadContext) -> tuple[list[_Entry], ReadContext]:
    """A register says whose the resources in the other files are, wherever it stands among them."""
    if len(entries) < 2 or not (context.qse or context.own_only):
        return entries, context
    registers = [_register_in(entry, context) for entry in entries]
    order = sorted(range(len(entries)), key=lambda at: not registers[at])
    return [entries[at] for at in order], replace(context, resources=(*context.resources, *chain(*registers)))


def _options(context: ReadContext) -> bytes:
    """All that makes the same bytes give other records, but for the QSE of those that name none."""
    register = sorted({(entry.name.upper(), entry.qse.upper(), entry.point.upper()) for entry in context.resources})
    options = (context.own_only and [context.qse.upper(), register], context.mapping and context.mapping.to_json())
    return repr(options).encode() if any(options) else b""


def _digest(sources: Sequence[Source], options: bytes, context: ReadContext) -> str:
    digest = hashlib.sha256()
    for source in sources:
        with source.opener() as stream:
            while block := stream.read(8 << 20 if source.size >= HEAD_BYTES else HEAD_BYTES):
                digest.update(block)
                context.progress(0, source.size, source.name)
    digest.update(options + ercot.run_in_name(sources[0]).encode())
    # The QSE stands apart, so that the workspace knows the same bytes under another.
    return digest.hexdigest() + (QSE_FOLLOWS + context.qse.upper() if context.qse else "")


def _input_file(entry: _Entry, pages: Sequence[ReplyPage], options: bytes, context: ReadContext) -> InputFile:
    """The pages of one reply count as one file, which is new as soon as any of them is."""
    source, settled = replace(entry.source), entry.settled  # a copy, so that its cached head is freed with it
    if settled is None:
        try:
            digest = _digest([page.source for page in pages] or [source], options, context)
            return InputFile(entry.path, digest, recognition.documents(source, context, entry.named, pages))
        except OSError as error:
            settled = Document(source.name, recognition.UNRECOGNIZED, archives.as_problems(source.name, error))
    return InputFile(entry.path, hashlib.sha256(b"unread " + os.fsencode(entry.path)).hexdigest(), [settled])


def read_sources(paths: Iterable[str | os.PathLike[str]], context: ReadContext | None = None) -> Iterator[InputFile]:
    """The files in the order given, and those of a folder in order of name.

    Use each document's records before asking for the next document: a zip is open only that long.
    """
    context = replace(context or ReadContext(), shared={})
    entries = [
        entry
        for path in map(Path, paths)
        for entry in (_in_folder(path) if os.path.isdir(path) else [_entry(path, path.name, named=True)])  # noqa: PTH112
    ]
    entries, context = _registers_first(entries, context)
    with suppress(Refusal, OSError):  # the file's own turn comes, and reports it
        ercot.prepare([entry.source for entry in entries if not entry.settled], context)
    unsettled = {at: entry.source for at, entry in enumerate(entries) if not entry.settled}
    replies = paged_replies(unsettled, context.progress)
    options, done, total = _options(context), 0, sum(entry.source.size for entry in entries)
    for at in recognition.references_first([entry.source for entry in entries]):
        entry = entries[at]
        context.progress(done, total, entry.source.name)
        if (pages := replies.get(at)) != []:  # a later page is read with the first
            yield _input_file(entry, pages or (), options, recognition.within(context, done, entry.source.size, total))
        done += entry.source.size
    context.progress(total, total, "")
