"""Payments for Regulation, Responsive Reserve and Non-Spin capacity."""

from qse_shadow.engine import Chapter, Expr, Kind, checks, highest, total
from qse_shadow.engine.conditions import nonzero
from qse_shadow.engine.periods import DayBefore
from qse_shadow.rules.eras import HOURLY
from qse_shadow.rules.zonal.markets import IS_DAM, IS_UNKNOWN, ORDER, OURS


def clearing_price(rules: Chapter) -> Expr:
    """6.6.3.1(8): failing its own MCPC, an hour of the DAM has that of the preceding day."""
    price, text = rules.terms.MCPCxx, "MCPCxx of the DAM is that of the same hour on the preceding day."
    return rules.checked(price, checks.stand_in(text, DayBefore(price), IS_DAM, checks.NOTE))


def declare(rules: Chapter) -> None:
    t = rules.terms
    rules.position("Cxx", "xx capacity awarded in a zonal market", "MW", HOURLY, "qRm")
    _price(rules)
    rules.charge(
        "PCxxAMT", "xx payment", -total(t.Cxx, "resource") * t.MCPCxxHI,
        "An award in a DEFAULT market is paid that market's own MCPC, which is our reading.",
    )  # fmt: skip

    short = rules.but("Zonal 6.8.1.1(2)")
    short.position("CESxx", "xx capacity called after insufficiency (our code)", "MW", HOURLY, "q")
    short.price("DPxx", "xx derived price, the MCPC of 80% of the MW procured", "$/MW", HOURLY)
    short.charge("PCESxxAMT", "xx short supply payment (our code)", -t.CESxx * t.DPxx, OURS)


def _price(rules: Chapter) -> None:
    t = rules.terms
    price = rules.checked(
        clearing_price(rules),
        checks.warns("An award is in a market other than DAM, APn or DEFAULTn, and is paid its own MCPC.", IS_UNKNOWN),
        checks.covers("A market with an award ran, so its price is needed.", nonzero(total(t.Cxx, "qse", "resource"))),
    )
    paid = highest(price, "market", "this market and all later ones", ORDER)
    rules.derive(
        "MCPCxxHI", "xx highest clearing price of this and later markets (our code)", "$/MW", paid, Kind.WORKING,
        "DEFAULT markets and the derived price never lift it. The code is ours.",
    )  # fmt: skip
