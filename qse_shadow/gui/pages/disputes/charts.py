"""Disputes by status, charge, month and age, and their coming deadlines."""

import numpy as np
import pandas as pd

from qse_shadow.disputes.model import FINAL, Status
from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.pages.disputes.listing import ListingView, Shown
from qse_shadow.gui.session import Session
from qse_shadow.gui.widgets import hbox

_OUTCOMES = {"Undecided": "blue", "Granted": "teal", "Denied": "red"}
_AGES = {"0–7": 7, "8–30": 30, "31–60": 60, "61–120": 120, "Over 120": np.inf}
_MOST_BARS = 8


class ChartsView(ListingView):
    def __init__(self, session: Session, shown: Shown) -> None:
        super().__init__(session, shown)
        self.by_status = BarChart("Disputed by status", horizontal=True)
        self.by_charge = BarChart("Disputed by charge", horizontal=True)
        self.by_month = BarChart("By operating month")
        self.by_age = BarChart("Unfinished disputes by age in days")
        self.deadlines = BarChart("Business Days to coming deadlines", "count", horizontal=True)
        for chart in (self.by_charge, self.by_month):
            chart.empty.say("Every dispute is withdrawn")
        self.by_age.empty.say("No dispute is unfinished")
        self.deadlines.empty.say("No deadline is coming")
        self._due: list[str] = []
        self.deadlines.clicked.connect(lambda position: session.navigate("disputes", dispute=self._due[position]))
        self.body.addLayout(hbox((self.by_status, 1), (self.by_charge, 1)), 1)
        self.body.addLayout(hbox((self.by_month, 1), (self.by_age, 1), (self.deadlines, 1)), 1)

    def present(self, table: pd.DataFrame) -> None:
        decided = table["granted"].notna()
        outcomes = pd.DataFrame(
            {"Undecided": table["amount"].mask(decided), "Granted": table["granted"], "Denied": table["denied"]}
        ).fillna(0)
        statuses = [status.value for status in Status if status.value in set(table["status"])]
        _stack(self.by_status, outcomes.groupby(table["status"]).sum().loc[statuses])
        standing = table["status"] != Status.WITHDRAWN.value
        _stack(self.by_charge, _largest(outcomes[standing].groupby(table["charge"].replace("", "Not given")).sum()))
        _stack(self.by_month, outcomes[standing].groupby(table["first_day"].dt.strftime("%Y-%m")).sum())
        self._show_ages(table[~table["status"].isin([status.value for status in FINAL]) & table["age_days"].notna()])
        self._show_deadlines(table[table["business_days_left"].fillna(-1) >= 0].sort_values("deadline"))

    def _show_ages(self, unfinished: pd.DataFrame) -> None:
        band = np.searchsorted(list(_AGES.values()), unfinished["age_days"].to_numpy(np.int64))
        sums = np.bincount(band, unfinished["amount"].fillna(0), len(_AGES)) if len(band) else [np.nan] * len(_AGES)
        self.by_age.set_bars(list(_AGES), [Bars("Disputed", sums, "purple")])

    def _show_deadlines(self, coming: pd.DataFrame) -> None:
        coming = coming.head(_MOST_BARS)
        self._due = coming["dispute"].tolist()
        actions = coming["deadline_for"].replace(r"^Seek ", "", regex=True).str.split().str[0]
        names = [
            f"{name} {action} {day:%m-%d}"
            for name, action, day in zip(self._due, actions, coming["deadline"], strict=True)
        ]
        self.deadlines.set_bars(
            names, [Bars("Business Days left", coming["business_days_left"].to_numpy(float), "orange")]
        )


def _stack(chart: BarChart, sums: pd.DataFrame) -> None:
    chart.set_bars(sums.index.tolist(), [Bars(name, sums[name], color) for name, color in _OUTCOMES.items()], True)


def _largest(sums: pd.DataFrame) -> pd.DataFrame:
    sums = sums.loc[sums.abs().sum(axis=1).sort_values(ascending=False).index]
    if len(sums) <= _MOST_BARS:
        return sums
    rest = sums.iloc[_MOST_BARS - 1 :]
    return pd.concat([sums.head(_MOST_BARS - 1), rest.sum().to_frame(f"{len(rest)} others").T])
