"""What a workspace holds at one revision. Each part is read when first asked for, and never changes."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from qse_shadow.market.resources import ResourceKind
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import CalendarEntry, DisputeReport, InvoiceLine, Resource
from qse_shadow.rules import rulebook
from qse_shadow.workspace import statements
from qse_shadow.workspace.blocks import read_index
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.database import Database
from qse_shadow.workspace.names import Names
from qse_shadow.workspace.packing import unpack_series
from qse_shadow.workspace.register import Register

R = TypeVar("R", InvoiceLine, CalendarEntry, DisputeReport)

RECORD_TABLES: dict[type, str] = {
    InvoiceLine: "invoice_lines",
    CalendarEntry: "calendar_entries",
    DisputeReport: "dispute_reports",
}
UNDONE = "SELECT import_id FROM undos WHERE audit <= $1 GROUP BY import_id HAVING arg_max(undone, audit)"
LIVE_IMPORTS = f"SELECT id FROM imports WHERE audit <= $1 AND id NOT IN ({UNDONE})"
LIVE_DOCUMENTS = f"SELECT id FROM documents WHERE import_id IN ({LIVE_IMPORTS})"


def read_resources(cursor: Cursor) -> list[tuple[int, bool, Resource]]:
    """Every row of the register in order, with its document and whether it clears its name."""
    rows = cursor.execute("SELECT * FROM resources ORDER BY document, clears DESC, line, rowid").fetchall()
    return [
        (document, clears, Resource(name, qse, ResourceKind(kind) if kind else None, *rest))
        for document, clears, name, qse, kind, *rest in rows
    ]


def read_register(cursor: Cursor, documents: frozenset[int]) -> Register:
    return Register((clears, entry) for document, clears, entry in read_resources(cursor) if document in documents)


class Snapshot:
    def __init__(self, database: Database, revision: int, previous: "Snapshot | None" = None) -> None:
        self._database, self.revision = database, revision
        self._blocks: pd.DataFrame | None = previous._blocks if previous else None  # undone ones too

    @cached_property
    def documents(self) -> frozenset[int]:
        return frozenset(row[0] for row in self._database.rows(LIVE_DOCUMENTS, [self.revision]))

    @cached_property
    def index(self) -> pd.DataFrame:
        known = self._blocks
        with self._database.cursor() as cursor:
            new = read_index(cursor, 0 if known is None or known.empty else int(known["document"].iloc[-1]))
        self._blocks = blocks = new if known is None else pd.concat([known, new], ignore_index=True)
        live = np.isin(blocks["document"].to_numpy(), np.fromiter(self.documents, dtype=np.int64))
        return blocks if live.all() else blocks[live].reset_index(drop=True)

    @cached_property
    def register(self) -> Register:
        with self._database.cursor() as cursor:
            return read_register(cursor, self.documents)

    @cached_property
    def names(self) -> Names:
        return Names(self._database.rows("SELECT key, name FROM spellings"))

    @cached_property
    def qses(self) -> tuple[str, ...]:
        codes = [code for code in self.index["code"].unique() if "qse" in getattr(rulebook().find(code), "keys", ())]
        sql = f"SELECT DISTINCT series FROM blocks WHERE code IN (SELECT unnest($2)) AND document IN ({LIVE_DOCUMENTS})"
        packed = self._database.rows(sql, [self.revision, codes]) if codes else []
        names = {series[0] for row in packed for series in unpack_series(row[0])}
        names |= {heads[0].qse for heads in self.statements} | {entry.qse for entry in self.register.entries}
        return tuple(sorted(names - {""}))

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
        sql = "SELECT document, topic, key, value FROM memos WHERE audit <= ? ORDER BY audit, rowid"
        memory: dict[str, dict[str, str]] = {}
        for document, topic, key, value in self._database.rows(sql, [self.revision]):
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
        rows = self._database.rows(f"SELECT document, {columns} FROM {RECORD_TABLES[kind]} ORDER BY document, rowid")
        return [(row[0], _with_enums(kind(*row[1:]))) for row in rows if row[0] in self.documents]

    def _latest(self, kind: type[R], identify: Callable[[R], object]) -> tuple[R, ...]:
        """For each identity, the records of the last document that has it."""
        records = self.records(kind)
        last = {identify(record): document for document, record in records}
        return tuple(record for document, record in records if last[identify(record)] == document)


def _with_enums(record: Any) -> Any:
    return replace(record, statement=StatementKind(record.statement)) if hasattr(record, "statement") else record
