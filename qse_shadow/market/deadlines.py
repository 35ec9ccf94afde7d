"""When ERCOT issues an operating day's statements, and until when each can be disputed (Protocols 9.2, 9.5, 9.14)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from qse_shadow.market.business_days import DEFAULT_BUSINESS_DAYS, BusinessDays
from qse_shadow.market.runs import StatementKind

# The Initial and the Final came later for earlier days, and the days on which that changed are not known.
TIMING_KNOWN_FROM = date(2015, 1, 1)

_DAM_BUSINESS_DAYS = 2
_PRICES_FINAL_BUSINESS_DAYS = 2
_RTM_LAGS = {StatementKind.RTM_INITIAL: 5, StatementKind.RTM_FINAL: 55, StatementKind.RTM_TRUEUP: 180}
_DISPUTE_BUSINESS_DAYS = 10
_FIX_ON_FINAL_BUSINESS_DAYS = 15
# 9.14.2(4) rejects disputes during the 20 Business Days before the True-Up, while 9.5.6(5) accepts one on the 20th.
_SAFE_BUSINESS_DAYS_BEFORE_TRUE_UP = 21
_ADR_DAYS = 45
_DATA_BUSINESS_DAYS = 5
_DATA_BUSINESS_DAYS_BEFORE_TRUE_UP = 8
_DISCLOSURE_DAYS = 60

_SECTIONS = {
    StatementKind.DAM: "9.2.4",
    StatementKind.RTM_INITIAL: "9.5.4",
    StatementKind.RTM_FINAL: "9.5.5",
    StatementKind.RTM_TRUEUP: "9.5.8",
}


class Milestone(NamedTuple):
    event: str  # a fixed word for scripts, such as "dam_dispute_by"
    title: str
    date: date
    section: str  # of the Protocols
    posted: bool  # taken as it is from ERCOT's settlement calendar


@dataclass(frozen=True)
class Schedule:
    """One operating day's dates. Posted dates, from ERCOT's calendar, win and carry into the dates that follow."""

    day: date
    business_days: BusinessDays = DEFAULT_BUSINESS_DAYS
    posted_issue: Mapping[StatementKind, date] = field(default_factory=dict)
    posted_dispute_by: Mapping[StatementKind, date] = field(default_factory=dict)

    def issued(self, kind: StatementKind) -> date | None:
        """None for a resettlement that is not posted: those follow no schedule."""
        return self._scheduled(kind) if kind in _SECTIONS else self.posted_issue.get(kind)

    def dispute_by(self, kind: StatementKind, issued: date | None = None) -> date | None:
        """The last day to dispute a statement. Give `issued` where the day it really came is known.

        None for a DAM Resettlement whose day of issue is unknown. An RTM Resettlement whose day of issue is unknown
        is taken to precede the True-Up.
        """
        if kind in self.posted_dispute_by and issued in (None, self.posted_issue.get(kind, issued)):
            return self.posted_dispute_by[kind]
        issued = issued or self.issued(kind)
        if self.precedes_true_up(kind, issued):
            return self.last_day_before_true_up
        return self.business_days.shift(issued, _DISPUTE_BUSINESS_DAYS) if issued else None

    @property
    def fix_on_final_by(self) -> date:
        """File by this day for the correction to be on the Final. Later ones wait for a Resettlement or the True-Up."""
        return self.business_days.shift(self._scheduled(StatementKind.RTM_INITIAL), _FIX_ON_FINAL_BUSINESS_DAYS)

    @property
    def last_day_before_true_up(self) -> date:
        return self.business_days.shift(self._scheduled(StatementKind.RTM_TRUEUP), -_SAFE_BUSINESS_DAYS_BEFORE_TRUE_UP)

    @property
    def last_day_for_data(self) -> date:
        """The latest day that can be agreed for answering ERCOT's request for data (9.14.4(2))."""
        return self.business_days.shift(self._scheduled(StatementKind.RTM_TRUEUP), -_DATA_BUSINESS_DAYS_BEFORE_TRUE_UP)

    @property
    def extract_variance_adr_by(self) -> date:
        """The last day to seek ADR on a Data Extract Variance."""
        return adr_deadline(self._scheduled(StatementKind.RTM_TRUEUP))

    def milestones(self) -> list[Milestone]:
        """Every date that is known for the day, in order."""
        found = [milestone for kind in StatementKind for milestone in self._milestones_of(kind)]
        fix_title, adr_title = "Last day to file for a fix on the Final", "Last day for ADR on a Data Extract Variance"
        found.append(Milestone("fix_on_final_by", fix_title, self.fix_on_final_by, "9.14.4(4)", False))
        found.append(Milestone("extract_variance_adr_by", adr_title, self.extract_variance_adr_by, "20.2(1)(c)", False))
        return sorted(found, key=lambda milestone: milestone.date)

    def _milestones_of(self, kind: StatementKind) -> list[Milestone]:
        word, issued, last = kind.value.lower(), self.issued(kind), self.dispute_by(kind)
        found = []
        if issued:
            section = _SECTIONS.get(kind, "9.2.5" if kind.market == "DAM" else "9.5.6")
            title = f"{kind.label} statement"
            found.append(Milestone(f"{word}_statement", title, issued, section, kind in self.posted_issue))
        if last and (issued or kind in self.posted_dispute_by):
            paragraph = 6 if kind.market == "DAM" else 4 if self.precedes_true_up(kind, issued) else 3
            title, posted = f"Last day to dispute the {kind.label} statement", kind in self.posted_dispute_by
            found.append(Milestone(f"{word}_dispute_by", title, last, f"9.14.2({paragraph})", posted))
        return found

    def precedes_true_up(self, kind: StatementKind, issued: date | None) -> bool:
        if kind is StatementKind.RTM_RESETTLEMENT:
            return issued is None or issued < self._scheduled(StatementKind.RTM_TRUEUP)
        return kind in (StatementKind.RTM_INITIAL, StatementKind.RTM_FINAL)

    def _scheduled(self, kind: StatementKind) -> date:
        if kind in self.posted_issue:
            return self.posted_issue[kind]
        if kind is StatementKind.DAM:
            return self.business_days.shift(self.day, _DAM_BUSINESS_DAYS)
        after_prices = self.business_days.shift(self.day, _PRICES_FINAL_BUSINESS_DAYS + 1)
        return max(after_prices, self.business_days.on_or_after(self.day + timedelta(days=_RTM_LAGS[kind])))


