"""What to draw for one hour or interval of a replay, worked out from its tables."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import pandas as pd

from qse_shadow.api.times import starts_of
from qse_shadow.market.clock import Grain
from qse_shadow.reports.sums import total_cents
from qse_shadow.words import counted, dollars, quantity

TAKEN, LEFT, PASSED = "Awarded", "Not needed", "Passed over"
Tables = Mapping[str, pd.DataFrame]


class Piece(NamedTuple):
    name: str
    state: str
    mw: float
    low: float
    high: float


class Stack(NamedTuple):
    pieces: list[Piece]  # from left to right
    need: float
    prices: dict[str, float]
    unit: str = "$/MW"
    need_name: str = "Need"


class Shares(NamedTuple):
    names: list[str]
    series: dict[str, pd.Series]  # stacked; the last is what is left over


class Figure(NamedTuple):
    title: str
    value: str
    detail: str = ""
    short: bool = False


class Picture(NamedTuple):
    title: str
    figures: list[Figure]
    chart: Stack | Shares


def _mw(value: float) -> str:
    return quantity(value, "MW")


def _quantities(megawatts: Mapping[str, float]) -> list[Figure]:
    return [Figure(title, _mw(mw)) for title, mw in megawatts.items()]


def _given(title: str, mw: float, short: float, goes_to: str = "") -> Figure:
    return Figure(title, _mw(mw), f"{_mw(short)} short{goes_to}" if short else "", bool(short))


def _labels(rows: pd.DataFrame, column: str = "bid") -> list[str]:
    return list((rows["qse"] + " " + rows[column]).str.strip())


def _pieces(bids: pd.DataFrame, price: float) -> list[Piece]:
    """Awarded MW come first, so that the need and the price meet on the stack. Cheap MW that lost come last."""
    bids = bids[(bids["outcome"] != "rejected") & (bids["offered_mw"] > 0)].sort_values("price", kind="stable")
    pieces = []
    for name, given, offered, asked in zip(
        _labels(bids), bids["awarded_mw"], bids["offered_mw"], bids["price"], strict=True
    ):
        pieces.append(Piece(name, TAKEN, given, asked, asked))
        pieces.append(Piece(name, PASSED if asked < price else LEFT, offered - given, asked, asked))
    return [piece for state in (TAKEN, LEFT, PASSED) for piece in pieces if piece.state == state and piece.mw > 0]


def _auction(tables: Tables, part: str) -> Picture:
    market = tables["markets"].iloc[0]
    bought = _given("Awarded", market["procured_mw"], market["shortfall_mw"])
    derived = f"Derived price {dollars(market['derived_price'])}" if pd.notna(market["derived_price"]) else ""
    prices = {"MCPC": market["mcpc"], "Derived price": market["derived_price"]}
    stack = Stack(_pieces(tables["awards"], market["mcpc"]), market["need_mw"], prices)
    figures = [Figure("Need", _mw(market["need_mw"])), bought, Figure("MCPC", dollars(market["mcpc"]), derived)]
    return Picture("Bid stack", figures, stack)


def _replacement(tables: Tables, part: str) -> Picture:
    awards, limits = tables["awards"], tables["constraints"]
    capacity = limits[limits["kind"] == "capacity"]
    need = (capacity if len(capacity) else limits)["need_mw"].max()
    zones = tables["zones"].groupby("mcpc")["zone"].agg(", ".join)
    prices = {f"MCPC {names}" if len(zones) > 1 else "MCPC": float(price) for price, names in zones.items()}  # type: ignore[arg-type]
    awarded = _given("Awarded", awards["awarded_mw"].sum(), limits["oomc_mw"].sum(), ", to OOMC")
    more = f"and {counted(len(limits) - 1, 'constraint')}" if len(limits) > 1 else ""
    mcpc = " to ".join(dict.fromkeys(map(dollars, (zones.index.min(), zones.index.max()))))
    stack = Stack(_pieces(awards, zones.index.min()), need, prices)
    return Picture("Bids, each awarded whole", [Figure("Need", _mw(need), more), awarded, Figure("MCPC", mcpc)], stack)


def _balancing(tables: Tables, part: str) -> Picture:
    zones, pieces = tables["zones"], []
    deployed, price = zones["deployed_mw"].sum(), zones["mcpe"].max()
    for start, end, low, high in tables["stack"][["from_mw", "to_mw", "from_price", "to_price"]].to_numpy():
        cut = min(max(deployed, start), end)
        at_cut = low + (high - low) * (cut - start) / (end - start)
        pieces += [Piece("", "Deployed", cut - start, low, at_cut), Piece("", LEFT, end - cut, at_cut, high)]
    need, short = zones["need_mw"].sum(), zones["oome_mw"].sum()
    brought_in = round(need - deployed - short, 6)
    flow = f"{_mw(abs(brought_in))} {'comes in' if brought_in > 0 else 'more goes out'}" if brought_in else ""
    pieces = [piece for piece in pieces if piece.mw > 1e-9]
    stack = Stack(pieces, deployed + short, {"MCPE": price}, "$/MWh", "Need after flows" if flow else "Need")
    figures = [Figure("Need", _mw(need), flow), _given("Deployed", deployed, short, ", to OOME")]
    return Picture("Balancing stack", [*figures, Figure("MCPE", dollars(price))], stack)


def _deployment(tables: Tables, part: str) -> Picture:
    rows = tables["deployments"].query("outcome != 'rejected'")
    deployed, emergency = rows["deployed_mw"], rows["emergency_mw"]
    series = {
        "Deployed": deployed - emergency,
        "In emergency": emergency,
        "Still in reserve": rows["awarded_mw"] - deployed,
    }
    called, beyond = _quantities({"Called": tables["calls"]["called_mw"].sum(), "In emergency": emergency.sum()})
    given = _given("Deployed", deployed.sum(), tables["calls"]["shortfall_mw"].sum())
    return Picture("Awards", [called, given, beyond], Shares(_labels(rows), series))


def _obligations(tables: Tables, part: str) -> Picture:
    rows = tables["obligations"]
    owed, bought = rows["obligation_mw"], rows["from_ercot_mw"]
    figures = {"Obligations": owed.sum(), "Arranged by QSEs": (owed - bought).sum(), "ERCOT buys": bought.sum()}
    series = {"From ERCOT": bought, "Own resources and trades": (owed - bought).clip(lower=0)}
    return Picture("Obligations", _quantities(figures), Shares(list(rows["qse"]), series))


def _infeasibility(tables: Tables, part: str) -> Picture:
    rows = tables["quantities"].query("outcome != 'rejected'")
    series = {"Infeasible": rows["infeasible_mw"], "Replaced": rows["replaced_mw"]}
    figures = _quantities({"In notices": rows["notice_mw"].sum(), "Infeasible": rows["infeasible_mw"].sum()})
    cost = None if rows["amount"].hasnans else total_cents(rows["amount"]) / 100
    figures.append(Figure("Cost to the QSEs", dollars(cost)))
    return Picture("Notices", figures, Shares(_labels(rows, "resource"), series))


class _Kind(NamedTuple):
    draw: Callable[[Tables, str], Picture]
    lists: tuple[str, ...]  # the tables that have every period and part between them
    part: str = "service"  # the column that tells one picture of a period from another


_KINDS = {
    **dict.fromkeys(("capacity", "sasm", "rsasm"), _Kind(_auction, ("markets",))),
    "obligations": _Kind(_obligations, ("plan",)),
    "rprs": _Kind(_replacement, ("constraints",), ""),
    "balancing": _Kind(_balancing, ("zones",), "stack"),
    "deployment": _Kind(_deployment, ("deployments", "calls")),
    "infeasibility": _Kind(_infeasibility, ("quantities",)),
}


class Pictures:
    """A replay's tables, cut by period and by service or stack."""

    def __init__(self, procedure: str, tables: Tables) -> None:
        self.tables, self._kind = tables, _KINDS[procedure]
        self._starts = {name: starts_of(table) for name, table in tables.items() if "hour_ending" in table}
        self.grain = Grain.QUARTER if "interval" in tables[self._kind.lists[0]] else Grain.HOUR
        self.periods = sorted({start for name in self._kind.lists for start in self._starts[name].tolist()})

    def parts(self, start: int) -> list[str]:
        if not self._kind.part:
            return [""]
        return list(
            dict.fromkeys(part for name in self._kind.lists for part in self.rows(name, start)[self._kind.part])
        )

    def rows(self, name: str, start: int, part: str = "") -> pd.DataFrame:
        table = self.tables[name]
        table = table[self._starts[name] == start] if name in self._starts else table
        return table[table[self._kind.part] == part] if part and self._kind.part in table else table

    def picture(self, start: int, part: str) -> Picture | None:
        if start not in self.periods or part not in self.parts(start):
            return None
        return self._kind.draw({name: self.rows(name, start, part) for name in self.tables}, part)
