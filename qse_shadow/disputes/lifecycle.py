"""Which changes a dispute allows (Protocols 9.14.4), what each implies, and the deadlines of each state."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.model import FINAL, UNFILED, Deadline, Dispute, Resolution, Status
from qse_shadow.market.deadlines import adr_deadline, exceptions_deadline
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import ShadowError

Word = TypeVar("Word", Status, Resolution)
Changes = dict[str, Any]  # by field of Dispute

# An analyst may catch up late, so a status can skip those that ERCOT passes through on the way to it.
NEXT: dict[Status, tuple[Status, ...]] = {
    Status.DRAFT: (Status.NOT_STARTED, Status.OPEN, Status.CLOSED, Status.REJECTED, Status.WITHDRAWN),
    Status.NOT_STARTED: (Status.OPEN, Status.CLOSED, Status.REJECTED, Status.WITHDRAWN),
    Status.OPEN: (Status.ADR, Status.CLOSED, Status.REJECTED, Status.WITHDRAWN),
    Status.ADR: (Status.CLOSED, Status.WITHDRAWN),
    Status.REJECTED: (Status.NOT_STARTED, Status.OPEN, Status.WITHDRAWN),
    Status.CLOSED: (),
    Status.WITHDRAWN: (),
}
CLAIM_FIELDS = ("entity", "cents", "dispute_type", "reasons")  # fixed while ERCOT has the dispute
_RESOLVABLE = (Status.OPEN, Status.ADR, Status.CLOSED)
_NOT_IN_FULL = (Resolution.DENIED, Resolution.EXCEPTIONS)


def recognise(kind: type[Word], text: str) -> Word | None:
    """A status or resolution in any letter case and spacing."""

    def letters(words: str) -> str:
        return re.sub(r"[^a-z]", "", words.lower().replace("w/", "with")).removesuffix("s")

    return next((each for each in kind if letters(text) in (letters(each.value), letters(each.name))), None)


def parse(kind: type[Word], text: str) -> Word:
    if (found := recognise(kind, text)) is None:
        raise ShadowError(f"{text} is not a {kind.__name__.lower()}. Choose from: {', '.join(kind)}.")
    return found


def plan(dispute: Dispute, wanted: Mapping[str, Any], on: date) -> Changes:
    """The wanted changes with all that follows from them. Raises ShadowError for one that is not allowed."""
    changes = {field: value for field, value in wanted.items() if getattr(dispute, field) != value}
    if not changes:
        return {}
    if dispute.status in FINAL:
        raise ShadowError(
            f"{dispute.name} is {dispute.status.lower()} and cannot be changed. "
            "If that was recorded by mistake, undo its last change."
        )
    if dispute.status not in UNFILED and changes.keys() & set(CLAIM_FIELDS):
        raise ShadowError(f"{dispute.name} is filed, so its entity, amount, type and reasons stay as ERCOT has them.")
    if dispute.last_day and on < dispute.last_day:
        raise ShadowError(f"{on} is before the Operating Day {dispute.last_day} of {dispute.name}.")
    changes |= _implied(dispute, changes, on)
    after = replace(dispute, **changes)
    _check_status(dispute, after, on)
    _check_resolution(after, changes)
    return {field: value for field, value in changes.items() if getattr(dispute, field) != value}


def _implied(dispute: Dispute, changes: Changes, on: date) -> Changes:
    implied: Changes = {}
    if "status" not in changes:
        if changes.get("resolution") and dispute.status in (Status.DRAFT, Status.NOT_STARTED):
            implied["status"] = Status.OPEN
        elif changes.get("tracking_number") and dispute.status is Status.DRAFT:
            implied["status"] = Status.NOT_STARTED
    if dispute.status in UNFILED and (changes | implied).get("status") not in (None, Status.WITHDRAWN):
        implied["filed"] = on
    if "resolution" in changes:
        implied |= {"resolved": on, "awarded": changes.get("awarded")}
    return implied


def _check_status(before: Dispute, after: Dispute, on: date) -> None:
    name, status = before.name, after.status
    if status is before.status:
        return
    if status not in NEXT[before.status]:
        allowed = ", ".join(NEXT[before.status])
        raise ShadowError(f"{name} cannot go from {before.status} to {status}. It can become: {allowed}.")
    if before.status in UNFILED and status not in (Status.WITHDRAWN, Status.REJECTED):
        if after.empty_fields:
            raise ShadowError(f"ERCOT needs these fields of {name} first: {', '.join(after.empty_fields)}.")
        if before.status is Status.REJECTED and before.file_by and on > before.file_by:
            raise ShadowError(
                f"{name} could be resubmitted until {before.file_by}. If it was resubmitted in time, give that date."
            )
    if status is Status.CLOSED and not after.resolution:
        raise ShadowError(f"A closed dispute has a resolution: {', '.join(Resolution)}.")
    if status is Status.ADR:
        if after.resolution not in _NOT_IN_FULL or not after.resolved:
            raise ShadowError(
                f"ADR follows a denial or a grant with exceptions. Record the resolution of {name} first."
            )
        if on > (last := adr_deadline(after.resolved)):
            raise ShadowError(f"ADR on {name} could be sought until {last}. If it was sought in time, give that date.")


def _check_resolution(after: Dispute, changes: Changes) -> None:
    if not changes.keys() & {"resolution", "awarded"}:
        return
    if not after.resolution:
        raise ShadowError(f"An amount is awarded with a resolution: {Resolution.GRANTED} or {Resolution.EXCEPTIONS}.")
    if after.status not in _RESOLVABLE:
        raise ShadowError(f"A dispute that is {after.status} has no resolution.")
    if after.resolution is Resolution.EXCEPTIONS and after.awarded is None:
        raise ShadowError("Give the amount that ERCOT awarded.")
    if after.resolution is Resolution.DENIED and after.awarded:
        raise ShadowError("Nothing is awarded on a dispute that is denied.")
    if after.filed and after.resolved and after.resolved < after.filed:
        raise ShadowError(f"{after.name} was filed on {after.filed}, so it cannot be resolved on {after.resolved}.")


def with_deadlines(dispute: Dispute, calendar: Calendar) -> Dispute:
    """Worked out afresh, so that they follow the holiday list and ERCOT's calendar."""
    file_by = min(filter(None, (calendar.dispute_by(*run) for run in dispute.runs)), default=None)
    found = []
    if dispute.status in UNFILED and file_by:
        found.append(Deadline(file_by, "File" if dispute.status is Status.DRAFT else "Resubmit", "9.14.2"))
        initials = [run.day for run in dispute.runs if run.statement is StatementKind.RTM_INITIAL]
        if initials and (early := calendar.schedule(min(initials)).fix_on_final_by) < file_by:
            found.append(Deadline(early, "File for a fix on the Final", "9.14.4(4)"))
    if dispute.resolved and dispute.status is Status.OPEN and dispute.resolution is Resolution.EXCEPTIONS:
        last = exceptions_deadline(dispute.resolved, calendar.business_days)
        found.append(Deadline(last, "Accept or reject the exceptions", "9.14.4.2.3"))
    # A denial can go to ADR whatever its status. Exceptions on a closed dispute were accepted.
    contested = dispute.resolution in _NOT_IN_FULL and dispute.status is Status.OPEN
    if dispute.resolved and (contested or (dispute.resolution, dispute.status) == (Resolution.DENIED, Status.CLOSED)):
        found.append(Deadline(adr_deadline(dispute.resolved), "Seek ADR", "20.2(1)(a)"))
    return replace(dispute, file_by=file_by, deadlines=tuple(sorted(found)))
