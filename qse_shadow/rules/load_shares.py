"""Load ratio shares, by which market-wide costs are spread over QSEs."""

from qse_shadow.engine import Chapter, Kind, Rulebook, checks, greatest, hour_sum, missing, total
from qse_shadow.rules.eras import HOURLY, PROTOCOL, QUARTERLY, SINCE_NODAL


def declare(book: Rulebook) -> None:
    rules = Chapter(book, SINCE_NODAL, "6.6.2.2", PROTOCOL)
    t = rules.terms
    rules.reading("RTAML", "Adjusted metered load", "MWh", QUARTERLY, "qp", all_day=True)
    rules.total("RTAMLTOT", "Adjusted metered load, whole market", "MWh", QUARTERLY)
    rules.total("HRTAMLTOT", "Hourly adjusted metered load, whole market", "MWh", HOURLY, published=True)
    load = total(t.RTAML, "point", empty=missing(t.RTAML))
    rules.derive("LRS", "Load ratio share", "", greatest(0, load) / t.RTAMLTOT, Kind.SHARE, published=True)

    hourly = rules.but("6.6.2.4")
    # ERCOT floors each QSE's load over the whole hour, so the two differ where one is a net exporter for part of it.
    summed = checks.warns("HRTAMLTOT is taken as the sum of RTAMLTOT, which can be slightly higher.")
    hourly.but("6.6.2.3").rule(t.HRTAMLTOT, hour_sum(t.RTAMLTOT), checks=[summed])
    share = greatest(0, hour_sum(load)) / t.HRTAMLTOT
    hourly.derive("HLRS", "Hourly load ratio share", "", share, Kind.SHARE, published=True)
