"""A dispute's state as the page says it."""

from datetime import date

from qse_shadow.api import Dispute, DisputeStatus, Resolution
from qse_shadow.api.disputes import Recovery
from qse_shadow.gui.tables import Badge
from qse_shadow.words import counted, money

STATUS_BADGES = {
    DisputeStatus.DRAFT.value: Badge("Draft", "warn"),
    DisputeStatus.NOT_STARTED.value: Badge("Not Started", "info"),
    DisputeStatus.OPEN.value: Badge("Open", "info"),
    DisputeStatus.ADR.value: Badge("ADR", "info"),
    DisputeStatus.CLOSED.value: Badge("Closed"),
    DisputeStatus.REJECTED.value: Badge("Rejected", "bad"),
    DisputeStatus.WITHDRAWN.value: Badge("Withdrawn"),
}
RESOLUTION_BADGES = {
    Resolution.GRANTED.value: Badge("Granted", "good"),
    Resolution.EXCEPTIONS.value: Badge("Exceptions", "warn"),
    Resolution.DENIED.value: Badge("Denied", "bad"),
}


def standing(dispute: Dispute, today: date) -> str:
    """Where it is with ERCOT, and what is due."""
    said = []
    if dispute.filed or dispute.tracking_number:
        when, number = f" on {dispute.filed}" * bool(dispute.filed), f" as {dispute.tracking_number}"
        said.append(f"Filed{when}{number * bool(dispute.tracking_number)}.")
    if dispute.resolution:
        amount = f": {money(abs(dispute.granted))}" if dispute.granted else ""
        said.append(f"{dispute.resolution}{f' on {dispute.resolved}' * bool(dispute.resolved)}{amount}.")
    if dispute.exceptions_rejected:
        again = ", and ERCOT is looking again" * dispute.awaits_second_answer
        which = "first exceptions" if dispute.second_answer else "exceptions"
        said.append(f"We rejected the {which} on {dispute.exceptions_rejected}{again}.")
    if dispute.exceptions_accepted:
        said.append(f"We accepted the exceptions on {dispute.exceptions_accepted}.")
    for last, title, _ in dispute.deadlines:
        if last >= today:
            said.append(f"{title} by {last}.")
        elif dispute.resolution or dispute.owes_data:
            said.append(f"The last day to {title[0].lower()}{title[1:]} was {last}.")
    if dispute.exceptions_unanswered and dispute.deadlines and not dispute.next_deadline(today):
        said.append("With no rejection, they count as accepted.")
    if dispute.unclaimable:
        said.append(f"Another {money(abs(dispute.unclaimable))} of its lines' variance cannot be claimed.")
    if not dispute.id:
        said.append("Known only from ERCOT's status report, so there is no evidence here.")
    return " ".join(said)


def recovered(dispute: Dispute, back: Recovery) -> str:
    got, whole = money(abs(back.cents)), money(abs(dispute.variance))
    verb = "gave back" if dispute.variance >= 0 else "took back"
    text = f"The {back.statements} statement {verb} {got if back.cents else 'nothing'} of {whole}."
    if (waiting := len(dispute.runs) - back.days) > 0:
        return f"{text} No later statement is loaded for {counted(waiting, 'day')}."
    return f"{text} {money(abs(back.outstanding))} is outstanding." if back.cents and back.outstanding else text
