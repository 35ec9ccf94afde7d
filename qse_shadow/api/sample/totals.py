"""The market-wide totals that only ERCOT's extracts hold."""

from typing import Any

import numpy as np

from qse_shadow.api.sample.sheet import WideTable
from qse_shadow.api.sample.world import World, only
from qse_shadow.market.clock import Grain


def market_totals(world: World) -> dict[str, WideTable]:
    day_ahead: dict[str, Any] = {"start": world.hours}
    hourly: dict[str, Any] = {"start": world.hours, "FFSSAMTTOT": -4200.0, "BSSAMTTOT": -1150.0}
    quarterly: dict[str, Any] = {"start": world.quarters, "RTAMLTOT": world.market_load}

    def dollars(mean: float, spread: float) -> np.ndarray:
        return (mean + world.noise(spread, world.quarters)).round(2)

    for xx, price in world.service_price.items():
        plan = world.plan(xx)
        bought, paid = np.round(plan * 0.8), (-np.round(plan * 0.8) * price).round(2)
        day_ahead |= {f"DA{xx}QTOT": bought, f"DAPC{xx}AMTTOT": paid}
        hourly[f"DAPC{xx}QTOT"] = plan
        quarterly |= {
            f"RT{xx}{part}AMTTOT": dollars(mean, abs(mean) / 3) for part, mean in (("IMB", -240), ("O", 150), ("TO", 0))
        }
    quarterly |= {"RTEIAMTTOT": dollars(-900, 2500), "SPDAMTTOT": np.abs(dollars(300, 200))}
    day_ahead |= _make_whole_and_crrs(world)
    hourly["RUCMWAMTTOT"] = -14_600.0 * world.ruc_committed
    return {
        "day-ahead totals": WideTable.of("DAM", Grain.HOUR, day_ahead),
        "hourly totals": WideTable.of("RTM", Grain.HOUR, hourly),
        "interval totals": WideTable.of("RTM", Grain.QUARTER, quarterly),
        "factors": WideTable.of("RTM", Grain.DAY, _daily(world)),
    }


def _make_whole_and_crrs(world: World) -> dict[str, Any]:
    owed = (60_000 + 90_000 * world.tightness).round(2)
    # On the tightest evenings, congestion rent falls short of what CRR owners are owed.
    rent = (owed * np.where(world.tightness > 1.8, 0.82, 0.97)).round(2)
    crrs = {"DACONGRENT": rent, "DACRRCRTOT": -owed, "DACRRCHTOT": (owed * 0.1).round(2)}
    bought = {"DAMWAMTTOT": -7_900.0 * world.peaker_cleared, "DAETOT": np.round(150_000 * world.demand)}
    return bought | {code: only(world.crrs_held, dollars) for code, dollars in crrs.items()}


def _daily(world: World) -> dict[str, Any]:
    """What holds for the whole day, such as the totals of what nobody was paid."""
    load = np.add.reduceat(world.market_load, np.searchsorted(world.quarters, world.days))
    unpaid = ("EMRE", "HDLOE", "VSSVAR", "RTDAS", "RUCCS", "RUCCB", "RUCDC")
    securitization = {"SUCDA": 385_000.0, "DERCOTQSELSERTAML": (load * 0.62).round(3)}
    daily = {"start": world.days, "LAFF": 0.61, "RMRSBAMTTOT": -2_900.0}
    return daily | {f"{stem}AMTTOT": 0.0 for stem in unpaid} | securitization
