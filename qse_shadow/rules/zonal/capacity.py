"""Payments for Regulation, Responsive Reserve and Non-Spin capacity."""

from qse_shadow.engine import (
    Chapter,
    Expr,
    Kind,
    Names,
    at,
    day_before,
    first,
    highest,
    missing,
    nonzero,
    noted,
    only,
    total,
    where,
)
from qse_shadow.engine.series import for_each
from qse_shadow.rules.eras import HOURLY
from qse_shadow.rules.zonal.markets import IS_DAM, IS_UNKNOWN, OURS, same_or_later


def day_ahead_price(t: Names) -> Expr:
    """6.6.3.1(8): failing its own MCPC, an hour has that of the preceding day."""
    price = at(t.MCPCxx, market="DAM")
    return first(
        price, noted(day_before(price), f"{t.MCPCxx} of the DAM is that of the same hour on the preceding day.")
    )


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
    price = where(IS_DAM, day_ahead_price(t), t.MCPCxx)
    price = noted(
        price, "An award is in a market other than DAM, APn or DEFAULTn, and is paid its own MCPC.", IS_UNKNOWN
    )
    # A market with an award ran, so without its price the highest is unknown. One with neither did not run.
    awarded = total(t.Cxx, "qse", "resource")
    ran = for_each(price, only(awarded, nonzero(awarded)))
    paid = highest(ran, "market", "this market and all later ones", missing(t.MCPCxx), among=same_or_later)
    rules.derive(
        "MCPCxxHI", "xx highest clearing price of this and later markets (our code)", "$/MW", paid, Kind.WORKING,
        "DEFAULT markets and the derived price never lift it. The code is ours.",
    )  # fmt: skip
