"""Which files are the pages of one reply of the Public API."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from qse_shadow.readers import archives, gzipped
from qse_shadow.readers.decoding import decode
from qse_shadow.readers.source import Source
from qse_shadow.readers.tables.json_rows import json_table, load_json
from qse_shadow.records import SILENT, Progress, Refusal

_ONE_PAGE = re.compile(r'"totalPages"\s*:\s*"?[01]\b')


class ReplyPage(NamedTuple):
    at: int  # its place among the sources
    source: Source  # unpacked
    query: str  # the same for all pages of a reply
    number: int
    pages: int
    records: int  # of the whole reply
    rows: int
    header: tuple[str, ...]
    digest: bytes  # of its rows


def _whole(text: object) -> int:
    return int(str(text)) if re.fullmatch("[0-9]{1,9}", str(text)) else 0


def _query(reply: dict[str, Any], header: list[str]) -> str:
    """The totals can grow between two requests, so they count only where the reply does not repeat its query."""
    about = reply["_meta"]
    asked = about.get("query")
    if isinstance(asked, dict) and isinstance(parameters := asked.get("parameters"), dict):
        asked = [{name: parameters[name] for name in parameters if name != "page"}, asked.get("sortedBy")]
    else:
        asked = [about.get("totalRecords"), about.get("totalPages")]
    return json.dumps([asked, about.get("pageSize"), reply.get("report"), header], sort_keys=True)


def _may_be_json(source: Source) -> bool:
    """Most files are not, and there may be thousands of them."""
    with source.opener() as stream:
        start = stream.read(64)
    if start.startswith(gzipped.MAGIC):
        return not re.search(r"\.(csv|txt|xml|parquet|tar|zip)\.gz$", source.file_name.lower())
    return decode(start).lstrip().startswith("{")


def _page(at: int, packed: Source, budget: archives.Budget | None) -> ReplyPage | None:
    if not _may_be_json(packed):
        return None
    source = gzipped.unpacked(replace(packed), budget)
    head = decode(source.head).lstrip()
    reply = load_json(source) if head.startswith("{") and not _ONE_PAGE.search(head) else None
    if not isinstance(reply, dict) or not isinstance(about := reply.get("_meta"), dict):
        return None
    if (pages := _whole(about.get("totalPages"))) < 2 or (table := json_table(source.name, reply)) is None:
        return None
    number, records = _whole(about.get("currentPage")), _whole(about.get("totalRecords"))
    query, digest = _query(reply, table[0]), hashlib.sha256(repr(table).encode()).digest()
    return ReplyPage(at, replace(source), query, number, pages, records, len(table) - 1, tuple(table[0]), digest)


def _name_without_number(page: ReplyPage) -> str:
    return re.sub(rf"(.*)(?<![0-9])0*{page.number}(?![0-9])", r"\1", page.source.file_name)


def _folder(page: ReplyPage) -> object:
    return page.source.path.parent if page.source.path else page.source.name.rpartition("/")[0]


def _grouped(pages: Sequence[ReplyPage], by: Callable[[ReplyPage], Hashable]) -> list[list[ReplyPage]]:
    groups = defaultdict(list)
    for page in pages:
        groups[by(page)].append(page)
    return list(groups.values())


def _apart(pages: list[ReplyPage], *marks: Callable[[ReplyPage], Hashable]) -> Iterator[list[ReplyPage]]:
    """Two different pages of one number come from two downloads, which the first of these marks may tell apart."""
    if not marks or len({(page.number, page.digest) for page in pages}) == len({page.number for page in pages}):
        yield pages
        return
    groups = _grouped(pages, marks[0])
    is_telling = any(len({page.number for page in group}) > 1 for group in groups)
    for group in groups if is_telling else [pages]:
        yield from _apart(group, *marks[1:])


def paged_replies(
    sources: dict[int, Source], progress: Progress = SILENT, budget: archives.Budget | None = None
) -> dict[int, list[ReplyPage]]:
    """For the place of each page, its reply's pages in order where it is the first of them, and otherwise none."""
    pages = []
    for at, source in sources.items():
        with suppress(Refusal, OSError, *archives.DAMAGE):  # the file's own turn comes, and reports it
            if page := _page(at, source, budget):
                pages.append(page)
                progress(0, 1, source.name)
    replies: dict[int, list[ReplyPage]] = {page.at: [] for page in pages}
    for alike in _grouped(pages, lambda page: page.query):
        for reply in _apart(alike, _folder, _name_without_number, lambda page: page.records):
            replies[reply[0].at] = sorted(reply, key=lambda page: (page.number, page.digest))
    return replies
