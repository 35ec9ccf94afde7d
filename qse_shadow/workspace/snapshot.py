"""What a workspace holds at one revision. Each part is read when first asked for, and never changes."""

from collections.abc import Callable, Collection
from dataclasses import fields, replace
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from qse_shadow.market.resources import ResourceCategory, ResourceKind
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import KEYS, CalendarEntry, DisputeReport, InvoiceLine, Resource, Series
from qse_shadow.rules import rulebook
from qse_shadow.workspace import statements
from qse_shadow.workspace.blocks import read_index, select_by_id
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.database import Database
from qse_shadow.workspace.names import KnownNames
from qse_shadow.workspace.packing import unpack_series
from qse_shadow.workspace.register import Register
from qse_shadow.workspace.sightings import Learned, read_sightings

R = TypeVar("R", InvoiceLine, CalendarEntry, DisputeReport)

RECORD_TABLES: dict[type, str] = {
    InvoiceLine: "invoice_lines",
    CalendarEntry: "calendar_entries",
    DisputeReport: "dispute_reports",
}
UNDONE = "SELECT import_id FROM undos WHERE audit <= $1 GROUP BY import_id HAVING arg_max(undone, audit)"
LIVE_IMPORTS = f"SELECT id FROM imports WHERE audit <= $1 AND id NOT IN ({UNDONE})"
LIVE_DOCUMENTS = f"SELECT id FROM documents WHERE import_id IN ({LIVE_IMPORTS})"
READING = "coalesce((SELECT arg_max(reading, audit) FROM readings WHERE import_id = i.id AND audit <= $1), i.reading)"

Places = dict[int, int]  # by document: the place of its import. Documents are in order of place, and then of id


class StoredDocument(NamedTuple):
    name: str
    format: str
    import_id: int
    entry: int  # of the audit trail
    imported: datetime  # UTC


def read_resources(cursor: Cursor, places: Places) -> list[tuple[int, bool, Resource]]:
    """Those documents' rows of the register in order, each with its document and whether it clears its name."""
    rows = cursor.execute("SELECT * EXCLUDE (id) FROM resources ORDER BY document, clears DESC, line, id").fetchall()
    return [(document, clears, _resource(*cells)) for document, clears, *cells in _in_order(rows, places)]


def _resource(*cells: Any) -> Resource:
    entry = Resource(*cells)
    kind, category = entry.kind and ResourceKind(entry.kind), entry.category and ResourceCategory(entry.category)
    return replace(entry, kind=kind, category=category)


def read_register(cursor: Cursor, places: Places) -> Register:
    learned = Learned(read_sightings(cursor, places))
    return Register(((clears, entry) for _, clears, entry in read_resources(cursor, places)), learned)


def _in_order(rows: list[tuple[Any, ...]], places: Places) -> list[tuple[Any, ...]]:
    """Of rows that begin with their document and are in its order: those of these documents, by place."""
    return sorted((row for row in rows if row[0] in places), key=lambda row: places[row[0]])


