"""What is loaded, by day, QSE and source, and the days on which a QSE has nothing."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from qse_shadow.records import Scope, Side
from qse_shadow.reports.sources import DAY_AHEAD_EXTRACTS, REAL_TIME_EXTRACTS, Source, source_of
from qse_shadow.reports.statement_schedule import LONGEST_HOLE
from qse_shadow.rules import rulebook
from qse_shadow.rules.eras import ZONAL
from qse_shadow.workspace import Workspace

_TOTALS = Source("Market totals and factors")  # loaded as our own, in the place of an extract


class Holding(NamedTuple):
    qse: str | None  # None for what is no one QSE's
    source: Source


class Held(NamedTuple):
    days: set[int]
    codes: set[str]


class Holdings:
    """Read from the workspace's index, so no value is touched."""

    def __init__(self, workspace: Workspace, scope: Scope) -> None:
        self.inputs: dict[Holding, Held] = {}
        self.own_days: dict[str, set[int]] = {}  # by QSE, those with records of its own
        self.stated_days: dict[str, set[int]] = {}
        for qse, code, source, days in _blocks(workspace, scope):
            if source.template != "resources" and (qse is None or scope.qse in (None, qse)):
                held = self.inputs.setdefault(Holding(qse, source), Held(set(), set()))
                held.days.update(days)
                held.codes.add(code)
                if qse is not None and source.template:
                    self.own_days.setdefault(qse, set()).update(days)
        stated = workspace.statement_index()
        for qse, day in zip(stated["qse"].tolist(), stated["day"].tolist(), strict=True):
            if scope.qse in (None, qse) and day in scope.days:
                self.stated_days.setdefault(qse, set()).add(day)

    @property
    def qses(self) -> list[str]:
        return sorted({*self.stated_days, *(each.qse for each in self.inputs if each.qse is not None)})

    def days_of(self, *templates: str, qse: str | None = None) -> set[int]:
        """Those on which that QSE, or any, has records of those kinds."""
        chosen = (
            held for each, held in self.inputs.items() if each.source.template in templates and qse in (None, each.qse)
        )
        return {day for held in chosen for day in held.days}

    def without_records(self, qse: str) -> tuple[set[int], set[int]]:
        """Between its first and last day: the holes, and the stretches so long that nobody shadows them."""
        own, stated = self.own_days.get(qse, set()), self.stated_days.get(qse, set())
        holes, unshadowed = stated - own, set[int]()
        for day, following in pairwise(sorted(own | stated)):
            (holes if following - day <= LONGEST_HOLE + 1 else unshadowed).update(range(day + 1, following))
        return holes, unshadowed


def _blocks(workspace: Workspace, scope: Scope) -> Iterator[tuple[str | None, str, Source, list[int]]]:
    index, book = workspace.index(), rulebook()
    index = index[index["day"].between(scope.days.start, scope.days.stop - 1)]
    keyed = [term.code for term in book.terms.values() if "qse" in term.keys]
    owners = workspace.snapshot.qses_of(index.loc[index["code"].isin(keyed), "id"].tolist())
    days: dict[tuple[frozenset[str], str, str, str, bool], list[int]] = defaultdict(list)
    columns = (index[name].tolist() for name in ("id", "day", "code", "side", "statement"))
    for number, day, code, side, run in zip(*columns, strict=True):
        days[owners.get(number, frozenset()), code, side, run, day in ZONAL].append(day)
    for (qses, code, side, run, zonal), held in days.items():
        yield from ((qse, code, _source(code, side, run, zonal), held) for qse in qses or [None])


def _source(code: str, side: str, run: str, zonal: bool) -> Source:
    if side == Side.ERCOT.value:
        return DAY_AHEAD_EXTRACTS if run.startswith("DAM") else REAL_TIME_EXTRACTS
    source = source_of(code, zonal)
    return _TOTALS if source is REAL_TIME_EXTRACTS else source
