"""The input tables. A table's columns are the fields of its row type, and those without a default are required."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from qse_shadow.market.clock import Grain
from qse_shadow.replay.capacity.bids import Bid, Need
from qse_shadow.replay.capacity.obligations import QseSchedule
from qse_shadow.replay.energy.balancing_market import EnergyNeed, ReserveAward, ShiftFactor
from qse_shadow.replay.energy.curves import Point
from qse_shadow.replay.energy.deployment import Call, HeldAward
from qse_shadow.replay.energy.replacement import ReserveBid
from qse_shadow.replay.energy.replacement_market import Factor, ReserveNeed
from qse_shadow.replay.inputs.fields import ANY_SERVICE, FIELDS, NEEDED_MW, OFFERED_MW, SIGNED_NEED, Field
from qse_shadow.replay.supplemental.infeasibility import Notice
from qse_shadow.replay.supplemental.rsasm import Position
from qse_shadow.replay.supplemental.sasm import SasmNeed, Share


@dataclass(frozen=True, eq=False)
class Input:
    name: str
    row: Any  # a NamedTuple type that ends with `line`
    identity: str  # the fields that, with the time, no two rows may share
    grain: Grain | None = Grain.HOUR  # a coarser row is repeated at this grain; None for a table with no operating day
    special: Mapping[str, Field] = field(default_factory=dict)
    optional: bool = False
    hourless: bool = False  # the hour column may be left out
    unnamed: bool = False  # a row may have no bid name, and then it is a bid of its own

    @property
    def fields(self) -> dict[str, Field]:
        names = self.row._fields[self.grain is not None : -1]
        return {name: self.special.get(name) or FIELDS[name] for name in names}

    def requires(self, name: str) -> bool:
        return name not in self.row._field_defaults and not (self.unnamed and name == "bid")

    @property
    def headers(self) -> list[str]:
        time = ["operating_day", "hour_ending", *["interval"] * (self.grain is Grain.QUARTER)]
        return [*time, *self.fields, "repeated_hour"] if self.grain is not None else list(self.fields)


_OFFER, _NEED, _SIGNED = {"mw": OFFERED_MW}, {"mw": NEEDED_MW}, {"mw": SIGNED_NEED}

BIDS = Input("bids", Bid, "qse bid service", special={**_OFFER, "service": ANY_SERVICE}, unnamed=True)
PLAN = Input("plan", Need, "service", special=_NEED)
SCHEDULES = Input("schedules", QseSchedule, "qse service")
RESERVE_BIDS = Input("bids", ReserveBid, "qse bid", special=_OFFER, hourless=True)
RESERVE_NEEDS = Input("needs", ReserveNeed, "zone constraint", special=_SIGNED)
FACTORS = Input("factors", Factor, "constraint zone bid", None, optional=True)
CURVES = Input("bids", Point, "qse bid zone mw price", special=_OFFER, unnamed=True)
ENERGY_NEEDS = Input("needs", EnergyNeed, "zone", Grain.QUARTER, _SIGNED)
LIMITS = Input("limits", ShiftFactor, "constraint zone", optional=True, hourless=True)
RESERVES = Input("reserves", ReserveAward, "qse bid", optional=True)
AWARDS = Input("awards", HeldAward, "qse bid service", special={"service": ANY_SERVICE})
CALLS = Input("calls", Call, "service zone", Grain.QUARTER, _NEED)
SASM_NEEDS = Input("needs", SasmNeed, "service cause", special=_NEED)
SHARES = Input("shares", Share, "qse service", optional=True)
POSITIONS = Input("positions", Position, "qse service")
NOTICES = Input("notices", Notice, "start stop qse resource service", None, _OFFER)
