"""Files that the workspace has seen before: perhaps under another QSE's name or none, or by an older reading."""

import hashlib
from collections import defaultdict
from typing import NamedTuple

from qse_shadow.bundled import source_stamp
from qse_shadow.records.documents import QSE_FOLLOWS
from qse_shadow.rules import rulebook
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.snapshot import LIVE_IMPORTS, READING


def current_reading() -> str:
    """Changes with anything that could make the same bytes give other values."""
    terms = [(term.code, term.aliases, term.keys, term.grain, term.unit) for term in rulebook().terms.values()]
    program = source_stamp("market", "words", "records", "rules", "readers", "workspace")
    return hashlib.sha256(repr([program, terms]).encode()).hexdigest()[:12]


class Earlier(NamedTuple):
    import_id: int
    qse: str  # that was named for it, in capitals
    reading: str
    content: str
    place: int
    formats: str


class Repeats:
    """The imports in force, by their bytes and by the QSE that was named for them."""

    def __init__(self, cursor: Cursor, revision: int) -> None:
        self._imports: dict[str, dict[str, Earlier]] = defaultdict(dict)
        columns = f"digest, id, {READING}, content, place, formats"
        sql = f"SELECT {columns} FROM imports i WHERE id IN ({LIVE_IMPORTS}) ORDER BY id"
        for row in cursor.execute(sql, [revision]).fetchall() if revision else ():
            self.add(*row)

    def add(self, digest: str, import_id: int, reading: str, content: str, place: int, formats: str = "") -> None:
        if digest:
            read, _, qse = digest.partition(QSE_FOLLOWS)
            self._imports[read][qse] = Earlier(import_id, qse, reading, content, place, formats)

    def of(self, digest: str) -> dict[str, Earlier]:
        """Earlier imports of the same bytes, by the QSE named for each."""
        return self._imports.get(digest.partition(QSE_FOLLOWS)[0], {})

    def same(self, digest: str) -> Earlier | None:
        """The import that this one would repeat. Naming no QSE adds nothing to having named one."""
        earlier, qse = self.of(digest), digest.partition(QSE_FOLLOWS)[2]
        return earlier.get(qse) if qse else max(earlier.values(), default=None)
