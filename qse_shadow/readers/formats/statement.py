"""The statement CSV: one line for each QSE, charge and time."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from qse_shadow.market.money import to_cents
from qse_shadow.market.runs import StatementKind
from qse_shadow.readers.formats.words import parse_statement
from qse_shadow.readers.parsing import parse_whole, plain, unreadable
from qse_shadow.readers.tables.layout import Layout, names
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.records import Record, Stated

_FIRST_RUNS = (StatementKind.DAM, StatementKind.RTM_INITIAL)
_MOST_RUNS = 99


def parse_version(text: str) -> int:
    version = parse_whole(text)
    if not 1 <= version <= _MOST_RUNS:
        raise unreadable(text, "a statement's version", "Count a day's runs within their market from 1.")
    return version


def _parse_charge(text: str) -> str:
    code = plain(text).upper()
    if not re.fullmatch(r"[^#\x00-\x1f][^\x00-\x1f]{0,253}", code) or code.endswith((".", ",")):
        raise unreadable(text, "the code of a charge", "Write ERCOT's code, such as PCRUAMT.")
    return code


def _texts(meanings: list, codes: np.ndarray) -> np.ndarray:
    return np.array([str(meaning or "") for meaning in meanings], dtype=object)[codes]


def _read(rows: TableRows) -> Iterator[Record]:
    times = rows.times
    kinds, kind_codes = rows.parse("statement", parse_statement, required=True)
    # Only a market's first run has a number that follows from its kind: a resettlement shifts the later ones.
    later_run = np.array([kind is not None and kind not in _FIRST_RUNS for kind in kinds])[kind_codes]
    rows.require(later_run & ~rows.filled("version"), "version")
    for field in ("resource", "point"):
        cause = "A statement has one line for each QSE, charge and time, not for each resource or point."
        rows.refuse(rows.filled(field), field, cause, "Add such lines up, and remove the column.")
    amounts = np.nan_to_num(rows.numbers("amount", required=True))
    cents = to_cents(amounts)
    if (np.abs(amounts * 100 - cents) > 0.01).any():
        rows.note("Some amounts have fractions of a cent, and were rounded.")
    lines = {
        "start": times.start,
        "grain": times.grain.astype(np.int64),
        "qse": np.asarray(rows.key("qse")),
        "statement": _texts(kinds, kind_codes),
        "version": rows.array("version", parse_version, 1),
        "charge": _texts(*rows.parse("charge", _parse_charge, required=True)),
        "cents": cents,
        "line": rows.line,
    }
    if rows.sound.any():
        yield Stated(pd.DataFrame({name: column[rows.sound] for name, column in lines.items()}))


STATEMENT = Layout(
    "Statement CSV",
    {
        **names("day", "hour", "interval", "repeated", "qse", "resource", "point"),
        "statement": "Statement|Statement Type|Statement Kind|Settlement Type",
        "version": "Version|Statement Version|Channel",
        "charge": "Charge|Charge Type|Charge Code|Amount Code",
        "amount": "Amount|Amount USD|Stated Amount",
    },
    "day statement charge amount",
    _read,
    telling=None,
    unused="FILE|LINE|DOCUMENT|TITLE|STATEMENTID",
)
