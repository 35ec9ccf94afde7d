"""Expected lines for any days, recomputing only those whose inputs have changed."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from qse_shadow.engine import Term
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.market.clock import Ints
from qse_shadow.records import SILENT, Progress, Scope, Side
from qse_shadow.rules import rulebook
from qse_shadow.settlement.inputs import SpanInputs
from qse_shadow.settlement.lines import LINE, lines_at, where_lines_are
from qse_shadow.settlement.packed import DayCache, Packed, Vocabulary, by_day, joined
from qse_shadow.settlement.saved_days import SavedDays
from qse_shadow.settlement.selection import Ceilings, Selection
from qse_shadow.settlement.spans import CancelCheck, each_span
from qse_shadow.workspace import Workspace


class Settler:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.book, self.words = workspace, rulebook(), Vocabulary()
        self.saved = SavedDays(workspace, self.words)
        self._caches: dict[Side, DayCache[Packed]] = {side: DayCache() for side in Side}

    def selection(self, side: Side, ceilings: Ceilings | None = None, frozen: Workspace | None = None) -> Selection:
        """Of the workspace as it is now, so that a change during the work cannot mix into its result."""
        return Selection(frozen or self.workspace.frozen(), self.book, side, ceilings)

    def lines(self, selection: Selection, days: Ints, qse: str | None, progress: Progress = SILENT) -> Packed:
        """In the layout of LINE, day by day."""
        days, cache = np.intersect1d(days, selection.days), self._caches[selection.side]
        fingerprints = dict(zip(days.tolist(), selection.fingerprints(days), strict=True))

        def compute(stale: Ints) -> Iterator[tuple[int, Packed]]:
            # One QSE's lines are among those of all QSEs, if they have been worked out.
            for day in stale.tolist() if qse is not None else ():
                if (lines := cache.peek(day, (None, fingerprints[day]))) is not None:
                    stale = stale[stale != day]
                    yield day, lines[lines["qse"] == self.words.number(qse or "")]
            spans = list(selection.spans(stale))
            for span, daily in each_span(partial(self._span, selection, qse), spans, progress, "Settling"):
                yield from zip(span.tolist(), daily, strict=True)

        return joined(cache.get(days, [(qse, each) for each in fingerprints.values()], compute), LINE)

    def _span(self, selection: Selection, qse: str | None, days: Ints, check: CancelCheck) -> list[Packed]:
        on = SpanInputs(selection, days).evaluation()
        parts = [lines for _, lines in lines_by_charge(selection, on, qse, self.words, check)]
        on.forget()
        return by_day(joined(parts, LINE), days, self.words)


def lines_by_charge(
    selection: Selection, on: Evaluation, qse: str | None, words: Vocabulary, check: CancelCheck
) -> Iterator[tuple[Term, Packed]]:
    book = selection.book
    loaded = {code for code in selection.codes_on(on.grid.days) if {"qse", "site"} & set(book[code].keys)}
    for charge in book.charges_on(on.day):
        if loaded.isdisjoint(term.code for term in charge.beneath(on.day)):
            continue
        check()
        at = where_lines_are(charge, on, qse)
        if at.rows:
            yield charge, lines_at(charge, on, at, words, selection)


def days_in(scope: Scope, days: Ints) -> Ints:
    return days[(days >= scope.days.start) & (days < scope.days.stop)]
