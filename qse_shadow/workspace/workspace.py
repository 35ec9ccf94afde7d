"""The workspace as the rest of the program sees it."""

from collections.abc import Container, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Self

import pandas as pd

from qse_shadow.records import EVERYTHING, Block, CalendarEntry, DisputeReport, InvoiceLine, Resource, Scope, Series
from qse_shadow.workspace import statements
from qse_shadow.workspace.blocks import read_blocks
from qse_shadow.workspace.cache import Cache
from qse_shadow.workspace.casework import Casework
from qse_shadow.workspace.change import Change
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.database import Database
from qse_shadow.workspace.failures import WorkspaceError
from qse_shadow.workspace.files import remove
from qse_shadow.workspace.snapshot import Snapshot


class Workspace:
    """Everything that was imported, with its history. Any thread may use it, and reading never waits for a write."""

    def __init__(self, database: Database, read_only: bool = False, pinned: int | None = None) -> None:
        self._database, self._pinned = database, pinned
        self.read_only = read_only
        self._snapshot = Snapshot(database, self.revision)
        self._cache = Cache(database)
        self._holds_database = pinned is None

    @classmethod
    def open(cls, path: Path | str, create: bool = False, read_only: bool = False) -> Self:
        return cls(Database.open(Path(path), create, read_only), read_only)

    @classmethod
    @contextmanager
    def open_or_start(cls, path: Path | str) -> Iterator[Self]:
        """Open it for writing. A workspace that this creates is removed again unless something is stored."""
        workspace = cls.open(path, create=True)
        database = workspace._database
        try:
            yield workspace
        finally:
            workspace.close()
            if database.created and not database.revision and database.path and not Database.is_open(database.path):
                remove(database.path)

    @classmethod
    def scratch(cls) -> Self:
        """An empty workspace that leaves nothing behind."""
        return cls(Database.in_memory())

    def as_of(self, audit_id: int, take_over: bool = False) -> "Workspace":
        """A read-only view of the workspace just after that audit entry.

        It lasts until this workspace is closed. With `take_over`, closing the view is what closes the file.
        """
        if not 0 <= audit_id <= self.revision:
            raise WorkspaceError(f"The audit trail has no entry {audit_id}. Its latest is {self.revision}.")
        view = Workspace(self._database, read_only=True, pinned=audit_id)
        if take_over:
            view._holds_database, self._holds_database = self._holds_database, False
        return view

    def frozen(self) -> "Workspace":
        """A read-only view of the workspace as it is now, for long work that an import must not disturb."""
        snapshot = self.snapshot
        view = self.as_of(snapshot.revision)
        view._snapshot = snapshot
        return view

    def close(self) -> None:
        if self._holds_database:
            self._holds_database = False
            self._cache.save()
            self._database.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    @property
    def path(self) -> Path | None:
        """None for a scratch workspace."""
        return self._database.path

    @property
    def revision(self) -> int:
        """The number of the latest audit entry, so it grows with each change."""
        return self._database.revision if self._pinned is None else self._pinned

    @property
    def snapshot(self) -> Snapshot:
        snapshot, revision = self._snapshot, self.revision
        if snapshot.revision != revision:
            self._snapshot = snapshot = Snapshot(self._database, revision, snapshot)
        return snapshot

    def index(self) -> pd.DataFrame:
        """The live blocks by id: id, document, code, day, grain, side, rank, statement, version and count."""
        return self.snapshot.index

    def blocks(self, ids: Iterable[int], lines: bool = False) -> list[Block]:
        """Those blocks in order of id, with the keys that the register gives. Do not write to their arrays."""
        register, places = self.snapshot.register, self.snapshot.documents
        with self.cursor() as cursor:
            return [register.fill(block) for block in read_blocks(cursor, ids, places, lines)]

    def as_given(self, ids: Iterable[int], series: Series) -> tuple[Series, str]:
        """The keys that the last of those blocks to have the series gives it, and the QSE assumed for them."""
        with self.cursor() as cursor:
            for block in reversed(read_blocks(cursor, ids, {})):
                filled = self.snapshot.register.fill_series(block.series, block.code, block.day, block.assumed_qse)
                if series in filled:
                    return block.series[filled.index(series)], block.assumed_qse
        return series, ""

    def document_name(self, document: int) -> str:
        return self.snapshot.every_document[document].name

    def register(self) -> tuple[Resource, ...]:
        """By name and date. One resource's entries never overlap."""
        return self.snapshot.register.entries

    def spell(self, key: str, name: str) -> str:
        """A name in any letter case, as this workspace spells it. `key` is one of KEYS."""
        return self.snapshot.names.find(key, name)

    def spell_scope(self, scope: Scope) -> Scope:
        return replace(scope, qse=self.spell("qse", scope.qse)) if scope.qse else scope

    def stated(self, scope: Scope = EVERYTHING, runs: Container[tuple[int, int]] | None = None) -> pd.DataFrame:
        """The statement lines in the scope's days and QSE: of every run, or of those with that day and version."""
        qse, days = self.spell_scope(scope).qse, scope.days
        wanted = [same for same in self.snapshot.statements if same[0].day in days and qse in (None, same[0].qse)]
        wanted = [same for same in wanted if runs is None or (same[0].day, same[0].version) in runs]
        with self.cursor() as cursor:
            parts = statements.read_lines(cursor, wanted)
        return statements.lines_frame([part for same in parts for part in statements.counted_lines(same)])

    def statement_index(self) -> pd.DataFrame:
        """One row for each qse, day, statement and version, with cents, lines, statement_id, stamp and document."""
        return self.snapshot.statement_index

    def invoices(self) -> tuple[InvoiceLine, ...]:
        return self.snapshot.invoices

    def calendar(self) -> tuple[CalendarEntry, ...]:
        return self.snapshot.calendar

    def dispute_reports(self) -> tuple[DisputeReport, ...]:
        return self.snapshot.dispute_reports

    @property
    def memory(self) -> dict[str, dict[str, str]]:
        """What the workspace remembers, by topic and key. This is a copy."""
        return {topic: dict(facts) for topic, facts in self.snapshot.memory.items()}

    def remember(self, topic: str, key: str, value: str | None) -> None:
        """Keep a setting; None forgets it."""
        if self.snapshot.memory.get(topic, {}).get(key) != value:
            with self.transaction("forget" if value is None else "remember", f"{topic}: {key}") as change:
                change.add("memos", change.entry, None, topic, key, value)

    @property
    def casework(self) -> Casework:
        return Casework(self._database, self.revision)

    def cache_get(self, *keys: str) -> dict[str, bytes]:
        return self._cache.get(keys)

    def cache_put(self, key: str, content: bytes) -> None:
        if not self.read_only:
            self._cache.put(key, content)

    def cursor(self) -> AbstractContextManager[Cursor]:
        """For reading, within this package. To honor `as_of`, leave out rows of audit entries above `revision`."""
        return self._database.cursor()

    def transaction(self, action: str, detail: str) -> AbstractContextManager[Change]:
        """One change, stored whole with its audit entry or not at all. One begun within it is part of it."""
        if self.read_only:
            raise WorkspaceError(f"{self._database.name} is open for reading only.")
        return self._database.transaction(action, detail)
