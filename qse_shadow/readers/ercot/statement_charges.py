"""One charge type of a statement: which of its figures are the run's full amounts, and when each applies."""

import re
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, QUARTER, Grain, Ints
from qse_shadow.market.money import format_dollars, tidy_sum, to_cents
from qse_shadow.readers.ercot.fields import Row, each, parse_cents
from qse_shadow.readers.ercot.xml_tree import Node
from qse_shadow.readers.parsing import parse_number, parse_whole
from qse_shadow.records import Note


@dataclass(frozen=True, eq=False)
class Charge:
    code: str
    grain: Grain
    start: Ints
    cents: Ints
    line: Ints
    total: int  # of the values before each is rounded
    amount: int | None  # the day's full amount as the statement gives it
    change: int | None  # from the previous run, as the statement gives it


@dataclass(frozen=True)
class _Billing:
    active: bool = True
    amount: int | None = None
    change: int | None = None
    line: int = 0


def full_code(code: str) -> str:
    return code.replace("BILLAMT", "AMT")


def read_charge(node: Node, day: int, version: int) -> Generator[Note, None, Charge | None]:
    """Returns None for a charge type without activity."""
    code, billing = node.need("AmountCode", str.upper), _billing(node, version)
    intervals = _in_order(node)
    if not intervals:
        announced = node.optional("NumberOfIntervals", parse_whole)
        if billing.active and announced:
            raise node.refusal(f"{code} announces {announced} intervals and holds none.")
        return (yield from _day_only(node, code, billing, day))
    values = np.array(list(each(intervals, lambda interval: [interval.need("IntervalValue", parse_number)])))
    total = int(to_cents(tidy_sum(values.sum(), np.abs(values).sum())))
    if not billing.active and not (total and total == billing.amount):
        if values.any():
            yield Note(f"{code} is marked as having no activity, so its intervals were left out.", node.file)
        return (yield from _day_only(node, code, billing, day))
    grain, start = _times(node, code, len(values), day)
    yield from _check_endings(code, intervals, grain, start)
    lines = np.array([interval.line_of("IntervalValue") for interval in intervals])
    charge = Charge(code, grain, start, to_cents(values), lines, total, billing.amount, billing.change)
    return (yield from _as_full_amounts(node, charge, billing, version))


def _billing(node: Node, version: int) -> _Billing:
    details = node.children("BillingDetails")
    if not details:
        return _Billing()
    last = ([one for one in details if one.optional("SaveChannel", parse_whole) == version] or details)[-1]
    amount, change = last.optional("Amount", parse_cents), last.optional("BillAmount", parse_cents)
    if amount is None and version == 1:
        amount = change  # a first run changes from nothing
    return _Billing(last.text("Activity").upper() in ("YES", "Y"), amount, change, last.line_of("Amount"))


def _in_order(node: Node) -> list[Node]:
    numbered: dict[int, Node] = {}
    for interval in node.children("Interval"):
        number = Row(node.file, interval.line, {"NUM": interval.attribute("NUM")}).need("NUM", parse_whole)
        if number in numbered:
            raise interval.refusal(f"Interval {number} is there twice, here and on line {numbered[number].line}.")
        numbered[number] = interval
    return [numbered[number] for number in sorted(numbered)]


def _times(node: Node, code: str, count: int, day: int) -> tuple[Grain, Ints]:
    announced = node.optional("NumberOfIntervals", parse_whole)
    if announced not in (None, count):
        raise node.refusal(f"{code} announces {announced} intervals and holds {count}.", name="NumberOfIntervals")
    hours = int(clock.hours_in_day(day))
    grains = {hours: (Grain.HOUR, HOUR), 4 * hours: (Grain.QUARTER, QUARTER), 1: (Grain.DAY, 0)}
    if count not in grains:
        raise node.refusal(
            f"{code} has {count} intervals, but {clock.to_date(day)} has {hours} hours and {4 * hours} quarter hours, "
            "so the amounts cannot be placed."
        )
    grain, seconds = grains[count]
    return grain, clock.day_start(day) + seconds * np.arange(count)


def _check_endings(code: str, intervals: list[Node], grain: Grain, start: Ints) -> Iterator[Note]:
    """How the endings are spelled when the clocks change is unknown, so only other days are checked."""
    if len(start) not in (24, 96):
        return
    minutes = (start - start[0] + (HOUR if grain is Grain.HOUR else QUARTER)) // 60
    for interval, expected in zip(intervals, minutes.tolist(), strict=True):
        ending = re.fullmatch(r"([0-9]{1,2}):([0-9]{2})", interval.text("IntervalEnding"))
        if ending and (int(ending[1]) * 60 + int(ending[2]) - expected) % (24 * 60):
            yield Note(
                f"{code} has the ending {ending[0]} on line {interval.line}, where its NUM gives "
                f"{expected // 60:02d}:{expected % 60:02d}. The amounts were placed by NUM.",
                interval.file,
            )
            return


def _daily(code: str, cents: int, billing: _Billing, day: int) -> Charge:
    start, line = clock.day_start([day]), np.array([billing.line])
    return Charge(code, Grain.DAY, start, np.array([cents]), line, cents, billing.amount, billing.change)


def _day_only(node: Node, code: str, billing: _Billing, day: int) -> Generator[Note, None, Charge | None]:
    if billing.amount is not None:
        charge = _daily(full_code(code), billing.amount, billing, day)
        if billing.amount or billing.active:
            return charge
        # Nothing is left of it in this run, but its change still counts towards the net amount.
        return replace(charge, start=charge.start[:0], cents=charge.cents[:0], line=charge.line[:0])
    if not billing.change:
        return None
    change_code = full_code(code).replace("AMT", "BILLAMT")
    yield Note(f"{code} gives only its change from the previous run, which is kept as {change_code}.", node.file)
    return _daily(change_code, billing.change, billing, day)


def _as_full_amounts(node: Node, charge: Charge, billing: _Billing, version: int) -> Generator[Note, None, Charge]:
    sums = (charge.total, int(charge.cents.sum()))
    is_bill = charge.code != full_code(charge.code)
    if billing.amount in sums or (billing.amount is None and (version == 1 or not is_bill)):
        return replace(charge, code=full_code(charge.code))
    if version > 1 and is_bill and (billing.amount is None or billing.change in sums):
        yield Note(
            f"The intervals of {charge.code} are changes from the previous run, not full amounts, so they are not "
            f"compared with {full_code(charge.code)}.",
            node.file,
        )
        return charge
    assert billing.amount is not None
    if version > 1 and billing.change in sums:
        yield Note(
            f"The intervals of {charge.code} add up to its change from the previous run, so only its Amount for the "
            f"day, {format_dollars(billing.amount)}, was kept.",
            node.file,
        )
        return _daily(charge.code, billing.amount, billing, int(clock.day_of(charge.start[0])))
    yield Note(
        f"Totals do not match: the intervals of {charge.code} add up to {format_dollars(charge.total)}, but its Amount "
        f"on line {billing.line} is {format_dollars(billing.amount)}. The intervals were kept.",
        node.file,
    )
    return replace(charge, code=full_code(charge.code)) if version == 1 else charge
