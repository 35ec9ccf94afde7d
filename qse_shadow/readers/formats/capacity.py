"""Templates for ancillary service awards, obligations and trades."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from qse_shadow.market import clock
from qse_shadow.market.clock import Bools, Floats, Grain
from qse_shadow.market.services import Service
from qse_shadow.readers.formats import trading
from qse_shadow.readers.formats.determinants import PARTS
from qse_shadow.readers.formats.words import ANY_TIME, AS_ONLY, REAL_TIME, markets, parse_service, sub_types
from qse_shadow.readers.parsing import parse_flag
from qse_shadow.readers.tables.layout import TIME, Layout, names
from qse_shadow.readers.tables.pool import Alike
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.records import Rank

_NODAL_FROM = clock.day_start(clock.day_number(date(2010, 12, 1)))
AWARDED = "Awarded MW|Award MW|MW Awarded|Awarded|Award|Awarded Quantity|Cleared MW"

# For each column of the obligations template: its headers, its code, and its code in a later market than the DAM.
_OBLIGATIONS = {
    "obligation": ("Obligation MW|Obligation|AS Obligation|Obligated MW", "DA{xx}O", None),
    "arranged": ("Self-Arranged MW|Self-Arranged|Self-Arranged Quantity", "DASA{xx}Q", "RTSA{xx}Q"),
    "failed": ("Failed MW|Failed|Failure MW|Failure Quantity", "{xx}FQ", "{xx}FQ"),
    "infeasible": ("Infeasible MW|Infeasible|Infeasible Quantity", "{xx}INFQ", "{xx}INFQ"),
    "reconfigured": ("Reconfigured MW|Reconfigured|Reconfiguration MW", "R{xx}FQ", "R{xx}FQ"),
    "overage": ("Trade Overage MW|Trade Overage|Overage MW", "RT{xx}TO", "RT{xx}TO"),
}


def _award_codes(rows: TableRows, xx: Service, market: str, where: Bools) -> Iterator[tuple[str, Bools]]:
    stamped = rows.times.grain == Grain.SCED
    zonal = rows.times.start < _NODAL_FROM
    if market in ("", REAL_TIME):
        yield f"RT{xx}AWDS", where & stamped
    else:
        cure = "Write RT under Market, or give the day and hour in place of the SCED time."
        rows.refuse(where & stamped, "stamp", f"A {market} award is hourly, but the row has a SCED time.", cure)
    where = where & ~stamped
    if market == REAL_TIME:
        cause = "A real-time award belongs to a SCED run or to a 15-minute interval."
        rows.refuse(where & (rows.times.grain != Grain.QUARTER), "market", cause, "Give the row its SCED time.")
        yield f"RT{xx}AWD", where
    elif market == AS_ONLY:
        yield f"DA{xx}OAWD", where
    elif (where & zonal).any():
        yield f"C{xx}", where & zonal
        yield from _award_codes(rows, xx, market, where & ~zonal)
    elif market not in ("", "DAM"):
        yield f"RTPC{xx}", where
    elif not rows.has("resource"):
        yield f"PC{xx}", where
    else:
        cure = "Name the resource, or write AS-only under Market."
        rows.refuse(where & ~rows.filled("resource"), "resource", "A day-ahead award has no resource.", cure)
        yield f"PC{xx}R", where


def _read_awards(rows: TableRows) -> None:
    awarded, prices = rows.numbers("award", required=True), rows.numbers("price")
    parts = [sub_types(rows), rows.part("bid")]
    for xx, of_service in rows.groups("service", parse_service):
        for market, where in markets(rows, of_service):
            for code, chosen in _award_codes(rows, xx, market, where):
                if code in (f"C{xx}", f"DA{xx}OAWD"):  # one for each bid
                    trading.add_up(rows, code, awarded, chosen, [*parts, rows.part("resource")])
                else:
                    rows.pool(Alike.REPEAT, code, awarded, chosen, parts)
            _award_prices(rows, xx, market, prices, where)


def _award_prices(rows: TableRows, xx: Service, market: str, prices: Floats, where: Bools) -> None:
    if market != REAL_TIME and rows.has("price"):
        if market == AS_ONLY:
            rows.set_key("market", "DAM")
        rows.pool(Alike.RIDE, f"MCPC{xx}", prices, where & (rows.times.grain <= Grain.HOUR), rank=Rank.ADVISORY)


def _read_obligations(rows: TableRows) -> None:
    columns = {field: rows.numbers(field) for field in _OBLIGATIONS if rows.has(field)}
    rows.require_any(columns)
    advisory = rows.array("advisory", parse_flag, False)
    for xx, of_service in rows.groups("service", parse_service):
        for market, where in markets(rows, of_service):
            parts = [sub_types(rows), rows.part("resource"), rows.key("market")]
            for field, numbers in columns.items():
                code = _OBLIGATIONS[field][1 if market in ("", "DAM") else 2]
                if code is None:
                    cause = "Only the day-ahead obligation is an input; later ones follow from the load share."
                    rows.refuse(where & ~np.isnan(numbers), field, cause, "Leave the cell empty.")
                    continue
                early = where & advisory & (field == "obligation")
                rows.pool(Alike.REPEAT, code.format(xx=xx), numbers, where & ~early, parts)
                rows.pool(Alike.REPEAT, code.format(xx=xx), numbers, early, parts, rank=Rank.ADVISORY)


def _read_trades(rows: TableRows) -> None:
    bought, sold = trading.bought_and_sold(rows)
    parts = [sub_types(rows), *trading.parts(rows)]
    for xx, where in rows.groups("service", parse_service):
        trading.add_up(rows, f"{xx}TP", bought, where, parts)
        trading.add_up(rows, f"{xx}TS", sold, where, parts)


LAYOUTS = (
    Layout(
        "Awards",
        {
            **TIME,
            **names("qse", "resource", "market", "service"),
            "award": AWARDED,
            "bid": PARTS["bid"],
            "price": "MCPC|Clearing Price",
        },
        f"{ANY_TIME} service award",
        _read_awards,
    ),
    Layout(
        "Obligations",
        {
            **names("day", "hour", "interval", "repeated", "qse", "resource", "market", "service"),
            **{field: headers for field, (headers, _, _) in _OBLIGATIONS.items()},
            "advisory": "Advisory",
        },
        f"day+hour service {'|'.join(_OBLIGATIONS)}",
        _read_obligations,
    ),
    Layout(
        "Trades",
        {**names("day", "hour", "interval", "repeated", "qse", "service"), **trading.COLUMNS},
        f"day+hour service {trading.NEEDS}",
        _read_trades,
        unused=trading.UNUSED,
    ),
)
