"""Who pays for capacity: load by its obligation, and a defaulting QSE for the markets opened for it."""

from qse_shadow.engine import ZERO, Chapter, Kind, checks, missing, ratio_or_zero
from qse_shadow.rules.eras import HOURLY, TRAINING
from qse_shadow.rules.zonal.markets import IS_DEFAULT, OURS


def declare(rules: Chapter) -> None:
    _to_load(rules.but("Zonal 6.9.1", evidence=TRAINING))
    _to_defaulter(rules.but("Zonal 6.6, Adjustment Period"))


def _to_load(rules: Chapter) -> None:
    t = rules.terms
    rules.position("xxLRSOB", "xx obligation by load ratio share", "MW", HOURLY, "q")
    rules.position("xxSAQ", "xx self-arranged in the zonal market", "MW", HOURLY, "q")
    rules.total("xxLRSOBTOT", "xx obligations by load ratio share, whole market", "MW", HOURLY)
    rules.total("xxSAQTOT", "xx self-arranged in the zonal market, whole market", "MW", HOURLY)
    rules.total("PCOOMxxAMTTOT", "xx called outside the auction, whole market", "$", HOURLY, absent=ZERO)
    price = ratio_or_zero(-(t.PCxxAMTTOT + t.PCOOMxxAMTTOT), t.xxLRSOBTOT - t.xxSAQTOT)
    remark = "PCxxAMTTOT leaves out DEFAULT markets. In our reading PCOOMxxAMTTOT includes PCESxxAMT."
    rules.derive("LAxxPRICE", "xx price to load", "$/MW", price, Kind.PRICE, remark)
    rules.charge("LAxxAMT", "xx allocation to load", t.LAxxPRICE * (t.xxLRSOB - t.xxSAQ))


def _to_defaulter(rules: Chapter) -> None:
    t = rules.terms
    rules.position("DFLTxx", "xx defaulted on, by the market that replaced it (our code)", "MW", HOURLY, "qm")
    rules.input("DFLTxxTOT", "xx defaulted on by all QSEs (our code)", Kind.TOTAL, "MW", HOURLY, "m")
    rules.input("PCDFLTxxAMTTOT", "xx payments in a DEFAULT market, all QSEs (our code)", Kind.TOTAL, "$", HOURLY, "m")
    alone = "Without DFLTxxTOT, the market is taken to have been opened for this QSE alone."
    defaulted = rules.checked(t.DFLTxxTOT, checks.stand_in(alone, t.DFLTxx, flag=checks.NOTE))
    at_price = "Without PCDFLTxxAMTTOT, the cost is the defaulted MW at the MCPC."
    elsewhere = missing(f"{t.DFLTxx} of a DEFAULT market")
    cost = rules.checked(
        ratio_or_zero(t.DFLTxx, defaulted) * -t.PCDFLTxxAMTTOT,
        checks.stand_in(at_price, t.DFLTxx * t.MCPCxx, flag=checks.NOTE),
        checks.requires("DFLTxx must name a DEFAULT market.", elsewhere, ~IS_DEFAULT),
    )
    rules.charge("DFLTxxAMT", "xx default charge (our code)", cost, OURS)
