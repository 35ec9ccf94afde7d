"""How Replay's tables and fields are named on the page."""

from dataclasses import replace

import pandas as pd

from qse_shadow.api.replay import DOLLARS
from qse_shadow.gui.tables import Badge, Column
from qse_shadow.market.services import SERVICES

_CAPITALS = {
    word.lower(): word for word in ("MW", "QSE", "MCPC", "MCPE", "OOMC", "OOME", "ERCOT", "COP", "RMR", "RPRS")
}
_OUTCOMES = {
    "accepted": Badge("Accepted", "good"),
    "cut": Badge("Cut", "info"),
    "skipped": Badge("Skipped"),
    "rejected": Badge("Rejected", "bad"),
}
_STATUSES = {"match": Badge("Match", "good"), "differs": Badge("Differs", "bad"), "not_loaded": Badge("Not loaded")}
_CHOSEN_ABOVE = ("operating_day", "hour_ending", "interval", "repeated_hour", "service")
_ON_REQUEST = ("available_mw", "resource_type", "stack", "paid_at", "capacity_price", "hourly_price")
_WORDS = ("reason", "note", "step", "title")
_LEADING = ("qse", "bid", "resource", "zone", "offered_mw", "price", "first_price", "last_price", "block", "link")


def title_of(name: str) -> str:
    words = " ".join(_CAPITALS.get(word, word) for word in name.split("_")).replace("self arr", "self-arr")
    return words[0].upper() + words[1:]


def part_title(part: str) -> str:
    return next((service.title for service in SERVICES if service.report_name == part), part)


def _column(name: str, values: pd.Series) -> Column:
    column = Column(name, title_of(name), hidden=name in (*_CHOSEN_ABOVE, *_ON_REQUEST), optional=True)
    if name in ("outcome", "status"):
        return replace(column, badges=_OUTCOMES if name == "outcome" else _STATUSES)
    if name in _WORDS:
        return replace(column, stretch=True, tip_key=name)
    if name in ("block", "repeated_hour"):
        return replace(column, kind="flag")
    if name in DOLLARS:
        return replace(column, title=f"{column.title} ($)", kind="dollars")
    if name.endswith(("price", "mcpc", "mcpe")):
        places = 2 if (values.round(2) == values)[values.notna()].all() else 4
        return replace(column, title=f"{column.title} ($)", kind="number", decimals=places)
    return replace(column, title="ERCOT gave") if name == "ercot" else column


def columns_of(table: pd.DataFrame) -> list[Column]:
    """The bid, then what became of it, and the words last."""
    names = [name for name in _LEADING if name in table and "reason" in table]
    names += [name for name in table if name not in names and name not in ("reason", "note")]  # type: ignore[misc]
    names += [name for name in ("reason", "note") if name in table]
    if "outcome" in names and "reason" in names:
        names.insert(names.index("reason") - 1, names.pop(names.index("outcome")))
    return [_column(name, table[name]) for name in names]
