"""The invented market, and what the sample's QSEs do in it."""

from typing import Any

import numpy as np

from qse_shadow.api.sample.sheet import WideTable
from qse_shadow.api.sample.story import (
    BATTERY,
    CRR_OWNER,
    HUB,
    MAKE_WHOLE_HOURS,
    PEAKER,
    PEAKER_LOW_LIMIT,
    QSE,
    RUC_HOURS,
    SECOND_BATTERY,
    SPIKE,
    SPIKE_HOURS,
    TURBINE,
    UNITS,
    WIND,
    ZONE,
    Timeline,
    Unit,
)
from qse_shadow.engine.grid import Grid
from qse_shadow.market import clock
from qse_shadow.market.clock import QUARTER, Bools, Floats, Grain, Ints
from qse_shadow.market.resources import ResourceKind
from qse_shadow.market.services import SERVICES

_SEED = 20251205
_MARKET_LOAD = 52_000  # MW
_OWN_LOAD = 260


def only(where: Bools, values: Any) -> Floats:
    return np.where(where, values, np.nan)


class World:
    """Arrays are by hour, by interval or by SCED run: each hour has four intervals and twelve runs."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.random = timeline, np.random.default_rng(_SEED)
        grid = Grid.of_days(timeline.days)
        self.days, self.hours, self.quarters = grid.times(Grain.DAY), grid.times(Grain.HOUR), grid.quarters
        self.runs = (self.hours[:, None] + np.arange(12) * 300).ravel() + self.random.integers(
            9, 24, len(self.hours) * 12
        )
        self.ending = clock.labels(self.hours).hour_ending
        day = np.searchsorted(self.days, self.hours, side="right") - 1
        self.ruc_committed = (timeline.days[day] == timeline.ruc_day) & np.isin(self.ending, RUC_HOURS)
        self.peaker_cleared = (timeline.days[day] == timeline.make_whole_day) & np.isin(self.ending, MAKE_WHOLE_HOURS)
        self.spiking = (timeline.days[day] == timeline.true_up_day) & np.isin(self.ending, SPIKE_HOURS)
        self.crrs_held = np.isin(timeline.days[day], timeline.recent)
        # Scarcity comes with the evening ramp, and more on some days than on others.
        evening = np.exp(-(((self.ending - 19) / 2.2) ** 2)) + 0.4 * np.exp(-(((self.ending - 8) / 1.6) ** 2))
        self.tightness = evening * self.random.uniform(0.6, 2.2, len(self.days))[day]
        self.demand = 0.85 + 0.2 * evening + self.noise(0.01, self.hours)
        self.wind = np.clip(
            self.random.uniform(0.3, 0.7, len(self.days))[day] + 0.2 * np.cos(self.ending / 3.8), 0.05, 1
        )
        self.energy_price = 22 + 38 * self.tightness + self.noise(2, self.hours)
        self.service_price = {
            s.code: (3 + n % 3 + 17 * self.tightness + np.abs(self.noise(1, self.hours))).round(2)
            for n, s in enumerate(SERVICES)
        }
        self.award = {
            (u.name, xx): np.where(self.ending >= 7, mw, mw // 2) for u in UNITS for xx, mw in u.services.items()
        }
        self.schedule = {
            TURBINE.name: np.round(110 + 35 * np.minimum(self.tightness, 1)),
            WIND.name: np.round(WIND.capacity * self.wind),
            BATTERY.name: np.select([np.isin(self.ending, (19, 20)), np.isin(self.ending, (3, 4, 13))], [60.0, -45.0]),
            PEAKER.name: PEAKER_LOW_LIMIT * self.peaker_cleared,
            SECOND_BATTERY.name: np.select(
                [np.isin(self.ending, (8, 19)), np.isin(self.ending, (2, 14))], [25.0, -29.0]
            ),
        }
        output = self.schedule | {PEAKER.name: PEAKER_LOW_LIMIT * (self.peaker_cleared | self.ruc_committed)}
        self.load = (np.repeat(_OWN_LOAD * self.demand, 4) / 4 + self.noise(0.6, self.quarters)).round(3)
        self.market_load = (np.repeat(_MARKET_LOAD * self.demand, 4) / 4).round(3)
        self.metered = {
            name: (np.repeat(mw, 4) / 4 * (1 + self.noise(0.02, self.quarters))).round(3) + 0.0
            for name, mw in output.items()
        }

    def noise(self, spread: float, times: Ints) -> Floats:
        return self.random.normal(0, spread, len(times))

    def _operating(self, unit: Unit, times: Ints) -> Bools:
        return times >= clock.day_start(self.timeline.first_day(unit))

    def prices(self) -> dict[str, WideTable]:
        points = [HUB, ZONE, *(unit.point for unit in UNITS)]
        day_ahead = {point: (self.energy_price + self.noise(1, self.hours)).round(2) for point in points}
        swing = np.repeat(self.noise(4, self.hours), 4) + self.noise(2, self.quarters)
        real = {point: (np.repeat(day_ahead[point], 4) + swing).round(2) for point in points}
        for at_point in real.values():
            at_point[np.repeat(self.spiking, 4)] = SPIKE
        for prices, times in ((day_ahead, self.hours), (real, self.quarters)):
            prices[PEAKER.point] = only(self._operating(PEAKER, times), prices[PEAKER.point])
        downloaded = clock.day_of(self.quarters) != self.timeline.day_without_prices
        by_point = [
            {
                "start": self.quarters,
                "point": p,
                "RTSPP": only(downloaded, real[p]),
                "RTSPPEW": only(downloaded & (p == ZONE), (real[p] + 0.02).round(2)),
            }
            for p in points
        ]
        by_bus = [
            {
                "start": self.quarters,
                "bus": u.bus,
                "RTRMPR": real[u.point],
                "RTRMPRESR": only(np.array(u.kind is ResourceKind.STORAGE), real[u.point]),
            }
            for u in UNITS
        ]
        capacity = {"start": self.hours, "market": "DAM", **{f"MCPC{xx}": p for xx, p in self.service_price.items()}}
        sced = self._sced_prices()
        published = {"start": self.quarters, "RTMCPCRD": self._time_weighted(sced["RTMCPCRDS"] + sced["RTRDPARDS"])}
        return {
            "day-ahead prices": WideTable.of(
                "DAM", Grain.HOUR, capacity, *({"start": self.hours, "point": p, "DASPP": day_ahead[p]} for p in points)
            ),
            "real-time prices": WideTable.of("RTM", Grain.QUARTER, *by_point, *by_bus, published),
            "SCED prices": WideTable.of("RTM", Grain.SCED, sced),
        }

    def _time_weighted(self, prices: Floats) -> Floats:
        """An interval has three runs, and starts under the last run of the one before, if that is in the sample."""
        runs, own = self.runs.reshape(-1, 3), prices.reshape(-1, 3)
        carried = np.where(np.diff(self.quarters, prepend=0) == QUARTER, np.roll(own[:, 2], 1), own[:, 0])
        seconds = np.diff(np.column_stack([self.quarters, runs, self.quarters + QUARTER]))
        return ((seconds * np.column_stack([carried, own])).sum(axis=1) / QUARTER).round(2)

    def _sced_prices(self) -> dict[str, Any]:
        scarce = np.repeat(np.maximum(self.tightness - 1.2, 0), 12)
        columns: dict[str, Any] = {"start": self.runs}
        for xx, price in self.service_price.items():
            columns[f"RTMCPC{xx}S"] = (np.repeat(price, 12) * np.exp(self.noise(0.3, self.runs))).round(2)
            columns[f"RTRDPA{xx}S"] = scarce.round(2)
        return columns

    def positions(self) -> dict[str, WideTable]:
        hourly = {"start": self.hours, "qse": QSE}
        awards, sced = [], []
        for unit in (TURBINE, BATTERY, SECOND_BATTERY):
            mw = {xx: self.award[unit.name, xx] for xx in unit.services}
            awards.append(
                hourly
                | {"qse": unit.qse, "resource": unit.name}
                | {f"PC{xx}R": only(self._operating(unit, self.hours), mw[xx]) for xx in mw}
            )
            moved = {xx: np.maximum(np.repeat(mw[xx], 12) + self.noise(3, self.runs), 0).round(1) for xx in mw}
            sced.append(
                {"start": self.runs, "qse": unit.qse, "resource": unit.name}
                | {f"RT{xx}AWDS": only(self._operating(unit, self.runs), moved[xx]) for xx in mw}
            )
        duty = {f"DA{s.code}O": (self.plan(s.code) * _OWN_LOAD / _MARKET_LOAD * 1.02).round(1) for s in SERVICES}
        energy = [
            hourly
            | {"qse": u.qse, "resource": u.name, "point": u.point}
            | {
                code: only(self._operating(u, self.hours) & (mw > 0), mw)
                for code, mw in (("DAES", self.schedule[u.name]), ("DAEP", -self.schedule[u.name]))
            }
            for u in UNITS
        ]
        load = hourly | {"point": ZONE, "DAEP": np.round(_OWN_LOAD * self.demand) - 50}
        hedge = hourly | {"point": HUB, "sink": ZONE, "RTOBL": 50.0}
        owned = {"start": self.hours[self.crrs_held], "qse": CRR_OWNER}
        crrs = (
            owned | {"point": HUB, "sink": ZONE, "DAOBL": 75.0},
            owned | {"point": WIND.point, "sink": HUB, "OPT": 60.0},
        )
        return {
            "awards": WideTable.of("DAM", Grain.HOUR, *awards),
            "obligations": WideTable.of("DAM", Grain.HOUR, hourly | duty),
            "energy awards": WideTable.of("DAM", Grain.HOUR, *energy, load, hedge),
            "CRRs": WideTable.of("DAM", Grain.HOUR, *crrs),
            "energy trades": WideTable.of("RTM", Grain.HOUR, hourly | {"point": HUB, "RTQQEP": 50.0}),
            "SCED awards": WideTable.of("RTM", Grain.SCED, *sced),
        }

    def plan(self, service: str) -> Floats:
        """The MW that ERCOT buys."""
        return np.round({"RU": 420, "RD": 380, "RR": 2700, "NS": 2400}.get(service, 1500) * self.demand)

    def plans(self) -> dict[str, WideTable]:
        """Only we have these, and they give each resource its capacity."""
        limits = (
            {"start": self.hours, "qse": unit.qse, "resource": unit.name}
            | {"COPHSL": only(self._operating(unit, self.hours), unit.capacity)}
            for unit in UNITS
        )
        return {"operating plans": WideTable.of("RTM", Grain.HOUR, *limits)}

    def readings(self) -> dict[str, WideTable]:
        quarterly = {"start": self.quarters, "qse": QSE}
        meters, shares = [quarterly | {"point": ZONE, "RTAML": self.load}], []
        sites = [quarterly | {"PRELIMLSERTAML": self.load}]
        for unit in UNITS:
            energy, on = self.metered[unit.name], self._operating(unit, self.quarters)
            place = {"qse": unit.qse, "resource": unit.name, "point": unit.point}
            sites.append(
                {"start": self.quarters, "site": unit.site, "bus": unit.bus, "MEB": only(on, np.maximum(energy, 0))}
            )
            shares.append(
                {"start": self.days, **place, "site": unit.site, "GSPLITPER": only(self._operating(unit, self.days), 1)}
            )
            if unit.kind is ResourceKind.STORAGE:
                sites.append(quarterly | place | {"bus": unit.bus, "MEBL": only(on & (energy < 0), energy)})
            elif unit is PEAKER:
                meters.append(quarterly | place | {"RTMG": only(on, energy)})
        return {
            "meters": WideTable.of("RTM", Grain.QUARTER, *meters),
            "site meters": WideTable.of("RTM", Grain.QUARTER, *sites),
            "site shares": WideTable.of("RTM", Grain.DAY, *shares),
        }
