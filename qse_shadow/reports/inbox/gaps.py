"""The inbox's rows for what has not come: statements that are overdue, and inputs that are due."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise

import pandas as pd

from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.decisions import LINE, Decision
from qse_shadow.disputes.findings import Finding
from qse_shadow.disputes.set_aside import Matter, SetAside
from qse_shadow.market.clock import day_number, to_date
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.reconcile.review import Review
from qse_shadow.reports.inbox.item import Item, ItemKind, code_of
from qse_shadow.reports.names import charge_name
from qse_shadow.reports.needs import Need, needs
from qse_shadow.reports.statement_schedule import StatementState, absence_of
from qse_shadow.words import brief_day, brief_days, format_dollars, listed, stretches

_DAY = timedelta(days=1)


def overdue_statements(schedule: pd.DataFrame, aside: SetAside, today: date) -> Iterator[Item]:
    late = schedule[schedule["state"] == StatementState.OVERDUE.value]
    for (qse, name), rows in late.groupby(["qse", "statement"]):
        kind, due = StatementKind(str(name)), rows.groupby("day")["due"].min()
        for matter in _matters(aside, absence_of(kind), str(qse), due.index):
            first, last, since = matter.first_day, matter.last_day, due.loc[day_number(matter.first_day)].date()
            when, one = brief_days(first, last, today), first == last
            text = f"The {kind.label} statement{'s' * (not one)} of {when} {'is' if one else 'are'} not loaded. "
            text += f"{'It' if one else 'The first'} was due on {brief_day(since, today)}."
            row = (matter.qse, first, last, (kind,), None, since, code_of("S", matter), text)
            yield Item(ItemKind.OVERDUE_STATEMENT, *row, matter=matter)


def days_without_data(schedule: pd.DataFrame, review: Review, aside: SetAside, today: date) -> Iterator[Item]:
    """Those on which a QSE is owed statements, and has neither one of them nor a charge."""
    owed = schedule[(schedule["statement"] == StatementKind.DAM.value) & (schedule["day"] < day_number(today))]
    known = pd.concat([review.days_with_lines, schedule.loc[schedule["version"] > 0, ["day", "qse"]]])
    empty = owed[~pd.MultiIndex.from_frame(owed[["day", "qse"]]).isin(pd.MultiIndex.from_frame(known))]
    for qse, rows in empty.groupby("qse"):
        for matter in _matters(aside, "records", str(qse), rows["day"]):
            when = brief_days(matter.first_day, matter.last_day, today)
            text = f"Nothing can be settled for {when}: no awards, trades or meters are loaded."
            row = (
                matter.qse,
                matter.first_day,
                matter.last_day,
                (),
                None,
                matter.first_day + _DAY,
                code_of("M", matter),
                text,
            )
            yield Item(ItemKind.MISSING_INPUT, *row, matter=matter)


def missing_inputs(
    review: Review, findings: Sequence[Finding], aside: SetAside, calendar: Calendar, today: date
) -> Iterator[Item]:
    """One that hides stated dollars is due by their last day to dispute, and any other since it could be had."""
    review = _without_decided(review, findings)
    unchecked = [f for f in findings if f.status == LineStatus.MISSING_INPUT and f.decision is Decision.OPEN]
    for whole in (need for need in needs(review, today, calendar.schedule) if need.is_due):
        what = f"input {whole.source}"
        parts = _parts(aside, what, whole.qse, whole.first_day, whole.last_day)
        for part in parts:
            for need in [whole] if len(parts) == 1 else _within(review, whole, *part, calendar, today):
                yield _missing_input(need, what, [f for f in unchecked if _hides(need, f)], today)


def _missing_input(need: Need, what: str, hidden: Sequence[Finding], today: date) -> Item:
    matter = Matter(what, need.qse, need.first_day, need.last_day, need.stated_cents)
    coming = min((f.deadline for f in hidden if f.deadline and f.deadline >= today), default=None)
    text = f"{need.text}."
    if need.codes and not need.source.report_id:
        text += f" Missing: {listed(map(charge_name, need.codes), 2)}."
    if need.stated_cents is not None:
        text += f" {format_dollars(need.stated_cents)} on ERCOT's statements cannot be checked without it."
    kinds = tuple(kind for kind in StatementKind if any(kind in finding.statements for finding in hidden))
    row = (need.qse, need.first_day, need.last_day, kinds, need.stated_cents, coming or need.available)
    return Item(ItemKind.MISSING_INPUT, *row, code_of("M", matter), text, need, matter=matter)


def _hides(need: Need, finding: Finding) -> bool:
    meets = finding.qse == need.qse and finding.first_day <= need.last_day and need.first_day <= finding.last_day
    return meets and need.stated_cents is not None and not set(finding.charges).isdisjoint(need.charges)


def _matters(aside: SetAside, what: str, qse: str, days: Iterable[int]) -> Iterator[Matter]:
    for some in stretches(days):
        yield from (Matter(what, qse, *part) for part in _parts(aside, what, qse, to_date(some[0]), to_date(some[-1])))


def _parts(aside: SetAside, what: str, qse: str, first: date, last: date) -> list[tuple[date, date]]:
    """A gap that has grown is cut where the days that were set aside end."""
    edges = {first, last + _DAY}
    for each in aside.touching(what, qse, first, last):
        edges |= {max(each.matter.first_day, first), min(each.matter.last_day, last) + _DAY}
    return [(opening, closing - _DAY) for opening, closing in pairwise(sorted(edges))]


def _within(review: Review, whole: Need, first: date, last: date, calendar: Calendar, today: date) -> list[Need]:
    part = Review(*(rows[rows["day"].between(day_number(first), day_number(last))] for rows in review))
    return [need for need in needs(part, today, calendar.schedule) if need[:2] == whole[:2]]


def _without_decided(review: Review, findings: Sequence[Finding]) -> Review:
    """Lines that were accepted unchecked need no inputs."""
    decided = [
        f.lines[LINE] for f in findings if f.status == LineStatus.MISSING_INPUT and f.decision is not Decision.OPEN
    ]
    if not decided:
        return review
    gone = pd.MultiIndex.from_frame(review.lines[LINE]).isin(pd.MultiIndex.from_frame(pd.concat(decided)))
    return review._replace(lines=review.lines[~gone])
