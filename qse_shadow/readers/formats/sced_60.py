"""ERCOT's 60-day disclosures of SCED: resources, self-arranged services and metered energy."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.market.clock import DAY, HOUR, QUARTER, Grain
from qse_shadow.readers.formats import telemetry
from qse_shadow.readers.formats.kinds import KIND, STATE_OF_CHARGE, add_kinds
from qse_shadow.readers.formats.words import CO_OPTIMISED_FROM, parse_status
from qse_shadow.readers.parsing import CellError, parse_whole, quote
from qse_shadow.readers.tables.layout import SPAN, Layout, names
from qse_shadow.readers.tables.pool import Alike
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.readers.tables.stamps import read_stamps
from qse_shadow.readers.tables.timing import Times
from qse_shadow.records import Rank, Record

_UNUSED = (
    "DME(NAME)?|SCED[12]CURVE.*|SUBMITTEDTPO.*|SCEDBID.*|OUTPUTSCHEDULE|[HL](DL|ASL)|RAMPRATE.*|ASCAPABILITY.*"
    "|(MIN|MAX)(IMUM)?SOC|BIDTYPE|STARTUP.*|MINGENCOST|PROXYEXTENSION|MAXPOWERCONSUMPTION|SELFPROVIDED.*|.*OFFERCURVE"
)


def _read_resources(rows: TableRows) -> Iterator[Record]:
    def status(text: str) -> float:
        try:
            return parse_status(text)
        except CellError:
            rows.note(f"The status {quote(text)} is not known, so those rows have none.")
            return np.nan

    yield from rows.values("RESSTATUS", rows.array("status", status, np.nan))
    yield from telemetry.read_levels(rows)
    for xx, awarded in rows.by_service("award"):
        # ERCOT leaves the cell empty for no award. An export may have the column for days before there were any.
        since = rows.times.start >= CO_OPTIMISED_FROM
        yield from rows.values(f"RT{xx}AWDS", np.where(since, np.nan_to_num(awarded), awarded))
    add_kinds(rows)


def _read_self_arranged(rows: TableRows) -> None:
    """Snapshots of an hourly amount: all that the QSE self-arranged, in the DAM and, until RTC+B, after it."""
    early = rows.times.start < CO_OPTIMISED_FROM
    for xx, megawatts in rows.by_service("arranged"):
        for code, where, rank in ((f"SA{xx}Q", early, Rank.NORMAL), (f"DASA{xx}Q", ~early, Rank.ADVISORY)):
            for values, _ in rows.located(code, megawatts, where):
                hourly = replace(values, grain=Grain.HOUR, start=values.start // HOUR * HOUR, rank=rank)
                rows.table.pool.add(hourly, [pd.Categorical(values.start)], Alike.LATEST)


def _metered_times(rows: TableRows) -> Times:
    """The time is the interval's end, or a second before it. The number counts the day's intervals."""
    stamps, codes = read_stamps(rows, "when")
    rows.require(~rows.filled("when"), "when")
    numbers = rows.array("number", parse_whole, 0, required=True)
    days, into_day = np.divmod(stamps.wall[codes] - 1, DAY)
    hours, quarter = clock.hours_in_day(days), into_day // QUARTER + 1
    # After a clock change the time settles it; around the change only the count can.
    by_count = (hours != 24) & (numbers <= np.where(hours == 25, 12, 8))
    by_time, exists = clock.from_wall_clock(days * DAY + (quarter - 1) * QUARTER)
    wrong = (numbers < 1) | (np.abs(numbers - quarter) > 4 * (hours != 24)) | ~(exists | by_count)
    cause = "The interval's number does not agree with its time."
    rows.refuse(wrong & rows.sound & stamps.given[codes], "number", cause, "Download the file again.")
    starts = np.where(by_count, clock.day_start(days) + (numbers - 1) * QUARTER, by_time)
    return Times(starts, np.full(len(rows), Grain.QUARTER, np.int8))


def _read_metered(rows: TableRows) -> Iterator[Record]:
    if not (rows.has("begins") and rows.has("ends")):
        rows.times = _metered_times(rows)
    yield from rows.values("RTMG", rows.numbers("metered"))


_RESOURCES = {**names("stamp", "repeated", "qse", "resource"), **SPAN, **KIND, **STATE_OF_CHARGE, **telemetry.COLUMNS}

LAYOUTS = (
    Layout(
        "60-day SCED resource data",
        {
            **_RESOURCES,
            "stamp": "SCED Time Stamp",
            "status": "Telemetered Resource Status|Tel Res Status",
            "responsibility": telemetry.COLUMNS["responsibility"] + "|AS Resp for {xx}|AS {xx}",
            "award": "AS Awards {xx}",
        },
        "stamp resource status|award",
        _read_resources,
        unused=_UNUSED,
        public=True,
    ),
    Layout(
        "60-day SCED self-arranged services",
        {**names("repeated", "qse"), **SPAN, "stamp": "SCED Time Stamp", "arranged": "{xx}"},
        "stamp qse arranged",
        _read_self_arranged,
        never="RESOURCE.*|UNIT.*",
        public=True,
    ),
    Layout(
        "60-day metered energy",
        {
            **names("qse", "resource"),
            **SPAN,
            "when": "Interval Time",
            "number": "Interval Number",
            "metered": "Interval Value",
        },
        "when number resource metered",
        _read_metered,
        public=True,
    ),
)
