"""The pages of one reply of the Public API, read as one table, so that bids add up across a page break."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from qse_shadow.market.services import squeeze
from qse_shadow.readers.api_pages import ReplyPage
from qse_shadow.readers.tables.grid import Chunk, GridRow, MemoryGrid
from qse_shadow.readers.tables.json_rows import json_table, load_json
from qse_shadow.records import Note, Problem, Progress, Record, Skipped, refusal
from qse_shadow.words import counted

_ADDS_UP = re.compile(r"(BID|OFFER|TRADE|CRR)ID$")
_MOST_LISTED = 10


class PagedReply:
    """A grid with one page in memory at a time. Its lines count the rows through all pages."""

    delimiter = ""

    def __init__(self, pages: Sequence[ReplyPage], progress: Progress) -> None:
        self._pages = list({(page.number, page.digest): page for page in pages}.values())  # a copy counts once
        self._before = list(accumulate((page.rows for page in self._pages), initial=0))
        self._progress = progress
        more = len(self._pages) - 1
        self.name = self._pages[0].source.name + f" and {counted(more, 'more page')}" * (more > 0)

    def _grid(self, at: int) -> MemoryGrid:
        page, before = self._pages[at], self._before[at]
        table = json_table(page.source.name, load_json(replace(page.source)))
        if table is None or len(table) != page.rows + 1:
            raise refusal(page.source.name, "It changed while it was being read.", "Import it again.")
        return MemoryGrid(self.name, table, [0, *range(before + 1, before + len(table))])

    def top(self) -> Iterator[GridRow]:
        yield GridRow(0, self._pages[0].header)

    def chunks(self, header: GridRow, wanted: Collection[int], numeric: Collection[int] = ()) -> Iterator[Chunk]:
        for at in range(len(self._pages)):
            yield from self._grid(at).chunks(header, wanted)
            self._progress(at + 1, len(self._pages), self.name)

    def checked(self, records: Iterable[Record]) -> Iterator[Record]:
        """The table's records, with each problem placed on its own page, and with what the reply lacks."""
        is_skipped = False
        for record in records:
            is_skipped |= isinstance(record, Skipped)
            yield self._placed(record) if isinstance(record, Problem) else record
        if not is_skipped:
            yield from self._remarks()

    def _placed(self, problem: Problem) -> Problem:
        if problem.file != self.name or not problem.line:
            return problem
        at = bisect_left(self._before, problem.line) - 1
        return replace(problem, file=self._pages[at].source.name, line=problem.line - self._before[at])

    def _remarks(self) -> Iterator[Note | Problem]:
        gap = self._gap()
        if gap and any(_ADDS_UP.search(squeeze(column)) for column in self._pages[0].header):
            cause = f"{gap} Bids add up across pages, so the sums would be too small."
            yield Problem(self.name, None, cause, "Import all pages together: named at once, or in one folder or zip.")
        elif gap:
            yield Note(f"{gap} The values there were not loaded.", self.name)
        if len(self._pages) > 1:
            yield Note("The pages were read as one table, and lines count its rows through all of them.", self.name)

    def _gap(self) -> str:
        total = max(page.pages for page in self._pages)
        times = Counter(page.number for page in self._pages)
        downloads = max(times.values())  # more than one, where nothing told their pages apart
        looked_at = range(1, min(total, len(times) + _MOST_LISTED + 1) + 1)
        if missing := [number for number in looked_at if times[number] < downloads]:
            numbers = ", ".join(map(str, missing[:_MOST_LISTED])) + " and more" * (len(missing) > _MOST_LISTED)
            here = f"This is page {self._pages[0].number} of {total}. " * (len(self._pages) == 1)
            which = f"Pages {numbers} of {total} are" if len(missing) > 1 else f"Page {numbers} of {total} is"
            return f"{here}{which} missing."
        rows, stated = self._before[-1], min(page.records for page in self._pages) * downloads
        return f"The pages hold {rows:,} of the reply's {stated:,} rows; the rest are missing." * (rows < stated)
