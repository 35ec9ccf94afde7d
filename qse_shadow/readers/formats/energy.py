"""Templates for energy awards, energy trades and meter readings."""

from collections.abc import Iterator

import numpy as np

from qse_shadow.market.clock import Floats, Grain
from qse_shadow.readers.formats import trading
from qse_shadow.readers.formats.capacity import AWARDED
from qse_shadow.readers.formats.determinants import PARTS
from qse_shadow.readers.formats.words import markets, parse_is_sale
from qse_shadow.readers.parsing import parse_flag
from qse_shadow.readers.tables.layout import Layout, names
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.records import Record

METERED = "Metered MWh|Generation MWh|Metered Generation MWh|Metered Energy MWh|Metered Energy|Net MWh|MWh"
_HOURS = names("day", "hour", "interval", "repeated")
_NO_SERVICE = "SERVICE|ANCILLARYSERVICE|ANCILLARYTYPE|ASTYPE"


def _read_awards(rows: TableRows) -> None:
    for market, where in markets(rows):
        rows.refuse(where & (market not in ("", "DAM")), "market", "Energy awards are day-ahead.", "Write DAM.")
    path, directed = rows.filled("sink"), rows.filled("direction")
    awarded = rows.numbers("award", required=True)
    trading.quantities(rows, "award", where=directed | path)
    rows.require(~path & ~directed & ~rows.filled("resource"), "direction")
    sale = np.where(directed, rows.array("direction", parse_is_sale, False), awarded >= 0)
    linked = rows.array("linked", parse_flag, False)
    for code, where in (
        ("DAES", ~path & sale),
        ("DAEP", ~path & ~sale),
        ("RTOBL", path & ~linked),
        ("RTOBLLO", path & linked),
    ):
        by_resource = rows.filled("resource") & ~path
        trading.add_up(rows, code, np.abs(awarded), where, [rows.part("bid")], single=by_resource)


def _read_trades(rows: TableRows) -> None:
    bought, sold = trading.bought_and_sold(rows)
    trading.add_up(rows, "RTQQEP", bought, None, trading.parts(rows))
    trading.add_up(rows, "RTQQES", sold, None, trading.parts(rows))


def readings(rows: TableRows, field: str) -> Floats:
    """A column of MWh, which cannot be spread over intervals as MW can."""
    rows.table.expect_unit(field, "MWh")
    numbers = rows.numbers(field)
    coarse = (rows.times.grain != Grain.QUARTER) & ~np.isnan(numbers) & rows.sound
    cause = "A meter reading belongs to one 15-minute interval."
    rows.refuse(coarse, field, cause, "Give the row its day, hour and interval (1 to 4).")
    return numbers


def _read_meters(rows: TableRows) -> Iterator[Record]:
    columns = {field: readings(rows, field) for field in ("metered", "load", "charging")}
    rows.require_any(columns)
    at_site = rows.filled("site") & ~rows.filled("resource")
    cause = "ERCOT meters the energy that charges a battery as negative."
    rows.refuse(columns["charging"] > 0, "charging", cause, "Write it with a minus sign.")
    yield from rows.values("RTMG", columns["metered"], ~at_site)
    yield from rows.values("MEB", columns["metered"], at_site)
    yield from rows.values("RTAML", columns["load"])
    yield from rows.values("MEBL", columns["charging"])


LAYOUTS = (
    Layout(
        "Energy awards",
        {
            **_HOURS,
            **names("qse", "resource", "point", "sink", "market"),
            "award": f"{AWARDED}|Awarded MWh|Energy Award MW|Energy Award",
            "direction": trading.DIRECTION,
            "bid": PARTS["bid"],
            "linked": "Linked Option|Link to Option",
        },
        "day+hour point award",
        _read_awards,
        never=_NO_SERVICE,
    ),
    Layout(
        "Energy trades",
        {**_HOURS, **names("qse", "point"), **trading.COLUMNS},
        f"day+hour point {trading.NEEDS}",
        _read_trades,
        unused=trading.UNUSED,
        never=_NO_SERVICE,
    ),
    Layout(
        "Meters",
        {
            **_HOURS,
            **names("qse", "resource", "point", "site", "bus"),
            "metered": METERED,
            "load": "Load MWh|Metered Load MWh|Adjusted Metered Load|AML|AML MWh",
            "charging": "Charging MWh|Storage Load MWh",
        },
        "day+hour+interval metered+resource|load+point|metered+site|charging+resource",
        _read_meters,
    ),
)
