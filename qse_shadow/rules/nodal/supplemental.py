"""Supplemental markets, failure to provide, reconfiguration and infeasible capacity."""

from qse_shadow.engine import Chapter, Expr, Kind, Rulebook, at, between, checks, greatest, highest, hour_sum, total
from qse_shadow.engine.conditions import above, named, nonzero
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
    price = _highest_price(rules, reconfiguration_price)
    before = rules.but(days=_BEFORE_TELEMETERED_FAILURE, evidence=PROVISIONAL)
    before.charge("xxFQAMT", "xx failure charge", price * t.xxFQ)
    since = rules.but(days=_TELEMETERED_FAILURE)
    since.charge("xxFQAMT", "xx failure charge", greatest(price, t.AVGRTASIP) * (t.xxFQ + t.TxxFQ))
    rules.but(days=_RECONFIGURATION).charge("RxxFQAMT", "xx reconfiguration charge", reconfiguration_price * t.RxxFQ)


def _highest_price(rules: Chapter, reconfiguration_price: Expr) -> Expr:
    t, counts = rules.terms, ~named("market", "RSASM", "it is the RSASM")
    prices = rules.checked(t.MCPCxx, checks.only("The RSASM is not among the SASMs.", counts))
    price = highest(prices, "market", "the DAM and the SASMs")
    return rules.checked(
        price,
        checks.requires("The DAM's price is needed.", dam_price(t)),
        checks.requires(
            "An award shows that a SASM was held, so its price is needed.", t.MCPCxx, nonzero(t.RTPCxx) & counts
        ),
        checks.warns("The RSASM's price was higher, and is not counted.", above(reconfiguration_price, price)),
    )
