"""What the days in view lack: statements that are due, and days without any data."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from qse_shadow.market.clock import FIRST_DAY, LAST_DAY, day_number, to_date
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.review import Review
from qse_shadow.records import Scope
from qse_shadow.reports.statement_schedule import is_chased
from qse_shadow.words import counted, describe_days, listed, plural

_MOST_NAMED = 3


class GapsInView:
    def __init__(self, review: Review, schedule: pd.DataFrame, scope: Scope, today: date) -> None:
        """`schedule` is that of `Statements.schedule`. It or the review must have a row."""
        loaded = schedule[schedule["version"] > 0]
        with_data = np.union1d(review.days_with_lines["day"], loaded["day"])
        ends = np.union1d(with_data, schedule["day"]).tolist()
        first = day_number(scope.first) if scope.first else ends[0]
        self.days = range(first, (day_number(scope.last) if scope.last else ends[-1]) + 1)
        self.empty_days = np.setdiff1d(np.arange(first, min(self.days.stop, day_number(today))), with_data)
        self._overdue = schedule[is_chased(schedule)]
        self.overdue_days = self._overdue["day"].unique()
        self._data = f"{scope.statement.market} data" if scope.statement else "data"

    def first_overdue(self, first: date = FIRST_DAY, last: date = LAST_DAY) -> dict[str, object]:
        """Its QSE, day and statement. Empty where none is, on those days."""
        rows = self._overdue[self._overdue["day"].between(day_number(first), day_number(last))]
        if rows.empty:
            return {}
        row = rows.iloc[0]
        return {"qse": row["qse"], "day": to_date(row["day"]), "statement": row["statement"]}

    @property
    def sentences(self) -> str:
        """Empty where nothing is lacking."""
        said = []
        if count := len(self._overdue):
            kinds = defaultdict(list)  # by QSE and days
            for (qse, kind), days in self._overdue.groupby(["qse", "statement"], sort=False)["day"]:
                kinds[qse, tuple(days)].append(StatementKind(str(kind)).label)
            groups = list(kinds.items())
            named = [
                f"{qse}'s " * bool(qse) + f"{listed(labels)} for {_days(days)}"
                for (qse, days), labels in groups[:_MOST_NAMED]
            ]
            if others := sum(len(days) * len(labels) for (_, days), labels in groups[_MOST_NAMED:]):
                named.append(f"and {others:,} more")
            late = f"{counted(count, 'statement')} {plural(count, 'is', 'are')} overdue"
            said.append(f"{late}, on {counted(len(self.overdue_days), 'day')}: {'; '.join(named)}.")
        if count := len(self.empty_days):
            said.append(
                f"{counted(count, 'day')} {plural(count, 'has', 'have')} no {self._data}: {_days(self.empty_days)}."
            )
        return " ".join(said)


def _days(days: Iterable[int]) -> str:
    return listed(describe_days(days).split(", "), _MOST_NAMED)
