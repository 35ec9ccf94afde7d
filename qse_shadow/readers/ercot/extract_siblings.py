"""Finds an extract table's header table and lookups among the files that arrived with it, in any order."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from qse_shadow.readers import archives, gzipped
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.ercot.extract_layouts import LAYOUTS, ExtractLayout, Role
from qse_shadow.readers.ercot.sniffing import extract_table
from qse_shadow.readers.source import Source
from qse_shadow.records import Refusal

UNREADABLE = (Refusal, OSError, *archives.DAMAGE)  # reported when that file has its turn
_KEY = "ercot arrivals"
_NOT_REFERENCE = re.compile(r"(?<![A-Z])(CDR|RPT|CODE|MODE|60D)(?![A-Z])")


@dataclass(eq=False)
class _Arrival:
    """The members of one zip, or the loose files of an import."""

    sources: list[Source]
    lookups_read: bool = False

    @cached_property
    def tables(self) -> dict[str, list[Source]]:
        found = defaultdict(list)
        for source in self.sources:
            with suppress(*UNREADABLE):
                # A copy, so that the first bytes of thousands of files are not all kept.
                inner = gzipped.unpacked(replace(source))
                found[extract_table(inner)].append(replace(inner))
        return found

    def lookups(self) -> list[Source]:
        tables = (layout.table for layout in LAYOUTS.values() if layout.role is Role.LOOKUP)
        return [source for table in tables for source in self.tables.get(table, ())]


def note_arrival(sources: list[Source], context: ReadContext) -> None:
    inner = sources[0].enclosing
    # Only the zips around this one are still open.
    around = [
        arrival
        for arrival in context.shared.get(_KEY, [])
        if len(outer := arrival.sources[0].enclosing) < len(inner) and inner[: len(outer)] == outer
    ]
    context.shared[_KEY] = [*around, _Arrival(sources)]


def _arrivals(source: Source, context: ReadContext) -> list[_Arrival]:
    """Outermost first."""
    arrivals: list[_Arrival] = context.shared.get(_KEY, [])
    return [one for one in arrivals if source.enclosing[: len(outer := one.sources[0].enclosing)] == outer]


def unread_lookups(source: Source, context: ReadContext) -> Iterator[Source]:
    """Each is open only until the next is asked for."""
    for arrival in _arrivals(source, context):
        if not arrival.lookups_read:
            arrival.lookups_read = True
            yield from arrival.lookups()
            for other in arrival.tables.get("", ()):
                if other.file_name.lower().endswith(".zip") and not _NOT_REFERENCE.search(other.file_name.upper()):
                    yield from _zipped_lookups(other)


def _zipped_lookups(source: Source) -> Iterator[Source]:
    with suppress(*UNREADABLE), archives.open_zip(source) as archive:
        yield from _Arrival(archives.members(archive, source, archives.Budget(source.size))).lookups()


def header_tables(source: Source, layout: ExtractLayout, context: ReadContext) -> list[Source]:
    """The one whose name matches, since a folder may hold many days and runs; otherwise all the nearest."""
    twin = _stem(source).replace(layout.table, layout.header_table)
    for arrival in reversed(_arrivals(source, context)):
        if candidates := arrival.tables.get(layout.header_table):
            return [header for header in candidates if _stem(header) == twin][:1] or candidates
    return []


def _stem(source: Source) -> str:
    return source.name.upper().rpartition(".")[0]
