"""One resource's amounts by day, hour, product and line."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, Grain, Ints
from qse_shadow.reports.resources.parts import earned_or_paid, is_lacking, joined, parts_of, tabulated
from qse_shadow.reports.resources.products import REAL_TIME, products
from qse_shadow.reports.sums import titles
from qse_shadow.words import as_dates, money, time_columns

WHOLE_DAY = "Whole day"
_MOST_EMPTY_DAYS = 366  # more would squeeze a few far-apart days out of sight


@dataclass(frozen=True, eq=False)
class Revenue:
    """`parts` also have `period`: the start of their hour, or for a line of a whole day, a second before that day."""

    parts: pd.DataFrame

    @classmethod
    def of(cls, spans: Iterable[pd.DataFrame], qse: str) -> Self:
        """From one resource's `Shadow.shares_in_spans`."""
        parts = joined(parts_of(span[span["qse"] == qse]) for span in spans)
        start = parts["start"].to_numpy()
        return cls(parts.assign(period=np.where(parts["grain"] == Grain.DAY, start - 1, start - start % HOUR)))

    def within(self, **keys: int | str) -> Self:
        """Those of a day, period or product."""
        chosen = np.logical_and.reduce([self.parts[key] == value for key, value in keys.items()])
        return replace(self, parts=self.parts[chosen])

    @property
    def days(self) -> Ints:
        return np.unique(self.parts["day"])

    def headline(self) -> str:
        """It holds whichever way signs are shown."""
        if self.parts.empty:
            return "No amounts."
        (whole,) = tabulated(self.parts, ["qse"]).to_dict("records")
        if pd.isna(net := whole["net_cents"]):
            return f"Its net is not known. {whole['note']}"
        said = f"{earned_or_paid(net)} {money(abs(net))} net"
        if pd.isna(whole[f"{REAL_TIME}_cents"]):
            said += ", before real-time amounts and any buy-back, which are missing"
        elif self.parts["amount_cents"].isna().any():
            said += " in the amounts that are known"
        return f"{said}. {whole['note']}".strip()

    def by_day(self) -> pd.DataFrame:
        table = tabulated(self.parts, ["day"]).sort_values("day", ignore_index=True)
        return table.assign(operating_day=as_dates(table["day"].to_numpy(np.int64)))

    def by_hour(self) -> pd.DataFrame:
        """A day's own lines are a row before its hours. What those lack, each of its hours lacks."""
        table = tabulated(self.parts, ["day", "period"]).sort_values("period", ignore_index=True)
        period = table["period"].to_numpy()
        of_day = table[(period % HOUR != 0) & is_lacking(table)].set_index("day")
        tainted = table["day"].isin(of_day.index) & ~is_lacking(table)
        table.loc[tainted, "basis"], table.loc[tainted, "note"] = (
            "incomplete",
            table["day"][tainted].map(of_day["note"]),
        )
        for name in (name for name in table.columns if name.endswith("_cents")):
            unknown = table["day"].isin(of_day.index[of_day[name].isna()])
            table[name] = table[name].mask(unknown & (table[name] == 0).fillna(False))
        return table.assign(operating_day=as_dates(table["day"].to_numpy(np.int64)), hour=hour_names(period))

    def best_hours(self) -> pd.DataFrame:
        """From the most earned to the most paid, each with the product that did `most` to make it so."""
        hours = self.by_hour()
        hours = hours[hours["hour"] != WHOLE_DAY].sort_values("net_cents", kind="stable", ignore_index=True)
        net = hours["net_cents"].to_numpy(np.int64, na_value=0)
        by_product = hours[[f"{key}_cents" for key in products()]].to_numpy(np.int64, na_value=0)
        most = np.array(list(products().values()))[(by_product * np.sign(net)[:, None]).argmax(axis=1)]
        return hours.assign(most=np.where(net == 0, "", most))

    def by_product(self) -> pd.DataFrame:
        table = tabulated(self.parts, ["product"]).sort_values("product", ignore_index=True)
        return table.assign(name=[products()[key] for key in table["product"]])

    def lines(self) -> pd.DataFrame:
        parts = self.parts.reset_index(drop=True)
        marks = tabulated(parts.assign(row=parts.index), ["row"])[["basis", "note"]]
        interval = time_columns(parts["start"].to_numpy(), parts["grain"].to_numpy())["interval"]
        return parts.join(marks).assign(title=titles(parts["charge"]), interval=interval)

    def every_day(self) -> Ints:
        """For a chart, in which a day without amounts is a gap."""
        days = self.days
        calendar = np.arange(days[0], days[-1] + 1) if len(days) else days
        return calendar if len(calendar) - len(days) <= _MOST_EMPTY_DAYS else days

    def every_hour(self) -> Ints:
        """Likewise the periods of its one day, which has 23 to 25 hours."""
        (day,), periods = self.days, self.parts["period"].to_numpy()
        hours = np.arange(int(clock.day_start(day)), int(clock.day_start(day + 1)), HOUR)
        return np.union1d(hours, periods[(periods % HOUR != 0) & self.parts["amount_cents"].notna().to_numpy()])


def hour_names(periods: Ints) -> list[str]:
    """Hours ending."""
    named = clock.labels(periods)
    hours = zip((periods % HOUR).tolist(), named.hour_ending.tolist(), named.repeated.tolist(), strict=True)
    return [WHOLE_DAY if odd else f"{ending}{' (repeated)' * repeated}" for odd, ending, repeated in hours]
