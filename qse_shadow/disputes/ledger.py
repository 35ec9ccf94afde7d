"""Disputes in the workspace. Rows are only added; a dispute's state is what its edits and ERCOT's reports add up to."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from qse_shadow.disputes import reports
from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.lifecycle import Changes, with_deadlines
from qse_shadow.disputes.model import Dispute, DisputedRun, DisputeStatus, Event, Resolution, describe_amount
from qse_shadow.disputes.reports import Reported, same_number
from qse_shadow.market.clock import to_date
from qse_shadow.market.runs import StatementKind
from qse_shadow.words import format_dollars
from qse_shadow.workspace import Workspace

NOTE, UNDO = "note", "undo"  # stored like fields, but no part of the state
HEAD = (
    "id", "made", "qse", "charge", "title", "market", "first_day", "last_day", "operating_days", "period", "variance",
    "rule_version",
)  # fmt: skip
_DAY_WORDING = {
    "disclosed": "Its information ceased to be confidential on {}.",
    "data_requested": "ERCOT requested data on {}.",
    "data_due": "Agreed to send the data by {}.",
    "data_sent": "Data sent on {}.",
    "exceptions_accepted": "Exceptions accepted on {}.",
    "exceptions_rejected": "Exceptions rejected on {}.",
}
_READERS: dict[str, Callable[[str], Any]] = {
    "cents": int,
    "awarded": int,
    "status": DisputeStatus,
    "resolution": Resolution,
    **dict.fromkeys(("filed", "resolved", "reconsidered", *_DAY_WORDING), date.fromisoformat),
}
_WORDING: dict[str, Callable[[Any], str]] = {
    "status": "Status: {}.".format,
    "tracking_number": lambda number: f"Tracking number: {number or 'none'}.",
    "resolution": "Resolution: {}.".format,
    "resolved": lambda day: f"Resolved on {day}." if day else "",
    "awarded": lambda cents: "" if cents is None else f"Awarded: {format_dollars(abs(cents))}.",
    "cents": lambda cents: f"Amount: {describe_amount(cents)}.",
    "entity": lambda text: f"Disputing entity: {text or 'none'}.",
    "contact": lambda text: f"Contact person: {text or 'none'}.",
    "contact_information": lambda text: f"Contact information: {text or 'none'}.",
    "dispute_type": lambda text: f"Dispute type: {text or 'none'}.",
    "reasons": lambda _: "Reasons edited.",
    "filed": lambda day: f"Filed on {day}.",
    "reconsidered": lambda _: "That is ERCOT's answer to the rejection.",
    NOTE: str,
}


class _Edit(NamedTuple):
    audit: int
    day: date
    who: str
    changes: Changes


def describe(changes: Changes) -> str:
    days = [text.format(changes[field]) for field, text in _DAY_WORDING.items() if changes.get(field)]
    return " ".join(
        filter(None, [*days, *(say(changes[field]) for field, say in _WORDING.items() if field in changes)])
    )


def withdraws(workspace: Workspace, dispute: int, edit: int) -> bool:
    edits = _read_edits(workspace)[dispute]
    return any(each.audit == edit and each.changes.get("status") is DisputeStatus.WITHDRAWN for each in edits)


def read_disputes(workspace: Workspace, calendar: Calendar) -> list[Dispute]:
    """Ours by number, then those known only from ERCOT's reports."""
    workspace, made = workspace.frozen(), []
    edits, reported = _read_edits(workspace), reports.read_reports(workspace)
    for *head, unclaimable, of_lines in workspace.casework.disputes(HEAD):
        runs = (DisputedRun(to_date(day), StatementKind(kind), version) for day, kind, version in sorted(of_lines))
        made.append(replace(Dispute(*head), runs=tuple(runs), unclaimable=unclaimable))
    edited = [_replayed(dispute, edits[dispute.id], []) for dispute in made]
    numbers = {each.id: same_number(each.tracking_number) for each in edited}
    numbers |= reports.match_unnumbered(edited, reported)
    ours = [_replayed(each, edits[each.id], reported.get(numbers[each.id], [])) for each in made]
    others = [rows for number, rows in reported.items() if number not in numbers.values()]
    found = ours + [_replayed(reports.as_dispute(rows[-1].row), [], rows) for rows in others]
    return [with_deadlines(dispute, calendar) for dispute in found]


def _read_edits(workspace: Workspace) -> dict[int, list[_Edit]]:
    edits: dict[int, list[_Edit]] = defaultdict(list)
    for dispute, audit, day, who, field, text in workspace.casework.edits():
        if not edits[dispute] or edits[dispute][-1].audit != audit:
            edits[dispute].append(_Edit(audit, day, who, {}))
        edits[dispute][-1].changes[field] = text if field not in _READERS else _READERS[field](text) if text else None
    return edits


def _replayed(dispute: Dispute, edits: Sequence[_Edit], reported: Sequence[Reported]) -> Dispute:
    undone = {int(edit.changes[UNDO]) for edit in edits if UNDO in edit.changes}
    numbered = [edit.audit for edit in edits if "tracking_number" in edit.changes and edit.audit not in undone]
    # A report that came before the dispute had its number counts from the moment it got it.
    linked = max(numbered, default=edits[0].audit if edits else 0)
    steps: list[tuple[float, _Edit | Reported]] = [(edit.audit, edit) for edit in edits]
    steps += [(max(report.audit, linked) + 0.5, report) for report in reported]
    history = []
    for _, step in sorted(steps, key=lambda each: each[0]):
        if isinstance(step, Reported):
            changes, remarks = reports.reported_changes(dispute, step.row)
            text = " ".join(filter(None, [describe(changes), *remarks]))
            history += [Event(step.imported, f"ERCOT's report {step.file}", text)] * bool(text)
        else:
            changes = {} if step.audit in undone else {k: v for k, v in step.changes.items() if k not in (NOTE, UNDO)}
            history.append(_event(step, step is edits[0], step.audit in undone))
        dispute = replace(dispute, **changes)
        if dispute.resolution is Resolution.EXCEPTIONS and dispute.resolved:
            dispute = replace(dispute, excepted=min(dispute.resolved, dispute.excepted or date.max))
    return replace(dispute, history=tuple(history))


def _event(edit: _Edit, is_first: bool, undone: bool) -> Event:
    if is_first or UNDO in edit.changes:
        return Event(edit.day, edit.who, edit.changes[NOTE])
    return Event(edit.day, edit.who, describe(edit.changes) + " (undone)" * undone, 0 if undone else edit.audit)
