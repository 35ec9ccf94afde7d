"""Reconciles any days, redoing only those whose inputs or statements have changed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from qse_shadow.market.clock import Ints
from qse_shadow.reconcile.adjustments import among, find_adjustments, note_adjustments
from qse_shadow.reconcile.causes import find_causes
from qse_shadow.reconcile.hints import find_hints
from qse_shadow.reconcile.layout import COMPARED, PART, LineStatus
from qse_shadow.reconcile.matching import Matching
from qse_shadow.reconcile.members import batches, members_of
from qse_shadow.reconcile.statements import as_compared, chosen_statements, held_back, stated_lines
from qse_shadow.records import SILENT, Progress, Scope, ShadowError, Side
from qse_shadow.rules.eras import BY_INVOICE
from qse_shadow.settlement.lines import LINE, lines_at
from qse_shadow.settlement.packed import DayCache, Packed, by_day, joined
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.settler import Settler, days_in

_DAYS_AT_ONCE = 124


class Reconciled(NamedTuple):
    lines: Packed  # in the layout of COMPARED
    parts: Packed  # of their variances, in that of PART
    unchecked: Packed  # neither stated nor computable, so no line; but ERCOT may have dropped a payment there


class Sides(NamedTuple):
    own: Selection
    ercot: Selection


class Reconciler:
    def __init__(self, settler: Settler) -> None:
        self.settler = settler
        self._cache: DayCache[Reconciled] = DayCache()

    def job(self, scope: Scope, tolerance: float | None = None) -> "Reconciliation":
        if tolerance is not None and not 0 <= tolerance < 1e15:
            raise ShadowError("The tolerance is an amount in dollars, zero or more.")
        return Reconciliation(self.settler, self._cache, self.settler.workspace.spell_scope(scope), tolerance)

    def of_earlier_runs(self, scope: Scope, runs_back: int) -> "Reconciliation":
        """Against the statements that came so many runs before each day's latest. It looks for no causes."""
        return Reconciliation(self.settler, DayCache(), self.settler.workspace.spell_scope(scope), None, runs_back)


