"""The telemetry template: what a resource reported at each SCED run, or for an interval or hour."""

from collections.abc import Iterator

import numpy as np

from qse_shadow.readers.formats.energy import METERED, readings
from qse_shadow.readers.formats.words import ANY_TIME, parse_status
from qse_shadow.readers.tables.layout import TIME, Layout, names
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.records import Record

# These fields are named by their determinants.
LEVELS = {
    "HSL": "HSL|HSL MW|High Sustained Limit",
    "LSL": "LSL|LSL MW|Low Sustained Limit",
    "BP": "Base Point|Base Point MW|BP",
    "NETOUT": "Net Output MW|Net Output|Telemetered Net Output|Output MW|Output|NETOUT",
    "NPC": "Consumption MW|Consumption|Real Power Consumption|Net Power Consumption|NPC",
    "LPC": "Low Consumption MW|Low Consumption|Low Power Consumption|Low Limit|Low Limit MW|LPC",
}
COLUMNS = {
    "status": "Status|Resource Status|Telemetered Resource Status|Telemetered Status|RESSTATUS",
    **LEVELS,
    "responsibility": "{xx} Responsibility MW|{xx} Responsibility|AS Responsibility for {xx}|Ancillary Service {xx}"
    "|AS Responsibility {xx}|{xx}RESP",
}


def read_levels(rows: TableRows) -> Iterator[Record]:
    for code in filter(rows.has, LEVELS):
        rows.table.expect_unit(code, "MW")
        yield from rows.values(code, rows.numbers(code))
    for xx, megawatts in rows.by_service("responsibility"):
        yield from rows.values(f"{xx}RESP", megawatts)


def _read(rows: TableRows) -> Iterator[Record]:
    yield from rows.values("RESSTATUS", rows.array("status", parse_status, np.nan))
    yield from read_levels(rows)
    yield from rows.values("RTMG", readings(rows, "metered"))


TELEMETRY = Layout(
    "Telemetry",
    {**TIME, **names("qse", "resource", "point"), **COLUMNS, "metered": METERED},
    f"{ANY_TIME} resource {'|'.join(COLUMNS)}",
    _read,
    never="SERVICE|ASTYPE|ANCILLARYTYPE|AWARDEDMW|SIDE",
)
