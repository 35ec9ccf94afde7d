"""A table format as a declaration, and the matching of a header against it."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import Any

from qse_shadow.market.services import find_service, squeeze
from qse_shadow.readers.parsing import plain, quote
from qse_shadow.records import KEY, Record

Spellings = Mapping[str, str]  # for each field its headers, with '|' between them. '{xx}' stands for any service
Reader = Callable[[Any], Iterable[Record] | None]  # takes Rows, and gives nothing if it pools all that it reads

TIME: Spellings = {
    "day": "Operating Day|Operating Date|Delivery Date|Delivery Day|Oper Day|Op Day|Trade Date|Trading Date|Flow Date"
    "|Date|Day",
    "hour": "Hour Ending|Delivery Hour|Operating Hour|Hour End|Hr Ending|Hour|HE",
    "interval": "Interval|Delivery Interval|Delivery Int|Settlement Interval|Quarter",
    "repeated": "Repeated Hour|Repeated Hour Flag|Repeat Hour Flag|Repeat Hour|Repeated|DST Flag|DST",
    "stamp": "SCED Time|SCED Time Stamp|SCED Run",
}
SPAN: Spellings = {"begins": "Interval Start", "ends": "Interval End"}  # as gridstatus writes a time
NAMES: Spellings = {
    **{name: key.headers for name, key in KEY.items()},
    "service": "Service|Ancillary Service|Ancillary Type|AS Type|Ancillary Service Type|Service Type|AS|Product",
}

_UNIT = re.compile(r"\s*[(\[]\s*(?:MW|MWH|\$|USD|(?:\$|USD) ?/ ?MWH?|CPT|CT|CENTRAL|Y/N|1-24|1-4)\s*[)\]]$", re.I)

# Unread, any of these may hide that the rows belong to another market, path or case than they seem to.
_TELLING = (
    "SASM(ID|NAME|NUMBER|RUN|TIME.*)?|MARKET(ID|NAME|RUN.*)|(SETTLEMENTPOINT)?SINK(POINT|NAME|NODE|LOCATION)?|CRRID"
    "|(RTD|RUC)(TIME.*|TYPE|PROCESS|ID)|(CONSTRAINT|CONTINGENCY)(ID|NAME)|SCENARIO|SUBMITTINGQSE"
)
_WORDS = ("TRADER", "TRADERS", "TRADERID", "BIDDER", "BIDDERID")  # a person, and no slip for a trade's or bid's ID
_SUB_TYPE = re.compile("(?:RRS|ECRS|NSP|NONSPIN)[A-Z]{1,7}")


@lru_cache(maxsize=1024)  # each header is tried against every format
def header_key(text: str) -> str:
    return squeeze(plain(text))


@lru_cache(maxsize=1024)
def is_row_number(text: str) -> bool:
    """Whether the header is empty, or what pandas calls the index that it saved."""
    return not text.strip() or bool(re.fullmatch("UNNAMED[0-9]+|INDEX|INDEXLEVEL0", header_key(text)))


@lru_cache(maxsize=1024)
def _with_and_without_unit(header: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys((plain(header), _UNIT.sub("", plain(header)))))


def names(*fields: str) -> Spellings:
    return {name: {**TIME, **NAMES}[name] for name in fields}


@dataclass(frozen=True, eq=False)
class Layout:
    title: str
    columns: Spellings
    needs: str  # fields, such as 'day+hour|stamp service price': '+' is 'and', '|' is 'or'
    read: Reader
    unused: str = ""  # a pattern for the squeezed headers that belong to the format but are not read
    never: str = ""  # a pattern for squeezed headers that rule the format out
    telling: str | None = ""  # a pattern for more headers that must not go unread; None where any may
    other: Callable[[str], str | None] | None = None  # the field of a header that is not in `columns`
    disowns: Callable[[Mapping[str, str]], list[str]] | None = None  # given each field's header, those that are not it
    public: bool = False  # ERCOT's market-wide report: every time cell is filled, and `own_only` cuts it
    counts_hours: bool = False  # with no flag, the autumn day's hours run from 1 to 25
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
        for text in _with_and_without_unit(header):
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

    def is_unknown_sub_type(self, key: str) -> bool:
        """A service's total would be too small without such a column."""
        fitting = ((a, b) for _, a, b in self._around_service if key.startswith(a) and key.endswith(b))
        return any(_SUB_TYPE.fullmatch(key[len(before) : len(key) - len(after)]) for before, after in fitting)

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
    telling: list[int] = field(default_factory=list)  # unknown columns that could change what the rows mean
    in_utc: set[str] = field(default_factory=set)  # the fields whose header says so

    @property
    def is_whole(self) -> bool:
        return not (self.missing or self.telling)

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

    def describe_telling(self, header: Sequence[str]) -> str:
        columns = " and ".join(quote(header[at]) for at in self.telling[:4])
        return (
            f"The header is like that of the format '{self.layout.title}', but {columns} would not be read, "
            "and may change what the rows mean."
        )


