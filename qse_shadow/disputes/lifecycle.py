"""Which changes a dispute allows (Protocols 9.14.4), what each implies, and the deadlines of each state."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

from qse_shadow.disputes import replies
from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.model import FINAL, UNFILED, Deadline, Dispute, DisputeStatus, Resolution
from qse_shadow.market.deadlines import adr_deadline, data_deadline, disclosure_deadline, exceptions_deadline
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import ShadowError

Word = TypeVar("Word", DisputeStatus, Resolution)
Changes = dict[str, Any]  # by field of Dispute

_ENDS = (DisputeStatus.CLOSED, DisputeStatus.REJECTED, DisputeStatus.WITHDRAWN)
# An analyst may catch up late, so a status can skip those that ERCOT passes through on the way to it.
NEXT: dict[DisputeStatus, tuple[DisputeStatus, ...]] = {
    DisputeStatus.DRAFT: (DisputeStatus.NOT_STARTED, DisputeStatus.OPEN, *_ENDS),
    DisputeStatus.NOT_STARTED: (DisputeStatus.OPEN, *_ENDS),
    DisputeStatus.OPEN: (DisputeStatus.ADR, *_ENDS),
    DisputeStatus.ADR: (DisputeStatus.CLOSED, DisputeStatus.WITHDRAWN),
    DisputeStatus.REJECTED: (DisputeStatus.NOT_STARTED, DisputeStatus.OPEN, DisputeStatus.WITHDRAWN),
    DisputeStatus.CLOSED: (),
    DisputeStatus.WITHDRAWN: (),
}
CLAIM_FIELDS = ("entity", "cents", "dispute_type", "reasons", "disclosed")  # fixed while ERCOT has the dispute
_RESOLVABLE = (DisputeStatus.OPEN, DisputeStatus.ADR, DisputeStatus.CLOSED)


def recognize(kind: type[Word], text: str) -> Word | None:
    """A status or resolution in any letter case and spacing."""

    def letters(words: str) -> str:
        return re.sub(r"[^a-z]", "", words.lower().replace("w/", "with")).removesuffix("s")

    return next((each for each in kind if letters(text) in (letters(each.value), letters(each.name))), None)


def parse(kind: type[Word], text: str) -> Word:
    if (found := recognize(kind, text)) is None:
        noun = "resolution" if kind is Resolution else "status"
        raise ShadowError(f"{text} is not a {noun}. Choose from: {', '.join(kind)}.")
    return found


def plan(dispute: Dispute, wanted: Mapping[str, Any], on: date, calendar: Calendar) -> Changes:
    """The wanted changes with all that follows from them. Raises ShadowError for one that is not allowed."""
    changes = {field: value for field, value in wanted.items() if getattr(dispute, field) != value}
    if dispute.awaits_second_answer and "resolution" in wanted:
        # The second answer may be the same as the first.
        kept = dispute.awarded if wanted["resolution"] is dispute.resolution else None
        changes |= {"resolution": wanted["resolution"], "awarded": wanted.get("awarded", kept), "reconsidered": on}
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
    replies.check(dispute, after, changes, calendar)
    _check_status(dispute, with_deadlines(after, calendar), on)
    _check_resolution(after, changes)
    return {field: value for field, value in changes.items() if getattr(dispute, field) != value}


def _implied(dispute: Dispute, changes: Changes, on: date) -> Changes:
    implied: Changes = {}
    if "status" not in changes:
        if changes.get("resolution") and dispute.status in (DisputeStatus.DRAFT, DisputeStatus.NOT_STARTED):
            implied["status"] = DisputeStatus.OPEN
        elif changes.get("tracking_number") and dispute.status is DisputeStatus.DRAFT:
            implied["status"] = DisputeStatus.NOT_STARTED
    if dispute.status in UNFILED and (changes | implied).get("status") not in (None, DisputeStatus.WITHDRAWN):
        implied["filed"] = on
    if "resolution" in changes:
        implied |= {"resolved": on, "awarded": changes.get("awarded")}
    if "data_requested" in changes:
        implied |= {field: changes.get(field) for field in ("data_due", "data_sent")}
    return implied


def _check_status(before: Dispute, after: Dispute, on: date) -> None:
    name, status = before.name, after.status
    if status is before.status:
        return
    if status not in NEXT[before.status]:
        allowed = ", ".join(NEXT[before.status])
        raise ShadowError(f"{name} cannot go from {before.status} to {status}. It can become: {allowed}.")
    if before.status in UNFILED and status not in (DisputeStatus.WITHDRAWN, DisputeStatus.REJECTED):
        if after.empty_fields:
            raise ShadowError(f"ERCOT needs these fields of {name} first: {', '.join(after.empty_fields)}.")
        if before.status is DisputeStatus.REJECTED and after.file_by and on > after.file_by:
            raise ShadowError(
                f"{name} could be resubmitted until {after.file_by}. If it was resubmitted in time, give that date."
            )
    if status is DisputeStatus.CLOSED and not after.resolution:
        raise ShadowError(f"A closed dispute has a resolution: {', '.join(Resolution)}.")
    if status is DisputeStatus.ADR:
        if not after.adr_from:
            raise ShadowError(_why_no_adr(after))
        if on < after.adr_from:
            raise ShadowError(f"ERCOT answered {name} on {after.adr_from}, so ADR cannot be sought on {on}.")
        if on > (last := adr_deadline(after.adr_from)):
            raise ShadowError(f"ADR on {name} could be sought until {last}. If it was sought in time, give that date.")


def _why_no_adr(dispute: Dispute) -> str:
    if dispute.resolution is not Resolution.EXCEPTIONS:
        return f"ADR follows a denial, or exceptions that remain. Record the resolution of {dispute.name} first."
    if dispute.exceptions_accepted:
        return f"The exceptions of {dispute.name} were accepted on {dispute.exceptions_accepted}, so there is no ADR."
    steps = "ERCOT's second answer" if dispute.exceptions_rejected else "their rejection and ERCOT's second answer"
    return f"ADR opens only if the exceptions of {dispute.name} remain after they were rejected. Record {steps} first."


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
    section, found = "9.14.2", []
    if dispute.disclosed and (extended := disclosure_deadline(dispute.disclosed)) > (file_by or date.min):
        file_by, section = extended, "9.14.2(5)"
    if dispute.status in UNFILED and file_by:
        found.append(Deadline(file_by, "File" if dispute.status is DisputeStatus.DRAFT else "Resubmit", section))
        initials = [run.day for run in dispute.runs if run.statement is StatementKind.RTM_INITIAL]
        if initials and (early := calendar.schedule(min(initials)).fix_on_final_by) < file_by:
            found.append(Deadline(early, "File for a fix on the Final", "9.14.4(4)"))
    if dispute.data_requested and dispute.owes_data:
        last = dispute.data_due or data_deadline(dispute.data_requested, calendar.business_days)
        found.append(Deadline(last, "Send the requested data", "9.14.4(2)"))
    if dispute.resolved and dispute.exceptions_unanswered:
        last = exceptions_deadline(dispute.resolved, calendar.business_days)
        found.append(Deadline(last, "Accept or reject the exceptions", "9.14.4.2.3"))
    # ERCOT may close a dispute with its answer, which does not bar ADR.
    if dispute.adr_from and dispute.status in (DisputeStatus.OPEN, DisputeStatus.CLOSED):
        found.append(Deadline(adr_deadline(dispute.adr_from), "Seek ADR", "20.2(1)(a)"))
    return replace(dispute, file_by=file_by, deadlines=tuple(sorted(found)))
