"""For each dimension of a pivot: which member an amount belongs to, the members' order, and their names."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import Scope
from qse_shadow.reports.names import respelled
from qse_shadow.reports.pivot_layout import Dimension, Member, Members
from qse_shadow.rules.eras import BY_INVOICE
from qse_shadow.rules.families import FAMILIES, family_of
from qse_shadow.rules.names import title_of

_GRAINS = len(Grain)  # an hour or an interval is its start times this, plus the grain of its lines
_WHOLE = {Grain.DAY: "Whole day", Grain.HOUR: "Whole hour"}
_MARKETS = {"DAM": "Day-ahead", "RTM": "Real-time", BY_INVOICE: "Billed by invoice"}
_STATEMENTS = {
    member: name
    for market in ("DAM", "RTM")
    for member, name in (
        *((kind.value, kind.label) for kind in StatementKind if kind.market == market),
        (f"no {market}", f"{market}, not loaded"),
    )
} | {f"no {BY_INVOICE}": _MARKETS[BY_INVOICE]}
_ORDERED = {
    Dimension.FAMILY: {family: family for family in FAMILIES},
    Dimension.MARKET: _MARKETS,
    Dimension.STATEMENT: _STATEMENTS,
}
_NAMELESS = {Dimension.QSE: "(no QSE named)", Dimension.RESOURCE: "(QSE as a whole)", Dimension.POINT: "(no point)"}


def members_of(facts: pd.DataFrame, dimension: Dimension) -> Any:
    """A line that is coarser than the dimension has a member of its own, such as 'Whole day', so that all adds up."""
    if dimension is Dimension.FAMILY:
        return respelled(facts["charge"], family_of)
    if dimension is Dimension.MONTH:
        return facts["day"].to_numpy(np.int64).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    if not dimension.grain:  # or a day's
        return facts[dimension.value].array
    start, grain = facts["start"].to_numpy(), np.minimum(facts["grain"].to_numpy(np.int64), dimension.grain)
    if dimension is Dimension.HOUR_OF_DAY:
        number, distinct = pd.factorize(start)
        return clock.labels(distinct).hour_ending[number] * (grain > Grain.DAY)
    return (start if dimension is Dimension.INTERVAL else start - start % clock.HOUR) * _GRAINS + grain


def in_order(dimension: Dimension, members: Iterable[Any]) -> list[Member]:
    if dimension.grain is not None:
        return sorted(map(int, members))
    places = {member: place for place, member in enumerate(_ORDERED.get(dimension, ()))}
    return sorted(members, key=lambda each: (places.get(each, 0), not each, name_of(dimension, each).casefold(), each))


def is_whole(dimension: Dimension, member: Member) -> bool:
    """Whether it only holds lines that are coarser than the dimension."""
    if dimension in (Dimension.HOUR, Dimension.INTERVAL):
        return int(member) % _GRAINS != dimension.grain
    return dimension is Dimension.HOUR_OF_DAY and not member


def name_of(dimension: Dimension, member: Member, within: Collection[Dimension] = ()) -> str:
    """A time leaves out the day and the hour where it stands `within` them."""
    if isinstance(member, str):
        name = title_of(member) if dimension is Dimension.CHARGE else _ORDERED.get(dimension, {}).get(member)
        return name or member or _NAMELESS.get(dimension, "")
    if dimension is Dimension.MONTH:
        return f"{np.datetime64(member, 'M').item():%B %Y}"
    if dimension is Dimension.DAY:
        return f"{clock.to_date(member):%Y-%m-%d %a}"
    if dimension is Dimension.HOUR_OF_DAY:
        return f"Hour {member}" if member else _WHOLE[Grain.DAY]
    start, grain = member // _GRAINS, Grain(member % _GRAINS)
    if dimension is Dimension.INTERVAL and Dimension.HOUR in within:
        return _WHOLE.get(grain) or f"Interval {clock.labels(start).interval}"
    if Dimension.DAY in within and grain is Grain.DAY:
        return _WHOLE[grain]
    name = clock.describe(start, grain, with_day=Dimension.DAY not in within)
    return name[0].upper() + name[1:] + (f", {_WHOLE[grain].lower()}" if grain != dimension.grain else "")


def describe(members: Members) -> str:
    """Such as 'Reg-Up day-ahead payment, 2026-02-03 Tue, Hour 10'."""
    ordered = [dimension for dimension in Dimension if dimension in members]
    told = {Dimension.MONTH: Dimension.DAY, Dimension.FAMILY: Dimension.CHARGE}  # by the finer one
    return ", ".join(name_of(each, members[each], ordered) for each in ordered if told.get(each) not in members)


def days_of(members: Members, scope: Scope) -> Scope:
    """The scope without the days on which those members have nothing."""
    first, last = scope.days.start, scope.days.stop - 1
    for dimension, member in members.items():
        if dimension is Dimension.MONTH:
            opening, stop = (np.array([0, 1]) + int(member)).astype("datetime64[M]").astype("datetime64[D]").astype(int)
            first, last = max(first, opening), min(last, stop - 1)
        elif dimension in (Dimension.DAY, Dimension.HOUR, Dimension.INTERVAL):
            day = int(member if dimension is Dimension.DAY else clock.day_of(int(member) // _GRAINS))
            first, last = max(first, day), min(last, day)
    return replace(scope, first=clock.to_date(int(first)), last=clock.to_date(int(last)))
