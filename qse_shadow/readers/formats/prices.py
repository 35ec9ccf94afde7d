"""Prices: the template, ERCOT's price and adder reports, and gridstatus's exports of them."""

from collections.abc import Iterator

import numpy as np

from qse_shadow.market.clock import Bools, Grain
from qse_shadow.market.services import squeeze
from qse_shadow.readers.formats.words import ANY_TIME, AS_ONLY, REAL_TIME, markets, name_sasms, parse_service
from qse_shadow.readers.tables.grid import TextColumn
from qse_shadow.readers.tables.keys import as_column
from qse_shadow.readers.tables.layout import SPAN, TIME, Layout, Spellings, names
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.records import Record, refusal

ERCOT_DAY = {"day": "Delivery Date|Oper Day", **names("hour", "repeated"), **SPAN}
POINT_TYPE = {"type": "Settlement Point Type|Point Type|Location Type"}
LOCATION = {"location": "Location", **POINT_TYPE}  # gridstatus's name for a point or a bus
_QUARTER = {**ERCOT_DAY, **names("interval")}
_RUN = {**names("stamp", "repeated"), **SPAN}
_SPP = {**names("point"), **POINT_TYPE, "price": "Settlement Point Price|SPP"}
_MCPC = {**names("service"), "price": "MCPC"}
# Offers, awards and forecasts of prices have much the same headers as prices.
_NOT_PRICES = ".*(QUANTITY|AWARD|OFFER|RTDTIME|DEMAND).*|QSE(NAME)?|MW|RESOURCE(NAME)?"
TELLING = (
    "(FORECAST|PROJECTION)(RUN|TIME|DATE|ID|MODEL|TYPE).*|.*(INDICATIVE|SHADOW|CURVE|QTY).*|(BID|CLEARED|TRADED?).*MW"
    "|BIDID|METER(NAME|ID)|MODEL|MARKET(TYPE)?|ASTYPE|ANCILLARYTYPE|SERVICE|PARTICIPANT.*"
)
_TELLING_OR_PLACE = f"{TELLING}|REGION|ZONE|NODE|LOCATION|SETTLEMENTPOINT(NAME)?|ELECTRICALBUS|BUS(NAME)?"


def _capacity_codes(rows: TableRows, market: str, where: Bools) -> Iterator[tuple[str, Bools]]:
    grain = rows.times.grain
    for xx, chosen in rows.groups("service", parse_service, where=where):
        if market in ("", REAL_TIME):
            yield f"RTMCPC{xx}S", chosen & (grain == Grain.SCED)
            yield f"RTMCPC{xx}", chosen & (grain == Grain.QUARTER)
        if market != REAL_TIME:
            yield f"MCPC{xx}", chosen & (grain <= Grain.HOUR)


def _is_weighted(point_type: str) -> bool:
    return squeeze(point_type).endswith(("EW", "ENERGYWEIGHTED"))


def _name_locations(rows: TableRows) -> None:
    """gridstatus lists buses and points in one column, and adds _EW to a zone's name for its weighted price."""
    rows.require(~rows.filled("location"), "location")
    at_bus = rows.column("type").where(lambda text: squeeze(text) == "ELECTRICALBUS")
    located = as_column(rows.key("location"))
    points = [name.removesuffix("_EW") if name.startswith(("LZ_", "DC_")) else name for name in located.labels]
    rows.set_key("point", TextColumn(np.where(at_bus, len(points), located.codes), [*points, ""]))
    rows.set_key("bus", TextColumn(np.where(at_bus, located.codes, len(points)), [*located.labels, ""]))


def _energy_codes(rows: TableRows, market: str, where: Bools) -> Iterator[tuple[str, Bools]]:
    grain = rows.times.grain
    weighted = rows.column("type").where(_is_weighted)
    if "" in rows.key("point").categories:
        pointless, busless = where & (rows.key("point") == ""), rows.key("bus") == ""
        rows.require(pointless & busless & rows.sound, "point" if rows.has("point") else "bus")
        cause = "A bus has a price only for a SCED run."
        rows.refuse(pointless & rows.sound & (grain != Grain.SCED), "bus", cause, "Name the settlement point.")
    rows.refuse(
        where & (market not in ("", "DAM", REAL_TIME)), "market", "Energy has no such market.", "Write DAM or RT."
    )
    yield "DASPP", where & (grain <= Grain.HOUR)
    yield "RTSPP", where & (grain == Grain.QUARTER) & ~weighted
    yield "RTSPPEW", where & (grain == Grain.QUARTER) & weighted
    yield "RTLMP", where & (grain == Grain.SCED)


def price_codes(rows: TableRows) -> Iterator[tuple[str, Bools]]:
    """What each row is the price of, which follows from what it names and how long it holds."""
    located = rows.has("point", "bus", "location")
    if rows.has("location"):
        _name_locations(rows)
    if rows.has("sasm"):
        name_sasms(rows)
    capacity = rows.filled("service") if located else np.ones(len(rows), bool)
    for market, where in markets(rows) if rows.has("market") else [("", np.ones(len(rows), bool))]:
        if market:
            _check_market(rows, market, where)
        if rows.has("service"):
            yield from _capacity_codes(rows, market, where & capacity)
        if located:
            yield from _energy_codes(rows, market, where & ~capacity)


def _check_market(rows: TableRows, market: str, where: Bools) -> None:
    hourly = rows.times.grain <= Grain.HOUR
    if market == REAL_TIME:
        cause, wrong = "A real-time price belongs to a 15-minute interval or a SCED run.", hourly
    elif market == AS_ONLY:
        cause, wrong = "AS-only awards are paid the DAM's price.", where
    else:
        cause, wrong = f"A {market} price is hourly.", ~hourly
    rows.refuse(where & wrong & rows.sound, "market", cause, "Correct the row's market or its time.")


