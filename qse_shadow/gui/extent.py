"""Which QSEs and days a workspace holds, and the scopes that follow from that."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import TYPE_CHECKING, Self

import numpy as np

from qse_shadow.market.clock import FIRST_DAY, LAST_DAY, to_date
from qse_shadow.records import Scope

if TYPE_CHECKING:
    from qse_shadow.api import Shadow

_OPENING_DAYS = 31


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

    @classmethod
    def of(cls, shadow: "Shadow") -> Self:
        workspace = shadow.data.workspace
        days = np.union1d(workspace.index()["day"].unique(), workspace.statement_index()["day"].unique())
        return cls(shadow.data.qses(), tuple(map(to_date, days)))

    @property
    def months(self) -> list[tuple[date, date]]:
        """Latest first."""
        return sorted({month_of(day) for day in self.days}, reverse=True)

    def latest(self, count: int) -> tuple[date, date]:
        return self.days[-1] - timedelta(days=count - 1), self.days[-1]

    def opening_scope(self, qse: str | None = None) -> Scope:
        """Everything where that is little, and otherwise the latest days."""
        scope = Scope(qse if qse in self.qses else None)
        if not self.days or (self.days[-1] - self.days[0]).days < _OPENING_DAYS:
            return scope
        first, last = self.latest(_OPENING_DAYS)
        return replace(scope, first=max(first, last.replace(day=1)) if last.day >= 28 else first, last=last)
