"""Real-time energy imbalance at hubs, load zones and resource nodes, and DC tie imports."""

from qse_shadow.engine import (
    ZERO,
    Chapter,
    Condition,
    Expr,
    Rulebook,
    above,
    aside,
    estimate,
    first,
    greatest,
    including,
    loaded_that_day,
    missing,
    named,
    needing,
    nonzero,
    only,
    total,
    where,
)
from qse_shadow.rules.eras import NODAL, PROTOCOL, QUARTERLY, RTC, SINCE_NODAL, TRAINING

_SCHEDULES = {
    "SSSK": "Self-schedule with its sink here",
    "SSSR": "Self-schedule with its source here",
    "RTQQEP": "Energy trades bought",
    "RTQQES": "Energy trades sold",
    "RTDCIMP": "DC tie import schedule",
}


def declare(book: Rulebook) -> None:
    rules = Chapter(book, SINCE_NODAL, "6.6.3", PROTOCOL)
    t = rules.terms
    for code, title in _SCHEDULES.items():
        rules.position(code, title, "MW", QUARTERLY, "qp")
    net = t.SSSK + total(t.DAEP, "resource") + t.RTQQEP - t.SSSR - total(t.DAES, "resource") - t.RTQQES
    rules.derive("RTEISCHED", "Energy scheduled, traded and cleared day-ahead", "MWh", 0.25 * net, remark="Our code.")
    _zone_part(rules.but("6.6.3.2"))
    _node_part(rules.but("6.6.3.1"))
    imbalance = -(t.RTSPP * t.RTEISCHED + t.RTEIZONE + t.RTEINODE)
    imbalance = including(imbalance, total(t.REGISTERED, "resource", "site"))
    for era in (rules.but(days=NODAL, evidence=TRAINING), rules.but(days=RTC)):
        era.but("6.6.3.1 to 6.6.3.3").charge("RTEIAMT", "Real-time energy imbalance", imbalance)
        era.but("6.6.3.4").charge("RTDCIMPAMT", "DC tie imports", -t.RTSPP * (0.25 * t.RTDCIMP))


def _zone_part(rules: Chapter) -> None:
    t = rules.terms
    rules.reading("RTMGSOGZ", "Settlement-only generation in the zone", "MWh", QUARTERLY, "qp", absent=ZERO)
    rules.reading("RTAMLESRNW", "Storage charging that is not wholesale", "MWh", QUARTERLY, "qp", absent=ZERO)
    load = where(loaded_that_day([t.RTAML, t.RTAMLESRNW], "qse", "point"), t.RTAML - t.RTAMLESRNW)
    rules.derive("RTEIZONE", "Value of metered load", "$", t.RTSPPEW * (t.RTMGSOGZ - load), remark="Our code.")


def _node_part(rules: Chapter) -> None:
    t = rules.terms
    has_share = _site_revenue(rules)
    sites = total(t.GSPLITPER * t.NMSAMTTOT, "resource", "site")
    charging = total(t.RTRMPRESR * (t.MEBL + t.MEBR), "resource", "bus")
    unsited = estimate(only(t.RTMG, ~has_share), "without site meter data, RTMG is priced at RTSPP.")
    value = needing(sites + charging + t.RTSPP * total(unsited, "resource"), *_meters(rules, has_share))
    rules.derive("RTEINODE", "Value of metered generation and charging", "$", value, remark="Our code.")


def _site_revenue(rules: Chapter) -> Condition:
    """Declares a site's revenue and its split. Returns whether a resource has a share of one."""
    t = rules.terms
    exports = above(total(t.MEB + t.MEBC, "bus", empty=missing(t.MEB)), 0)
    rules.derive("NMSAMTTOT", "Net revenue of a site", "$", where(exports, total(t.RTRMPR * (t.MEB + t.MEBC), "bus")))

    splits = [t.GSSPLITSCA, t.GSPLITPER]
    shared = above(total(t.REGISTERED, "qse", "resource", "point"), 1)
    alone = loaded_that_day([t.MEB, t.NMSAMTTOT], "site") & ~loaded_that_day(splits, "site") & ~shared
    whole = estimate(only(t.REGISTERED, alone), "a site's only registered resource gets all of its revenue.")
    output = greatest(t.GSSPLITSCA, 0)
    # Leaving out one of the site's resources would hand its share to the others.
    each_registered = total(where(nonzero(t.REGISTERED), aside(t.GSSPLITSCA)), "qse", "resource", "point")
    site_output = needing(total(output, "qse", "resource", "point"), each_registered)
    rules.rule(t.GSPLITPER, first(output / site_output, whole))
    return loaded_that_day(splits, "qse", "resource", "point") | above(total(where(alone, t.REGISTERED), "site"), 0)


def _meters(rules: Chapter, has_share: Condition) -> tuple[Expr, Expr]:
    """A resource that is known to be at the point needs a reading: else its whole award would look undelivered."""
    t = rules.terms
    unread = above(total(t.REGISTERED, "site"), 0) & ~has_share & ~loaded_that_day([t.RTMG], "qse", "resource", "point")
    awarded = nonzero(t.DAES + t.DAEP) & named("resource", bool, "it names a resource") & ~has_share
    none_read = ~loaded_that_day([t.RTMG, t.MEBL, t.MEBR, t.GSSPLITSCA, t.GSPLITPER], "qse", "point")
    return total(where(unread, missing(t.RTMG)), "resource"), total(
        where(awarded & none_read, missing(t.RTMG)), "resource"
    )
