"""Generation and charging at resource nodes: from site meters, else a resource's own meter, else telemetry."""

import re

from qse_shadow.engine import (
    Chapter,
    Condition,
    Expr,
    Names,
    Rulebook,
    Term,
    above,
    aside,
    at,
    estimate,
    first,
    greatest,
    least,
    linked,
    loaded,
    loaded_that_day,
    missing,
    named,
    needing,
    negative_that_day,
    nonzero,
    one_of,
    only,
    total,
    where,
)
from qse_shadow.market.resources import ResourceKind as Is
from qse_shadow.rules.eras import PROTOCOL, SINCE_NODAL
from qse_shadow.rules.resources import charging_inputs

# A train's configurations take turns, so their held values would overlap, and its meter goes by another name.
_CONFIGURATION = named(
    "resource", lambda name: bool(re.search(r"_CC[0-9]+_[0-9]+$", name)), "it is a combined-cycle configuration"
)


def declare(book: Rulebook) -> None:
    rules = Chapter(book, SINCE_NODAL, "6.6.3.1", PROTOCOL)
    t = rules.terms
    has_share = _site_revenue(rules)
    rules.rule(t.WSLAMTTOT, total(t.RTRMPRESR * t.MEBL, "bus"))
    rules.rule(t.ESRNWSLAMTTOT, total(t.RTRMPRESR * t.MEBR, "bus"))

    telemetered = loaded_that_day([t.NETOUT], "qse", "resource") & ~_CONFIGURATION
    by_telemetry = telemetered & ~has_share & ~loaded_that_day(_generation_inputs(t), "qse", "resource")
    by_telemetry &= loaded_that_day([t.REGISTERED], "qse", "resource", "point")
    # Beside a charging meter, the negative readings of a net meter would count twice.
    metered = where(loaded_that_day(charging_inputs(t), "qse", "resource"), greatest(0, t.RTMG), t.RTMG)
    metered = estimate(only(metered, ~has_share), "without site meter data, RTMG is priced at RTSPP.")
    unknown = "a resource whose kind is not in the register counts as a generator, so its negative output is left out."
    generated = estimate(t.TELGEN, unknown, ~loaded(t.RESKIND) & ~one_of(t.RESKIND, Is.STORAGE), nonzero(t.TELCHG))
    generated = only(linked(generated, "point", [t.REGISTERED]), by_telemetry)
    unsited = total(metered, "resource") + total(generated, "resource")
    unsited += aside(total(_unmetered_charging(t, has_share, telemetered), "resource"))
    value = total(t.RESREV, "resource", "site") + total(t.WSLAMTTOT + t.ESRNWSLAMTTOT, "resource") + t.RTSPP * unsited
    value = needing(value, *_meters(t, has_share | by_telemetry))
    rules.derive("RTEINODE", "Value of metered generation and charging", "$", value, remark="Our code.")


def unplaced(t: Names) -> Condition:
    """Whether a QSE has a resource with output that no settlement point is known for."""
    nowhere = ~loaded_that_day([*_generation_inputs(t), t.REGISTERED], "qse", "resource") & ~_CONFIGURATION
    listed = linked(where(nowhere & loaded_that_day([t.NETOUT], "qse", "resource"), 1), "resource", [t.NETOUT])
    return nonzero(total(listed, "resource"))


def _generation_inputs(t: Names) -> list[Term]:
    return [t.RTMG, t.GSSPLITSCA, t.GSPLITPER, t.RESREV]


def _site_revenue(rules: Chapter) -> Condition:
    """Declares a site's revenue and its split. Returns whether a resource has a share of one."""
    t = rules.terms
    # A meter reports one of the two.
    meb, mebc = (where(loaded_that_day([term], "site", "bus"), term) for term in (t.MEB, t.MEBC))
    rules.derive("NMRTETOT", "Net output of a site", "MWh", greatest(0, total(meb + mebc, "bus", empty=missing(t.MEB))))
    revenue = total(t.RTRMPR * (meb + mebc), "bus", empty=missing(t.MEB))
    rules.derive("NMSAMTTOT", "Net revenue of a site", "$", where(above(t.NMRTETOT, 0), revenue))

    splits = [t.GSSPLITSCA, t.GSPLITPER]
    shared = above(total(t.REGISTERED, "qse", "resource", "point"), 1)
    alone = loaded_that_day([t.MEB, t.MEBC, t.NMSAMTTOT], "site") & ~loaded_that_day(splits, "site") & ~shared
    # Under another name for the site, a loaded revenue would count twice.
    alone &= loaded_that_day([t.RESREV], *t.RESREV.keys) | ~loaded_that_day([t.RESREV], "qse", "resource")
    whole = estimate(only(t.REGISTERED, alone), "a site's only registered resource gets all of its revenue.")
    output = greatest(t.GSSPLITSCA, 0)
    # Leaving out one of the site's resources would hand its share to the others.
    each_registered = total(where(nonzero(t.REGISTERED), aside(t.GSSPLITSCA)), "qse", "resource", "point")
    site_output = needing(total(output, "qse", "resource", "point"), each_registered)
    rules.rule(t.GSPLITPER, first(output / site_output, whole))
    split = loaded_that_day(splits, "qse", "resource", "point") | above(total(where(alone, t.REGISTERED), "site"), 0)
    rules.rule(t.RESREV, where(split, t.GSPLITPER * t.NMSAMTTOT, missing(t.RESREV)))
    return split | loaded_that_day([t.RESREV], "qse", "resource", "point")


def _unmetered_charging(t: Names, has_share: Condition, telemetered: Condition) -> Expr:
    """Of the batteries that have no charging meter that day."""
    storage, metered = one_of(t.RESKIND, Is.STORAGE), loaded_that_day(charging_inputs(t), "qse", "resource")
    # Before RTC+B a battery was two resources, and the charging meter was that of its load.
    load_side = nonzero(total(linked(where(metered & ~storage, 1), "point", charging_inputs(t)), "resource"))
    net = negative_that_day(t.RTMG)
    bought = nonzero(t.DAEP + at(t.DAEP, resource=""))
    unknown = where(bought, missing(t.MEBL), estimate(0, "a battery's charging is not loaded, and counts as 0."))
    never = "a battery's telemetry shows no charging that day. Before RTC+B, its load resource reported that."
    by_telemetry = where(telemetered, estimate(t.TELCHG, never, ~negative_that_day(t.NETOUT)), unknown)
    by_meter = estimate(least(0, t.RTMG), "without MEBL, a negative RTMG is the charging, and is priced at RTSPP.")
    charging = linked(where(net, by_meter, by_telemetry), "point", [*_generation_inputs(t), t.REGISTERED])
    return only(charging, storage & ~metered & ~load_side & (has_share | ~net))


def _meters(t: Names, covered: Condition) -> tuple[Expr, Expr]:
    """A resource that is known to be at the point needs a reading: else its whole award would look undelivered."""
    unread = above(total(t.REGISTERED, "site"), 0) & ~covered & ~loaded_that_day([t.RTMG], "qse", "resource", "point")
    awarded = nonzero(t.DAES + t.DAEP) & named("resource", bool, "it names a resource") & ~covered
    none_read = ~loaded_that_day([*_generation_inputs(t), *charging_inputs(t)], "qse", "point")
    return total(where(unread, missing(t.RTMG)), "resource"), total(
        where(awarded & none_read, missing(t.RTMG)), "resource"
    )
