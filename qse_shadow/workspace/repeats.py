"""Files that the workspace has seen before, perhaps under another QSE's name or none."""

from collections import defaultdict

from qse_shadow.records.documents import QSE_FOLLOWS
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.packing import unpack_series
from qse_shadow.workspace.snapshot import LIVE_IMPORTS

_OF_IMPORT = "WHERE document IN (SELECT id FROM documents WHERE import_id = $1)"
_NAMED = " UNION ".join(f"SELECT qse FROM {name} {_OF_IMPORT}" for name in ("statements", "invoice_lines", "resources"))


class Repeats:
    """The imports in force, by their bytes and by the QSE that was named for them."""

    def __init__(self, cursor: Cursor, revision: int) -> None:
        self._cursor = cursor
        self._imports: dict[str, dict[str, int]] = defaultdict(dict)
        sql = f"SELECT digest, id FROM imports WHERE id IN ({LIVE_IMPORTS}) ORDER BY id"
        for digest, number in cursor.execute(sql, [revision]).fetchall():
            self.add(digest, number)

    def add(self, digest: str, import_id: int) -> None:
        if digest:
            content, _, qse = digest.partition(QSE_FOLLOWS)
            self._imports[content][qse] = import_id

    def of(self, digest: str) -> dict[str, int]:
        """Earlier imports of the same bytes, by the QSE named for each."""
        return self._imports.get(digest.partition(QSE_FOLLOWS)[0], {})

    def certain(self, digest: str) -> int | None:
        """The import that makes reading the file needless. Naming no QSE adds nothing to having named one."""
        earlier, qse = self.of(digest), digest.partition(QSE_FOLLOWS)[2]
        return earlier.get(qse) if qse else max(earlier.values(), default=None)

    def alike(self, digest: str, import_id: int) -> int | None:
        """The import that gave the same bytes to the same QSEs as this one, whose rows are in the database."""
        qses = self._qses(import_id)
        return next((number for number in self.of(digest).values() if self._qses(number) == qses), None)

    def _qses(self, import_id: int) -> set[str]:
        packed = self._cursor.execute(f"SELECT DISTINCT series FROM blocks {_OF_IMPORT}", [import_id]).fetchall()
        names = {series[0] for (each,) in packed for series in unpack_series(each)}
        return names.union(name for (name,) in self._cursor.execute(_NAMED, [import_id]).fetchall())
