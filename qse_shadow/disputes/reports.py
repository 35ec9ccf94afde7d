"""What ERCOT's status reports say about each dispute. They are read afresh, so undoing an import undoes its effect."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, date
from typing import NamedTuple

from qse_shadow.disputes.lifecycle import Changes, recognize
from qse_shadow.disputes.model import FINAL, Dispute, DisputeStatus, Resolution
from qse_shadow.market.clock import CENTRAL
from qse_shadow.records import DisputeReport
from qse_shadow.rules import rulebook
from qse_shadow.workspace import Workspace


class Reported(NamedTuple):
    audit: int  # of the import
    imported: date
    file: str
    row: DisputeReport


def same_number(number: str) -> str:
    return "".join(number.split()).upper()


def read_reports(workspace: Workspace) -> dict[str, list[Reported]]:
    """By tracking number, the rows that bring news, in order of import."""
    reports: dict[str, list[Reported]] = defaultdict(list)
    for document, row in workspace.snapshot.records(DisputeReport):
        earlier, source = reports[same_number(row.number)], workspace.snapshot.every_document[document]
        if not earlier or _is_news(earlier[-1].row, row):
            day = source.imported.replace(tzinfo=UTC).astimezone(CENTRAL).date()
            earlier.append(Reported(source.entry, day, source.name, row))
    return dict(reports)


def _is_news(known: DisputeReport, row: DisputeReport) -> bool:
    """A report carries no date, so an old one that is imported late is told by its going backwards."""
    was, now = recognize(DisputeStatus, known.status), recognize(DisputeStatus, row.status)
    if known.resolved and (row.resolved or date.min) < known.resolved and now not in (DisputeStatus.ADR, *FINAL):
        return False
    if (was in FINAL and now not in (*FINAL, DisputeStatus.ADR)) or (was, now) == (
        DisputeStatus.OPEN,
        DisputeStatus.NOT_STARTED,
    ):
        return False
    facts = ("status", "resolution", "resolved", "awarded_cents")
    return any(getattr(known, fact) != getattr(row, fact) for fact in facts)


def reported_changes(dispute: Dispute, row: DisputeReport) -> tuple[Changes, list[str]]:
    """ERCOT's word stands, whatever was recorded before. Also what could not be understood."""
    status, resolution = recognize(DisputeStatus, row.status), recognize(Resolution, row.resolution)
    changes: Changes = {"tracking_number": dispute.tracking_number or row.number, "filed": row.created or dispute.filed}
    if status or dispute.status is DisputeStatus.DRAFT:
        changes["status"] = status or DisputeStatus.NOT_STARTED
    if resolution:
        # The report does not define its sign, so an award is taken to go the way of the claim.
        awarded = None if row.awarded_cents is None else abs(row.awarded_cents) * (-1 if dispute.cents < 0 else 1)
        if awarded is None and resolution is dispute.resolution:
            awarded = dispute.awarded
        changes |= {"resolution": resolution, "resolved": row.resolved or dispute.resolved, "awarded": awarded}
    unknown = [("status", row.status)] * (not status) + [("resolution", row.resolution)] * (not resolution)
    remarks = [f'The {what} "{text}" is not one that the Protocols name.' for what, text in unknown if text]
    return {field: value for field, value in changes.items() if getattr(dispute, field) != value}, remarks


def match_unnumbered(disputes: Sequence[Dispute], reports: dict[str, list[Reported]]) -> dict[int, str]:
    """Tracking numbers for disputes without one, where charge, days and amount single out one reported dispute."""
    taken = {same_number(dispute.tracking_number) for dispute in disputes}
    ours, theirs = defaultdict(list), defaultdict(list)
    for each in disputes:
        if not each.tracking_number and each.status is not DisputeStatus.WITHDRAWN:
            ours[each.charge, each.first_day, each.last_day, abs(each.cents)].append(each.id)
    for number in reports.keys() - taken:
        row = reports[number][0].row
        theirs[row.charge.strip().upper(), row.first_day, row.last_day, abs(row.disputed_cents or 0)].append(number)
    return {ids[0]: theirs[key][0] for key, ids in ours.items() if len(ids) == 1 == len(theirs.get(key, ()))}


def as_dispute(row: DisputeReport) -> Dispute:
    """One that was filed without QSE Shadow, and so has no evidence here."""
    term = rulebook().find(row.charge)
    days = " to ".join(str(day) for day in dict.fromkeys((row.first_day, row.last_day)) if day)
    return Dispute(
        *(0, row.created, "", row.charge, term.title if term else "", row.market, row.first_day, row.last_day, days),
        cents=abs(row.disputed_cents or 0),
        reasons=row.description,
    )