class Snapshot:
    def __init__(self, database: Database, revision: int, previous: "Snapshot | None" = None) -> None:
        self._database, self.revision = database, revision
        self._blocks: pd.DataFrame | None = previous._blocks if previous else None  # undone ones too
        self._qses_of: dict[int, frozenset[str]] = {}

    @cached_property
    def documents(self) -> Places:
        """Those in force."""
        sql = f"SELECT d.id, place FROM documents d JOIN imports i ON i.id = import_id WHERE i.id IN ({LIVE_IMPORTS})"
        return dict(self._database.rows(sql, [self.revision])) if self.revision else {}

    @cached_property
    def every_document(self) -> dict[int, StoredDocument]:
        """Undone ones too."""
        sql = """SELECT d.id, name, format, import_id, audit, made FROM documents d JOIN imports i ON i.id = import_id
                 JOIN audit a ON a.id = audit WHERE audit <= ? ORDER BY d.id"""
        return {number: StoredDocument(*rest) for number, *rest in self._database.rows(sql, [self.revision])}

    @cached_property
    def index(self) -> pd.DataFrame:
        known = self._blocks
        with self._database.cursor() as cursor:
            new = read_index(cursor, 0 if known is None or known.empty else int(known["document"].iloc[-1]))
        self._blocks = blocks = new if known is None else pd.concat([known, new], ignore_index=True)
        live = np.isin(blocks["document"].to_numpy(), np.fromiter(self.documents, dtype=np.int64))
        return blocks if live.all() else blocks[live].reset_index(drop=True)

    @property
    def whole_index(self) -> pd.DataFrame:
        """With the blocks that are undone."""
        assert self.index is not None and self._blocks is not None  # reading the one reads the other
        return self._blocks[self._blocks["document"].isin(list(self.every_document))]

    @cached_property
    def register(self) -> Register:
        with self._database.cursor() as cursor:
            return read_register(cursor, self.documents)

    @cached_property
    def names(self) -> KnownNames:
        return KnownNames(self._database.rows("SELECT key, name FROM spellings"))

    @cached_property
    def qses(self) -> tuple[str, ...]:
        sql = f"""SELECT any_value(id) FROM blocks WHERE document IN ({LIVE_DOCUMENTS})
                  AND code IN (SELECT unnest($2)) GROUP BY keys, series"""
        codes = [code for code in self.index["code"].unique() if "qse" in getattr(rulebook().find(code), "keys", KEYS)]
        ids = [row[0] for row in self._database.rows(sql, [self.revision, codes])] if codes else []
        names = {heads[0].qse for heads in self.statements} | {entry.qse for entry in self.register.entries}
        names = names.union(*self.qses_of(ids).values())
        names |= {each.value for each in self.register.learned.sightings if each.fact == "qse"}
        return tuple(sorted(names - {""}))

    def qses_of(self, ids: Collection[int]) -> dict[int, frozenset[str]]:
        """Whose values each of those blocks holds. Market-wide ones are those of ""."""
        if unread := [number for number in ids if number not in self._qses_of]:
            found: dict[tuple[Series, ...], frozenset[str]] = {}
            with self._database.cursor() as cursor:
                rows = list(select_by_id(cursor, "blocks", "id, keys, series, code, day, assumed_qse", unread))
            for number, keys, packed, *where in rows:
                series = self.register.fill_series(unpack_series(keys, packed), *where)
                self._qses_of[number] = found.setdefault(series, frozenset(names[0] for names in series))
        return {number: self._qses_of[number] for number in ids}

    @cached_property
    def statements(self) -> list[list[statements.Head]]:
        with self._database.cursor() as cursor:
            return statements.read_heads(cursor, self.documents)

    @cached_property
    def statement_index(self) -> pd.DataFrame:
        with self._database.cursor() as cursor:
            return statements.index_frame(cursor, self.statements)

    @cached_property
    def memory(self) -> dict[str, dict[str, str]]:
        sql = """SELECT document, topic, key, value FROM memos m
                 LEFT JOIN documents d ON d.id = document LEFT JOIN imports i ON i.id = import_id
                 LEFT JOIN imports first ON first.id = i.place
                 WHERE m.audit <= ? ORDER BY coalesce(first.audit, m.audit), first.id, m.id"""
        memory: dict[str, dict[str, str]] = {}
        for document, topic, key, value in self._database.rows(sql, [self.revision]) if self.revision else ():
            if value is None:
                memory.get(topic, {}).pop(key, None)
            elif document is None or document in self.documents:
                memory.setdefault(topic, {})[key] = value
        return memory

    @cached_property
    def invoices(self) -> tuple[InvoiceLine, ...]:
        return self._latest(InvoiceLine, lambda line: (line.invoice, line.qse, line.day, line.statement, line.version))

    @cached_property
    def calendar(self) -> tuple[CalendarEntry, ...]:
        return self._latest(CalendarEntry, lambda entry: (entry.day, entry.statement, entry.version))

    @cached_property
    def dispute_reports(self) -> tuple[DisputeReport, ...]:
        return self._latest(DisputeReport, lambda report: report.number)

    def records(self, kind: type[R]) -> list[tuple[int, R]]:
        """Every live record of that kind with its document, in order of import."""
        columns = ", ".join(f'"{field.name}"' for field in fields(kind))
        rows = self._database.rows(f"SELECT document, {columns} FROM {RECORD_TABLES[kind]} ORDER BY id")
        return [(row[0], _with_enums(kind(*row[1:]))) for row in _in_order(rows, self.documents)]

    def _latest(self, kind: type[R], identify: Callable[[R], object]) -> tuple[R, ...]:
        """For each identity, the records of the last document that has it."""
        records = self.records(kind)
        last = {identify(record): document for document, record in records}
        return tuple(record for document, record in records if last[identify(record)] == document)


def _with_enums(record: Any) -> Any:
    return replace(record, statement=StatementKind(record.statement)) if hasattr(record, "statement") else record
