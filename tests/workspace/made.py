"""Records as a reader would produce them, and stored values as plain rows."""

from datetime import date
from pathlib import Path
from uuid import uuid4

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Grain, day_number, day_start
from qse_shadow.records import KEYS, Document, InputFile, Stated, Values
from qse_shadow.workspace import store
from qse_shadow.workspace.resolve import JoinedValues, in_force_by_run

DAY = day_number(date(2025, 2, 5))
MIDNIGHT = int(day_start(DAY))


def values(code, seconds, numbers, grain=Grain.HOUR, line=2, **fields):
    """`seconds` count from the start of DAY. A key is one name for all, or a list."""
    size = len(numbers)
    keys = {key: fields.pop(key) for key in KEYS if key in fields}
    keys = {key: pd.Categorical([names] * size if isinstance(names, str) else names) for key, names in keys.items()}
    start = MIDNIGHT + np.asarray(seconds, dtype=np.int64)
    return Values(code, grain, start, np.asarray(numbers, dtype=float), np.arange(size) + line, keys, **fields)


def award(mw, hour=1, qse="QSE1", resource="UNIT1", **fields):
    return values("PCRUR", [(hour - 1) * 3600], [mw], qse=qse, resource=resource, **fields)


def stated(*lines, qse="QSE1", statement="DAM", version=1, statement_id="", grain=Grain.HOUR, line=2):
    """Each line is (seconds, charge, cents)."""
    frame = pd.DataFrame(lines, columns=["start", "charge", "cents"])
    frame["start"] += MIDNIGHT
    fixed = {"grain": int(grain), "qse": qse, "statement": statement, "version": version}
    return Stated(frame.assign(**fixed, line=frame.index + line), statement_id)


def file(*records, name="made.csv", digest=None):
    return InputFile(Path(name), digest or uuid4().hex, [Document(name, "Test", records)])


def load(workspace, *records, qse="", **options):
    """Import one file and give its report."""
    return store(workspace, [file(*records, **options)], qse=qse).files[0]


def in_force(workspace):
    """Sorted (code, names, seconds from the start of DAY, value)."""
    rows = []
    for blocks in in_force_by_run(workspace.blocks(workspace.index()["id"])):
        pile, shift = JoinedValues.of(blocks), int(day_start(blocks[0].day)) - MIDNIGHT
        for row, second, value in zip(pile.row, pile.second.tolist(), pile.value.tolist(), strict=True):
            rows.append((blocks[0].code, "/".join(filter(None, pile.series[row])), second + shift, value))
    return sorted(rows)


def said(messages):
    return "\n".join(map(str, messages))
