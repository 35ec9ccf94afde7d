"""Real-time settlement of point-to-point obligations."""

from qse_shadow.engine import Chapter, Kind, Rulebook, at_sink, greatest, hour_sum
from qse_shadow.rules.eras import NODAL, PROTOCOL, RTC, TRAINING


def declare(book: Rulebook) -> None:
    for days, evidence in ((NODAL, TRAINING), (RTC, PROTOCOL)):
        rules = Chapter(book, days, "7.9.2.1", evidence)
        t = rules.terms
        spread = hour_sum(at_sink(t.RTSPP) - t.RTSPP) / 4
        rules.derive("RTOBLPR", "Real-time price of a path", "$/MW", spread, Kind.PRICE)
        rules.charge("RTOBLAMT", "PTP obligations in real time", -t.RTOBLPR * t.RTOBL)
        rules.charge("RTOBLLOAMT", "Linked PTP obligations in real time", -greatest(0, t.RTOBLPR) * t.RTOBLLO)
