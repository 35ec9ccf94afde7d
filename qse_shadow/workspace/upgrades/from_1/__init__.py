"""From format 1 to format 2."""

from collections import defaultdict
from pathlib import Path

from qse_shadow.workspace.batch import insert
from qse_shadow.workspace.blocks import read_blocks
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.packing import unpack_series
from qse_shadow.workspace.sightings import KIND_CODE, Observed


def upgrade(cursor: Cursor) -> None:
    for script in sorted(Path(__file__).parent.glob("*.sql")):
        cursor.execute(script.read_text(encoding="utf-8"))
    _observe_resources(cursor)


def _observe_resources(cursor: Cursor) -> None:
    observed: dict[int, Observed] = defaultdict(Observed)
    for document, series, days in cursor.execute(
        "SELECT document, series, list(day) FROM blocks GROUP BY ALL"
    ).fetchall():
        observed[document].add_series(unpack_series(series), days)
    ids = cursor.execute("SELECT id FROM blocks WHERE code = ?", [KIND_CODE]).fetchall()
    for block in read_blocks(cursor, (row[0] for row in ids), {}):
        series = (block.series[row] for row in block.row)
        observed[block.document].add_kinds(series, block.value.tolist(), block.day, block.rank)
    if rows := [(document, *sighting) for document in sorted(observed) for sighting in observed[document]]:
        insert(cursor, "sightings", rows)
