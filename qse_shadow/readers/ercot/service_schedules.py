"""Obligations, self-arranged amounts, trades and self-schedules from the web service."""

from collections.abc import Iterator

from qse_shadow.market.clock import Grain
from qse_shadow.market.services import squeeze
from qse_shadow.readers.ercot.accounts import ACCOUNT, remembered
from qse_shadow.readers.ercot.service_tally import WHOLE, Part, Tally
from qse_shadow.readers.ercot.service_times import Span
from qse_shadow.readers.ercot.xml_tree import Node
from qse_shadow.readers.parsing import parse_flag, parse_number
from qse_shadow.records import Rank

_VOID = ("REJECTED", "ERRORS", "CANCELED", "CANCELLED", "UNCONFIRMED")
_RRS_VALUES = ("rrspf_value", "rrsff_value", "rrsuf_value")
_BESIDE_VALUE1 = {"NS": "nspnm_value", "ECR": "ecrsm_value"}


def is_void(item: Node, tally: Tally) -> bool:
    status = item.text("status").upper()
    if status in _VOID:
        tally.left_out.add(f"{item.tag} with the status {status}")
    return status in _VOID


def _is_supplemental(item: Node, tally: Tally) -> bool:
    market = (item.text("marketType") or tally.market).upper()
    return "SASM" in market or (market != "DAM" and bool(item.text("SASMid")))


def _submitter(item: Node, tally: Tally) -> str:
    owner, dot, _ = item.text("mRID").partition(".")
    return (owner if dot else tally.sender).upper()


def _schedule(item: Node, name: str, tally: Tally) -> Node | None:
    if not (schedule := item.child(name)):
        tally.left_out.add(f"{item.tag} without a schedule")
    return schedule


def _put_points(
    points: Iterator[tuple[int, Node, Span]], code: str, grain: Grain, keys: dict[str, str], tally: Tally,
    part: Part = WHOLE, rank: Rank = Rank.NORMAL,
) -> None:  # fmt: skip
    for _, point, span in points:
        megawatts = point.need("value1", parse_number)
        for start in tally.starts(point, span, grain):
            tally.put(code, grain, start, megawatts, point.line_of("value1"), keys, part, rank)


def obligation(item: Node, tally: Tally) -> None:
    if _is_supplemental(item, tally):
        tally.left_out.add("obligations of a supplemental market, which settlement works out from load shares")
        return
    # Advisory and final obligations look the same. Only the envelope, or failing that the name, tells them apart.
    told_by = (tally.noun or tally.file.rpartition("/")[2]).upper()
    rank = Rank.ADVISORY if "ADVISORY" in told_by else Rank.NORMAL
    if rank is Rank.ADVISORY:
        tally.remark("These obligations are advisory. Final ones replace them, whichever is imported first.")
    elif not tally.noun and "FINAL" not in told_by:
        tally.remark("Without their envelope, advisory and final obligations look the same. These were taken as final.")
    code, keys = f"DA{tally.service(item).code}O", {"qse": item.text("qse") or tally.context.qse}
    _put_points(
        tally.times.points(item, item), code, Grain.HOUR, keys, tally, Part((squeeze(item.text("asType")),)), rank
    )


def self_arranged(item: Node, tally: Tally) -> None:
    if not (schedule := _schedule(item, "CapacitySchedule", tally)):
        return
    service, sub_type = tally.service(item), squeeze(item.text("asType"))
    code = f"{'RT' if _is_supplemental(item, tally) else 'DA'}SA{service.code}Q"
    keys = {"qse": _submitter(item, tally) or tally.context.qse}
    by_sub_type = schedule.children("rrs_values") if service.code == "RR" else []
    if by_sub_type and len(by_sub_type) != len(schedule.children("TmPoint")):
        raise schedule.refusal("The schedule does not have one rrs_values for each TmPoint.")
    for position, point, span in tally.times.points(schedule, item):
        holder = by_sub_type[position] if by_sub_type else point
        names = _RRS_VALUES if by_sub_type else ("value1", _BESIDE_VALUE1.get(service.code, ""))
        if sub_type == "RRS" and not by_sub_type:
            tally.remark("Self-arranged RRS has no rrs_values, so value1 was read, as before RRS had sub-types.")
        for name in [name for name in names if holder.text(name)] or names[:1]:
            megawatts = holder.need(name, parse_number)
            for start in tally.starts(point, span, Grain.HOUR):
                tally.put(code, Grain.HOUR, start, megawatts, holder.line_of(name), keys, Part((sub_type, name)))


