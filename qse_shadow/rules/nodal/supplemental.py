"""Supplemental markets, failure to provide, reconfiguration and infeasible capacity."""

from qse_shadow.engine import (
    Chapter,
    Kind,
    Rulebook,
    above,
    at,
    between,
    greatest,
    highest,
    hour_sum,
    missing,
    named,
    needing,
    nonzero,
    noted,
    only,
    total,
    where,
)
from qse_shadow.market.services import SERVICES
from qse_shadow.rules.dam.services import dam_price
from qse_shadow.rules.eras import HOURLY, NODAL, PROTOCOL, PROVISIONAL, TRAINING

INFEASIBILITY = between("2017-11-01")
_RECONFIGURATION = between("2015-09-23")
_TELEMETERED_FAILURE = between("2024-06-28")
_BEFORE_TELEMETERED_FAILURE = between(None, "2024-06-27")


def declare(book: Rulebook) -> None:
    market = Chapter(book, NODAL, "6.7.3", TRAINING)
    average = hour_sum(market.terms.RTRSVPOR + market.terms.RTRDP) / 4
    market.but(days=_TELEMETERED_FAILURE).derive(
        "AVGRTASIP", "Average real-time AS imbalance price", "$/MW", average, Kind.PRICE, published=True
    )
    for service in SERVICES:
        rules = market.of(service)
        t = rules.terms
        rules.position("RTPCxx", "xx award in a supplemental market", "MW", HOURLY, "qRm")
        rules.but("6.7.1").charge("RTPCxxAMT", "xx supplemental payment", -t.MCPCxx * total(t.RTPCxx, "resource"))
        _failure(rules)
        rules.position("xxINFQ", "xx infeasible quantity", "MW", HOURLY, "q")
        infeasible = rules.but("6.7.2.1", INFEASIBILITY, PROTOCOL)
        infeasible.charge("xxINFQAMT", "xx infeasible charge", dam_price(t) * t.xxINFQ)


def _failure(rules: Chapter) -> None:
    t = rules.terms
    rules.position("xxFQ", "xx failure quantity", "MW", HOURLY, "q")
    rules.position("TxxFQ", "xx telemetered failure quantity", "MW", HOURLY, "q")
    rules.position("RxxFQ", "xx reconfiguration quantity", "MW", HOURLY, "q")

    reconfiguration_price = at(t.MCPCxx, market="RSASM")
    counts = named("market", lambda name: name != "RSASM", "it is not the RSASM")
    price = highest(only(t.MCPCxx, counts), "market", "the DAM and the SASMs", missing(t.MCPCxx))
    # An award shows that a SASM was held, and its price may have been the highest.
    held = total(where(nonzero(t.RTPCxx) & counts, t.MCPCxx), "qse", "resource", "market")
    price = needing(price, dam_price(t), held)
    price = noted(price, "The RSASM's price was higher, and is not counted.", above(reconfiguration_price, price))
    before = rules.but(days=_BEFORE_TELEMETERED_FAILURE, evidence=PROVISIONAL)
    before.charge("xxFQAMT", "xx failure charge", price * t.xxFQ)
    since = rules.but(days=_TELEMETERED_FAILURE)
    since.charge("xxFQAMT", "xx failure charge", greatest(price, t.AVGRTASIP) * (t.xxFQ + t.TxxFQ))
    rules.but(days=_RECONFIGURATION).charge("RxxFQAMT", "xx reconfiguration charge", reconfiguration_price * t.RxxFQ)
