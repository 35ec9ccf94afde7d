"""The real-time reserve and reliability deployment imbalances, and their allocation to load."""

from qse_shadow.engine import ZERO, Chapter, Rulebook, total
from qse_shadow.rules.eras import PROVISIONAL, QUARTERLY, RELIABILITY_ADDER, RESERVE_ADDERS, TRAINING
from qse_shadow.rules.nodal.telemetry import AFTER_LOAD_NON_SPIN, LOAD_NON_SPIN


def declare(book: Rulebook) -> None:
    rules = Chapter(book, RESERVE_ADDERS, "6.7.5", TRAINING)
    t = rules.terms
    _quantities(rules)
    rules.charge("RTASIAMT", "Reserve imbalance", -(t.RTASOLIMB * t.RTRSVPOR + t.RTASOFFIMB * t.RTRSVPOFF))
    rules.but(days=RELIABILITY_ADDER).charge("RTRDASIAMT", "Reliability deployment imbalance", -t.RTASOLIMB * t.RTRDP)
    _allocation(rules.but("6.7.6", evidence=PROVISIONAL))


def _quantities(rules: Chapter) -> None:
    t = rules.terms
    factor = t.SYS_GEN_DISCFACTOR
    rules.position("RTESRCAP", "On-line capacity of storage", "MWh", QUARTERLY, "q", provisional=True)
    rules.position("UGENA", "Under-generation", "MWh", QUARTERLY, "qr", provisional=True)
    rules.position("UPESRA", "Under-performance of storage", "MWh", QUARTERLY, "qr", provisional=True)
    short = factor * total(t.UGENA + t.UPESRA, "resource")
    rules.derive(
        "RTOLCAP",
        "On-line reserve capacity",
        "MWh",
        t.RTOLHSL - t.RTMGQ + t.RTCLRCAP + t.RTNCLRCAP + t.RTESRCAP - short,
    )

    on_line_duty = 0.25 * factor * t.RTASRESP - t.RTASOFF - t.RTNCLRNSRESP - t.RTRUCNBBRESP - t.RTRMRRESP
    off_line_duty = t.RTASOFF + t.RTNCLRNSRESP
    off_line_capacity = factor * (t.RTCST30HSL + t.RTOFFNSHSL) + t.RTNCLRNSCAP
    for days, on_line, off_line, capacity in (
        (LOAD_NON_SPIN, on_line_duty - t.RTCLRNSRESP, off_line_duty + t.RTCLRNSRESP, off_line_capacity + t.RTCLRNS),
        (AFTER_LOAD_NON_SPIN, on_line_duty, off_line_duty, off_line_capacity),
    ):
        dated = rules.but(days=days)
        dated.derive("RTASOLIMB", "On-line reserve imbalance", "MWh", t.RTOLCAP - on_line)
        dated.derive("RTOFFCAP", "Off-line reserve capacity", "MWh", capacity)
        dated.derive("RTASOFFIMB", "Off-line reserve imbalance", "MWh", t.RTOFFCAP - off_line)


def _allocation(rules: Chapter) -> None:
    t = rules.terms
    rules.total("RTASIAMTTOT", "Reserve imbalance, whole market", "$", QUARTERLY)
    rules.total("RTRUCRSVAMTTOT", "RUC reserve payments, whole market", "$", QUARTERLY, absent=ZERO)
    rules.charge("LAASIRNAMT", "Reserve imbalance allocated to load", -(t.RTASIAMTTOT + t.RTRUCRSVAMTTOT) * t.LRS)
    rules.total("RTRDASIAMTTOT", "Reliability deployment imbalance, whole market", "$", QUARTERLY)
    rules.total("RTRDRUCRSVAMTTOT", "RUC reliability deployment payments, whole market", "$", QUARTERLY, absent=ZERO)
    allocated = -(t.RTRDASIAMTTOT + t.RTRDRUCRSVAMTTOT) * t.LRS
    rules.but(days=RELIABILITY_ADDER).charge("LARDASIRNAMT", "Reliability imbalance allocated to load", allocated)
