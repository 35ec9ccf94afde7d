"""Real-time energy prices at settlement points and meters, from SCED runs."""

from collections.abc import Callable

from qse_shadow.engine import (
    Chapter,
    Expr,
    Kind,
    Rulebook,
    Term,
    at,
    between,
    checks,
    greatest,
    least,
    linked,
    missing,
    time_weighted,
    total,
)
from qse_shadow.engine.across import sole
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

    splits, charging = [t.GSSPLITSCA, t.GSPLITPER], [t.MEBL, t.MEBR]
    generation, consumption = _base_points(rules, greatest, splits, t.MEB), abs(_base_points(rules, least, charging))
    price("RTSPP", "Real-time settlement point price", _lmp(rules, without="bus"))
    price("RTRMPR", "Price at a generation meter", _meter_lmp(rules, splits, t.MEB), greatest(0.001, generation))
    price("RTRMPRESR", "Price at a storage meter", _meter_lmp(rules, charging), greatest(0.001, consumption))


def _lmp(rules: Chapter, without: str) -> Expr:
    """A row of LMPs may name its point, its bus or both."""
    lmp, text = rules.terms.RTLMP, f"An LMP that also names a {without} serves, if all such agree."
    return rules.checked(at(lmp, **{without: ""}), checks.stand_in(text, sole(lmp, without), flag=None, lists=True))


def _meter_lmp(rules: Chapter, meters: list[Term], through: Term | None = None) -> Expr:
    of_node = sole(linked(at(rules.terms.RTLMP, bus=""), "bus", meters, through), "point")
    by_node = checks.stand_in("the LMP of the resource's node stands in for that of its bus.", of_node)
    return rules.checked(_lmp(rules, without="point"), by_node)


def _base_points(rules: Chapter, side: Callable[..., Expr], meters: list[Term], through: Term | None = None) -> Expr:
    t = rules.terms
    parts = side(0, t.BP), linked(side(0, at(t.BP, bus="")), "bus", meters, through)
    named, unnamed = (total(part, "qse", "resource", empty=missing(t.BP)) for part in parts)
    text = "Where base points name no bus, the meter data tell which belong to it."
    return rules.checked(named, checks.stand_in(text, unnamed, flag=None))
