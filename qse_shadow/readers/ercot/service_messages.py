"""A saved reply of ERCOT's web service: a bare payload, or one inside its envelope, perhaps compressed."""

import base64
import binascii
import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO

from qse_shadow.readers import limits
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.ercot import service_awards as awards
from qse_shadow.readers.ercot import service_prices as prices
from qse_shadow.readers.ercot import service_schedules as schedules
from qse_shadow.readers.ercot.fields import each
from qse_shadow.readers.ercot.service_tally import Tally
from qse_shadow.readers.ercot.service_times import PayloadClock
from qse_shadow.readers.ercot.xml_tree import TREE_BYTES, Node, read_tree
from qse_shadow.readers.parsing import quote
from qse_shadow.readers.source import Source
from qse_shadow.records import Note, Record, Skipped
from qse_shadow.words import listed

_READERS: dict[str, Callable[[Node, Tally], None]] = {
    "AWARDEDAS": awards.resource_service,
    "AWARDEDASONLYOFFER": awards.service_only,
    "AWARDEDENERGYOFFER": awards.resource_energy,
    "AWARDEDENERGYONLYOFFER": awards.energy_offer,
    "AWARDEDENERGYBID": awards.energy_bid,
    "AWARDEDPTPOBLIGATION": awards.point_to_point,
    "AWARDEDCRR": awards.linked_point_to_point,
    "ASOBLIGATION": schedules.obligation,
    "SELFARRANGEDAS": schedules.self_arranged,
    "ASTRADE": schedules.service_trade,
    "ENERGYTRADE": schedules.energy_trade,
    "SELFSCHEDULE": schedules.self_schedule,
    "MCPCSCHEDULE": prices.day_ahead_service,
    "SPP": prices.settlement_point,
    "LMP": prices.bus,
    "MCPC15MIN": prices.real_time_service,
    "SCEDMCPC": prices.real_time_service,
    "RTMPRICECORRECTIONMCPCSPP": prices.real_time_service,
    "RTMPRICECORRECTIONMCPCSCED": prices.real_time_service,
    "RTMPRICECORRECTIONSOGLMP": prices.corrected_adders,
    "RTSCEDPRICEADDER": prices.adders,
    "RT15MINPRICEADDER": prices.adders,
    "SCEDPRICEADDERORDC": prices.adders,
    "RTPRICEADDERORDC": prices.adders,
}
_MIXED = ("AWARDSET", "BIDSET", "CONFIRMEDTRADES")  # payloads whose items say more than their own name does
_ASK_AGAIN = "Ask ERCOT's web service again and import its new reply."


def read(source: Source, context: ReadContext) -> Iterator[Record]:
    tally = Tally(source.name, context)
    for payload in _payloads(read_tree(source), tally):  # one at a time: each message has its own noun and market
        yield from _read_payload(payload, tally)
    if tally:
        yield from tally.records()
    elif tally.left_out:
        yield Skipped(f"It holds only what is not settled: {listed(sorted(tally.left_out), 40)}.")
    else:
        yield Skipped("It holds no award, obligation, schedule, trade or price.")


def _read_payload(payload: Node, tally: Tally) -> Iterator[Note]:
    if payload.name == "UNCONFIRMEDTRADES":
        tally.left_out.add("unconfirmed trades")
        return
    if schedules.is_void(payload, tally):
        return
    items = [payload] if payload.name in _READERS else [item for item in payload.children() if item.children()]
    if payload.children() and payload.name not in _MIXED and not any(item.name in _READERS for item in items):
        tally.left_out.add(payload.tag)
        return
    tally.times, tally.traders = PayloadClock(payload), schedules.party_to_all(items)
    tally.market = payload.text("marketType") or tally.market

    def read_item(item: Node) -> tuple[()]:
        if item.name not in _READERS:
            tally.left_out.add(item.tag)
        elif not schedules.is_void(item, tally):
            _READERS[item.name](item, tally)
        return ()

    yield from each(items, read_item)
    if tally:
        yield from tally.times.notes()


def _payloads(root: Node, tally: Tally) -> Iterator[Node]:
    if root.name == "ENVELOPE":
        for message in body.children() if (body := root.child("Body")) else []:
            yield from _payloads(message, tally)
    elif root.name == "FAULT":
        fault = root.text("faultstring") or root.text("FaultCode")
        raise root.refusal(f"ERCOT's web service answered with a fault: {quote(fault)}.", _ASK_AGAIN)
    elif root.name.endswith("MESSAGE") and not {"HEADER", "REPLY", "PAYLOAD"}.isdisjoint(root.names):
        yield from _open_message(root, tally)
    elif root.name == "NOTIFY" or root.name.endswith("MESSAGE"):  # the wrappers of what ERCOT pushes
        for message in root.children():
            yield from _payloads(message, tally)
    else:
        yield root


def _open_message(message: Node, tally: Tally) -> Iterator[Node]:
    reply, header, request = message.child("Reply"), message.child("Header"), message.child("Request")
    if reply and reply.text("ReplyCode").upper() not in ("OK", ""):
        cause = f"ERCOT's web service answered {quote(reply.text('ReplyCode'))}: {quote(reply.text('Error'))}."
        raise reply.refusal(cause, _ASK_AGAIN, "ReplyCode")
    tally.noun = header.text("Noun") if header else ""
    if header:
        tally.sender = header.text("Source") if message.name == "REQUESTMESSAGE" else ""
        if header.text("Verb").lower() in ("cancel", "canceled", "delete", "deleted"):
            tally.left_out.add("a cancellation")
            return
    tally.market = request.text("MarketType") if request else ""
    tally.option = request.text("Option") if request else ""
    for content in payload.children() if (payload := message.child("Payload")) else []:
        if content.name == "COMPRESSED":
            tally.remark("The payload is compressed, so line numbers count within the unpacked XML.")
            yield from (read_tree(Source.of_bytes(message.file, data)) for data in _unpack(content))
        elif content.name == "DOCUMENT":
            yield read_tree(Source.of_bytes(message.file, b"\n" * (content.line - 1) + content.content.encode()))
        else:
            yield content


def _unpack(compressed: Node) -> list[bytes]:
    try:
        packed = base64.b64decode("".join(compressed.content.split()).encode(), validate=True)
        room = min(TREE_BYTES, max(limits.RATIO_FROM_BYTES, len(packed) * limits.PACKING_RATIO))
        documents, left = [], room
        for stream in _members(packed):
            documents.append(stream.read(left + 1))
            left -= len(documents[-1])
            if left < 0:
                cause = f"The compressed payload unpacks to more than the limit of {limits.describe(room)}."
                raise compressed.refusal(cause, "Ask ERCOT for fewer days at a time.")
    except (binascii.Error, zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError):
        raise compressed.refusal("The compressed payload is damaged.", _ASK_AGAIN) from None
    return documents


def _members(packed: bytes) -> Iterator[IO[bytes] | gzip.GzipFile]:
    if packed.startswith(b"\x1f\x8b"):
        yield gzip.GzipFile(fileobj=io.BytesIO(packed))
        return
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        yield from (archive.open(member) for member in archive.infolist() if not member.is_dir())
