"""When ERCOT posted a file or corrected a value, so that the later one wins whatever the order of import."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from qse_shadow.market import clock
from qse_shadow.readers.parsing import CellError, parse_stamp
from qse_shadow.readers.source import Source
from qse_shadow.records import Document, Record, Values

# The kind of product, its ID, the recipient's account, the day, and the time with any fraction of a second.
_DOWNLOAD = re.compile(r"(?:cdr|rpt|ext)[._][0-9]{8}[._][0-9]{16}[._]([0-9]{8})[._]([0-9]{2})([0-9]{2})([0-9]{2})")


def parse_posted(text: str, repeated: bool = False) -> int:
    """The instant. Without an offset it is Central time, and in the autumn's repeated hour only if told so."""
    stamp = parse_stamp(text)
    if stamp.offset is not None:
        return stamp.wall - stamp.offset
    instant, exists = clock.from_wall_clock(stamp.wall, repeated)
    return int(instant if exists else clock.from_wall_clock(stamp.wall)[0])


def _posted_in_name(source: Source) -> int:
    for name in map(str.lower, (source.file_name, *reversed(source.enclosing))):
        if found := _DOWNLOAD.search(name):
            with suppress(CellError):
                return parse_posted("{} {}:{}:{}".format(*found.groups()), repeated="xhr" in name)
    return 0


def _dated(records: Iterable[Record], posted: int) -> Iterator[Record]:
    for record in records:
        yield replace(record, posted=posted) if isinstance(record, Values) and not record.posted else record


def with_posting_time(document: Document, source: Source) -> Document:
    """Values without a time of their own take that in the name of their file, or of the nearest zip around it."""
    posted = _posted_in_name(source)
    return replace(document, records=_dated(document.records, posted)) if posted else document
