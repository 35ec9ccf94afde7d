"""Where each input is got: one of ERCOT's reports, its extracts, or a template for the QSE's own records."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from qse_shadow.market.deadlines import Schedule
from qse_shadow.market.runs import StatementKind
from qse_shadow.market.services import SERVICES
from qse_shadow.readers import catalog
from qse_shadow.readers.templates import FILLS, TEMPLATES
from qse_shadow.rules import rulebook


@dataclass(frozen=True)
class Source:
    title: str
    report_id: str = ""  # of a public report of ERCOT's
    template: str = ""  # the name of the template that takes the QSE's own records
    comes: int | StatementKind = 1  # so many days after the operating day, or with that statement

    def __str__(self) -> str:
        return f"{self.title} ({self.report_id})" if self.report_id else self.title

    def available(self, schedule: Schedule) -> date:
        """The day from which it exists for the schedule's operating day."""
        if isinstance(self.comes, StatementKind):
            return schedule.issued(self.comes) or schedule.day
        return schedule.day + timedelta(days=self.comes)

    def is_due(self, schedule: Schedule, today: date) -> bool:
        """What comes with a statement may be posted as late as midnight."""
        return (today - self.available(schedule)).days >= isinstance(self.comes, StatementKind)


DAY_AHEAD_EXTRACTS = Source("DAM extracts (CODE and MODE)", comes=StatementKind.DAM)
REAL_TIME_EXTRACTS = Source("RTM extracts (CODE and MODE)", comes=StatementKind.RTM_INITIAL)
OTHER_INPUTS = Source("Other inputs", template="determinants")
# Settlement meters are final no sooner than the Initial. Other records of a day are whole on the next.
_OWN_TIMING: dict[str, int | StatementKind] = {"meters": StatementKind.RTM_INITIAL, "energy-awards": -1, "crrs": -1}


@cache
def source_of(code: str, zonal: bool = False, market: str = "RTM", charge: str = "") -> Source:
    """Where to get an input for a charge on that market's statement. The zonal market had none of today's reports."""
    reports = [] if zonal else [report for report in catalog.reports() if _among(code, report.fills)]
    for report in sorted(reports, key=lambda report: not report.only_for):
        if not report.only_for or _among(charge, report.only_for):
            title, daily_id = report.title.removesuffix(", 15-minute"), report.id.partition(",")[0]
            return Source(title, daily_id, comes=report.posted)
    for template in TEMPLATES:
        if _among(code, FILLS.get(template.name, "")):
            return Source(template.title, template=template.name, comes=_OWN_TIMING.get(template.name, 1))
    term = rulebook().find(code)
    if zonal or term is None or not term.kind.may_be_borrowed:
        return OTHER_INPUTS
    return DAY_AHEAD_EXTRACTS if market == "DAM" else REAL_TIME_EXTRACTS


def _among(code: str, patterns: str) -> bool:
    services = f"({'|'.join(service.code for service in SERVICES)})"
    return bool(patterns and re.fullmatch("|".join(patterns.split()).replace("xx", services), code))
