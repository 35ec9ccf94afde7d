"""Which QSEs and days a workspace holds, and the scopes that follow from that."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import TYPE_CHECKING, Self

from qse_shadow.market.clock import FIRST_DAY, LAST_DAY, day_number
from qse_shadow.records import Scope

if TYPE_CHECKING:
    from qse_shadow.api import Shadow

_OPENING_DAYS = 31
_FEW_DAYS = 10


def month_of(day: date) -> tuple[date, date]:
    first = day.replace(day=1)
    return first, (first + timedelta(days=31)).replace(day=1) - timedelta(days=1)


def stepped(first: date, last: date, direction: int) -> tuple[date, date]:
    """The span before (-1) or after (1) this one. A calendar month steps to a calendar month."""
    if (first, last) == month_of(first):
        moved = month_of(last + timedelta(days=1) if direction > 0 else first - timedelta(days=1))
    else:
        shift = (last - first + timedelta(days=1)) * direction
        moved = first + shift, last + shift
    return moved if moved[0] >= FIRST_DAY and moved[1] <= LAST_DAY else (first, last)


@dataclass(frozen=True)
class Extent:
    qses: tuple[str, ...] = ()
    days: tuple[date, ...] = ()  # in order
    market_only: frozenset[date] = frozenset()  # days with prices or totals, and nothing of any QSE

    @classmethod
    def of(cls, shadow: "Shadow") -> Self:
        days = shadow.data.days()
        return cls(shadow.data.qses(), days, frozenset(days).difference(shadow.days_to_settle()))

    @property
    def months(self) -> list[tuple[date, date]]:
        """Latest first."""
        return sorted({month_of(day) for day in self.days}, reverse=True)

    def latest(self, count: int) -> tuple[date, date]:
        return self.days[-1] - timedelta(days=count - 1), self.days[-1]

    @property
    def is_brief(self) -> bool:
        """Within a month, or so few days that all are shown however far apart they lie."""
        return len(self.days) <= _FEW_DAYS or (self.days[-1] - self.days[0]).days < _OPENING_DAYS

    def telling(self, days: Collection[date]) -> Collection[date]:
        """A year of prices must not hide the few days that have something to settle."""
        return set(days) - self.market_only or days

    def opening_scope(self, qse: str | None = None) -> Scope:
        """Everything where that is little, and otherwise the latest days."""
        scope = Scope(qse if qse in self.qses else None)
        return scope if self.is_brief else _ending_with(self.telling(self.days), scope)


def scope_showing(days: Collection[date], scope: Scope) -> Scope:
    """The scope itself, if it shows all of those days."""
    is_shown = all(day_number(day) in scope.days for day in days)
    return scope if is_shown else replace(scope, first=min(days), last=max(days))


def _ending_with(days: Collection[date], scope: Scope) -> Scope:
    """The last month's worth of those days, as a calendar month where they end with one."""
    last = max(days)
    earliest = last.replace(day=1) if last == month_of(last)[1] else last - timedelta(days=_OPENING_DAYS - 1)
    return replace(scope, first=min(day for day in days if day >= earliest), last=last)
