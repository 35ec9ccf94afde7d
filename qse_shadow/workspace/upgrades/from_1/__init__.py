"""From format 1 to format 2."""

from collections import defaultdict
from pathlib import Path

from qse_shadow.rules import rulebook
from qse_shadow.workspace.blocks import read_blocks
from qse_shadow.workspace.change import Change
from qse_shadow.workspace.connection import create_tables
from qse_shadow.workspace.packing import unpack_series
from qse_shadow.workspace.sightings import KIND_CODE, Observed

_KEPT = ("qse_shadow", "blocks", "statements")
_NOT_COPIED = ("imports", "decisions", "cache")  # the scripts beside this file convert the first two


def upgrade(change: Change) -> None:
    cursor = change.cursor
    old = [table for (table,) in cursor.execute("SHOW TABLES").fetchall() if table not in _KEPT]
    for table in old:
        cursor.execute(f"ALTER TABLE {table} RENAME TO format_1_{table}")
    create_tables(cursor)
    for table in old:
        if table not in _NOT_COPIED:
            new_id = "" if table in ("audit", "documents", "disputes") else ", rowid + 1 AS id"
            cursor.execute(f"INSERT INTO {table} BY NAME SELECT *{new_id} FROM format_1_{table}")
    for script in sorted(Path(__file__).parent.glob("*.sql")):
        cursor.execute(script.read_text(encoding="utf-8"))
    for table in old:
        cursor.execute(f"DROP TABLE format_1_{table}")
    _observe_resources(change)


def _observe_resources(change: Change) -> None:
    cursor = change.cursor
    observed: dict[int, Observed] = defaultdict(Observed)
    sql = "SELECT document, list(day), keys, series FROM blocks WHERE code IN ? GROUP BY ALL"
    of_resources = [code for code, term in rulebook().terms.items() if "resource" in term.keys]
    for document, days, keys, packed in cursor.execute(sql, [of_resources]).fetchall():
        observed[document].add_series(unpack_series(keys, packed), days)
    ids = cursor.execute("SELECT id FROM blocks WHERE code = ?", [KIND_CODE]).fetchall()
    for block in read_blocks(cursor, (row[0] for row in ids), {}):
        series = (block.series[row] for row in block.row)
        observed[block.document].add_kinds(series, block.value.tolist(), block.day, block.rank)
    for document in sorted(observed):
        for row in observed[document].rows():
            change.add("sightings", document, *row)
