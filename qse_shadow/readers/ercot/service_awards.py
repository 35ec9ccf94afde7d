"""Awards from the web service."""

import re

from qse_shadow.market.clock import Grain
from qse_shadow.market.services import squeeze
from qse_shadow.readers.ercot.fields import NamedRow
from qse_shadow.readers.ercot.service_tally import WHOLE, Part, Tally
from qse_shadow.readers.ercot.xml_tree import Node
from qse_shadow.readers.formats.words import parse_sasm
from qse_shadow.readers.parsing import parse_number, quote


def market_of(node: Node, tally: Tally) -> str:
    """DAM, or the supplemental market as its prices are keyed: SASM1, RSASM, or by its time, such as SASM940."""
    market, number = squeeze(node.text("marketType") or tally.market), squeeze(node.text("SASMid"))
    if "SASM" in market and not number:
        number = squeeze(tally.option)
    if market in ("DAM", "") and not number:
        return "DAM"
    for name in (number, market, f"SASM{number.lstrip('0')}"):
        if re.fullmatch("RSASM|SASM[1-9][0-9]?", name):
            return name
    if market == "DAM":
        return market
    if when := re.fullmatch("([0-9]{8})T?([0-9]{2})([0-9]{2})[0-9]*", number):
        tally.remark(
            "Each SASM is named by its time, as in the 60-day reports. Its prices must have the same name, such as "
            "SASM1430."
        )
        as_time = NamedRow(node.file, node.line_of("SASMid"), {"SASMid": "{} {}:{}".format(*when.groups())})
        return as_time.need("SASMid", parse_sasm)
    if market == "SASM" and not number:
        tally.remark("The supplemental market has no SASMid, so it was taken for the day's first, SASM1.")
        return "SASM1"
    raise node.refusal(
        f"{quote(f'{market} {number}')} does not say which of the day's markets is meant.",
        "Set SASMid to the market's time, as YYYYMMDDHHMMSS, or to SASM1, SASM2... or RSASM, as in your prices.",
        "SASMid",
    )


def _qse(award: Node, tally: Tally) -> str:
    return award.text("qse") or tally.context.qse


def _bid(award: Node, *details: object) -> Part:
    return Part((award.name, award.text("bidId"), *details), is_unique=bool(award.text("bidId")))


def _put_blocks(award: Node, curves: list[Node], code: str, keys: dict[str, str], tally: Tally) -> None:
    """The MW is the sum of xvalue over the blocks. The elements named after services hold prices."""
    sub_type = squeeze(award.text("asType"))
    for curve_number, curve in enumerate(curves):
        blocks = [block for block in curve.children() if block.children()]
        if not blocks:
            raise curve.refusal(f"{curve.tag} has no block with an xvalue.")
        starts = tally.starts(curve, tally.times.span(curve if curve.text("startTime") else award), Grain.HOUR)
        for position, block in enumerate(blocks):
            place = (sub_type, curve_number, block.name, block.text("block"), position)
            part = Part(place) if "resource" in keys else _bid(award, *place)
            megawatts = block.need("xvalue", parse_number)
            for start in starts:
                tally.put(code, Grain.HOUR, start, megawatts, block.line_of("xvalue"), keys, part)


def resource_service(award: Node, tally: Tally) -> None:
    service, market = tally.service(award), market_of(award, tally)
    keys = {"qse": _qse(award, tally), "resource": award.need("resource", str)}
    award.part("awardedMW")
    if market == "DAM":
        _put_blocks(award, award.children("awardedMW"), f"PC{service.code}R", keys, tally)
    else:
        _put_blocks(award, award.children("awardedMW"), f"RTPC{service.code}", keys | {"market": market}, tally)


def service_only(award: Node, tally: Tally) -> None:
    code = f"DA{tally.service(award).code}OAWD"
    _put_blocks(award, award.children("awardedMWh"), code, {"qse": _qse(award, tally)}, tally)


def _put_hours(award: Node, name: str, code: str, keys: dict[str, str], part: Part, tally: Tally) -> None:
    megawatts, keys = award.need(name, parse_number), {"qse": _qse(award, tally)} | keys
    if megawatts < 0 and code in ("DAES", "DAEP"):  # a storage resource charging
        code, megawatts = "DAEP" if code == "DAES" else "DAES", -megawatts
    for start in tally.starts(award, tally.times.span(award), Grain.HOUR):
        tally.put(code, Grain.HOUR, start, megawatts, award.line_of(name), keys, part)


def resource_energy(award: Node, tally: Tally) -> None:
    _put_hours(award, "awardedMWh", "DAES", {"resource": award.need("resource", str)}, WHOLE, tally)


def energy_offer(award: Node, tally: Tally) -> None:
    _put_hours(award, "awardedMWh", "DAES", {"point": award.need("sp", str)}, _bid(award), tally)


def energy_bid(award: Node, tally: Tally) -> None:
    _put_hours(award, "awardedMWh", "DAEP", {"point": award.need("sp", str)}, _bid(award), tally)


def point_to_point(award: Node, tally: Tally) -> None:
    keys = {"point": award.need("source", str), "sink": award.need("sink", str)}
    _put_hours(award, "awardedMW", "RTOBL", keys, _bid(award), tally)


def linked_point_to_point(award: Node, tally: Tally) -> None:
    tally.remark(
        "AwardedCRR was read as PTP obligations with links to an option (RTOBLLO). That is inferred from ERCOT's bid "
        "types, not documented: check it against a statement."
    )
    keys = {"point": award.need("source", str), "sink": award.need("sink", str)}
    part = Part((award.name, award.text("crrId"), award.text("offerId")), is_unique=bool(award.text("offerId")))
    _put_hours(award, "awardedMW", "RTOBLLO", keys, part, tally)
