"""Real-time settlement of each ancillary service under co-optimisation."""

from qse_shadow.engine import (
    ZERO,
    Chapter,
    Expr,
    Kind,
    Rulebook,
    Term,
    above,
    aside,
    estimate,
    first,
    greatest,
    loaded,
    loaded_that_day,
    missing,
    needing,
    nonzero,
    noted,
    one_side_of_midnight,
    time_weighted,
    total,
    where,
)
from qse_shadow.market.services import SERVICES, Service
from qse_shadow.rules.eras import BY_RUN, HOURLY, PROTOCOL, QUARTERLY, RTC, section_of

_ADDER_CODES = {"RR": "RTRDPRRS", "ECR": "RTRDPECRS"}  # where ERCOT's report departs from RTRDPxx


def declare(book: Rulebook) -> None:
    market = Chapter(book, RTC, "6.7.2", PROTOCOL)
    chapters = [market.of(service).but(section_of(service, "6.7.2", first=2)) for service in SERVICES]
    awards = [rules.position("RTxxAWDS", "xx real-time award", "MW", BY_RUN, "qr", per_run=True) for rules in chapters]
    for service, rules in zip(SERVICES, chapters, strict=True):
        _price(rules.but("6.6.1.6"), service)
        _revenue(rules, awards)
    averages = [term for rules in chapters for term in (rules.terms.RTxxAWD, rules.terms.RTxxREV)]
    for rules in chapters:
        _obligation_update(rules.but("6.7.1"))
        _imbalance(rules, awards, averages)
        _allocation(rules.but("6.7.3"))


def _price(rules: Chapter, service: Service) -> None:
    t = rules.terms
    rules.price("RTMCPCxxS", "xx real-time clearing price of a SCED run", "$/MW", BY_RUN)
    code = rules.spell("RTRDPxx")
    mean_adder = rules.price(_ADDER_CODES.get(service.code, code), "xx price adder", "$/MW", QUARTERLY, aliases=(code,))
    rules.price("RTRDPAxxS", "xx price adder of a SCED run", "$/MW", BY_RUN, per_run=True, absent=ZERO)
    averaged = noted(mean_adder, rules.spell(f"The 15-minute {mean_adder} stands in for RTRDPAxxS."))
    rules.rule(
        t.RTRDPAxxS, first(averaged, noted(0, rules.spell("The adder RTRDPAxxS is not loaded and is taken as 0.")))
    )
    price = time_weighted(t.RTMCPCxxS + t.RTRDPAxxS)
    rules.derive("RTMCPCxx", "xx real-time clearing price", "$/MW", price, Kind.PRICE, published=True)


def _revenue(rules: Chapter, awards: list[Term]) -> None:
    t = rules.terms
    # Without SCED prices the awards' own time stamps still show where there was no award, and so no price is needed.
    award = first(time_weighted(t.RTxxAWDS, timeline=[t.RTMCPCxxS]), aside(time_weighted(t.RTxxAWDS, timeline=awards)))
    rules.derive("RTxxAWD", "xx real-time award, time-weighted", "MW", award)
    price = time_weighted(t.RTMCPCxxS + t.RTRDPAxxS, weight=greatest(0.001, t.RTxxAWDS))
    averages_only = loaded(t.RTxxAWD) & ~loaded_that_day([t.RTxxAWDS], "qse", "resource")
    price = estimate(price, rules.spell("without RTxxAWDS, RTMCPCxxR is weighted by time alone."), averages_only)
    rules.derive("RTMCPCxxR", "xx real-time price, award-weighted", "$/MW", price)
    revenue = estimate(
        0.25 * t.RTxxAWD * t.RTMCPCxxR,
        "a resource's SCED rows are loaded for only one side of midnight; on the other it counts as having no award.",
        one_side_of_midnight(awards, timeline=[t.RTMCPCxxS]),
        nonzero(t.RTxxAWD),
    )
    rules.derive("RTxxREV", "xx real-time revenue", "$", revenue)


def _obligation_update(rules: Chapter) -> None:
    t = rules.terms
    rules.total("DAPCxxQTOT", "xx procured and self-arranged day-ahead, whole market", "MW", HOURLY)
    update = (t.DAPCxxQTOT * t.HLRS - t.DASAxxQ) * t.DAxxPR - t.DAxxAMT
    rules.charge("DARTPCxxAMT", "xx day-ahead obligation update", update)


def _imbalance(rules: Chapter, awards: list[Term], averages: list[Term]) -> None:
    t = rules.terms
    rules.position("xxTP", "xx trades bought", "MW", HOURLY, "q")
    rules.position("xxTS", "xx trades sold", "MW", HOURLY, "q")
    rules.position("RTxxTO", "xx trade overage", "MW", HOURLY, "q")
    position = t.PCxx + t.DASAxxQ - t.xxTP + t.xxTS
    imbalance = -(total(t.RTxxREV, "resource") - 0.25 * position * t.RTMCPCxx)
    imbalance = needing(imbalance, *_sced_rows(rules, awards, averages))
    unseen = above(position, 0) & ~loaded_that_day(awards + averages, "qse")
    imbalance = noted(imbalance, "No real-time award is loaded for the day, so the position is bought back.", unseen)
    rules.charge("RTxxIMBAMT", "xx real-time imbalance", imbalance)
    rules.charge("RTxxOAMT", "xx AS-only buy-back", 0.25 * t.DAxxOAWD * t.RTMCPCxx)
    rules.charge("RTxxTOAMT", "xx trade overage charge", 0.25 * t.RTxxTO * t.RTMCPCxx)


def _sced_rows(rules: Chapter, awards: list[Term], averages: list[Term]) -> tuple[Expr, Expr]:
    """A day-ahead award with no SCED row all day, or in a gap of the timeline, is missing and not a buy-back."""
    t = rules.terms
    unseen = where(~loaded_that_day(averages, "qse", "resource"), missing(t.RTxxAWDS))
    revenue = where(loaded_that_day(awards, "qse", "resource"), aside(t.RTxxREV), unseen)
    none_at_all = nonzero(t.PCxx) & ~loaded_that_day(awards + averages, "qse")
    return total(where(nonzero(t.PCxxR), revenue), "resource"), where(none_at_all, missing(t.RTxxAWDS))


def _allocation(rules: Chapter) -> None:
    t = rules.terms
    rules.total("RTxxIMBAMTTOT", "xx real-time imbalance, whole market", "$", QUARTERLY)
    rules.total("RTxxOAMTTOT", "xx AS-only buy-backs, whole market", "$", QUARTERLY)
    rules.total("RTxxTOAMTTOT", "xx trade overage charges, whole market", "$", QUARTERLY)
    allocated = -(t.RTxxIMBAMTTOT + t.RTxxOAMTTOT + t.RTxxTOAMTTOT) * t.LRS
    rules.charge("LARTxxAMT", "xx real-time amounts allocated to load", allocated)
