"""Obligations and options, and their deration where a constraint was oversold."""

from qse_shadow.engine import ZERO, Chapter, Expr, Kind, Rulebook, Term, at_sink, checks, greatest, least, where
from qse_shadow.engine.conditions import Condition, above, loaded, loaded_for_anyone, named, nonzero
from qse_shadow.engine.joins import joined
from qse_shadow.market.resources import RESOURCE_NODE
from qse_shadow.rules.eras import DAILY, HOURLY, PROTOCOL, SINCE_NODAL, both_eras


def declare(book: Rulebook) -> None:
    rules = Chapter(book, SINCE_NODAL, "7.9.1.1", PROTOCOL, "DAM")
    t, options = rules.terms, rules.but("7.9.1.2")
    rules.factor("NODAM", "1 on a day without a DAM", "", DAILY, absent=ZERO, limits=(0, 1), whole=True, ours=True)
    rules.position("DAOBL", "CRR obligation", "MW", HOURLY, "qpk")
    rules.position("OPT", "CRR option", "MW", HOURLY, "qpk")
    options.derive("DAOPTPR", "Day-ahead price of an option", "$/MW", greatest(0, t.DAOBLPR), Kind.PRICE)
    _deration_price(rules)
    options.derive("OPTDRPR", "Deration price of an option", "$/MW", t.OBLDRPR, Kind.PRICE)
    source = where(_is_node("point", "source"), t.MINRESPR, t.DASPP)
    rules.derive("DAOBLHVPR", "Hedge value price", "$/MW", greatest(0, at_sink(t.MAXRESPR) - source), Kind.PRICE)
    options.derive("DAOPTHVPR", "Hedge value price of an option", "$/MW", t.DAOBLHVPR, Kind.PRICE)
    _payment(rules, "OBL", "obligation", t.DAOBL)
    _payment(options, "OPT", "option", t.OPT)


def day_ahead_charge(rules: Chapter, code: str, title: str, amount: Expr, holding: Term, telling: Term) -> None:
    held = loaded(holding) & ~nonzero(rules.terms.NODAM)
    when = checks.only(f"It has a line where {holding} is loaded, on a day with a DAM.", held, lists=True)
    for era in both_eras(rules):
        era.charge(code, title, amount, checks=[when], by="pk", telling=telling)


def _is_node(key: str, end: str) -> Condition:
    return named(key, RESOURCE_NODE, f"the {end} is a resource node")


def _deration_price(rules: Chapter) -> None:
    t = rules.terms
    rules.price("DASP", "Day-ahead shadow price", "$/MW", HOURLY, "c")
    rules.factor("DRF", "Deration factor", "", HOURLY, "c", absent=ZERO, limits=(0, 1), joins=True)
    rules.factor("DAWASF", "Day-ahead shift factor", "", HOURLY, "pc")
    price = joined(greatest(0, t.DAWASF - at_sink(t.DAWASF)) * t.DASP * t.DRF, nonzero(t.DRF))
    text, unknown = "with no deration factor for the day, the target amount is paid.", ~loaded_for_anyone(t.DRF)
    rules.derive("OBLDRPR", "Deration price", "$/MW", price, Kind.PRICE, checks=[checks.estimates(text, unknown)])


def _payment(rules: Chapter, kind: str, noun: str, holding: Term) -> None:
    price, deration, hedge = (rules.book[code] for code in (f"DA{kind}PR", f"{kind}DRPR", f"DA{kind}HVPR"))
    target = rules.derive(f"DA{kind}TP", f"Target payment of an {noun}", "$", price * holding)
    derated = rules.derive(f"DA{kind}DA", f"Derated amount of an {noun}", "$", deration * holding)
    value = rules.derive(f"DA{kind}HV", f"Hedge value of an {noun}", "$", hedge * holding)
    is_derated = _is_node("sink", "sink") & above(target, 0) & nonzero(derated)
    amount = -where(is_derated, greatest(target - derated, least(target, value)), target)
    day_ahead_charge(rules, f"DA{kind}AMT", f"CRR {noun}s", amount, holding, telling=holding)
