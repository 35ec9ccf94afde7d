"""The market-wide totals that only ERCOT's extracts hold."""

from typing import Any

import numpy as np

from qse_shadow.api.sample.sheet import WideTable
from qse_shadow.api.sample.world import World, only, since_rtc
from qse_shadow.market.clock import Grain


def market_totals(world: World) -> dict[str, WideTable]:
    rtc_hour, rtc = since_rtc(world.hours), since_rtc(world.quarters)
    day_ahead: dict[str, Any] = {"start": world.hours}
    hourly: dict[str, Any] = {"start": world.hours, "FFSSAMTTOT": -4200.0}
    quarterly: dict[str, Any] = {"start": world.quarters, "RTAMLTOT": world.market_load, "EMREAMTTOT": 0.0}

    def dollars(mean: float, spread: float) -> np.ndarray:
        return (mean + world.noise(spread, world.quarters)).round(2)

    for xx, price in world.service_price.items():
        plan = world.plan(xx)
        bought, paid = np.round(plan * 0.8), (-np.round(plan * 0.8) * price).round(2)
        day_ahead |= {
            f"DA{xx}QTOT": bought,
            f"DAPC{xx}AMTTOT": only(rtc_hour, paid),
            f"PC{xx}AMTTOT": only(~rtc_hour, paid),
        }
        hourly |= {
            f"DAPC{xx}QTOT": only(rtc_hour, plan),
            f"PC{xx}TOT": only(~rtc_hour, bought),
            f"SA{xx}QTOT": only(~rtc_hour, plan - bought),
        }
        quarterly |= {
            f"RT{xx}{part}AMTTOT": only(rtc, dollars(mean, mean / 3 * np.sign(mean)))
            for part, mean in (("IMB", -240), ("O", 150), ("TO", 0))
        }
    quarterly |= {
        "RTEIAMTTOT": dollars(-900, 2500),
        "SPDAMTTOT": only(rtc, np.abs(dollars(300, 200))),
        "RTDASAMTTOT": only(rtc, 0),
    }
    quarterly |= {"RTASIAMTTOT": only(~rtc, dollars(-2600, 900)), "RTRDASIAMTTOT": only(~rtc, dollars(-200, 60))}
    daily = {"start": world.days, "LAFF": 0.61, "SYS_GEN_DISCFACTOR": only(~since_rtc(world.days), 0.98)}
    return {
        "day-ahead totals": WideTable.of("DAM", Grain.HOUR, day_ahead),
        "hourly totals": WideTable.of("RTM", Grain.HOUR, hourly),
        "interval totals": WideTable.of("RTM", Grain.QUARTER, quarterly),
        "factors": WideTable.of("RTM", Grain.DAY, daily),
    }
