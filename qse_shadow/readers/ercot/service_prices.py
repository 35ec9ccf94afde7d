"""Prices, price adders and price corrections from the web service."""

from functools import lru_cache

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, QUARTER, Grain
from qse_shadow.market.services import SERVICES, squeeze
from qse_shadow.readers.ercot.fields import parse_day
from qse_shadow.readers.ercot.service_awards import market_of
from qse_shadow.readers.ercot.service_tally import Tally
from qse_shadow.readers.ercot.service_times import Span
from qse_shadow.readers.ercot.xml_tree import Node
from qse_shadow.readers.formats.words import CO_OPTIMISED_FROM
from qse_shadow.readers.parsing import parse_flag, parse_hour, parse_interval, parse_number, parse_stamp
from qse_shadow.readers.posting import parse_posted
from qse_shadow.records import Rank

_ENERGY_WEIGHTED = ("LZEW", "LZDCEW")
_RESERVE_PRICES = ("RTRSVPOR", "RTRSVPOFF", "RTRDP")
_RESERVE_ADDERS = ("RTORPA", "RTOFFPA", "RTORDPA")


def _capped(row: Node, name: str) -> str:
    """The element that holds this price. Of a capped and an uncapped one, the capped one settles."""
    capped = (other for other in row.names if "CAPPED" in other)
    return next((other for other in capped if other.replace("CAPPED", "").replace("_", "") == name.upper()), name)


def _put_price(row: Node, tally: Tally, code: str, grain: Grain, start: int, keys: dict[str, str]) -> None:
    """For rows with numbered values. In a reply of corrections, value1 is the original and value2 the new price."""
    is_correction = tally.noun.upper().endswith("PC") if tally.noun else bool(row.text("value2"))
    if is_correction and not tally.noun:
        tally.remark("The prices have a value2, as only corrections do, so it was read as the corrected price.")
    name, rank = ("value2", Rank.CORRECTION) if is_correction else ("value1", Rank.NORMAL)
    name = _capped(row, name)
    tally.put(code, grain, start, row.need(name, parse_number), row.line_of(name), keys, rank=rank)


def day_ahead_service(row: Node, tally: Tally) -> None:
    code, keys = f"MCPC{tally.service(row).code}", {"market": market_of(row, tally)}
    begins = row.need("time", tally.times.instant)
    span = Span(begins, row.optional("ending", tally.times.instant) or begins + HOUR)
    for start in tally.starts(row, span, Grain.HOUR):
        _put_price(row, tally, code, Grain.HOUR, start, keys)


def settlement_point(row: Node, tally: Tally) -> None:
    """Nothing in the row names the market: an hourly price is day-ahead, and a quarter-hourly one real-time."""
    start, end = row.need("time", tally.times.instant), row.optional("ending", tally.times.instant)
    length = end - start if end else {"DAM": HOUR, "RTM": QUARTER}.get(tally.market.upper())
    if length not in (HOUR, QUARTER):
        cause = "The price lasts neither an hour nor a quarter hour, so it is ambiguous which market it belongs to."
        raise row.refusal(cause, "Import ERCOT's public price report instead.", "ending")
    real_time = "RTSPPEW" if squeeze(row.text("spType")) in _ENERGY_WEIGHTED else "RTSPP"
    code, grain = ("DASPP", Grain.HOUR) if length == HOUR else (real_time, Grain.QUARTER)
    (start,) = tally.starts(row, Span(start, start + length), grain)
    _put_price(row, tally, code, grain, start, {"point": row.need("sp", str)})


def bus(row: Node, tally: Tally) -> None:
    start, end = row.need("time", tally.times.instant), row.optional("ending", tally.times.instant)
    if tally.market.upper() == "DAM" or (start % HOUR == 0 and end == start + HOUR):
        tally.left_out.add("day-ahead LMPs by bus")
    else:
        _put_price(row, tally, "RTLMP", Grain.SCED, start, {"bus": row.need("bus", str)})


@lru_cache(maxsize=4096)
def _from_wall_clock(seconds: int, repeated: bool) -> int | None:
    instant, exists = clock.from_wall_clock(seconds, repeated)
    return int(instant) if exists else None


def _time(row: Node, tally: Tally) -> tuple[Grain, int]:
    repeated = bool(row.optional("RepeatedHourFlag", parse_flag) or row.optional("DSTFlag", parse_flag))
    if row.text("SCEDTimestamp"):
        grain, name, stamp = Grain.SCED, "SCEDTimestamp", row.need("SCEDTimestamp", parse_stamp)
        is_local = stamp.offset is None
        instant = _from_wall_clock(stamp.wall, repeated) if is_local else row.need(name, tally.times.instant)
    else:
        grain, name, hour = Grain.QUARTER, "DeliveryHour", row.need("DeliveryHour", parse_hour)
        day, interval = row.need("DeliveryDate", parse_day), row.need("DeliveryInterval", parse_interval)
        wall = clock.day_number(day) * clock.DAY + (hour.ending - 1) * HOUR + (interval - 1) * QUARTER
        instant = _from_wall_clock(wall, repeated or hour.repeated) if hour.ending <= 24 else None
    if instant is None:
        which = "a repeated hour" if repeated else "an hour"
        raise row.refusal(f"This is {which} that does not exist on that day.", name=name)
    return grain, instant


def real_time_service(row: Node, tally: Tally) -> None:
    grain, start = _time(row, tally)
    is_correction = "CORRECTION" in row.name
    name = _capped(row, "MCPCCorrected" if is_correction else "MCPC")
    code = f"RTMCPC{tally.service(row, 'ASType').code}{'S' if grain is Grain.SCED else ''}"
    rank = Rank.CORRECTION if is_correction else Rank.NORMAL
    posted = row.optional("PriceCorrectionTime", parse_posted) or 0
    tally.put(code, grain, start, row.need(name, parse_number), row.line_of(name), {}, rank=rank, posted=posted)


def _adder_codes(grain: Grain) -> dict[str, str]:
    """The determinant that each element holds."""
    if grain is Grain.SCED:
        names = [*_RESERVE_ADDERS, "RTRDPA", *(f"RTRDPA{service.code}S" for service in SERVICES)]
        return {name: name for name in names}
    short_names = [service.title if service.title.isupper() else service.code for service in SERVICES]
    return {name: name for name in (*_RESERVE_PRICES, *(f"RTRDP{short}" for short in short_names))} | {
        "RTRDPA": "RTRDP"
    }


def adders(row: Node, tally: Tally) -> None:
    """The system-wide MW in the same rows are named like a QSE's own determinants, and are not read."""
    grain, start = _time(row, tally)
    for plain_name, code in _adder_codes(grain).items():
        if row.text(name := _capped(row, plain_name)):
            tally.put(code, grain, start, row.need(name, parse_number), row.line_of(name), {})


def corrected_adders(row: Node, tally: Tally) -> None:
    """The market's adders, which ride on each settlement-only generator's row."""
    grain, start = _time(row, tally)
    codes = {"RTORPA": "RTORPA", "RTRDPA": "RTORDPA"} if start < CO_OPTIMISED_FROM else {"RTRDPA": "RTRDPA"}
    posted = row.optional("PriceCorrectionTime", parse_posted) or 0
    for adder, code in codes.items():
        if row.text(name := _capped(row, f"{adder}Corrected")):
            price = row.need(name, parse_number)
            tally.put(code, grain, start, price, row.line_of(name), {}, rank=Rank.CORRECTION, posted=posted)
