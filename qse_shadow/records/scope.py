"""The filter that applies to every view."""

from dataclasses import dataclass
from datetime import date

from qse_shadow.market.clock import FIRST_DAY, LAST_DAY, day_number
from qse_shadow.market.runs import StatementKind


@dataclass(frozen=True)
class Scope:
    """None means all QSEs, no bound on days, and the latest statement of each day and market."""

    qse: str | None = None
    first: date | None = None
    last: date | None = None
    statement: StatementKind | None = None
    version: int | None = None  # tells two resettlements of one day apart

    @property
    def days(self) -> range:
        """The day numbers it admits."""
        return range(day_number(self.first or FIRST_DAY), day_number(self.last or LAST_DAY) + 1)


EVERYTHING = Scope()
