"""A QSE's reserves and responsibilities, from the telemetry of each of its resources."""

from qse_shadow.engine import (
    Chapter,
    Expr,
    Kind,
    Rulebook,
    added,
    between,
    checks,
    greatest,
    least,
    missing,
    time_weighted,
    total,
    where,
)
from qse_shadow.engine.conditions import Condition, above, known, loaded, loaded_that_day, one_of
from qse_shadow.market.resources import ResourceStatus
from qse_shadow.market.services import SERVICES
from qse_shadow.rules.eras import BY_RUN, DAILY, PROVISIONAL, RESERVE_ADDERS, TRAINING

LOAD_NON_SPIN = between(None, "2024-08-22")
AFTER_LOAD_NON_SPIN = between("2024-08-23")

# ONRUC, ONTEST, STARTUP and SHUTDOWN are on-line too, but left out.
_GENERATING = "ON ONOS ONOPTOUT ONEMR ONSC OFFQS ONHOLD ONREG ONOSREG ONDSR ONDSRREG ONRR ONECRS ONFFRRRS FRRSUP"
_CONTROLLABLE, _INTERRUPTIBLE, _EITHER_LOAD = "ONCLR ONRGL FRRSDN", "ONRL ONECL ONFFRRRSL", "ON ONL FRRSUP"


def declare(book: Rulebook) -> None:
    rules = Chapter(book, RESERVE_ADDERS, "6.7.5", TRAINING)
    rules.reading("RESSTATUS", "Telemetered status", "", BY_RUN, "qr", all_day=True, choices=ResourceStatus)
    rules.reading("HSL", "High sustained limit", "MW", BY_RUN, "qr", all_day=True)
    rules.reading("LSL", "Low sustained limit", "MW", BY_RUN, "qr")
    rules.reading("NPC", "Real power consumption of a load", "MW", BY_RUN, "qr")
    rules.reading("LPC", "Low power consumption of a load", "MW", BY_RUN, "qr")
    for service in SERVICES:
        rules.of(service).position("xxRESP", "xx responsibility", "MW", BY_RUN, "qr", beside=book["RESSTATUS"])
    no_factor = rules.checked(1, checks.warns("SYS_GEN_DISCFACTOR is taken as 1; real statements apply a factor."))
    rules.input("SYS_GEN_DISCFACTOR", "Discount factor", Kind.FACTOR, "", DAILY, absent=no_factor, provisional=True)
    _on_line(rules)
    _off_line(rules)
    _loads(rules)
    _responsibilities(rules)


def _energy(test: Condition, megawatts: Expr) -> Expr:
    """MWh of the interval, over all resources, while the test holds."""
    return 0.25 * total(time_weighted(where(test, megawatts)), "resource")


def _on_line(rules: Chapter) -> None:
    t = rules.terms
    unmetered = loaded_that_day([t.NETOUT]) & ~loaded_that_day([t.RTMG], "qse", "resource")
    by_telemetry = checks.stand_in("A resource with no meter that day has its telemetry.", t.TELGEN, unmetered, None)
    metered = total(t.RTMG, "point", empty=missing(t.RTMG))
    output = rules.checked(t.NETOUT, checks.stand_in("Without NETOUT, the meter gives the MW.", 4 * metered, flag=None))
    below_limit = known(above(0.95 * t.LSL, output))
    left_out = one_of(t.RESKIND, "NUCLEAR RMR CONTROLLABLE_LOAD LOAD")
    counts = ~left_out & one_of(t.RESSTATUS, _GENERATING) & ~below_limit
    unchecked = rules.but(evidence=PROVISIONAL)
    unchecked.derive("RTOLHSLRA", "On-line HSL of a resource", "MWh", 0.25 * time_weighted(where(counts, t.HSL)))
    on_line = where(above(t.RTOLHSLRA, 0), rules.checked(metered, by_telemetry))
    unchecked.derive("RTMGA", "Metered generation while on-line", "MWh", on_line)

    # Both are zero for a QSE with no on-line generator; one without the other is missing.
    rules.input(
        "RTMGQ", "Metered generation of on-line resources", Kind.WORKING, "MWh", t.RTMG.grain, "q", aliases=("RTGMQ",)
    )
    limits = total(t.RTOLHSLRA, "resource", empty=where(loaded(t.RTMGQ), missing("RTOLHSL")))
    rules.derive("RTOLHSL", "On-line HSL", "MWh", t.SYS_GEN_DISCFACTOR * limits)
    generated = total(least(t.RTMGA, t.RTOLHSLRA), "resource", empty=where(loaded(t.RTOLHSL), missing(t.RTMGQ)))
    unchecked.rule(t.RTMGQ, t.SYS_GEN_DISCFACTOR * generated)


