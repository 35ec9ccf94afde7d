"""Reconciles any days, redoing only those whose inputs or statements have changed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qse_shadow.market.clock import Ints
from qse_shadow.reconcile.causes import find_causes
from qse_shadow.reconcile.hints import find_hints
from qse_shadow.reconcile.layout import COMPARED, PART, Status
from qse_shadow.reconcile.matching import Matching
from qse_shadow.reconcile.members import batches, members_of
from qse_shadow.reconcile.statements import as_compared, ceilings, chosen_statements, stated_lines
from qse_shadow.records import SILENT, Progress, Scope, ShadowError, Side
from qse_shadow.settlement.inputs import SpanInputs
from qse_shadow.settlement.lines import LINE, lines_at
from qse_shadow.settlement.packed import DayCache, Packed, by_day, joined
from qse_shadow.settlement.settler import Settler, days_in

_DAYS_AT_ONCE = 124


class Outcome(NamedTuple):
    lines: Packed  # in the layout of COMPARED
    parts: Packed  # of their variances, in that of PART
    unchecked: Packed  # neither stated nor computable, so no line; but ERCOT may have dropped a payment there


class Reconciler:
    def __init__(self, settler: Settler) -> None:
        self.settler = settler
        self._cache: DayCache[Outcome] = DayCache()

    def job(self, scope: Scope, tolerance: float | None = None) -> "Job":
        if tolerance is not None and not 0 <= tolerance < 1e15:
            raise ShadowError("The tolerance is an amount in dollars, zero or more.")
        return Job(self.settler, self._cache, self.settler.workspace.spell_scope(scope), tolerance)


@dataclass(eq=False)
class Job:
    """One scope, against the workspace as it is now."""

    settler: Settler
    cache: DayCache[Outcome]
    scope: Scope
    tolerance: float | None

    def __post_init__(self) -> None:
        self.workspace = self.settler.workspace.frozen()
        self.statements = chosen_statements(self.workspace, self.scope)
        self.own, self.ercot = (
            self.settler.selection(side, ceilings(self.statements), self.workspace) for side in Side
        )
        self.days: Ints = np.union1d(days_in(self.scope, self.own.days), self.statements["day"].to_numpy(np.int64))

    @cached_property
    def fingerprints(self) -> list[tuple[object, ...]]:
        stamps = defaultdict(list)
        for day, *identity in zip(
            *(self.statements[name].tolist() for name in ("day", "qse", "statement", "version", "stamp")), strict=True
        ):
            stamps[day].append(tuple(identity))
        days = zip(
            self.days.tolist(), self.own.fingerprints(self.days), self.ercot.fingerprints(self.days), strict=True
        )
        return [(self.scope.qse, self.scope.statement, self.tolerance, *each, *stamps[each[0]]) for each in days]

    def run(self, progress: Progress = SILENT) -> Outcome:
        def compute(stale: Ints) -> Iterator[tuple[int, Outcome]]:
            for first in range(0, len(stale), _DAYS_AT_ONCE):
                days = stale[first : first + _DAYS_AT_ONCE]
                outcome = self._reconcile(days, _part_of(progress, first, len(stale)))
                daily = map(Outcome, *(by_day(each, days, self.settler.words) for each in outcome))
                yield from zip(days.tolist(), daily, strict=True)

        results = self.cache.get(self.days, self.fingerprints, compute)
        return Outcome(
            joined([day.lines for day in results], COMPARED),
            joined([day.parts for day in results], PART),
            joined([day.unchecked for day in results], COMPARED),
        )

    def _reconcile(self, days: Ints, progress: Progress) -> Outcome:
        words = self.settler.words
        expected = self.settler.lines(self.own, days, self.scope.qse, progress)
        statements = self.statements[self.statements["day"].isin(days)]
        stated = stated_lines(self.workspace, statements, self.scope.qse, words)
        matching = Matching(stated, as_compared(statements, words), self.settler.book, words)
        lines, allowed = matching.compare(expected, self._work_out, self.tolerance)
        if self.scope.statement:
            in_market = lines["market"] == words.number(self.scope.statement.market)
            lines, allowed = lines[in_market], allowed[in_market]
        absent = (lines["status"] == words.number(Status.MISSING_INPUT.value)) & ~lines["on_statement"]
        unchecked = lines[absent]
        if len(unchecked):
            lines, allowed = lines[~absent], allowed[~absent]
        differ = np.flatnonzero(lines["status"] == words.number(Status.VARIANCE.value))
        testable = differ[np.isin(lines["day"][differ], self.ercot.days_with(lambda term: term.code != "RESKIND"))]
        parts, of = find_causes(lines[testable], allowed[testable], self.own, self.ercot, words, progress)
        explained, largest = np.unique(testable[of], return_index=True)
        for name in ("cause", "cause_keys"):
            lines[name][explained] = parts[name][largest]
        hints = find_hints(lines, np.setdiff1d(differ, explained), allowed, self.own, words, progress)
        return Outcome(lines, joined([parts, hints], PART), unchecked)

    def _work_out(self, lines: Packed) -> Packed:
        book, words = self.settler.book, self.settler.words
        members, parts = members_of(lines, book, words), []
        for span in self.own.spans(np.unique(members["day"]).astype(np.int64)):
            inputs = SpanInputs(self.own, span)
            parts += [
                lines_at(b.charge, inputs.evaluation(b.grid), b.at, words) for b in batches(members, span, book, words)
            ]
        return joined(parts, LINE)


def _part_of(progress: Progress, before: int, total: int) -> Progress:
    return lambda done, _, what: progress(before + done, total, what)
