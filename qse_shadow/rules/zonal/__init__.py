"""The zonal market, through 2010-11-30. Sections are those of the zonal Protocols."""

from qse_shadow.engine import Chapter, Rulebook
from qse_shadow.market.services import SERVICES
from qse_shadow.rules.eras import PROTOCOL, ZONAL
from qse_shadow.rules.zonal import allocation, capacity, energy, replacement


def declare(book: Rulebook) -> None:
    rules = Chapter(book, ZONAL, "Zonal 6.8.1.1", PROTOCOL)
    services = [chapter for service in SERVICES if (chapter := rules.of(service)).days]
    for chapter in services:
        capacity.declare(chapter)
        allocation.declare(chapter)
    replacement.declare(rules)
    energy.declare(rules, services)
