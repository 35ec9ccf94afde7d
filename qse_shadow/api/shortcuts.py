"""One call for each command. Sources are workspaces, data files, zips or folders; days are dates or ISO text."""

from datetime import date
from pathlib import Path

import pandas as pd

from qse_shadow.api.explanation import Explanation
from qse_shadow.api.shadow import Shadow
from qse_shadow.api.sources import AnyPath, Paths
from qse_shadow.api.times import Time
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import Refusal, Scope
from qse_shadow.workspace import ImportReport, Workspace

Day = date | str


def _date(day: Day) -> date:
    return date.fromisoformat(day) if isinstance(day, str) else date(day.year, day.month, day.day)


def _scope(qse: str | None, first: Day | None, last: Day | None, statement: str | None = None) -> Scope:
    kind = StatementKind(statement.upper()) if statement else None
    return Scope(qse, _date(first) if first else None, _date(last) if last else None, kind)


def import_files(workspace: AnyPath, sources: Paths, qse: str | None = None) -> ImportReport:
    """Creates the workspace if need be. Good files are stored; if any was refused, Refusal is raised afterward."""
    with Shadow.open(Path(workspace), create=True) as shadow:
        report = shadow.data.import_files(sources, qse=qse)
    if report.problems:
        raise Refusal(report.problems)
    return report


def determinants(
    sources: Paths, qse: str | None = None, first: Day | None = None, last: Day | None = None
) -> pd.DataFrame:
    with Shadow.of(sources, qse) as shadow:
        return shadow.data.determinants(_scope(qse, first, last))


def settle(
    sources: Paths, qse: str | None = None, first: Day | None = None, last: Day | None = None, inputs: str = "own"
) -> pd.DataFrame:
    with Shadow.of(sources, qse) as shadow:
        return shadow.settle(_scope(qse, first, last), inputs)


def reconcile(
    sources: Paths,
    qse: str | None = None,
    first: Day | None = None,
    last: Day | None = None,
    statement: str | None = None,
    tolerance: float | None = None,
    all_lines: bool = False,
) -> pd.DataFrame:
    with Shadow.of(sources, qse) as shadow:
        return shadow.reconcile(_scope(qse, first, last, statement), tolerance, all_lines)


def explain(
    sources: Paths,
    charge: str,
    day: Day,
    hour: int | None = None,
    interval: int | None = None,
    repeated_hour: bool = False,
    qse: str | None = None,
) -> str:
    """As text. `Shadow.explain` gives the same as objects, whose steps can be walked while it is open."""
    with Shadow.of(sources, qse) as shadow:
        return as_text(shadow.explain(charge, Time.of(_date(day), hour, interval, repeated_hour), Scope(qse)))


def calendar(day: Day, sources: Paths | None = None) -> pd.DataFrame:
    """A workspace among the sources brings its holidays, and ERCOT's calendar files their dates."""
    with Shadow.of(sources) if sources else Shadow(Workspace.scratch()) as shadow:
        return shadow.calendar.table(_date(day))


def as_text(explanations: list[Explanation]) -> str:
    return "\n\n".join(map(str, explanations))
