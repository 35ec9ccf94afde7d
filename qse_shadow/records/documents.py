"""The stream from readers to the workspace: files hold documents, and documents hold records."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from qse_shadow.records.ercot import CalendarEntry, DisputeReport, InvoiceLine, Stated
from qse_shadow.records.problems import Note, Problem
from qse_shadow.records.register import Resource
from qse_shadow.records.values import Values

QSE_FOLLOWS = "|qse="  # in the digest of a file that was imported with a QSE


@dataclass(frozen=True)
class Memo:
    """A fact the workspace remembers for later imports, such as which account is which QSE."""

    topic: str
    key: str
    value: str


@dataclass(frozen=True)
class Skipped:
    """The document holds nothing that QSE Shadow reads."""

    reason: str


Record = Values | Stated | Resource | InvoiceLine | CalendarEntry | DisputeReport | Memo | Note | Problem | Skipped


@dataclass(frozen=True)
class Document:
    """A plain file, a member of a zip or a sheet of a workbook. Lines count within it."""

    name: str
    format: str
    records: Iterable[Record]


@dataclass(frozen=True)
class InputFile:
    """A file on disk. It is stored whole, or not at all if any of its documents has a Problem."""

    path: Path
    digest: str  # of its bytes and of the options that change how they are read
    documents: Iterable[Document]  # lazy: never read when the digest is stored already
    reading: str | None = None  # the version that read it, if it comes from another workspace
