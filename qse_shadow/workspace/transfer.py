"""A workspace's imports as the files they came from, so that another workspace can take them in."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.market.clock import day_start
from qse_shadow.records import KEYS, Block, Document, InputFile, Memo, Record, Stated, Values
from qse_shadow.workspace import statements
from qse_shadow.workspace.blocks import in_portions, read_blocks
from qse_shadow.workspace.register import Removed
from qse_shadow.workspace.sightings import EACH, Sighting
from qse_shadow.workspace.snapshot import LIVE_IMPORTS, READING, RECORD_TABLES, read_resources
from qse_shadow.workspace.workspace import Workspace

_IMPORTS = f"""
    SELECT i.id, i.path, CASE WHEN i.digest = '' THEN concat_ws(' ', a.made, a.who, i.id, a.detail) ELSE i.digest END,
           {READING}
    FROM imports i JOIN audit a ON a.id = i.audit WHERE i.id IN ({LIVE_IMPORTS}) ORDER BY i.place, i.id
"""


def as_files(workspace: Workspace) -> Iterator[InputFile]:
    """Its live imports in their order, with their lines. Disputes and settings are not imports, and stay behind."""
    contents = _Contents(workspace)
    documents = defaultdict(list)
    for number, stored in workspace.snapshot.every_document.items():
        documents[stored.import_id].append(Document(stored.name, stored.format, contents.of(number)))
    with workspace.cursor() as cursor:
        imports = cursor.execute(_IMPORTS, [workspace.revision]).fetchall()
    for import_id, path, digest, reading in imports:
        yield InputFile(Path(path), digest, documents[import_id], reading)


class _Contents:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, snapshot = workspace, workspace.snapshot
        self._index = snapshot.index
        self._blocks = snapshot.index.groupby("document").indices
        self._heads = defaultdict(list)
        self._records: dict[int, list[Any]] = defaultdict(list)
        for heads in snapshot.statements:
            for head in heads:
                self._heads[head.document].append([head])
        for kind in RECORD_TABLES:
            for document, record in snapshot.records(kind):
                self._records[document].append(record)
        with workspace.cursor() as cursor:
            for document, clears, entry in read_resources(cursor, snapshot.documents):
                self._records[document].append(Removed(entry.name) if clears else entry)
            for document, *memo in cursor.execute(
                "SELECT document, topic, key, value FROM memos ORDER BY id"
            ).fetchall():
                self._records[document].append(Memo(*memo))
            for document, *sighting in cursor.execute(EACH).fetchall():
                self._records[document].append(Sighting(*sighting))

    def of(self, document: int) -> Iterator[Record]:
        yield from self._records[document]
        if document in self._blocks:
            for ids in in_portions(self._index.iloc[self._blocks[document]], ["day"]):
                with self._workspace.cursor() as cursor:
                    blocks = read_blocks(cursor, ids, {}, lines=True)
                yield from map(_as_values, blocks)
        if self._heads[document]:
            with self._workspace.cursor() as cursor:
                parts = statements.read_lines(cursor, self._heads[document])
            yield from (Stated(statements.lines_frame(part), part[0].head.statement_id) for part in parts)


def _as_values(block: Block) -> Values:
    assert block.line is not None
    columns = zip(KEYS, zip(*block.series, strict=True), strict=True)
    keys = {key: pd.Categorical(names)[block.row] for key, names in columns if any(names)}
    start = day_start(block.day) + block.second.astype(np.int64)
    standing = (block.side, block.rank, block.run, block.posted, block.id, block.assumed_qse)
    return Values(block.code, block.grain, start, block.value, block.line, keys, *standing)