def match(layout: Layout, header: Sequence[str]) -> Match | None:
    keys = list(map(header_key, header))
    if layout.never and any(re.fullmatch(layout.never, key) for key in keys):
        return None
    found = Match(layout, {})
    capped = {key.replace("CAPPED", "") for key in keys if "CAPPED" in key and "UNCAPPED" not in key}
    for at, key in enumerate(keys):
        if is_row_number(header[at]) or (layout.unused and re.fullmatch(layout.unused, key)):
            continue
        # Of a price that comes capped and uncapped, settlement uses the capped one.
        if key in capped or ("UNCAPPED" in key and key.replace("UNCAPPED", "") in {*keys, *capped}):
            continue
        name = layout.field_of(re.sub("(?i)(?<!un)capped", "", header[at]) if "CAPPED" in key else header[at])
        if name is None:
            found.unknown.append(at)
        elif found.fields.setdefault(name, at) != at:
            found.twice.append(at)
    for name in (
        layout.disowns({name: plain(header[at]) for name, at in found.fields.items()}) if layout.disowns else ()
    ):
        found.unknown.append(found.fields.pop(name))
    _add_zoned_times(found, keys)
    present = {name.partition(":")[0] for name in found.fields}
    for need in layout.needs.split():
        if not any(present.issuperset(option.split("+")) for option in need.split("|")):
            found.missing.append(need)
    if not found.missing:
        found.mistyped.update(_mistyped(found, keys))
        found.telling.extend(_telling(found, keys))
    return found


def _add_zoned_times(found: Match, keys: Sequence[str]) -> None:
    """Such as sced_timestamp_utc or interval_start_local. Where a time is given in several zones, one is read."""
    for zone in ("UTC", "LOCAL"):
        for at in [at for at in found.unknown if keys[at].endswith(zone)]:
            name = found.layout.spelled.get(keys[at].removesuffix(zone))
            if name in ("stamp", *SPAN):
                found.unknown.remove(at)
                if found.fields.setdefault(name, at) == at and zone == "UTC":
                    found.in_utc.add(name)


def _telling(found: Match, keys: Sequence[str]) -> list[int]:
    layout = found.layout
    if layout.telling is None or not found.unknown:
        return []
    patterns = [_TELLING, layout.telling]
    if found.fields.keys().isdisjoint(("stamp", "when", "begins", "interval")):  # a finer time than the one read
        patterns += map(squeeze, f"{TIME['interval']}|{TIME['stamp']}".split("|"))
    pattern = "|".join(filter(None, patterns))
    return [at for at in found.unknown if re.fullmatch(pattern, keys[at]) or layout.is_unknown_sub_type(keys[at])]


def _mistyped(found: Match, keys: Sequence[str]) -> dict[int, str]:
    """Passing over a misspelled hour, QSE or side would change what every row means."""
    absent = {key: name for key, name in found.layout.spelled.items() if name not in found.fields}
    unspelled = [at for at in found.unknown if keys[at] not in absent]  # the others were disowned
    close = {at: get_close_matches(keys[at][:60], absent, n=1, cutoff=0.87) for at in unspelled}
    return {
        at: found.layout.header_of(absent[like[0]]) for at, like in close.items() if like and keys[at] not in _WORDS
    }


def best_match(layouts: Iterable[Layout], header: Sequence[str]) -> Match | None:
    """The format that the header meets and leaves least of unexplained; failing that, the one it nearly meets."""
    matches = [found for layout in layouts if (found := match(layout, header))]
    met = [found for found in matches if not found.missing]
    near = [found for found in matches if found.is_near and not found.layout.skip]
    if met:
        return min(met, key=lambda found: (0, 0) if found.layout.skip else (bool(found.telling), len(found.unknown)))
    return min(near, key=lambda found: (len(found.unknown), -len(found.fields)), default=None)
