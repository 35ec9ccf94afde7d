"""The rulebook: one file for each Protocol topic."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from qse_shadow.engine import Kind, Rulebook, Term
from qse_shadow.market.clock import Grain
from qse_shadow.market.services import SERVICES, Service
from qse_shadow.rules import adders, caps, kinds, load_shares, resources, zonal
from qse_shadow.rules.crr import payments, refunds, shortfall, without_dam
from qse_shadow.rules.dam import energy as dam_energy
from qse_shadow.rules.dam import make_whole, offer_curve
from qse_shadow.rules.dam import services as dam_services
from qse_shadow.rules.deviation import charges, exemptions, volumes
from qse_shadow.rules.energy import allocations, imbalance, nodes, overrides, paths, prices, settlement_only, transfers
from qse_shadow.rules.nodal import cost_allocation, reserve_imbalance, supplemental, telemetry
from qse_shadow.rules.policy import POLICY
from qse_shadow.rules.providers import emergency, must_run, response, standby, uplift, voltage
from qse_shadow.rules.rtc import derated, service_imbalance
from qse_shadow.rules.ruc import allocation, capacity, capacity_short, decommitment, guarantee

# A topic may use the terms of those before it. This folder's other topics follow, in order of name.
_TOPICS = (
    *(load_shares, adders, resources, caps),
    *(dam_services, dam_energy, offer_curve, make_whole),
    *(supplemental, cost_allocation, telemetry, reserve_imbalance),
    *(service_imbalance, derated),
    *(prices, nodes, imbalance, paths, transfers, settlement_only, overrides),
    *(volumes, exemptions, charges, kinds),
    *(payments, refunds, shortfall, without_dam, allocations),
    *(voltage, emergency, guarantee, decommitment, capacity, capacity_short, allocation),
    *(standby, must_run, response, uplift),
    zonal,
)


def rulebook() -> Rulebook:
    """Every term and rule, for the services that are listed now."""
    return _declared(tuple(SERVICES))


@cache
def _declared(services: tuple[Service, ...]) -> Rulebook:
    book = Rulebook(POLICY)
    found = (import_module(name) for _, name, _ in iter_modules(__path__, f"{__name__}."))
    for topic in (*_TOPICS, *(each for each in found if hasattr(each, "declare") and each not in _TOPICS)):
        topic.declare(book)
        book.topics = dict.fromkeys(book.terms, topic.__name__.removeprefix(f"{__name__}.")) | book.topics
    return book


@cache
def term_without_rule(code: str, keys: tuple[str, ...]) -> Term:
    """For a code of ERCOT's that is only kept. It takes any time, and any of those keys."""
    return Term(code, "", Kind.READING, "", Grain.SCED, keys, keys)