def party_to_all(items: list[Node]) -> set[str]:
    pairs = [{item.text("buyer").upper(), item.text("seller").upper()} for item in items if item.text("buyer")]
    common = set.intersection(*pairs) if pairs else set()
    return common if len(common) == 1 else set()


def _own_parties(item: Node, parties: set[str], tally: Tally) -> set[str]:
    """A counterparty must not turn up as a QSE to settle, so the best evidence of whose trade it is decides."""
    context = tally.context
    known = {resource.qse for resource in context.resources} | set(remembered(context, ACCOUNT).values())
    for evidence in (known | {context.qse.upper()}, tally.traders, {_submitter(item, tally)}):
        if evidence & parties:
            return evidence & parties
    tally.remark("The file does not say whose trades these are, so both parties' were loaded. Give the QSE.", "qse")
    return parties


def _trade(item: Node, schedule_name: str, codes: tuple[str, str], grain: Grain, what: str, tally: Tally) -> None:
    if not (schedule := _schedule(item, schedule_name, tally)):
        return
    buyer, seller = item.need("buyer", str.upper), item.need("seller", str.upper)
    if item.text("status").upper() in ("SUBMITTED", "PENDING") or tally.sender:
        tally.remark("Trades that are not confirmed yet were loaded. ERCOT settles one only if both parties submit it.")
    number = item.text("tradeID") or item.text("externalId")
    part = Part((buyer, seller, squeeze(what), number), is_unique=bool(number))
    points = [entry for entry in tally.times.points(schedule, item) if _is_confirmed(entry[1], tally)]
    own = _own_parties(item, {buyer, seller}, tally)
    for party, code, other_way in ((buyer, codes[0], "S"), (seller, codes[1], "P")):
        # A QSE that is both buyer and seller marks each point as a purchase or a sale.
        wanted = (entry for entry in points if buyer != seller or entry[1].text("netTrade").upper() != other_way)
        if party in own:
            keys = {"qse": party} | ({"point": what} if grain is Grain.QUARTER else {})
            _put_points(wanted, code, grain, keys, tally, part)


def _is_confirmed(point: Node, tally: Tally) -> bool:
    if point.optional("tradeConfirmedFlag", parse_flag) is False:
        tally.left_out.add("hours of a trade that are not confirmed")
        return False
    return True


def service_trade(item: Node, tally: Tally) -> None:
    code = tally.service(item).code if item.child("ASSchedule") else ""
    _trade(item, "ASSchedule", (f"{code}TP", f"{code}TS"), Grain.HOUR, item.text("asType"), tally)


def energy_trade(item: Node, tally: Tally) -> None:
    point = item.need("sp", str) if item.child("EnergySchedule") else ""
    _trade(item, "EnergySchedule", ("RTQQEP", "RTQQES"), Grain.QUARTER, point, tally)


def self_schedule(item: Node, tally: Tally) -> None:
    if not (schedule := _schedule(item, "EnergySchedule", tally)):
        return
    source, sink = item.need("source", str), item.need("sink", str)
    for code, point in (("SSSR", source), ("SSSK", sink)):
        keys = {"qse": _submitter(item, tally) or tally.context.qse, "point": point}
        _put_points(tally.times.points(schedule, item), code, Grain.QUARTER, keys, tally, Part((source, sink)))
