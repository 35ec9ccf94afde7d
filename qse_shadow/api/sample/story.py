"""The sample's cast and calendar. Everything in it is invented."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from qse_shadow.market.business_days import DEFAULT_BUSINESS_DAYS
from qse_shadow.market.clock import Ints, day_number, to_date
from qse_shadow.market.deadlines import Schedule
from qse_shadow.market.resources import ResourceKind
from qse_shadow.market.runs import Run, StatementKind
from qse_shadow.records import Scope

QSE, SECOND_QSE, CRR_OWNER = "SAMPLE_QSE", "SAMPLE_STORAGE", "SAMPLE_CRR"
ZONE, HUB = "LZ_NORTH", "HB_NORTH"
DAM, INITIAL = Run(StatementKind.DAM, 1), Run(StatementKind.RTM_INITIAL, 1)
FINAL, TRUE_UP = Run(StatementKind.RTM_FINAL, 2), Run(StatementKind.RTM_TRUEUP, 3)
_EARLIEST_TODAY = date(2026, 6, 8)  # so that even the True-Up's day is under RTC+B


class Unit(NamedTuple):
    name: str
    kind: ResourceKind
    capacity: int  # MW
    services: dict[str, int]  # the most MW that it offers of each
    qse: str = QSE

    @property
    def site(self) -> str:
        return self.name.split("_")[0]

    @property
    def point(self) -> str:
        return f"{self.site}_RN"

    @property
    def bus(self) -> str:
        return f"{self.site}_138"


TURBINE = Unit("MESA_CT1", ResourceKind.GENERATOR, 240, {"RU": 55, "RD": 30, "NS": 40})
WIND = Unit("PRAIRIE_WND1", ResourceKind.WIND, 150, {})
BATTERY = Unit("BLUFF_ESR1", ResourceKind.STORAGE, 100, {"RU": 20, "RR": 45, "ECR": 35})
PEAKER = Unit("CREEK_GT1", ResourceKind.GENERATOR, 170, {})
SECOND_BATTERY = Unit("RIDGE_ESR1", ResourceKind.STORAGE, 50, {"RD": 10, "RR": 15, "NS": 10}, SECOND_QSE)
UNITS = (TURBINE, WIND, BATTERY, PEAKER, SECOND_BATTERY)
PEAKER_LOW_LIMIT = 90  # MW
RUC_HOURS, MAKE_WHOLE_HOURS, SPIKE_HOURS = range(14, 19), range(7, 11), range(19, 21)
SPIKE = (180, 240, 310, 420, 390, 340, 290, 230)  # $/MWh on the True-Up's day: 20 MWh in each come to $48,000


def issue_date(day: int, run: Run) -> date:
    issued = Schedule(to_date(day)).issued(run.kind)
    assert issued
    return issued


@dataclass(frozen=True)
class Timeline:
    """It ends yesterday, and has the statements that ERCOT's schedule has brought by today. Days are day numbers."""

    today: date

    @property
    def last(self) -> int:
        return day_number(max(self.today, _EARLIEST_TODAY)) - 1

    @cached_property
    def morning(self) -> date:
        """The latest Business Day, whose statements and invoices have just arrived."""
        return DEFAULT_BUSINESS_DAYS.shift(to_date(self.last + 2), -1)

    @property
    def morning_before(self) -> date:
        return DEFAULT_BUSINESS_DAYS.shift(self.morning, -1)

    def latest(self, run: Run, by: date | None = None) -> int:
        """The latest day that has had that run."""
        return next(day for day in count(self.last, -1) if issue_date(day, run) <= (by or self.morning))

    @cached_property
    def stated(self) -> int:
        """Errors are planted counting back from this day, so that holidays leave none without its statement."""
        return self.latest(INITIAL)

    @property
    def recent(self) -> Ints:
        return np.arange(self.stated - 12, self.last + 1)

    @property
    def resettled(self) -> Ints:
        """Days old enough to have a Final statement."""
        return self.last - np.array([72, 71, 70])

    @property
    def true_up_day(self) -> int:
        return day_number(self.morning - timedelta(days=180))

    @property
    def days(self) -> Ints:
        return np.concatenate([[self.true_up_day], self.resettled, self.recent])

    def days_with(self, run: Run) -> Ints:
        return self.days[self.days <= self.latest(run)]

    @property
    def without_extracts(self) -> Ints:
        """Here differences get hints instead of causes."""
        return self.stated - np.array([1, 0])

    @property
    def overdue_day(self) -> int:
        """The second QSE's DAM statement for it has not come."""
        return self.latest(DAM, self.morning_before)

    @property
    def day_without_prices(self) -> int:
        """Nobody downloaded its real-time prices, and it is too new for an extract to have brought them."""
        return self.last - 2

    @property
    def ruc_day(self) -> int:
        return self.stated - 5

    @property
    def make_whole_day(self) -> int:
        return self.stated - 9

    def first_day(self, unit: Unit) -> int:
        """The peaker and the second QSE are new."""
        return {PEAKER.name: self.make_whole_day, SECOND_BATTERY.name: self.recent[0]}.get(unit.name, self.true_up_day)

    @property
    def opening_scope(self) -> Scope:
        return Scope(None, to_date(self.recent[0]), to_date(self.last))
