"""Notices of infeasible Ancillary Service capacity (Nodal Protocols 6.4.9.1.2, before and after NPRR782)."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR
from qse_shadow.market.money import round_exact
from qse_shadow.records import SILENT, Progress
from qse_shadow.replay.capacity.bids import service_named
from qse_shadow.replay.exact import ZERO, Exact, grouped, megawatts, total
from qse_shadow.replay.results import BidOutcome, Fact, Rejection, Results, table
from qse_shadow.replay.supplemental.sasm import LEAD_TIME, refuse_other_days
from qse_shadow.words import figure, wall_clock

NPRR782 = date(2017, 11, 1)
LONGEST_DAYS = 31  # anything longer is a mistyped date


class Notice(NamedTuple):
    start: int
    stop: int
    qse: str
    resource: str
    service: str
    mw: Exact
    notified: int | None = None
    substituted_mw: Exact = ZERO
    traded_mw: Exact = ZERO
    feasible: bool = True  # whether ERCOT accepted the substitution and trades
    self_arranged_mw: Exact = ZERO  # the part of `mw` that was not awarded
    mcpc: Exact | None = None
    buyers_price: Exact | None = None
    line: int = 0

    @property
    def replaced(self) -> Exact:
        return min(self.substituted_mw + self.traded_mw, self.mw) if self.feasible else ZERO


class InfeasibleHour(NamedTuple):
    """What a notice leaves infeasible in one hour."""

    hour: int
    notice: Notice
    mw: Exact
    outcome: str
    reason: str

    @property
    def self_arranged(self) -> Exact:
        return self.mw * min(self.notice.self_arranged_mw, self.notice.mw) / self.notice.mw if self.mw else ZERO


def replay_infeasibility(notices: Sequence[Notice], *, progress: Progress = SILENT) -> Results:
    refuse_other_days("notices", notices)
    listed = sorted((hour for notice in notices for hour in _hours(notice)), key=_order)
    rows: list[InfeasibleHour] = []
    for largest, *others in grouped(listed, lambda row: _order(row)[:4]).values():
        overlap = "Another notice for this resource and hour leaves at least as many MW infeasible."
        rows += [
            largest,
            *(r._replace(mw=ZERO, outcome=BidOutcome.SKIPPED, reason=overlap) if r.mw else r for r in others),
        ]
    found = Results()
    found.tables["quantities"] = table(
        "service qse resource infeasible_mw# outcome reason notice_mw# replaced_mw# unpaid_mw# charged_mw# amount#",
        map(_row, rows),
    )
    found.rejections = [Rejection("notices", r.notice.line, r.reason) for r in rows if r.outcome == BidOutcome.REJECTED]
    valid = (row for row in rows if row.outcome != BidOutcome.REJECTED)
    for (hour, qse, service), own in grouped(valid, lambda row: (row.hour, row.notice.qse, row.notice.service)).items():
        code = service_named(service).code + ("RP" if _before_nprr782(hour) else "INFQ")
        found.facts.append(Fact(code, hour, total(row.mw for row in own), qse))
    return found


def _order(row: InfeasibleHour) -> tuple[object, ...]:
    return (row.hour, row.notice.service, row.notice.qse, row.notice.resource, -row.mw, row.notice.start, row.notice.mw)


def _before_nprr782(instant: int) -> bool:
    return int(clock.day_of(instant)) < clock.day_number(NPRR782)


def _hours(notice: Notice) -> list[InfeasibleHour]:
    first = notice.start - notice.start % HOUR
    if rule := _broken_rule(notice):
        return [InfeasibleHour(first, notice, ZERO, BidOutcome.REJECTED, rule)]
    left = notice.mw - notice.replaced
    if not left:
        outcome, reason = BidOutcome.SKIPPED, "Substitution and trades replace all of it."
    elif notice.replaced:
        outcome, reason = BidOutcome.CUT, f"Substitution and trades replace {megawatts(notice.replaced)}."
    elif notice.substituted_mw or notice.traded_mw:
        outcome, reason = BidOutcome.ACCEPTED, "ERCOT found the substitution infeasible too."
    else:
        outcome, reason = BidOutcome.ACCEPTED, "Nothing was substituted."
    if _before_nprr782(notice.start) and notice.notified is None:
        reason += " The two hours' notice is unchecked, because no time of notice is given."
    return [InfeasibleHour(hour, notice, left, outcome, reason) for hour in range(first, notice.stop, HOUR)]


def _broken_rule(notice: Notice) -> str:
    if notice.mw <= 0:
        return f"A notice must reduce by more than 0 MW, not {figure(notice.mw)}."
    if not 0 < notice.stop - notice.start <= LONGEST_DAYS * clock.DAY:
        return f"The stop, {wall_clock(notice.stop)}, must come after the start and within {LONGEST_DAYS} days of it."
    if _before_nprr782(notice.start) and notice.notified is not None and notice.start - notice.notified < LEAD_TIME:
        return f"Before {NPRR782} a notice had to come two hours ahead, and this came at {wall_clock(notice.notified)}."
    return ""


def _row(row: InfeasibleHour) -> tuple[object, ...]:
    """Since NPRR782 every MW costs the DAM MCPC. Before, an award went unpaid and the rest cost the buyers' price."""
    notice, before = row.notice, _before_nprr782(row.hour)
    unpaid, charged = (row.mw - row.self_arranged, row.self_arranged) if before else (ZERO, row.mw)
    parts = [(unpaid, notice.mcpc), (charged, notice.buyers_price if before else notice.mcpc)]
    priced = all(price is not None for mw, price in parts if mw)
    amount = round_exact(total(mw * price for mw, price in parts if mw)) / 100 if priced else None
    verdict = (row.mw, row.outcome, row.reason, notice.mw, notice.replaced, unpaid, charged, amount)
    return (row.hour, notice.service, notice.qse, notice.resource, *verdict)
