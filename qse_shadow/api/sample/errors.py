"""What goes wrong in the sample: in ERCOT's inputs, and on its statements."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.api.sample.sheet import WideTable
from qse_shadow.api.sample.story import (
    BATTERY,
    DAM,
    FINAL,
    INITIAL,
    PEAKER,
    QSE,
    SECOND_BATTERY,
    SECOND_QSE,
    SPIKE_HOURS,
    TRUE_UP,
    TURBINE,
    WIND,
    ZONE,
    Timeline,
)
from qse_shadow.market.clock import to_date
from qse_shadow.market.runs import Run


class Mistake(NamedTuple):
    sheet: str
    code: str
    keys: dict[str, str]
    day: int
    hours: range
    change: Callable[[Any], Any]
    runs: tuple[Run, ...] = (DAM, INITIAL, FINAL)
    interval: int | None = None


def mistakes(timeline: Timeline) -> list[Mistake]:
    last, (granted, denied, pending) = timeline.stated, timeline.resettled
    turbine, battery, peaker, second = ({"resource": unit.name} for unit in (TURBINE, BATTERY, PEAKER, SECOND_BATTERY))
    zone, mesa = {"point": ZONE}, {"site": TURBINE.site}
    return [
        Mistake("awards", "PCRUR", turbine, timeline.latest(DAM), range(14, 19), lambda mw: mw - 15),
        Mistake("SCED awards", "RTNSAWDS", second, last - 2, range(18, 22), lambda mw: mw * 0),
        Mistake("meters", "RTMG", peaker, timeline.ruc_day, range(15, 16), lambda mwh: mwh * 0, interval=3),
        Mistake("SCED awards", "RTECRAWDS", battery, last - 6, range(17, 22), lambda mw: mw * 0),
        Mistake("site meters", "MEB", {"site": WIND.site}, last - 8, range(7, 13), lambda mwh: (mwh * 0.85).round(3)),
        Mistake("real-time prices", "RTSPPEW", zone, last - 10, range(18, 19), lambda price: (price + 4.5).round(2)),
        Mistake("meters", "RTAML", zone, last - 11, range(10, 12), lambda mwh: (mwh - 4).round(3)),
        Mistake("SCED awards", "RTRRAWDS", battery, granted, range(18, 21), lambda mw: (mw / 2).round(1), (INITIAL,)),
        Mistake("site meters", "MEB", mesa, denied, range(9, 12), lambda mwh: (mwh - 2.5).round(3)),
        Mistake("SCED awards", "RTNSAWDS", turbine, pending, range(19, 22), lambda mw: mw * 0),
        Mistake(
            "site meters", "MEB", mesa, timeline.true_up_day, SPIKE_HOURS, lambda mwh: (mwh - 20).round(3), (TRUE_UP,)
        ),
    ]


def as_ercot_saw(sheets: dict[str, WideTable], timeline: Timeline, run: Run) -> dict[str, WideTable]:
    sheets = dict(sheets)
    for mistake in mistakes(timeline):
        if run in mistake.runs and mistake.sheet in sheets:
            sheet = sheets[mistake.sheet]
            values, at = (
                sheet.rows[mistake.code],
                sheet.during(mistake.day, mistake.hours, mistake.interval, **mistake.keys),
            )
            sheets[mistake.sheet] = replace(
                sheet, rows=sheet.rows.assign(**{mistake.code: values.mask(at, mistake.change(values))})
            )
    return sheets


def with_statement_errors(lines: pd.DataFrame, timeline: Timeline) -> pd.DataFrame:
    """Errors that no input explains, a charge for which there is no rule, and a statement that has not come."""

    def on(day: int, qse: str) -> "pd.Series[bool]":
        return (lines["operating_day"] == np.datetime64(to_date(day))) & (lines["qse"] == qse)

    def at(charge: str, day: int, hours: range) -> "pd.Series[bool]":
        return on(day, QSE) & (lines["charge"] == charge) & lines["hour_ending"].isin(hours)

    doubled = at("DARRAMT", timeline.stated - 4, range(19, 21))
    flipped = at("RTOBLAMT", timeline.without_extracts[0], range(17, 21))
    reduced = at("PCNSAMT", timeline.without_extracts[1], range(18, 21))
    switched = lines[at("LAFFSSAMT", timeline.stated - 7, range(16, 22))]
    uplift = switched.assign(charge="LASWMWAMT", amount=(switched["amount"] * 2.7).round(2))
    lines = lines.assign(amount=lines["amount"] * np.select([doubled, flipped, reduced], [2, -1, 0.75], 1))
    overdue = on(timeline.overdue_day, SECOND_QSE) & (lines["statement"] == DAM.kind.value)
    return pd.concat([lines[~overdue], uplift], ignore_index=True)
