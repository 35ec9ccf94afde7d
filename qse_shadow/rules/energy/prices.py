"""Real-time energy prices at settlement points and meters, from SCED runs."""

from collections.abc import Callable

from qse_shadow.engine import (
    Chapter,
    Expr,
    Kind,
    Rulebook,
    Term,
    aside,
    at,
    between,
    estimate,
    first,
    greatest,
    least,
    linked,
    missing,
    sole,
    time_weighted,
    total,
)
from qse_shadow.rules.eras import BY_RUN, PROTOCOL, QUARTERLY, RELIABILITY_ADDER, RTC, SINCE_NODAL, TRAINING

_FLOOR = -251


def declare(book: Rulebook) -> None:
    rules = Chapter(book, SINCE_NODAL, "6.6.1.1", TRAINING)
    t = rules.terms
    rules.price("RTLMP", "Locational marginal price of a SCED run", "$/MWh", BY_RUN, "PB")
    rules.price("RTSPPEW", "Energy-weighted load zone price", "$/MWh", QUARTERLY, "p")
    rules.reading("BP", "Base point", "MW", BY_RUN, "qrB", per_run=True, all_day=True)
    _prices(rules.but(days=between(None, "2014-05-31")))
    _prices(rules.but(days=between("2014-06-01", "2015-06-24")), t.RTRSVPOR)
    _prices(rules.but(days=RELIABILITY_ADDER), t.RTRSVPOR, t.RTRDP)
    _prices(rules.but(days=RTC, evidence=PROTOCOL), t.RTRDP)


def _prices(rules: Chapter, *adders: Expr) -> None:
    t = rules.terms

    def price(code: str, title: str, lmp: Expr, weight: Expr | None = None) -> None:
        formula = greatest(_FLOOR, sum(adders, time_weighted(lmp, weight)))
        chapter = rules.but("6.6.3.1") if weight else rules
        chapter.derive(code, title, "$/MWh", formula, Kind.PRICE, published=True)

    # A row of LMPs may name its point, its bus or both.
    at_point = first(at(t.RTLMP, bus=""), sole(t.RTLMP, "bus", missing(t.RTLMP)))
    at_bus = first(at(t.RTLMP, point=""), sole(t.RTLMP, "point", missing(t.RTLMP)))
    price("RTSPP", "Real-time settlement point price", at_point)

    # Where LMPs or base points name no bus, the meter data tell which belong to it.
    def lmp(meters: list[Term], through: Term | None = None) -> Expr:
        of_node = sole(linked(at(t.RTLMP, bus=""), "bus", meters, through), "point", missing(t.RTLMP))
        return first(at_bus, aside(estimate(of_node, "the LMP of the resource's node stands in for that of its bus.")))

    def base_points(side: Callable[[int, Expr], Expr], meters: list[Term], through: Term | None = None) -> Expr:
        parts = side(0, t.BP), linked(side(0, at(t.BP, bus="")), "bus", meters, through)
        named, unnamed = (total(part, "qse", "resource", empty=missing(t.BP)) for part in parts)
        return first(named, aside(unnamed))

    splits, charging = [t.GSSPLITSCA, t.GSPLITPER], [t.MEBL, t.MEBR]
    weight = greatest(0.001, base_points(greatest, splits, t.MEB))
    price("RTRMPR", "Price at a generation meter", lmp(splits, t.MEB), weight)
    price("RTRMPRESR", "Price at a storage meter", lmp(charging), greatest(0.001, abs(base_points(least, charging))))
