"""ERCOT's 60-day disclosures of the day-ahead and supplemental markets."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from qse_shadow.readers.formats import trading
from qse_shadow.readers.formats.kinds import KIND, add_kinds
from qse_shadow.readers.formats.prices import ERCOT_DAY
from qse_shadow.readers.formats.words import parse_market, parse_service, sub_types
from qse_shadow.readers.parsing import parse_stamp
from qse_shadow.readers.parsing.text import plain
from qse_shadow.readers.tables.grid import Column
from qse_shadow.readers.tables.layout import Layout, names
from qse_shadow.readers.tables.pool import Alike
from qse_shadow.readers.tables.rows import Rows
from qse_shadow.records import Rank, Record

_AWARDS = {"award": "{xx} Awarded|{xx} Award|{xx} Awarded MW|{xx} Award MW", "price": "{xx} MCPC"}
_RESOURCE = {**names("day", "hour", "repeated", "qse", "resource"), **KIND, **_AWARDS}
_OFFER = "DME(NAME)?|QSESUBMITTEDCURVE.*|STARTUP.*|MINGENCOST|[HL]SL|RESOURCESTATUS|(MAX|LOW)POWERCONSUMPTION.*"
_BID = {"bid": "Offer ID|Bid ID"}


def _read_capacity(rows: Rows, code: str) -> Iterator[Record]:
    for xx, awarded in rows.by_service("award"):
        yield from rows.values(code.format(xx=xx), awarded)
    for xx, prices in rows.by_service("price"):
        rows.pool(Alike.RIDE, f"MCPC{xx}", prices, rank=Rank.ADVISORY)
    add_kinds(rows)


def _read_resources(rows: Rows) -> Iterator[Record]:
    yield from _read_capacity(rows, "PC{xx}R")
    energy = rows.numbers("energy")
    yield from rows.values("DAES", energy, energy >= 0)
    yield from rows.values("DAEP", -energy, energy < 0)
    rows.pool(Alike.RIDE, "DASPP", rows.numbers("spp"), rows.filled("point"), rank=Rank.ADVISORY)


def _sasm_name(text: str) -> str:
    """A SASM that is known by its time is named after it, so that each of a day's files calls it the same."""
    text = plain(text)
    if re.fullmatch(r"[0-9]{1,9}", text):
        return f"SASM{int(text)}"
    if "SASM" in text.upper():
        return parse_market(text)
    hour, minute = divmod(parse_stamp(text).wall // 60 % 1440, 60)
    return f"SASM{hour or 24}{minute:02d}"


def _read_sasm(rows: Rows) -> Iterator[Record]:
    markets, codes = rows.parse("sasm", _sasm_name, required=True)
    rows.set_key("market", Column(codes, [market or "" for market in markets]))
    if ":" in rows.column("sasm").labels[0]:
        rows.note(
            "Each SASM is named by its time, such as SASM1430. The same awards loaded under another name, such as "
            "SASM1, would count twice."
        )
    yield from _read_capacity(rows, "RTPC{xx}")


def _read_as_only(rows: Rows) -> Iterator[Record]:
    awarded, prices = rows.numbers("total"), rows.numbers("price")
    for xx, where in rows.groups("service", parse_service):
        trading.add_up(rows, f"DA{xx}OAWD", awarded, where, [sub_types(rows), rows.part("bid")])
        rows.pool(Alike.RIDE, f"MCPC{xx}", prices, where, rank=Rank.ADVISORY)
    yield from ()


def _read_self_arranged(rows: Rows) -> Iterator[Record]:
    for xx, megawatts in rows.by_service("arranged"):
        yield from rows.values(f"DASA{xx}Q", megawatts)


def _bids_reader(code: str) -> Callable[[Rows], Iterator[Record]]:
    def read(rows: Rows) -> Iterator[Record]:
        # The report of cleared bids gives purchases a minus sign; the format already says which way they go.
        trading.add_up(rows, code, np.abs(rows.numbers("award")), None, [rows.part("bid")])
        rows.pool(Alike.RIDE, "DASPP", rows.numbers("spp"), rank=Rank.ADVISORY)
        yield from ()

    return read


def _bids(title: str, code: str, award: str) -> Layout:
    columns = {**ERCOT_DAY, **names("qse", "point", "sink"), **_BID, "award": award, "spp": "Settlement Point Price"}
    return Layout(title, columns, "day+hour qse point award", _bids_reader(code), "PTPBIDPRICE", public=True)


LAYOUTS = (
    Layout(
        "60-day DAM resource awards",
        {**_RESOURCE, **names("point"), "energy": "Awarded Quantity", "spp": "Energy Settlement Point Price"},
        "day+hour resource award",
        _read_resources,
        unused=_OFFER,
        never="SASMID|MARKET",
        public=True,
    ),
    Layout(
        "60-day SASM awards", {**_RESOURCE, "sasm": "SASM ID"}, "day+hour sasm resource award", _read_sasm, public=True
    ),
    Layout(
        "60-day DAM AS-only awards",
        {**ERCOT_DAY, **names("qse", "service"), **_BID, "total": "Total Award", "price": "MCPC"},
        "day+hour qse service total",
        _read_as_only,
        unused="QUANTITY[0-9]AWARD",
        public=True,
    ),
    Layout(
        "60-day DAM self-arranged services",
        {**ERCOT_DAY, **names("qse"), "arranged": "Total Self-Arranged AS {xx}"},
        "day+hour qse arranged",
        _read_self_arranged,
        public=True,
    ),
    _bids("60-day DAM energy-only offer awards", "DAES", "Energy Only Offer Award in MW"),
    _bids("60-day DAM energy bid awards", "DAEP", "Energy Only Bid Award in MW|Energy Bid Award in MW"),
    _bids("60-day DAM PTP obligation awards", "RTOBL", "PtP Bid Award - MW"),
)
