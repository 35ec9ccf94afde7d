"""What is known of each resource: its entry in the register, and its meters."""

from qse_shadow.engine import ZERO, Chapter, Kind, Rulebook, as_expr, estimate, loaded_that_day, where
from qse_shadow.market.resources import ResourceKind
from qse_shadow.rules.eras import DAILY, PROTOCOL, QUARTERLY, RTC


def declare(book: Rulebook) -> None:
    rules = Chapter(book, RTC, "6.6.5", PROTOCOL)
    t = rules.terms
    rules.reading("REGISTERED", "1 for a generator or battery in the register", "", DAILY, "qrpS", absent=ZERO)
    rules.reading("RTMG", "Metered generation", "MWh", QUARTERLY, "qrp", all_day=True)
    rules.reading("MEBL", "Metered wholesale storage load, negative", "MWh", QUARTERLY, "qrpb", absent=ZERO)
    rules.reading("MEBR", "Other metered storage charging, negative", "MWh", QUARTERLY, "qrpb", absent=ZERO)
    rules.reading("MEB", "Metered energy at a bus", "MWh", QUARTERLY, "sb", all_day=True)
    rules.reading("MEBC", "Calculated energy at a bus", "MWh", QUARTERLY, "sb", absent=ZERO)
    rules.reading("GSSPLITSCA", "SCADA output, for splitting a site", "MWh", QUARTERLY, "qrps", all_day=True)
    rules.input("GSPLITPER", "Share of the site", Kind.WORKING, "", QUARTERLY, "qrps", all_day=True)
    rules.position("IRRCURTAILED", "1 if curtailed in every SCED run of the interval", "", QUARTERLY, "r")

    rules.reading(
        "RESKIND", "Kind of resource", "", DAILY, "r", choices=ResourceKind, absent=as_expr(ResourceKind.GENERATOR)
    )
    generator = estimate(ResourceKind.GENERATOR, "a resource whose kind is not in the register counts as a generator.")
    by_its_meter = where(loaded_that_day([t.MEBL, t.MEBR], "resource"), ResourceKind.STORAGE, generator)
    by_its_inputs = where(loaded_that_day([t.IRRCURTAILED], "resource"), ResourceKind.WIND, by_its_meter)
    rules.rule(t.RESKIND, by_its_inputs, "Our code. The resource register gives it; this is for a resource not in it.")