def _read_prices(rows: TableRows) -> Iterator[Record]:
    prices = rows.numbers("lmp" if rows.has("lmp") else "price", required=True)
    for code, where in price_codes(rows):
        yield from rows.values(code, prices, where)


def _read_by_service(rows: TableRows) -> Iterator[Record]:
    for market, where in markets(rows):
        wrong = where & ((market not in ("", "DAM")) | (rows.times.grain != Grain.HOUR))
        rows.refuse(wrong & rows.sound, "market", "This format holds the DAM's hourly prices.", "Remove the row.")
    for xx, prices in rows.by_service("price"):
        yield from rows.values(f"MCPC{xx}", prices)


def _read_yearly(rows: TableRows) -> Iterator[Record]:
    if not rows.has("repeated") and " " not in rows.table.column_name("day"):
        cause = "It is ambiguous whether these are prices (NP4-181-ER) or the MW offered (NP4-179-CD)."
        cure = "Use the file as ERCOT published it. If they are prices, add a column Repeated Hour Flag."
        raise refusal(rows.table.name, cause, cure, rows.table.header.line)
    yield from _read_by_service(rows)


def _read_adders(rows: TableRows) -> Iterator[Record]:
    for code in [field for field in rows.table.fields if field.isupper()]:
        yield from rows.values(code, rows.numbers(code))
    for xx, adders in rows.by_service("adder"):
        yield from rows.values(f"RTRDPA{xx}S" if rows.has("stamp") else f"RTRDP{xx}", adders)


def _report(title: str, columns: Spellings, needs: str) -> Layout:
    never = _NOT_PRICES + ("" if "interval" in columns else "|(DELIVERY)?INT(ERVAL)?")
    telling = _TELLING_OR_PLACE if "service" in columns else TELLING
    return Layout(title, columns, needs, _read_prices, never=f"{never}|MARKET", telling=telling, public=True)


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
        "day+hour+interval service price",
    ),
    _report("Real-time capacity prices by SCED run (NP6-332-CD, NP6-795-ER)", {**_RUN, **_MCPC}, "stamp service price"),
    _report("LMPs by SCED run (NP6-788-CD)", {**_RUN, **names("point", "bus"), "price": "LMP"}, "stamp point price"),
    _report("Bus LMPs by SCED run (NP6-787-CD)", {**_RUN, **names("bus"), "price": "LMP"}, "stamp bus price"),
    _report(
        "SASM capacity prices (NP6-569-CD)", {**ERCOT_DAY, **_MCPC, "sasm": "SASM ID"}, "day+hour sasm service price"
    ),
    Layout(
        "DAM capacity prices of a year (NP4-181-ER)",
        {**ERCOT_DAY, "price": "{xx}"},
        "day+hour price",
        _read_yearly,
        # The report of offered MW differs only in its flag and, since 2022, in its sub-types.
        never=f"{_NOT_PRICES}|.*INTERVAL|SERVICE|.*TYPE|UNIT|DSTFLAG|RRS[PFU]FR?|ECRS[SM]D?|(ON|OFF)NS",
        telling=_TELLING_OR_PLACE,
        public=True,
    ),
    Layout(
        "DAM capacity prices from gridstatus",
        {**SPAN, **names("market"), "price": "{xx}"},
        "begins+ends+market+price",
        _read_by_service,
        unused="TIME",
        never=_NOT_PRICES,
        telling=_TELLING_OR_PLACE,
        public=True,
    ),
    Layout(
        "Prices from gridstatus",
        {**_RUN, **names("market", "service"), **LOCATION, "price": "SPP|MCPC", "lmp": "LMP"},
        "begins+ends+service+price|begins+ends+location+price|stamp+location+lmp",
        _read_prices,
        unused="TIME",
        never=_NOT_PRICES,
        telling=TELLING,
        public=True,
    ),
    Layout(
        "Price adders by SCED run (NP6-323-CD)",
        {
            **_RUN,
            "lambda": "System Lambda",
            **{code: code for code in ("RTORPA", "RTOFFPA", "RTORDPA", "RTRDPA")},
            "adder": "RTRDPA{xx}S|RTRDPA{xx}",
        },
        "stamp lambda RTORPA|RTRDPA|adder",
        _read_adders,
        # The other columns are system-wide MW, some of them under the name of a QSE's determinant.
        unused="BATCHID|PRC|RT(?!ORPA$|OFFPA$|ORDPA$|RDPA).*|OLHSL.*",
        public=True,
    ),
    Layout(
        "Price adders, 15-minute (NP6-324-CD)",
        {**_QUARTER, "RTRSVPOR": "RTRSVPOR", "RTRSVPOFF": "RTRSVPOFF", "RTRDP": "RTRDP|RTRDPA", "adder": "RTRDP{xx}"},
        "day+hour+interval|begins+ends RTRSVPOR|RTRDP|adder",
        _read_adders,
        public=True,
    ),
    Layout(
        "Prices",
        {
            **TIME,
            **names("market", "service", "point", "bus"),
            **POINT_TYPE,
            "price": "Price|MCPC|Clearing Price|Settlement Point Price|SPP|LMP",
        },
        f"{ANY_TIME} service|point|bus+stamp price",
        _read_prices,
        never=_NOT_PRICES,
        telling=TELLING,
    ),
)
