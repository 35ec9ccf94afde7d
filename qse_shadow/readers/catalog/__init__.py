"""ERCOT's reports, known by their whole header.

The TOML files beside this one list them. A report has an `id`, a `title` and its `headers`, by spelling and year. The
CSV twin of an `xml` header has the same names, and of a curve only the first point is listed. A report with a `format`
is read by the layout of that title. Any other is skipped, and `why` may say more than that no charge uses it.

A report that `fills` some codes (patterns, with xx for any service) is the one to get when those are missing, perhaps
`only_for` some charges. It is whole from `posted` days after the operating day.
"""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from qse_shadow.readers.tables.layout import header_key, is_row_number

_FILES = ("prices.toml", "disclosures.toml", "operations.toml", "crr_auctions.toml")
_FLAGS = frozenset({"DSTFLAG", "REPEATEDHOURFLAG", "REPEATHOURFLAG"})
_CURVE_POINT = re.compile(r"(MW|PRICE|INDICATOR|QUANTITY)[0-9]+")
_ALIKE_FROM = 0.6  # the share of two headers' columns that both must have

ColumnNames = frozenset[str]


@dataclass(frozen=True, eq=False)
class Report:
    id: str
    title: str
    headers: dict[str, list[str]]
    format: str = ""
    why: str = "No charge is worked out from it."
    fills: str = ""
    only_for: str = ""
    posted: int = 1

    def __str__(self) -> str:
        return f"{self.title} ({self.id})"


class KnownHeader(NamedTuple):
    report: Report
    names: ColumnNames


def column_name(cell: str) -> str:
    """The same for every point of a curve, and for a price whether or not it is called capped."""
    return _CURVE_POINT.sub(r"\g<1>1", re.sub("(?:UN)?CAPPED", "", header_key(cell)))


def _names(header: Iterable[str]) -> ColumnNames:
    return frozenset(column_name(cell) for cell in header if not is_row_number(cell))


@cache
def reports() -> tuple[Report, ...]:
    entries = [
        entry for name in _FILES for entry in tomllib.loads((files(__name__) / name).read_text("utf-8"))["report"]
    ]
    for entry in entries:
        entry["headers"] = {key: [cell.strip() for cell in text.split(",")] for key, text in entry["headers"].items()}
    return tuple(Report(**entry) for entry in entries)


@cache
def _by_columns() -> dict[ColumnNames, list[KnownHeader]]:
    """Without the repeated-hour flag, which goes by several names and is often left out."""
    index: dict[ColumnNames, list[KnownHeader]] = {}
    for report in reports():
        for names in map(_names, report.headers.values()):
            index.setdefault(names - _FLAGS, []).append(KnownHeader(report, names))
    return index


@cache
def vocabulary() -> ColumnNames:
    return frozenset().union(*_by_columns())


def identify(header: Iterable[str]) -> Report | None:
    """The report that has just these columns, in any order."""
    names = _names(header)
    found = _by_columns().get(names - _FLAGS, [])
    if len({known.report.format for known in found}) > 1:  # only its flag tells offered MW from a year's prices
        found = [known for known in found if known.names == names]
    return found[0].report if found else None


def most_alike(header: Iterable[str]) -> KnownHeader | None:
    """The report of which this may be another year's layout. In a tie, one that is read comes first."""
    names = _names(header)

    def likeness(known: KnownHeader) -> float:
        return len(names & known.names) / len(names | known.names)

    every = (known for same in _by_columns().values() for known in same)
    best = max(every, key=lambda known: (likeness(known), bool(known.report.format)))
    return best if likeness(best) >= _ALIKE_FROM else None
