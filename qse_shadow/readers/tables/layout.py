"""A table format as a declaration, and the matching of a header against it."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import TYPE_CHECKING

from qse_shadow.market.services import find_service, squeeze
from qse_shadow.readers.parsing.text import plain
from qse_shadow.records import Record

if TYPE_CHECKING:
    from qse_shadow.readers.tables.rows import Rows

Spellings = Mapping[str, str]  # for each field its headers, with '|' between them. '{xx}' stands for any service

TIME: Spellings = {
    "day": "Operating Day|Operating Date|Delivery Date|Delivery Day|Oper Day|Op Day|Trade Date|Trading Date|Flow Date"
    "|Date|Day",
    "hour": "Hour Ending|Delivery Hour|Operating Hour|Hour End|Hr Ending|Hour|HE",
    "interval": "Interval|Delivery Interval|Delivery Int|Settlement Interval|Quarter",
    "repeated": "Repeated Hour|Repeated Hour Flag|Repeat Hour Flag|Repeat Hour|Repeated|DST Flag|DST",
    "stamp": "SCED Time|SCED Time Stamp|SCED Run",
}
NAMES: Spellings = {
    "qse": "QSE|QSE Name|QSE Code|QSE ID",
    "resource": "Resource|Resource Name|Resource Code|Load Resource Name|Resource ID|Unit Name",
    "point": "Settlement Point|Settlement Point Name|Point|Source|Source Point|Settlement Point Source|Node|Zone",
    "sink": "Sink|Sink Point|Settlement Point Sink",
    "market": "Market|Market Type",
    "site": "Site|Site Code|Generation Site",
    "bus": "Bus|Bus Name|Electrical Bus",
    "service": "Service|Ancillary Service|Ancillary Type|AS Type|Service Type|AS|Product",
}

_UNIT = re.compile(r"\s*[(\[]\s*(?:MW|MWH|\$|USD|(?:\$|USD) ?/ ?MWH?|CPT|CT|CENTRAL|Y/N|1-24|1-4)\s*[)\]]$", re.I)


def names(*fields: str) -> Spellings:
    return {name: {**TIME, **NAMES}[name] for name in fields}


@dataclass(frozen=True, eq=False)
class Layout:
    title: str
    columns: Spellings
    needs: str  # fields, such as 'day+hour|stamp service price': '+' is 'and', '|' is 'or'
    read: Callable[["Rows"], Iterable[Record]]
    unused: str = ""  # a pattern for the squeezed headers that belong to the format but are not read
    never: str = ""  # a pattern for squeezed headers that rule the format out
    other: Callable[[str], str | None] | None = None  # the field of a header that is not in `columns`
    public: bool = False  # ERCOT's market-wide report: every time cell is filled, and `own_only` cuts it
    skip: str = ""  # why the format is known but not loaded

    @cached_property
    def spelled(self) -> dict[str, str]:
        pairs = ((name, text) for name, texts in self.columns.items() for text in texts.split("|"))
        return {squeeze(text): name for name, text in pairs if "{xx}" not in text}

    @cached_property
    def _around_service(self) -> list[tuple[str, str, str]]:
        pairs = ((name, text.partition("{xx}")) for name, texts in self.columns.items() for text in texts.split("|"))
        return [(name, squeeze(before), squeeze(after)) for name, (before, mark, after) in pairs if mark]

    def field_of(self, header: str) -> str | None:
        """A column for one service gives 'field:code', or 'field:code:sub-type'."""
        for text in dict.fromkeys((plain(header), _UNIT.sub("", plain(header)))):
            key = squeeze(text)
            if name := self.spelled.get(key) or self._service_field(key) or (self.other and self.other(text)):
                return name
        return None

    def _service_field(self, key: str) -> str | None:
        for name, before, after in self._around_service:
            middle = key[len(before) : len(key) - len(after)]
            if key.startswith(before) and key.endswith(after) and middle and (service := find_service(middle)):
                return f"{name}:{service.code}" + (f":{middle}" if middle in map(squeeze, service.sub_types) else "")
        return None

    def header_of(self, name: str) -> str:
        return self.columns.get(name, "a determinant's code").split("|")[0].replace("{xx}", "REGUP")


@dataclass(frozen=True, eq=False)
class Match:
    layout: Layout
    fields: dict[str, int]  # the position of each field's column
    missing: list[str] = field(default_factory=list)  # the needs that the header does not meet
    unknown: list[int] = field(default_factory=list)
    twice: list[int] = field(default_factory=list)  # columns that say what an earlier one says
    mistyped: dict[int, str] = field(default_factory=dict)  # unknown columns that resemble an absent one

    @property
    def is_near(self) -> bool:
        """Whether the file was surely meant to be of this format, although it lacks a column."""
        met = len(self.layout.needs.split()) - len(self.missing)
        return len(self.missing) == 1 and met >= 1 and len(self.fields) >= max(3, 2 * len(self.unknown), 5 - 2 * met)

    def describe_missing(self) -> str:
        def option(fields: str) -> str:
            absent = [name for name in fields.split("+") if name not in self.fields]
            return " and ".join(map(self.layout.header_of, absent))

        return " or ".join(dict.fromkeys(option(fields) for fields in self.missing[0].split("|")[:4]))


def match(layout: Layout, header: Sequence[str]) -> Match | None:
    keys = [squeeze(plain(text)) for text in header]
    if layout.never and any(re.fullmatch(layout.never, key) for key in keys):
        return None
    found = Match(layout, {})
    for at, key in enumerate(keys):
        if not header[at].strip() or (layout.unused and re.fullmatch(layout.unused, key)):
            continue
        name = layout.field_of(header[at])
        if name is None:
            found.unknown.append(at)
        elif found.fields.setdefault(name, at) != at:
            found.twice.append(at)
    present = {name.partition(":")[0] for name in found.fields}
    for need in layout.needs.split():
        if not any(present.issuperset(option.split("+")) for option in need.split("|")):
            found.missing.append(need)
    if not found.missing:
        found.mistyped.update(_mistyped(found, keys))
    return found


def _mistyped(found: Match, keys: Sequence[str]) -> dict[int, str]:
    """Passing over a misspelled hour, QSE or side would change what every row means."""
    absent = {key: name for key, name in found.layout.spelled.items() if name not in found.fields}
    close = {at: get_close_matches(keys[at][:60], absent, n=1, cutoff=0.87) for at in found.unknown}
    return {at: found.layout.header_of(absent[like[0]]) for at, like in close.items() if like}


def best_match(layouts: Iterable[Layout], header: Sequence[str]) -> Match | None:
    """The format that the header meets and leaves least of unexplained; failing that, the one it nearly meets."""
    matches = [found for layout in layouts if (found := match(layout, header))]
    met = [found for found in matches if not found.missing]
    near = [found for found in matches if found.is_near and not found.layout.skip]
    if met:
        return min(met, key=lambda found: 0 if found.layout.skip else len(found.unknown))
    return min(near, key=lambda found: (len(found.unknown), -len(found.fields)), default=None)
