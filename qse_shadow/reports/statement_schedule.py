"""The statements that each QSE has or should have, and which of them are late."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from enum import StrEnum
from itertools import pairwise

import pandas as pd

from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.set_aside import SetAside
from qse_shadow.market.clock import day_number, to_date
from qse_shadow.market.runs import Run, StatementKind
from qse_shadow.reconcile.invoices import invoiced_lines
from qse_shadow.reconcile.review import Review
from qse_shadow.reconcile.statements import statements_in
from qse_shadow.records import Scope
from qse_shadow.rules import rulebook
from qse_shadow.rules.crr.owners import goes_to_owner
from qse_shadow.rules.eras import SINCE_NODAL
from qse_shadow.workspace import Workspace

# More days in a row without anything are time that the desk does not shadow, such as that before it began.
LONGEST_HOLE = 21
SCHEDULED = (StatementKind.DAM, StatementKind.RTM_INITIAL, StatementKind.RTM_FINAL, StatementKind.RTM_TRUEUP)
RUN = ["day", "qse", "statement", "version"]

Announced = Mapping[StatementKind, Mapping[int, date | None]]  # by kind and version, the day of issue
_Row = tuple[str, int, date | None, str]


class StatementState(StrEnum):
    MATCHED = "matched"
    DIFFERS = "differs"
    INCOMPLETE = "incomplete"
    OVERDUE = "overdue"
    NOT_DUE = "not_due"
    SUPERSEDED = "superseded"


def surroundings(scope: Scope) -> Scope:
    """What must be reviewed to tell which statements are owed within a scope: every QSE, and the days around."""
    reach = timedelta(days=LONGEST_HOLE + 1)
    return Scope(None, scope.first and scope.first - reach, scope.last and scope.last + reach)


def statement_schedule(
    review: Review, workspace: Workspace, calendar: Calendar, scope: Scope, today: date
) -> pd.DataFrame:
    """By day, QSE and run: `due` and `state`. One that is loaded has no state yet; one that is not has version 0.

    `set_aside` is the reason for which an overdue one is no longer chased. `review` is of the surroundings.
    """
    loaded: dict[tuple[int, str], list[Run]] = defaultdict(list)
    for day, qse, kind, version in statements_in(workspace, Scope())[RUN].itertuples(False):
        loaded[day, qse].append(Run(StatementKind(kind), version))
    worked = set(review.days_with_lines.itertuples(index=False, name=None))
    shadowed, owners = set(_with_holes(worked | set(loaded))), _crr_owners(review)
    announced = _announced(workspace, shadowed)
    rows: list[tuple[object, ...]] = []
    for day, qse in sorted(shadowed | set(announced)):
        if day in scope.days and scope.qse in (None, qse):
            kinds = _kinds_due(day, qse in owners) if (day, qse) in shadowed else ()
            runs = _runs(
                to_date(day), loaded.get((day, qse), []), kinds, announced.get((day, qse), {}), calendar, today
            )
            rows += [(day, qse, *run) for run in runs if scope.statement in (None, run[0])]
    types = {"day": "int64", "qse": "str", "statement": "str", "version": "int64", "due": "datetime64[s]"}
    schedule = pd.DataFrame(rows, columns=[*types, "state"]).astype(types | {"state": "str"})
    return schedule.assign(set_aside=_reasons(schedule, SetAside(workspace)))


def is_chased(schedule: pd.DataFrame) -> "pd.Series[bool]":
    """Overdue, and not set aside."""
    return (schedule["state"] == StatementState.OVERDUE.value) & (schedule["set_aside"] == "")


def _reasons(schedule: pd.DataFrame, aside: SetAside) -> "pd.Series[str]":
    late = schedule[schedule["state"] == StatementState.OVERDUE.value]
    days = list(map(to_date, late["day"]))
    found = map(aside.touching, map(absence_of, late["statement"]), late["qse"], days, days)
    reasons = pd.Series([each[0].reason if each else "" for each in found], late.index, dtype="str")
    return reasons.reindex(schedule.index, fill_value="")


def absence_of(statement: str) -> str:
    """The matter under which overdue statements of that kind are set aside."""
    return f"{statement} statement"


def unshadowed_stretches(days: Iterable[int]) -> list[tuple[date, date]]:
    """Between those days, the stretches that are too long to be taken for holes."""
    pairs = pairwise(sorted(set(days)))
    return [(to_date(one + 1), to_date(other - 1)) for one, other in pairs if other - one > LONGEST_HOLE + 1]


def _with_holes(pairs: set[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """After each of its days, a QSE is also owed statements up to its next, or else up to the last that others have."""
    days_of, everyone = defaultdict(list), sorted({day for day, _ in pairs})
    for day, qse in sorted(pairs):
        days_of[qse].append(day)
    for qse, days in days_of.items():
        for day, following in pairwise([*days, days[-1] + 2 * LONGEST_HOLE]):
            last = following - 1
            if last - day > LONGEST_HOLE:
                last = everyone[bisect_right(everyone, day + LONGEST_HOLE) - 1] if qse else day
            yield from ((each, qse) for each in range(day, last + 1))


def _crr_owners(review: Review) -> set[str]:
    """Those with nothing but CRRs that settle in the DAM, which get no real-time statement."""
    charges = review.totals[["qse", "market", "charge"]].drop_duplicates()
    in_real_time = set(charges.loc[charges["market"] != "DAM", "qse"])
    return {
        str(qse)
        for qse, codes in charges.groupby("qse", observed=True)["charge"]
        if qse not in in_real_time and all((term := rulebook().find(code)) and goes_to_owner(term) for code in codes)
    }


def _kinds_due(day: int, is_owner: bool) -> tuple[StatementKind, ...]:
    return SCHEDULED[:1] if is_owner else SCHEDULED if day >= SINCE_NODAL.first else SCHEDULED[1:]


def _announced(workspace: Workspace, shadowed: set[tuple[int, str]]) -> dict[tuple[int, str], Announced]:
    """The runs that an invoice lists, and the resettlements of ERCOT's calendar."""
    found: dict[tuple[int, str], dict[StatementKind, dict[int, date | None]]] = defaultdict(lambda: defaultdict(dict))
    qses = {qse for _, qse in shadowed}
    for entry in workspace.calendar():
        for qse in qses if entry.statement not in SCHEDULED and entry.issued else ():
            if (day_number(entry.day), qse) in shadowed:
                found[day_number(entry.day), qse][entry.statement][entry.version or 0] = entry.issued
    for line in (line for line in invoiced_lines(workspace) if line.qse or "" in qses or not qses):
        versions = found[day_number(line.day), line.qse][line.statement]
        versions.pop(0, None)
        versions.setdefault(line.version, line.invoice_date)
    return dict(found)


