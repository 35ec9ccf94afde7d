"""Replacement Reserve (RPRS): payments, congestion charges, and the uplift of what is left."""

from qse_shadow.engine import ZERO, Chapter, Kind, checks, greatest, highest, total, where
from qse_shadow.engine.conditions import nonzero
from qse_shadow.rules.eras import HOURLY
from qse_shadow.rules.zonal.markets import OURS


def declare(rules: Chapter) -> None:
    _payment(rules.but("Zonal 6.8.1.1(3)"))
    _local_payment(rules.but("Zonal 6.8.1.1(4)"))
    _congestion(rules.but("Zonal 6.6, RPRS (9)"))
    _uplift(rules.but("Zonal 6.6, RPRS (10) and (11)"))


def _payment(rules: Chapter) -> None:
    t = rules.terms
    rules.position("CRP", "RPRS awarded for capacity or zonal congestion", "MW", HOURLY, "qRpm")
    rules.price("MCPCRP", "RPRS clearing price of a zone", "$/MW", HOURLY, "pm")
    price = highest(t.MCPCRP, "market", "all procurements")
    rules.charge("PCRPAMT", "RPRS payment (our code)", -total(t.CRP, "market") * price, OURS)


def _local_payment(rules: Chapter) -> None:
    t = rules.terms
    rules.position("CRPLC", "RPRS awarded for local congestion (our code)", "MW", HOURLY, "qrPm")
    rules.reading("RPCAPPR", "RPRS bid's one-time capacity price (our code)", "$/MW", HOURLY, "qr")
    rules.reading("RPHRPR", "RPRS bid's hourly price (our code)", "$/MW", HOURLY, "qr")
    rules.reading("RPHOURS", "Hours for which an RPRS resource is needed (our code)", "", HOURLY, "qr")
    rules.position("RPNOSOL", "1 where local congestion had no market solution (our code)", "", HOURLY, "qr")
    rules.price("OOMCPR", "Out-of-merit capacity price of a resource (our code)", "$/MW", HOURLY, "r")
    bid = t.RPCAPPR / t.RPHOURS + t.RPHRPR
    rules.but("Zonal 6.6, RPRS (3)").derive("RPBIDPR", "RPRS bid price (our code)", "$/MW", bid, published=True)
    price = where(nonzero(t.RPNOSOL), t.OOMCPR, t.RPBIDPR)
    rules.charge("PCRPLCAMT", "RPRS local congestion payment (our code)", -total(t.CRPLC, "market") * price, OURS)


def _congestion(rules: Chapter) -> None:
    """A CSC's name goes under the key `sink`."""
    t = rules.terms
    rules.price("RPCSCSP", "RPRS shadow price of a CSC (our code)", "$/MW", HOURLY, "k")
    rules.input("CSCSF", "Shift factor of a zone on a CSC (our code)", Kind.FACTOR, "", HOURLY, "pk")
    rules.position("RPSCHED", "Scheduled supply less obligation in a zone (our code)", "MW", HOURLY, "qp")
    rules.position("RPPCR", "Scheduled PCRs on a CSC (our code)", "MW", HOURLY, "qk")
    each = checks.covers("Each scheduled zone needs its shift factor on each CSC with a price.", t.RPSCHED, t.RPCSCSP)
    flows = rules.checked(t.RPSCHED * t.CSCSF, each)
    rules.derive("RPIMPACT", "Impact of a QSE's schedules on a CSC (our code)", "MW", total(flows, "point"))
    remark = "In our reading, counterflow and spare PCRs earn nothing. The code is ours."
    rules.charge(
        "RPCSCAMT", "RPRS zonal congestion charge (our code)", t.RPCSCSP * greatest(0, t.RPIMPACT - t.RPPCR), remark
    )


def _uplift(rules: Chapter) -> None:
    t = rules.terms
    for share in (t.HRTAMLTOT, t.LRS, t.HLRS):
        nodal = share.rules[0]
        rules.but(nodal.section, evidence=nodal.evidence).rule(share, nodal.formula, "As in the nodal market.")
    rules.total("PCRPAMTTOT", "RPRS payments at the MCPC, whole market (our code)", "$", HOURLY)
    rules.total("PCRPLCAMTTOT", "RPRS local congestion payments, whole market (our code)", "$", HOURLY)
    rules.total("RPCSCAMTTOT", "RPRS zonal congestion charges, whole market (our code)", "$", HOURLY, absent=ZERO)
    rules.charge("LARPLCAMT", "RPRS local congestion allocation (our code)", -t.PCRPLCAMTTOT * t.HLRS, OURS)
    remark = "The cost of capacity inadequacy and whatever zonal charges leave over, or a credit. The code is ours."
    rules.charge("LARPAMT", "RPRS uplift or credit (our code)", -(t.PCRPAMTTOT + t.RPCSCAMTTOT) * t.HLRS, remark)
