"""Disputes and their evidence as the tables that analysts see, in dollars."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from qse_shadow.disputes.evidence import by_line
from qse_shadow.disputes.model import Dispute
from qse_shadow.disputes.recovery import Recovery
from qse_shadow.market import clock
from qse_shadow.market.business_days import BusinessDays
from qse_shadow.market.clock import Grain
from qse_shadow.words import time_columns

DOLLARS = ("amount", "granted", "denied", "recovered", "outstanding", "later_stated", "unclaimable_amount")
_DAYS = ("first_day", "last_day", "deadline", "made", "filed", "resolved")
_COLUMNS = [
    "dispute", "qse", "charge", "title", "first_day", "last_day", "statement", "amount", "status", "resolution",
    "tracking_number", "granted", "denied", "recovered", "outstanding", "later_statement", "deadline", "deadline_for",
    "business_days_left", "made", "filed", "resolved", "age_days", "empty_fields",
    "unclaimable_amount", "exceptions",
]  # fmt: skip


def dispute_table(
    disputes: Sequence[Dispute], recoveries: Sequence[Recovery | None], today: date, days: BusinessDays
) -> pd.DataFrame:
    rows = []
    for each, back in zip(disputes, recoveries, strict=True):
        due = each.next_deadline(today)
        rows.append(
            (
                *(each.name, each.qse, each.charge, each.title, each.first_day, each.last_day, each.statements),
                *(each.cents or None, each.status.value, str(each.resolution or ""), each.tracking_number),
                *(
                    each.granted,
                    each.denied,
                    *((back.cents, back.outstanding, back.statements) if back else (None, None, "")),
                ),
                *((due.date, due.title, _left(today, due.date, days)) if due else (None, "", None)),
                *(each.made, each.filed, each.resolved, each.age(today), ", ".join(each.empty_fields)),
                *(each.unclaimable or None, each.exceptions),
            )
        )
    money = [name for name in DOLLARS if name in _COLUMNS]
    types = dict.fromkeys(_COLUMNS, "str") | dict.fromkeys(_DAYS, "datetime64[s]") | dict.fromkeys(money, "float64")
    table = pd.DataFrame(rows, columns=_COLUMNS).astype(types | {"business_days_left": "Int64", "age_days": "Int64"})
    return table.assign(**{name: table[name] / 100 for name in money})


def _left(today: date, deadline: date, days: BusinessDays) -> int:
    """Negative once it has passed, also over a weekend."""
    return days.count(today, deadline) if deadline >= today else min(days.count(today, deadline), -1)


def history_table(dispute: Dispute) -> pd.DataFrame:
    rows = [event[:3] for event in dispute.history]
    return pd.DataFrame(rows, columns=["date", "who", "what"]).astype({"date": "datetime64[s]"})


def times(rows: pd.DataFrame) -> pd.DataFrame:
    """Day, hour and interval of rows with `start` and `grain`. A time stamp is in the interval that holds it."""
    columns = time_columns(rows["start"].to_numpy(np.int64), np.minimum(rows["grain"].to_numpy(), Grain.QUARTER))
    table = pd.DataFrame(columns, index=rows.index).drop(columns="sced_time")
    return table.astype({"hour_ending": "Int64", "interval": "Int64", "repeated_hour": "str"})


def line_table(evidence_lines: pd.DataFrame, back: Recovery | None = None) -> pd.DataFrame:
    """One row for each statement line. Its cause is the one with the most dollars."""
    lines = by_line(evidence_lines.sort_values("cents", key=abs, ascending=False, kind="stable"))
    table = times(lines).assign(
        statement=lines["statement"],
        version=lines["version"],
        expected=lines["expected"] / 100,
        stated=lines["stated"] / 100,
        variance=(lines["stated"] - lines["expected"]) / 100,
        disputed=lines["cents"] / 100,
    )
    if back:
        table["later_statement"] = back.lines["later_statement"]
        table[["later_stated", "recovered"]] = back.lines[["later_stated", "recovered"]] / 100
    return table.join(lines[["cause", "cause_keys", "note", "file"]]).assign(
        line=_line_numbers(lines["line"]),
        previously_stated=lines["previous"].astype("float64") / 100,
        unclaimable_amount=lines["unclaimable"].where(lines["unclaimable"] != 0) / 100,
    )


def _line_numbers(numbers: "pd.Series[int]") -> "pd.Series[int]":
    return numbers.where(numbers > 0).astype("Int64")


def input_table(inputs: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    """Ours beside ERCOT's. Where the two sides differ in grain, each has its own rows."""
    identity = ["start", "grain", "code", "keys"]
    own, ercot = (inputs.loc[inputs["side"] == side, [*identity, "value", "file", "line"]] for side in ("own", "ercot"))
    both = own.merge(ercot, on=identity, how="outer", suffixes=("_our", "_ercot"), sort=True)
    named = terms.drop_duplicates("code").set_index("code")
    stamp = pd.Series(clock.to_wall_clock(both["start"].to_numpy(np.int64)).astype("datetime64[s]"), both.index)
    gap = (both["value_our"] - both["value_ercot"]).abs()
    table = times(both).assign(
        sced_time=stamp.where(both["grain"] == Grain.SCED),
        determinant=both["code"],
        title=both["code"].map(named["title"]),
        keys=both["keys"],
        unit=both["code"].map(named["unit"]),
        our_value=both["value_our"],
        ercot_value=both["value_ercot"],
        differs=np.select([gap.isna(), gap > 1e-9], ["", "Y"], "N"),
    )
    for side in ("our", "ercot"):
        table[f"{side}_file"], table[f"{side}_line"] = both[f"file_{side}"], _line_numbers(both[f"line_{side}"])
    return table
