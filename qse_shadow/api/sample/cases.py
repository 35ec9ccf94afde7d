"""The sample's disputes: one granted and recovered, one denied, one waiting, one just filed and one draft."""

from typing import Any

from qse_shadow.api import Scope, Shadow
from qse_shadow.api.sample.story import Timeline
from qse_shadow.disputes.model import Dispute
from qse_shadow.market.clock import to_date

_FILER: dict[str, Any] = {
    "entity": "Sample QSE (synthetic)",
    "contact": "Settlements desk",
    "contact_information": "desk@example.com",
}
_DAYS_TO_FILE, _DAYS_TO_RESOLVE = 8, 45


def open_cases(shadow: Shadow, timeline: Timeline) -> list[Dispute]:
    """From the Initial statements, before any Final has come."""
    findings = shadow.findings.all(Scope(None, to_date(timeline.resettled[0]), to_date(timeline.last)), timeline.today)
    filed = [*timeline.resettled, timeline.last - 21]
    cases = []
    for number, day in enumerate([*filed, timeline.last - 17], 1001):
        finding, on = next(each for each in findings if each.first_day == to_date(day)), to_date(day + _DAYS_TO_FILE)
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
