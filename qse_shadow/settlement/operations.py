"""What a resource was awarded, what it did and at what prices, in every interval."""

from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.engine import Expr, at, time_weighted
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.rows import narrowed
from qse_shadow.market.clock import Floats, Grain, Ints
from qse_shadow.market.services import Service
from qse_shadow.records import Progress
from qse_shadow.settlement.inputs import SpanInputs
from qse_shadow.settlement.packed import Vocabulary
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.spans import CancelCheck, each_span
from qse_shadow.settlement.whereabouts import Whereabouts

_SIDES = (("DAES", 1), ("DAEP", -1))


class Operations(NamedTuple):
    """Both have a row for each interval's start and a column for each series that has any value."""

    megawatts: pd.DataFrame
    prices: pd.DataFrame


def operations(
    selection: Selection, days: Ints, qse: str, resource: str, service: Service | None, progress: Progress
) -> Operations:
    """Of a service, or with None of energy."""

    def work(span: Ints, _: CancelCheck) -> list[pd.DataFrame]:
        on = SpanInputs(selection, span).evaluation()
        unit = _Unit(selection, on, qse, resource)
        megawatts, prices = unit.service(service.code) if service else unit.energy()
        megawatts = megawatts | unit.output() if resource else {}
        tables = [pd.DataFrame(each, index=on.grid.quarters) for each in (megawatts, prices)]
        on.forget()
        return tables

    spans = [tables for _, tables in each_span(work, list(selection.spans(days)), progress, "Reading awards")]
    whole = (pd.concat([tables[n] for tables in spans] or [pd.DataFrame()]) for n in range(2))
    return Operations(*(table.dropna(axis=1, how="all") for table in whole))


class _Unit:
    """One resource's values in each interval of a span, with NaN where there is none."""

    def __init__(self, selection: Selection, on: Evaluation, qse: str, resource: str) -> None:
        self._book, self._on, self._names = selection.book, on, {"qse": qse, "resource": resource}
        self._where = Whereabouts(selection, on, Vocabulary())
        self._none = np.full(len(on.grid.quarters), np.nan)

    def service(self, xx: str) -> tuple[dict[str, Floats], dict[str, Floats]]:
        book = self._book
        megawatts = {
            "Day-ahead award": self._award(f"PC{xx}R"),
            "Real-time award": self._sum(book[f"RT{xx}AWD"]),
            "Supplemental award": self._award(f"RTPC{xx}"),
            "Responsibility": self._sum(time_weighted(book[f"{xx}RESP"])),
            "Award": self._award(f"C{xx}") if f"C{xx}" in book.terms else self._none,
        }
        day_ahead, real_time = at(book[f"MCPC{xx}"], market="DAM"), book[f"RTMCPC{xx}"]
        return megawatts, {"Day-ahead price": self._value(day_ahead), "Real-time price": self._value(real_time)}

    def energy(self) -> tuple[dict[str, Floats], dict[str, Floats]]:
        awards, prices = [self._award("DAES"), -self._award("DAEP")], {}
        qse, resource = self._names.values()
        for point in (row[2] for row in self._where.residents.rows if row[:2] == (qse, resource)):
            sole = self._where.sole_residents(((qse, point),)) > 0
            unnamed = _added(*(sign * self._award(code, resource="", point=point) for code, sign in _SIDES))
            awards.append(np.where(self._by_interval(sole), unnamed, np.nan))
            for code, name in (("DASPP", "Day-ahead"), ("RTSPP", "Real-time")):
                prices[f"{name} price at {point}"] = self._value(self._book[code], point)
        return {"Day-ahead award": _added(*awards)}, prices

    def output(self) -> dict[str, Floats]:
        book = self._book
        charging, own_meter = _added(self._sum(book["MEBL"]), self._sum(book["MEBR"])), self._sum(book["RTMG"])
        from_site = self._sum(book["GSPLITPER"] * book["NMRTETOT"])
        generation = np.where(np.isnan(from_site), own_meter, from_site)
        net = np.where(np.isnan(charging), generation, _added(np.maximum(generation, 0), charging))
        return {
            "Metered output": 4 * net,
            "Telemetered output": self._sum(time_weighted(book["NETOUT"])),
            "Consumption": self._sum(time_weighted(book["NPC"])),
        }

    def _award(self, code: str, **names: str) -> Floats:
        """On a day that has some, the other hours have none, which is no gap."""
        term, wanted = self._book[code], self._names | names
        days = self._on.loaded_on_days([term], tuple(wanted)).at((tuple(wanted.values()),))
        return np.where(self._by_interval(days), np.nan_to_num(self._sum(term, **names)), np.nan)

    def _sum(self, node: Expr, **names: str) -> Floats:
        """Over its series of this resource."""
        on, wanted = self._on, self._names | names
        support, key = on.support_at(node, Grain.QUARTER), tuple(wanted.values())
        names_of_rows = narrowed(support.rows, node.keys, tuple(wanted))
        rows = tuple(row for row, own in zip(support.rows, names_of_rows, strict=True) if own == key)
        if not rows:
            return self._none
        cells = on.lifted(node, node.keys, rows, Grain.QUARTER)
        return _added(*np.where(support.at(rows) & ~cells.missing, cells.values, np.nan))

    def _value(self, price: Expr, *row: str) -> Floats:
        cells = self._on.lifted(price, price.keys, (row,), Grain.QUARTER)
        return np.where(cells.missing, self._none, cells.values)[0]

    def _by_interval(self, daily: np.ndarray) -> np.ndarray:
        return self._on.spread(daily, Grain.DAY, Grain.QUARTER)[0]


def _added(*series: Floats) -> Floats:
    """NaN only where all are."""
    return reduce(lambda total, more: np.where(np.isnan(total), more, total + np.nan_to_num(more)), series)
