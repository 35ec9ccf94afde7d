"""The price adders of each SCED run, and their 15-minute averages."""

from qse_shadow.engine import Chapter, Kind, Rulebook, time_weighted
from qse_shadow.rules.eras import BY_RUN, PROTOCOL, QUARTERLY, RELIABILITY_ADDER, RESERVE_ADDERS, RTC, TRAINING


def declare(book: Rulebook) -> None:
    rules = Chapter(book, RESERVE_ADDERS, "6.7.5", TRAINING)
    t = rules.terms
    rules.price("RTORPA", "On-line reserve price adder", "$/MWh", BY_RUN)
    rules.price("RTOFFPA", "Off-line reserve price adder", "$/MWh", BY_RUN)
    rules.price("RTORDPA", "On-line reliability deployment price adder", "$/MWh", BY_RUN)
    rules.price("RTRDPA", "Reliability deployment price adder for energy", "$/MWh", BY_RUN)

    rules.derive("RTRSVPOR", "On-line reserve price", "$/MWh", time_weighted(t.RTORPA), Kind.PRICE, published=True)
    rules.derive("RTRSVPOFF", "Off-line reserve price", "$/MWh", time_weighted(t.RTOFFPA), Kind.PRICE, published=True)
    rules.price("RTRDP", "Reliability deployment price", "$/MWh", QUARTERLY, published=True)
    rules.but(days=RELIABILITY_ADDER).rule(t.RTRDP, time_weighted(t.RTORDPA), "Its first day is provisional.")
    Chapter(book, RTC, "6.6.1.2", PROTOCOL).rule(t.RTRDP, time_weighted(t.RTRDPA))
