"""The inbox as a whole: its order, its totals, and what it cannot see."""

from collections.abc import Collection, Iterable, Sequence
from copy import copy
from datetime import date, timedelta
from typing import Self

import pandas as pd

from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.model import UNFILED, Dispute
from qse_shadow.disputes.set_aside import SetAside
from qse_shadow.market.clock import to_date
from qse_shadow.market.runs import StatementKind
from qse_shadow.reports.comparison import Variances
from qse_shadow.reports.inbox.item import Item, ItemKind
from qse_shadow.reports.statement_schedule import unshadowed_stretches
from qse_shadow.words import brief_day, brief_days, listed

_COLUMNS = ["kind", "qse", "first_day", "last_day", "statement", "amount", "due", "id", "text"]
_MOST_WITHOUT_STATEMENTS = 10


class Inbox:
    def __init__(self, items: Iterable[Item], aside: SetAside, qses: Iterable[str], today: date) -> None:
        marked = [item._replace(aside=aside.covering(item.matter)) if item.matter else item for item in items]
        marked.sort(key=lambda item: (item.due or date.max, -abs(item.cents or 0), item.qse, item.id))
        self.today = today
        self.items = [item for item in marked if not item.aside]  # the soonest due first
        self.set_aside = [item for item in marked if item.aside]
        self.qses = sorted({*qses, *(item.qse for item in marked)})
        self.blind_spots: list[str] = []  # sentences on the days that nothing is known of
        self.is_behind = False  # whether ERCOT has issued statements for later days than any that is loaded
        self.lacks_a_qse = self.has_statements = False

    def note_blind_spots(self, days: Sequence[int], calendar: Calendar) -> None:
        """`days` are those that have anything."""
        if not days:
            return
        if stretches := [brief_days(first, last, self.today) for first, last in unshadowed_stretches(days)]:
            self.blind_spots.append(f"Nothing is loaded for {listed(stretches, 3)}, so nothing is checked there.")
        latest, issued = to_date(max(days)), self.today
        while (calendar.schedule(issued).issued(StatementKind.DAM) or issued) >= self.today:
            issued -= timedelta(days=1)
        if issued > latest:
            self.is_behind, said = True, [brief_day(day, self.today) for day in (latest, issued)]
            self.blind_spots.append(f"Nothing is loaded after {said[0]}, and ERCOT has settled the DAM to {said[1]}.")

    def of_qse(self, qse: str | None) -> Self:
        """With the rows that name no QSE, since they may be its own."""
        own = copy(self)
        if qse is not None:
            own.items, own.set_aside = (
                [i for i in items if i.qse in (qse, "")] for items in (self.items, self.set_aside)
            )
            own.qses = [name for name in self.qses if name in (qse, "")]
        return own

    def of(self, kind: ItemKind, qse: str | None = None) -> list[Item]:
        return [item for item in self.items if item.kind is kind and qse in (None, item.qse)]

    def variances(self, qse: str | None = None) -> Variances:
        return Variances.of([item.cents or 0 for item in self.items if item.is_variance and qse in (None, item.qse)])

    def overdue_statements(self, qse: str | None = None) -> int:
        late = self.of(ItemKind.OVERDUE_STATEMENT, qse)
        return sum((item.matter.last_day - item.matter.first_day).days + 1 for item in late if item.matter)

    def unfiled(self) -> list[Item]:
        return [item for item in self.items if isinstance(item.subject, Dispute) and item.subject.status in UNFILED]

    def open_on(self, qse: str, day: date, kind: StatementKind) -> list[Item]:
        """The findings of that statement."""
        return [item for item in self.of(ItemKind.FINDING, qse) if kind in item.statements and item.touches(day, day)]

    def note_strangers(self, stated: Collection[str]) -> None:
        """`stated` are the QSEs that have a statement."""
        self.has_statements = bool(stated)
        if len(strangers := set(self.qses) - set(stated)) > _MOST_WITHOUT_STATEMENTS:
            advice = "If market-wide files brought them, undo those and import them with “Only our resources”."
            self.blind_spots.insert(0, f"{len(strangers):,} QSEs have no statement at all. {advice}")

    def largest(self) -> Item | None:
        """Of the findings; one that can still be disputed, if there is any."""
        found = (item for item in self.of(ItemKind.FINDING) if item.is_variance)
        return max(found, key=lambda item: ((item.due or self.today) >= self.today, abs(item.cents or 0)), default=None)

    @staticmethod
    def table(items: Sequence[Item]) -> pd.DataFrame:
        """In dollars, as `inbox` prints it."""
        rows = [
            (item.kind.value, *item[1:4], " ".join(item.statements), item.cents, item.due, item.id, item.text)
            for item in items
        ]
        types = dict.fromkeys(_COLUMNS, "str") | dict.fromkeys(("first_day", "last_day", "due"), "datetime64[s]")
        table = pd.DataFrame(rows, columns=_COLUMNS).astype(types | {"amount": "float64"})
        return table.assign(amount=table["amount"] / 100)
