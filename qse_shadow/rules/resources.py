"""What is known of each resource: its entry in the register, and its meters."""

from qse_shadow.engine import ZERO, Chapter, Kind, Rulebook, Term, Terms, checks, greatest, least, time_weighted, where
from qse_shadow.engine.conditions import loaded_that_day, named
from qse_shadow.market.resources import ResourceKind
from qse_shadow.rules.eras import BY_RUN, DAILY, PROTOCOL, QUARTERLY, RTC, SINCE_NODAL

NAMES_A_RESOURCE = named("resource", ".+", "it names a resource")


def charging_inputs(t: Terms) -> list[Term]:
    return [t.WSLAMTTOT, t.ESRNWSLAMTTOT, t.MEBL, t.MEBR]


def declare(book: Rulebook) -> None:
    rules = Chapter(book, RTC, "6.6.5", PROTOCOL)
    t = rules.terms
    rules.reading("REGISTERED", "1 for a generator or battery in the register", "", DAILY, "qrpS", absent=ZERO)
    rules.reading("RTMG", "Metered generation", "MWh", QUARTERLY, "qrp", all_day=True)
    rules.reading("MEBL", "Metered wholesale storage load, negative", "MWh", QUARTERLY, "qrpb", absent=ZERO)
    rules.reading("MEBR", "Other metered storage charging, negative", "MWh", QUARTERLY, "qrpb", absent=ZERO)
    rules.reading("MEB", "Metered energy at a bus", "MWh", QUARTERLY, "sb", all_day=True)
    rules.reading("MEBC", "Calculated energy at a bus", "MWh", QUARTERLY, "sb", all_day=True)
    rules.input("RESREV", "A resource's revenue from its site", Kind.WORKING, "$", QUARTERLY, "qrps", all_day=True)
    rules.input("WSLAMTTOT", "Cost of wholesale storage load, negative", Kind.WORKING, "$", QUARTERLY, "qrp")
    rules.input("ESRNWSLAMTTOT", "Cost of other storage charging, negative", Kind.WORKING, "$", QUARTERLY, "qrp")
    rules.reading("GSSPLITSCA", "SCADA output, for splitting a site", "MWh", QUARTERLY, "qrps", all_day=True)
    rules.input("GSPLITPER", "Share of the site", Kind.WORKING, "", QUARTERLY, "qrps", all_day=True)
    rules.position("IRRCURTAILED", "1 if curtailed in every SCED run of the interval", "", QUARTERLY, "r")

    generator = rules.checked(ResourceKind.GENERATOR)
    rules.reading("RESKIND", "Kind of resource", "", DAILY, "r", choices=ResourceKind, absent=generator)
    unknown = checks.estimates("a resource whose kind is not in the register counts as a generator.")
    by_its_meter = where(
        loaded_that_day(charging_inputs(t), "resource"), ResourceKind.STORAGE, rules.checked(generator, unknown)
    )
    by_its_inputs = where(loaded_that_day([t.IRRCURTAILED], "resource"), ResourceKind.WIND, by_its_meter)
    rules.rule(t.RESKIND, by_its_inputs, "Our code. The resource register gives it; this is for a resource not in it.")

    rules.reading("NETOUT", "Telemetered net output", "MW", BY_RUN, "qr")
    ours = Chapter(book, SINCE_NODAL, "6.6.3.1", PROTOCOL)
    for code, title, side in (("TELGEN", "Generation", greatest), ("TELCHG", "Charging", least)):
        unmetered = checks.estimates(f"telemetry stands in for metered {title.lower()}.")
        energy = 0.25 * time_weighted(side(0, t.NETOUT))
        ours.derive(code, f"{title} by telemetry", "MWh", energy, remark="Our code and our rule.", checks=[unmetered])