@dataclass(eq=False)
class Reconciliation:
    """One scope, against the workspace as it is now."""

    settler: Settler
    cache: DayCache[Reconciled]
    scope: Scope
    tolerance: float | None
    runs_back: int = 0

    def __post_init__(self) -> None:
        self.workspace = self.settler.workspace.frozen()
        self.statements = chosen_statements(self.workspace, self.scope, self.runs_back)
        self._ceilings = held_back(self.workspace, self.statements)
        self._sides: dict[frozenset[object], Sides] = {}
        self.days: Ints = np.unique(self.statements["day"].to_numpy(np.int64))
        if not self.runs_back:
            self.days = np.union1d(days_in(self.scope, self.sides(self.scope.qse).own.days), self.days)

    @property
    def name(self) -> str:
        """What it compares, whatever the days."""
        return f"review of {self.scope.qse!r}, {self.scope.statement or self.runs_back}, {self.tolerance is None}"

    def sides(self, qse: str | None) -> Sides:
        """The inputs that go with that QSE's statements. Without a QSE, those of every run."""
        ceilings = {} if qse is None else self._ceilings.get(qse, {})
        if (key := frozenset(ceilings.items())) not in self._sides:
            self._sides[key] = Sides(*(self.settler.selection(side, ceilings, self.workspace) for side in Side))
        return self._sides[key]

    @cached_property
    def _groups(self) -> dict[Sides, list[str]]:
        """The QSEs that share their inputs. The first group, which names none, is that of all the others."""
        groups: dict[Sides, list[str]] = {self.sides(self.scope.qse): []}
        for qse in self._ceilings if self.scope.qse is None else ():
            groups.setdefault(self.sides(qse), []).append(qse)
        return groups

    @cached_property
    def fingerprints(self) -> list[tuple[object, ...]]:
        stamps = defaultdict(list)
        for day, *identity in zip(
            *(self.statements[name].tolist() for name in ("day", "qse", "statement", "version", "stamp")), strict=True
        ):
            stamps[day].append(tuple(identity))
        every = (side.fingerprints(self.days) for sides in self._groups for side in sides)
        asked = (self.scope.qse, self.scope.statement, self.tolerance)
        # A group that is held back on other days only must not change this day's.
        return [
            (*asked, day, *dict.fromkeys(prints), *stamps[day])
            for day, *prints in zip(self.days.tolist(), *every, strict=True)
        ]

    def in_batches(self, days: Ints, progress: Progress) -> Iterator[tuple[Ints, Reconciled]]:
        """Some of its days, a few months at a time."""
        for first in range(0, len(days), _DAYS_AT_ONCE):
            some = days[first : first + _DAYS_AT_ONCE]
            yield some, self._of_days(some, _part_of(progress, first, len(days)))

    def run(self, progress: Progress = SILENT) -> Reconciled:
        return self._of_days(self.days, progress)

    def _of_days(self, wanted: Ints, progress: Progress) -> Reconciled:
        def compute(stale: Ints) -> Iterator[tuple[int, Reconciled]]:
            for first in range(0, len(stale), _DAYS_AT_ONCE):
                days = stale[first : first + _DAYS_AT_ONCE]
                outcome = self._reconcile(days, _part_of(progress, first, len(stale)))
                daily = map(Reconciled, *(by_day(each, days, self.settler.words) for each in outcome))
                yield from zip(days.tolist(), daily, strict=True)

        keys = [self.fingerprints[place] for place in np.searchsorted(self.days, wanted)]
        results = self.cache.get(wanted, keys, compute)
        return Reconciled(
            joined([day.lines for day in results], COMPARED),
            joined([day.parts for day in results], PART),
            joined([day.unchecked for day in results], COMPARED),
        )

    def _reconcile(self, days: Ints, progress: Progress) -> Reconciled:
        apart = [qse for qses in self._groups.values() for qse in qses]
        outcomes = [
            self._reconcile_group(days, sides, qses or apart, not qses, progress)
            for sides, qses in self._groups.items()
        ]
        return Reconciled(*(joined(parts, parts[0].dtype) for parts in zip(*outcomes, strict=True)))

    def _reconcile_group(self, days: Ints, sides: Sides, qses: list[str], but: bool, progress: Progress) -> Reconciled:
        """For those QSEs, or for all but those."""
        words, (own, ercot) = self.settler.words, sides
        expected = self.settler.lines(own, days, self.scope.qse, progress)
        if qses:
            expected = expected[np.isin(expected["qse"], words.numbers(qses), invert=but)]
        statements = self.statements[self.statements["day"].isin(days) & (self.statements["qse"].isin(qses) != but)]
        stated = stated_lines(self.workspace, statements, self.scope.qse, words)
        matching = Matching(stated, as_compared(statements, words), self.settler.book, words)
        lines, allowed = matching.compare(expected, partial(self._work_out, own), self.tolerance)
        if self.scope.statement:
            # What is billed by invoice rests on real-time meters, so it goes with those statements.
            market = self.scope.statement.market
            in_market = np.isin(lines["market"], words.numbers([market, *[BY_INVOICE] * (market == "RTM")]))
            lines, allowed = lines[in_market], allowed[in_market]
        absent = (lines["status"] == words.number(LineStatus.MISSING_INPUT.value)) & ~lines["on_statement"]
        unchecked = lines[absent]
        if len(unchecked):
            lines, allowed = lines[~absent], allowed[~absent]
        if self.runs_back:
            return Reconciled(lines, np.zeros(0, dtype=PART), unchecked)
        differ = np.flatnonzero(lines["status"] == words.number(LineStatus.VARIANCE.value))
        testable = differ[np.isin(lines["day"][differ], ercot.days_with(lambda term: term.code != "RESKIND"))]
        adjustments = find_adjustments(lines, own, ercot, words)
        note_adjustments(lines, adjustments, words)
        testable = np.union1d(testable, np.intersect1d(differ, adjustments["of"]))
        adjustments = among(adjustments, testable)
        parts, of = find_causes(lines[testable], allowed[testable], own, ercot, words, progress, adjustments)
        explained, largest = np.unique(testable[of], return_index=True)
        for name in ("cause", "cause_keys"):
            lines[name][explained] = parts[name][largest]
        hints = find_hints(lines, np.setdiff1d(differ, explained), allowed, own, words, progress)
        return Reconciled(lines, joined([parts, hints], PART), unchecked)

    def _work_out(self, own: Selection, lines: Packed) -> Packed:
        words = self.settler.words
        found = batches(members_of(lines, own.book, words), words, own)
        return joined([lines_at(batch.charge, batch.sides[0], batch.at, words) for batch in found], LINE)


def _part_of(progress: Progress, before: int, total: int) -> Progress:
    return lambda done, _, what: progress(before + done, total, what)
