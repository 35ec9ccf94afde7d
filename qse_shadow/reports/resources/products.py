"""The products and markets by which a resource's amounts are told apart."""

import re
from functools import cache

from qse_shadow.market.services import SERVICES
from qse_shadow.rules.families import family_of
from qse_shadow.rules.names import title_of

ENERGY, RESERVES, OTHER = "energy", "reserves", "other"
DAY_AHEAD, REAL_TIME, ZONAL, INVOICED = "DAM", "RTM", "zonal", "invoiced"
MARKETS = {DAY_AHEAD: "Day-ahead", REAL_TIME: "Real-time", ZONAL: "Zonal", INVOICED: "Invoiced"}
REAL_TIME_ENERGY = "RTEIAMT"
_RESERVE_IMBALANCES = ("RTASIAMT", "RTRDASIAMT")  # before RTC+B, all services were netted together


def products() -> dict[str, str]:
    """Keys and names, in order. A service's key is its code."""
    services = {service.code: service.title for service in SERVICES}
    return {ENERGY: "Energy", **services, RESERVES: "Reserve imbalance", OTHER: "Other"}


@cache
def product_of(charge: str) -> str:
    """Energy is what the two families of that name hold, so that it agrees with the pivot."""
    if family_of(charge) in (family_of("DAESAMT"), family_of(REAL_TIME_ENERGY)):
        return ENERGY
    title = title_of(charge)
    named = (service.code for service in SERVICES if re.match(rf"{re.escape(service.title)}\b", title))
    return RESERVES if charge in _RESERVE_IMBALANCES else next(named, OTHER)
