"""Disputes by status, charge, month and age, and their coming deadlines."""

import pandas as pd

from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.pages.disputes.listing import ListingView
from qse_shadow.gui.session import Session
from qse_shadow.gui.widgets import hbox, label
from qse_shadow.reports.disputes import DisputeBreakdown, coming_deadlines
from qse_shadow.reports.sums import in_dollars

_OUTCOMES = {"Undecided": "blue", "Granted": "teal", "Denied": "red"}
_MOST_BARS = 8


class ChartsView(ListingView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.by_status = BarChart("Due to us, by status", horizontal=True)
        self.by_charge = BarChart("Due to us, by charge", horizontal=True)
        self.by_month = BarChart("By operating month", horizontal=True)
        self.by_age = BarChart("Unfinished disputes by age in days", horizontal=True)
        self.deadlines = BarChart("Business Days to coming deadlines", "count", horizontal=True)
        for chart in (self.by_charge, self.by_month):
            chart.empty.say("Every dispute is withdrawn")
        self.by_age.empty.say("No dispute is unfinished")
        self.deadlines.empty.say("No deadline is coming")
        self._due: list[str] = []
        self.deadlines.clicked.connect(lambda position: session.navigate("disputes", dispute=self._due[position]))
        self.body.addWidget(label("Disputes of all days. A negative amount is due to ERCOT.", "muted", wrap=True))
        self.body.addLayout(hbox((self.by_status, 2), (self.by_charge, 3)), 1)
        self.body.addLayout(hbox((self.by_month, 1), (self.by_age, 1), (self.deadlines, 1)), 1)

    def present(self, table: pd.DataFrame) -> None:
        sums = DisputeBreakdown(table.assign(charge=table["name"]), _MOST_BARS)
        _stack(self.by_status, in_dollars(sums.by_status))
        _stack(self.by_charge, in_dollars(sums.by_charge))
        _stack(self.by_month, in_dollars(sums.by_month))
        self.by_age.set_bars(list(sums.by_age.index), [Bars("Disputed", in_dollars(sums.by_age)["amount"], "purple")])
        self._show_deadlines(coming_deadlines(table).head(_MOST_BARS))

    def _show_deadlines(self, coming: pd.DataFrame) -> None:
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
    series = [Bars(name, sums[name.lower()], color) for name, color in _OUTCOMES.items()]
    chart.set_bars(sums.index.tolist(), series, stacked=True)