def _runs(
    day: date, loaded: list[Run], kinds: Iterable[StatementKind], announced: Announced, calendar: Calendar, today: date
) -> Iterator[_Row]:
    schedule, rows = calendar.schedule(day), []
    for kind, version in loaded:
        issued = schedule.issued(kind) if kind in SCHEDULED else calendar.issued(day, kind, version)
        rows.append((kind, version, issued, ""))
    for kind in {*kinds, *announced}:
        versions, awaited = {run.version for run in loaded if run.kind is kind}, announced.get(kind, {})
        if kind in SCHEDULED and not versions:
            # An invoice that lists it shows when it really came.
            due = min(filter(None, [schedule.issued(kind), *awaited.values()]))
            rows.append((kind, 0, due, _absent(kind, 0, due, loaded, today)))
        for version, issued in awaited.items() if kind not in SCHEDULED else ():
            if version not in versions and (version or not versions):
                dates = (due for other, number, due, _ in rows if number and due and other.market == kind.market)
                is_passed = not version and issued and max(dates, default=issued) > issued
                state = StatementState.SUPERSEDED if is_passed else _absent(kind, version, issued, loaded, today)
                rows.append((kind, 0, issued, state))
    rows.sort(key=lambda row: (row[0].market, row[2] or date.max, Run(row[0], 0).order, row[1]))
    return ((kind.value, version, due, str(state)) for kind, version, due, state in rows)


def _absent(kind: StatementKind, version: int, due: date | None, loaded: list[Run], today: date) -> StatementState:
    is_late = due is not None and due < today
    resettled = 0
    for run in (run for run in loaded if run.kind.market == kind.market):
        if _follows(run, kind, version, is_late, resettled):
            return StatementState.SUPERSEDED
        resettled += run.kind not in SCHEDULED
    return StatementState.OVERDUE if is_late else StatementState.NOT_DUE


def _follows(run: Run, kind: StatementKind, version: int, is_late: bool, resettled: int) -> bool:
    """Whether the run came after a statement of that kind. `version` is 0 where it is not known.

    `resettled` counts the resettlements that are loaded before the run.
    """
    if version or kind not in SCHEDULED:
        return run.version > version > 0
    if run.kind in SCHEDULED:
        return SCHEDULED.index(run.kind) > SCHEDULED.index(kind)
    # A resettlement can come at any time, so only its version tells how many runs it follows.
    before = max(SCHEDULED.index(kind), 1)
    return before == 1 or (is_late and run.version > before + resettled)
