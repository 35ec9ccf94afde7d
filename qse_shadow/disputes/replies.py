"""When the QSE's replies to ERCOT are in order: to a request for data (Protocols 9.14.4(2)), and to exceptions."""

from collections.abc import Collection

from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.model import UNFILED, Dispute, Resolution
from qse_shadow.market.clock import LAST_DAY
from qse_shadow.market.deadlines import data_deadline, exceptions_deadline
from qse_shadow.records import ShadowError

_DATA = ("data_requested", "data_due", "data_sent")


def check(before: Dispute, after: Dispute, changed: Collection[str], calendar: Calendar) -> None:
    for field in ("disclosed", *_DATA):
        day = getattr(after, field) if field in changed else None
        if day and after.first_day and not after.first_day <= day <= LAST_DAY:
            raise ShadowError(f"{day} is not between the Operating Day {after.first_day} and {LAST_DAY}.")
    if any(field in changed for field in _DATA):
        _check_data(after, calendar)
    if "exceptions_accepted" in changed or "exceptions_rejected" in changed:
        _check_exceptions(before, after, "exceptions_rejected" in changed, calendar)
    rejected = after.exceptions_rejected
    if "reconsidered" in changed and after.reconsidered and rejected and after.reconsidered < rejected:
        raise ShadowError(f"The exceptions were rejected on {rejected}, so ERCOT's second answer is no earlier.")


def _check_data(after: Dispute, calendar: Calendar) -> None:
    if after.status in UNFILED:
        raise ShadowError(f"ERCOT requests data only on a filed dispute, and {after.name} is {after.status}.")
    if not (requested := after.data_requested):
        raise ShadowError(f"Give the day on which ERCOT requested data for {after.name} first.")
    if after.filed and requested < after.filed:
        raise ShadowError(f"{after.name} was filed on {after.filed}, so no data were requested on {requested}.")
    if early := next((day for day in (after.data_due, after.data_sent) if day and day < requested), None):
        raise ShadowError(f"{early} is before ERCOT's request of {requested}.")
    if after.data_due and after.first_day:
        usual = data_deadline(requested, calendar.business_days)
        if after.data_due > (last := max(usual, calendar.schedule(after.first_day).last_day_for_data)):
            raise ShadowError(f"An agreed day is at least 8 Business Days before the True-Up. The last is {last}.")


def _check_exceptions(before: Dispute, after: Dispute, rejecting: bool, calendar: Calendar) -> None:
    name, day = after.name, after.exceptions_rejected if rejecting else after.exceptions_accepted
    if after.resolution is not Resolution.EXCEPTIONS or not after.resolved or not day:
        raise ShadowError(f"{name} is not {Resolution.EXCEPTIONS}. Record that resolution and its date first.")
    if earlier := before.exceptions_accepted or (before.exceptions_rejected if rejecting else None):
        raise ShadowError(f"The exceptions of {name} were answered on {earlier}. If that is a mistake, undo it.")
    # A rejection may be recorded after ERCOT's report has already brought the second answer.
    answered = after.resolved if day >= after.resolved else after.excepted or after.resolved
    if day < answered:
        raise ShadowError(f"ERCOT granted {name} with exceptions on {answered}, so they were not answered on {day}.")
    if rejecting and day > (last := exceptions_deadline(answered, calendar.business_days)):
        raise ShadowError(
            f"The exceptions of {name} could be rejected until {last}, and then count as accepted. "
            "If they were rejected in time, give that date."
        )
