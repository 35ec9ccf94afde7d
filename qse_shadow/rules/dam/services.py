"""Day-ahead payments for ancillary service awards, and charges for obligations."""

from qse_shadow.engine import Chapter, Expr, Kind, Rulebook, Terms, at, checks, ratio_or_zero, total
from qse_shadow.engine.conditions import loaded_that_day, nonzero
from qse_shadow.market.services import SERVICES
from qse_shadow.rules.eras import HOURLY, NODAL, PROTOCOL, RTC, SINCE_NODAL, section_of


def dam_price(t: Terms) -> Expr:
    return at(t.MCPCxx, market="DAM")


def declare(book: Rulebook) -> None:
    for service in SERVICES:
        rules = Chapter(book, SINCE_NODAL, section_of(service, "4.6.4.1"), PROTOCOL, "DAM").of(service)
        _payments(rules)
        _charges(rules.but(section_of(service, "4.6.4.2")))


def _payments(rules: Chapter) -> None:
    t = rules.terms
    rules.price("MCPCxx", "xx clearing price", "$/MW", HOURLY, "m")
    rules.position("PCxxR", "xx day-ahead award", "MW", HOURLY, "qr")
    rules.position("DAxxOAWD", "xx day-ahead AS-only award", "MW", HOURLY, "q")
    rules.derive("PCxx", "xx day-ahead awards of all resources", "MW", total(t.PCxxR, "resource"))
    rules.charge("PCxxAMT", "xx day-ahead payment", -dam_price(t) * t.PCxx)
    rules.but(days=RTC).charge("DAPCxxOAMT", "xx day-ahead AS-only payment", -dam_price(t) * t.DAxxOAWD)


def _charges(rules: Chapter) -> None:
    t = rules.terms
    rules.position("DAxxO", "xx day-ahead obligation", "MW", HOURLY, "q")
    rules.position("DASAxxQ", "xx self-arranged day-ahead", "MW", HOURLY, "q")
    rules.total("PCxxAMTTOT", "xx day-ahead payments for resources, whole market", "$", HOURLY)
    rules.total("DAPCxxAMTTOT", "xx day-ahead payments, whole market", "$", HOURLY)
    rules.total("DAxxQTOT", "xx obligations not self-arranged, whole market", "MW", HOURLY)
    no_obligation = checks.estimates(
        "DAxxO is not loaded for the day and counts as 0, so all that was self-arranged is credited.",
        nonzero(t.DASAxxQ) & ~loaded_that_day([t.DAxxO]),
    )
    rules.derive("DAxxQ", "xx obligation not self-arranged", "MW", t.DAxxO - t.DASAxxQ, checks=[no_obligation])

    clearing_price = checks.stand_in("the clearing price stands in for DAxxPR.", dam_price(t))
    for days, other_total in (
        (NODAL, checks.stand_in("Before RTC+B, PCxxAMTTOT is the total.", t.PCxxAMTTOT, flag=None)),
        (RTC, checks.stand_in("PCxxAMTTOT, which lacks AS-only awards, is the total.", t.PCxxAMTTOT)),
    ):
        price = ratio_or_zero(-rules.checked(t.DAPCxxAMTTOT, other_total), t.DAxxQTOT)
        dated = rules.but(days=days)
        dated.derive("DAxxPR", "xx day-ahead price to load", "$/MW", price, Kind.PRICE, checks=[clearing_price])
    rules.charge("DAxxAMT", "xx day-ahead charge", t.DAxxPR * t.DAxxQ)
