"""Prices: the template, ERCOT's price and adder reports, and its price corrections."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Bools, Grain
from qse_shadow.market.services import squeeze
from qse_shadow.readers.formats.words import ANY_TIME, AS_ONLY, REAL_TIME, markets, parse_service
from qse_shadow.readers.parsing import parse_stamp
from qse_shadow.readers.tables.layout import TIME, Layout, Spellings, names
from qse_shadow.readers.tables.pool import Alike
from qse_shadow.readers.tables.rows import Rows
from qse_shadow.records import Rank, Record

ERCOT_DAY = {"day": "Delivery Date|Oper Day", **names("hour", "repeated")}
_QUARTER = {**ERCOT_DAY, **names("interval")}
_RUN = names("stamp", "repeated")
_TYPE = {"type": "Settlement Point Type|Point Type"}
_SPP = {**names("point"), **_TYPE, "price": "Settlement Point Price|SPP"}
_MCPC = {**names("service"), "price": "MCPC", "capped": "Capped MCPC"}
_LMP = {**names("point", "bus"), "price": "LMP", "capped": "Capped LMP"}
_UNCAPPED = "UNCAPPED(MCPC|LMP)"
# Offers, awards and forecasts of prices have much the same headers as prices.
_NOT_PRICES = ".*(QUANTITY|AWARD|OFFER|RTDTIME|DEMAND).*|QSE(NAME)?|MW|RESOURCE(NAME)?"


def _capacity_codes(rows: Rows, market: str, where: Bools) -> Iterator[tuple[str, Bools]]:
    grain = rows.times.grain
    for xx, chosen in rows.groups("service", parse_service, where=where):
        if market in ("", REAL_TIME):
            yield f"RTMCPC{xx}S", chosen & (grain == Grain.SCED)
            yield f"RTMCPC{xx}", chosen & (grain == Grain.QUARTER)
        if market != REAL_TIME:
            yield f"MCPC{xx}", chosen & (grain <= Grain.HOUR)


def _energy_codes(rows: Rows, market: str, where: Bools) -> Iterator[tuple[str, Bools]]:
    grain = rows.times.grain
    weighted = rows.column("type").where(lambda text: squeeze(text).endswith("EW"))
    if "" in rows.key("point").categories:
        rows.require(where & ~rows.filled("bus") & ~rows.filled("point"), "point")
    rows.refuse(
        where & (market not in ("", "DAM", REAL_TIME)), "market", "Energy has no such market.", "Write DAM or RT."
    )
    yield "DASPP", where & (grain <= Grain.HOUR)
    yield "RTSPP", where & (grain == Grain.QUARTER) & ~weighted
    yield "RTSPPEW", where & (grain == Grain.QUARTER) & weighted
    yield "RTLMP", where & (grain == Grain.SCED)


def _codes(rows: Rows) -> Iterator[tuple[str, Bools]]:
    """What each row is the price of, which follows from what it names and how long it holds."""
    located = rows.has("point", "bus")
    capacity = rows.filled("service") if located else np.ones(len(rows), bool)
    for market, where in markets(rows) if rows.has("market") else [("", np.ones(len(rows), bool))]:
        if market:
            _check_market(rows, market, where)
        if rows.has("service"):
            yield from _capacity_codes(rows, market, where & capacity)
        if located:
            yield from _energy_codes(rows, market, where & ~capacity)


def _check_market(rows: Rows, market: str, where: Bools) -> None:
    hourly = rows.times.grain <= Grain.HOUR
    if market == REAL_TIME:
        cause, wrong = "A real-time price belongs to a 15-minute interval or a SCED run.", hourly
    elif market == AS_ONLY:
        cause, wrong = "AS-only awards are paid the DAM's price.", where
    else:
        cause, wrong = f"A {market} price is hourly.", ~hourly
    rows.refuse(where & wrong & rows.sound, "market", cause, "Correct the row's market or its time.")


def _read_prices(rows: Rows) -> Iterator[Record]:
    prices = rows.numbers("capped" if rows.has("capped") else "price", required=True)
    for code, where in _codes(rows):
        yield from rows.values(code, prices, where)


def _read_corrections(rows: Rows) -> Iterator[Record]:
    prices = rows.numbers("price", required=True)
    corrected = pd.Categorical(rows.array("corrected", lambda text: parse_stamp(text).wall, 0))
    for code, where in _codes(rows):
        rows.pool(Alike.LATEST, code, prices, where, [corrected], rank=Rank.CORRECTION)
    yield from ()


def _read_yearly(rows: Rows) -> Iterator[Record]:
    for xx, prices in rows.by_service("price"):
        yield from rows.values(f"MCPC{xx}", prices)


def _read_adders(rows: Rows) -> Iterator[Record]:
    for code in [field for field in rows.table.fields if field.isupper()]:
        yield from rows.values(code, rows.numbers(code))
    for xx, adders in rows.by_service("adder"):
        yield from rows.values(f"RTRDPA{xx}S" if rows.has("stamp") else f"RTRDP{xx}", adders)


def _report(title: str, columns: Spellings, needs: str) -> Layout:
    never = _NOT_PRICES + ("" if "interval" in columns else "|(DELIVERY)?INT(ERVAL)?")
    return Layout(title, columns, needs, _read_prices, unused=_UNCAPPED, never=f"{never}|MARKET", public=True)


LAYOUTS = (
    _report("DAM capacity prices (NP4-188-CD)", {**ERCOT_DAY, **_MCPC}, "day+hour service price"),
    _report("DAM settlement point prices (NP4-190-CD, NP4-180-ER)", {**ERCOT_DAY, **_SPP}, "day+hour point price"),
    _report(
        "Real-time settlement point prices (NP6-905-CD, NP6-785-ER)",
        {**_QUARTER, **_SPP},
        "day+hour+interval point price",
    ),
    _report(
        "Real-time capacity prices, 15-minute (NP6-331-CD, NP6-796-ER)",
        {**_QUARTER, **_MCPC},
        "day+hour+interval service price|capped",
    ),
    _report(
        "Real-time capacity prices by SCED run (NP6-332-CD, NP6-795-ER)",
        {**_RUN, **_MCPC},
        "stamp service price|capped",
    ),
    _report("LMPs by SCED run (NP6-788-CD)", {**_RUN, **_LMP}, "stamp point|bus price|capped"),
    Layout(
        "DAM capacity prices of a year (NP4-181-ER)",
        {**ERCOT_DAY, "price": "{xx}"},
        "day+hour price",
        _read_yearly,
        never=f"{_NOT_PRICES}|.*INTERVAL|SERVICE|.*TYPE|UNIT",
        public=True,
    ),
    Layout(
        "Price adders by SCED run (NP6-323-CD)",
        {
            **_RUN,
            "lambda": "System Lambda|Capped System Lambda",
            **{code: code for code in ("RTORPA", "RTOFFPA", "RTORDPA", "RTRDPA")},
            "adder": "RTRDPA{xx}S|RTRDPA{xx}",
        },
        "stamp lambda RTORPA|RTRDPA|adder",
        _read_adders,
        # The other columns are system-wide MW, some of them under the name of a QSE's determinant.
        unused="BATCHID|PRC|UNCAPPEDSYSTEMLAMBDA|RT(?!ORPA$|OFFPA$|ORDPA$|RDPA).*|OLHSL.*",
        public=True,
    ),
    Layout(
        "Price adders, 15-minute (NP6-324-CD)",
        {**_QUARTER, "RTRSVPOR": "RTRSVPOR", "RTRSVPOFF": "RTRSVPOFF", "RTRDP": "RTRDP|RTRDPA", "adder": "RTRDP{xx}"},
        "day+hour+interval RTRSVPOR|RTRDP|adder",
        _read_adders,
        public=True,
    ),
    Layout(
        "Price corrections",
        {
            **TIME,
            **names("service", "point", "bus"),
            **_TYPE,
            "price": "SPP Corrected|MCPC Corrected|LMP Corrected|Corrected Price|Price Corrected|Capped MCPC Corrected",
            "corrected": "Price Correction Time",
        },
        f"{ANY_TIME} service|point|bus+stamp price",
        _read_corrections,
        unused=".*ORIGINAL.*|UNCAPPED.*",
        public=True,
    ),
    Layout(
        "Prices",
        {
            **TIME,
            **names("market", "service", "point", "bus"),
            **_TYPE,
            "price": "Price|MCPC|Clearing Price|Settlement Point Price|SPP|LMP",
            "capped": "Capped MCPC",
        },
        f"{ANY_TIME} service|point|bus+stamp price|capped",
        _read_prices,
        unused=_UNCAPPED,
        never=_NOT_PRICES,
    ),
)
