"""One row of the inbox."""

from datetime import date
from enum import StrEnum
from hashlib import sha256
from typing import NamedTuple

from qse_shadow.disputes.findings import Finding
from qse_shadow.disputes.model import Dispute
from qse_shadow.disputes.set_aside import Aside, Matter
from qse_shadow.market.runs import StatementKind
from qse_shadow.reports.needs import Need


class ItemKind(StrEnum):
    FINDING = "finding"
    OVERDUE_STATEMENT = "overdue_statement"
    MISSING_INPUT = "missing_input"
    INVOICE = "invoice"
    DISPUTE = "dispute"


class Item(NamedTuple):
    kind: ItemKind
    qse: str
    first_day: date | None
    last_day: date | None
    statements: tuple[StatementKind, ...]
    cents: int | None
    due: date | None
    id: str
    text: str
    subject: Finding | Dispute | Need | None = None
    is_variance: bool = False  # whether its cents are a difference between ERCOT and us
    matter: Matter | None = None  # under which it can be set aside
    aside: Aside | None = None

    @property
    def is_reminder(self) -> bool:
        """An invoice that is merely due: nothing is wrong."""
        return self.kind is ItemKind.INVOICE and not self.is_variance

    @property
    def is_gap(self) -> bool:
        return self.kind in (ItemKind.OVERDUE_STATEMENT, ItemKind.MISSING_INPUT)

    def touches(self, first: date | None, last: date | None) -> bool:
        ends_before = first and self.last_day and self.last_day < first
        return not ends_before and not (last and self.first_day and last < self.first_day)


def code_of(letter: str, matter: Matter) -> str:
    """The same while a gap grows."""
    return f"{letter}-{sha256(repr(matter[:3]).encode()).hexdigest()[:8]}"
