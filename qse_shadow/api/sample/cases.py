"""The sample's disputes: one granted and recovered, one denied, one waiting, one just filed and one draft."""

from typing import Any

from qse_shadow.api import Scope, Shadow
from qse_shadow.api.sample.story import INITIAL, Timeline, issue_date
from qse_shadow.disputes.model import Dispute
from qse_shadow.market.business_days import DEFAULT_BUSINESS_DAYS
from qse_shadow.market.clock import to_date

_FILER: dict[str, Any] = {
    "entity": "Sample QSE (synthetic)",
    "contact": "Settlements desk",
    "contact_information": "desk@example.com",
}
_DAYS_TO_RESOLVE = 45


def open_cases(shadow: Shadow, timeline: Timeline) -> list[Dispute]:
    """From the Initial statements, before any Final has come."""
    filed, drafted = [*timeline.resettled, timeline.stated - 10], timeline.stated - 8
    findings = shadow.findings.all(Scope(None, None, to_date(drafted)), timeline.today)
    cases = []
    for number, day in enumerate([*filed, drafted], 1001):
        finding = next(each for each in findings if each.first_day == to_date(day))
        on = DEFAULT_BUSINESS_DAYS.shift(issue_date(day, INITIAL), 1)
        case = shadow.disputes.make(finding, on=on)[0]
        if day in filed:
            case = shadow.disputes.update(case, tracking_number=f"SAMPLE-{number}", on=on, **_FILER)
        cases.append(case)
    return cases


def close_cases(shadow: Shadow, timeline: Timeline, cases: list[Dispute]) -> None:
    granted, denied, waiting = (to_date(day + _DAYS_TO_RESOLVE) for day in timeline.resettled)
    shadow.disputes.update(cases[0], resolution="Granted", status="Closed", on=granted)
    shadow.disputes.update(cases[1], resolution="Denied", on=denied, note="ERCOT holds that its meter data stand.")
    shadow.disputes.update(cases[2], status="Open", on=waiting)
