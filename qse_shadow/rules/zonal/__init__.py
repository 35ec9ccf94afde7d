"""The zonal market, through 2010-11-30."""

from qse_shadow.engine import Rulebook


def declare(book: Rulebook) -> None:
    pass
