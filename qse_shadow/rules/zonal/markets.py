"""The order of a zonal hour's markets: DAM, AP1, AP2 and so on. DEFAULT markets stand outside it."""

import re

from qse_shadow.engine import named

OURS = "The code is ours."


def _place(market: str) -> int | None:
    found = re.fullmatch(r"DAM|AP([0-9]+)", market)
    return int(found[1] or -1) if found else None


def same_or_later(market: str, other: str) -> bool:
    first, second = _place(market), _place(other)
    return market == other or (first is not None and second is not None and second > first)


def _is_default(market: str) -> bool:
    return bool(re.fullmatch("DEFAULT[0-9]*", market))


IS_DAM = named("market", lambda name: name == "DAM", "it is the DAM")
IS_DEFAULT = named("market", _is_default, "it is a DEFAULT market")
IS_UNKNOWN = named("market", lambda name: _place(name) is None and not _is_default(name), "it is no zonal market")