def _off_line(rules: Chapter) -> None:
    t = rules.terms
    non_spin = one_of(t.RESSTATUS, "OFFNS")
    quick = one_of(t.RESKIND, "FAST_START") & one_of(t.RESSTATUS, "OFF")
    rules.derive("RTOFFNSHSL", "HSL held off-line for Non-Spin", "MWh", _energy(non_spin, t.HSL))
    rules.derive("RTCST30HSL", "Off-line HSL that starts within 30 minutes", "MWh", _energy(quick, t.HSL))
    rules.derive("RTASOFF", "Off-line responsibility", "MWh", t.SYS_GEN_DISCFACTOR * _energy(non_spin, t.NSRESP))


def _loads(rules: Chapter) -> None:
    t, unchecked = rules.terms, rules.but(evidence=PROVISIONAL)
    factor = t.SYS_GEN_DISCFACTOR
    controllable = one_of(t.RESSTATUS, _CONTROLLABLE) | (
        one_of(t.RESKIND, "CONTROLLABLE_LOAD") & one_of(t.RESSTATUS, f"{_EITHER_LOAD} {_INTERRUPTIBLE}")
    )
    other = (one_of(t.RESSTATUS, _INTERRUPTIBLE) & ~one_of(t.RESKIND, "CONTROLLABLE_LOAD")) | (
        one_of(t.RESKIND, "LOAD") & one_of(t.RESSTATUS, _EITHER_LOAD)
    )
    room = t.NPC - t.LPC + t.RURESP
    for days, megawatts in ((LOAD_NON_SPIN, room - t.NSRESP), (AFTER_LOAD_NON_SPIN, room)):
        capacity = factor * _energy(controllable, megawatts)
        rules.but(days=days).derive("RTCLRCAP", "Capacity of controllable loads", "MWh", capacity)
    for code, title in (("RTCLRNS", "schedule"), ("RTCLRNSRESP", "responsibility")):
        non_spin = factor * _energy(controllable, t.NSRESP)
        unchecked.but(days=LOAD_NON_SPIN).derive(
            code, f"Non-Spin {title} of controllable loads", "MWh", non_spin, provisional=True
        )

    above_limit = greatest(t.NPC - t.LPC, 0)
    responsive = factor * _energy(other, least(above_limit, 1.5 * (t.RRRESP + t.ECRRESP)))
    unchecked.derive("RTNCLRCAP", "RRS and ECRS capacity of other loads", "MWh", responsive)
    non_spin = factor * _energy(other, least(above_limit, 1.5 * t.NSRESP))
    unchecked.derive("RTNCLRNSCAP", "Non-Spin capacity of other loads", "MWh", non_spin)
    rules.derive("RTNCLRNSRESP", "Non-Spin responsibility of other loads", "MWh", factor * _energy(other, t.NSRESP))


def _responsibilities(rules: Chapter) -> None:
    t, unchecked = rules.terms, rules.but(evidence=PROVISIONAL)
    upward = added([rules.of(service).terms.xxRESP for service in SERVICES if service.code != "RD"])
    rules.derive("RTASRESP", "AS supply responsibility", "MW", total(time_weighted(upward), "resource"))
    committed = t.SYS_GEN_DISCFACTOR * _energy(one_of(t.RESSTATUS, "ONRUC"), upward)
    unchecked.derive("RTRUCNBBRESP", "Responsibility of RUC-committed resources", "MWh", committed, provisional=True)
    must_run = t.SYS_GEN_DISCFACTOR * _energy(one_of(t.RESKIND, "RMR"), upward)
    unchecked.derive("RTRMRRESP", "Responsibility of RMR units", "MWh", must_run, provisional=True)