def adr_deadline(resolved: date) -> date:
    """The last day to ask for Alternative Dispute Resolution, from the resolution date of the denial (20.2(1)(a))."""
    return resolved + timedelta(days=_ADR_DAYS)


def invoice_deadline(issued: date, business_days: BusinessDays = DEFAULT_BUSINESS_DAYS) -> date:
    """The last day to dispute an item of an invoice that no statement has (9.14.2(2))."""
    return business_days.shift(issued, _DISPUTE_BUSINESS_DAYS)


def data_deadline(requested: date, business_days: BusinessDays = DEFAULT_BUSINESS_DAYS) -> date:
    """The last day to answer ERCOT's request for data. After it, the dispute is denied (9.14.4(2))."""
    return business_days.shift(requested, _DATA_BUSINESS_DAYS)


def disclosure_deadline(disclosed: date) -> date:
    """The last day to file on information that ceased to be confidential on that day (9.14.2(5))."""
    return disclosed + timedelta(days=_DISCLOSURE_DAYS)


def exceptions_deadline(resolved: date, business_days: BusinessDays = DEFAULT_BUSINESS_DAYS) -> date:
    """The last day to reject a dispute granted with exceptions. Silence accepts it (9.14.4.2.3)."""
    return business_days.shift(resolved, _DISPUTE_BUSINESS_DAYS)
