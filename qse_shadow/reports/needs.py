"""What each QSE lacks, by the report that fills it, and whether that report is due."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from qse_shadow.market.clock import to_date
from qse_shadow.market.deadlines import Schedule
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.reconcile.review import Review
from qse_shadow.reconcile.waiting import is_market_total
from qse_shadow.reports.sources import OTHER_INPUTS, Source, source_of
from qse_shadow.rules import rulebook
from qse_shadow.rules.eras import ZONAL
from qse_shadow.words import brief_days, counted, stretches

_LACK = ["qse", "day", "market", "charge", "missing"]


class Need(NamedTuple):
    """One QSE's gap on adjoining days. A line that lacks two sources counts in the `stated_cents` of each."""

    qse: str
    source: Source
    first_day: date
    last_day: date
    codes: tuple[str, ...]
    charges: tuple[str, ...]
    stated_cents: int | None  # what ERCOT stated and cannot be checked, without signs
    available: date  # from when the source exists for the first day
    is_due: bool
    text: str


@dataclass
class _Gap:
    """Of one QSE, source and day."""

    codes: set[str] = field(default_factory=set)
    charges: set[str] = field(default_factory=set)
    stated: list[int] = field(default_factory=list)


def needs(review: Review, today: date, schedule: Callable[[date], Schedule] = Schedule) -> list[Need]:
    """Those that are due come first, the oldest at the top. What only waits for market totals is left out."""
    found = []
    for (qse, source), gaps in _gaps(review).items():
        due = {day: bool(gap.stated) or source.is_due(schedule(to_date(day)), today) for day, gap in gaps.items()}
        for days in stretches_by_due(due):
            first, last = to_date(days[0]), to_date(days[-1])
            codes = tuple(sorted({code for day in days for code in gaps[day].codes}))
            charges = tuple(sorted({charge for day in days for charge in gaps[day].charges}))
            stated = [cents for day in days for cents in gaps[day].stated]
            text = f"{source}, {brief_days(first, last, today)}: needed for {counted(len(charges), 'charge')}"
            cents, available = sum(stated) if stated else None, source.available(schedule(first))
            found.append(Need(qse, source, first, last, codes, charges, cents, available, due[days[0]], text))
    return sorted(found, key=lambda need: (not need.is_due, need.first_day, str(need.source), need.qse))


def stretches_by_due(due: dict[int, bool]) -> Iterator[list[int]]:
    """Days that adjoin, and are all due or all not."""
    return (list(days) for some in stretches(due) for _, days in groupby(some, due.get))


def _gaps(review: Review) -> dict[tuple[str, Source], dict[int, _Gap]]:
    gaps: dict[tuple[str, Source], dict[int, _Gap]] = {}
    for qse, day, market, charge, missing, cents in _lacks(review):
        for source, codes in _by_source(missing, day in ZONAL, market, charge, cents is not None).items():
            gap = gaps.setdefault((qse, source), {}).setdefault(day, _Gap())
            gap.codes.update(codes)
            gap.charges.add(charge)
            gap.stated += [] if cents is None else [cents]
    return gaps


def _lacks(review: Review) -> Iterator[tuple[str, int, str, str, str, int | None]]:
    """The columns of _LACK, and the stated cents if there are any."""
    lines = review.lines[review.lines["status"] == LineStatus.MISSING_INPUT.value]
    gross = lines[_LACK].assign(cents=lines["stated"].abs()).groupby(_LACK, observed=True, as_index=False).sum()
    unstated = pd.concat([review.unchecked[_LACK].drop_duplicates(), review.lacking[_LACK]]).assign(cents=None)
    for table in (gross, unstated):
        yield from zip(*(table[name].tolist() for name in (*_LACK, "cents")), strict=True)


@cache
def _by_source(missing: str, zonal: bool, market: str, charge: str, is_stated: bool) -> dict[Source, list[str]]:
    """A line that is not stated would only wait for its market totals, once it had the rest."""
    codes = [code for code in missing.split() if rulebook().find(code) and (is_stated or not is_market_total(code))]
    sources: dict[Source, list[str]] = {}
    for code in codes:
        sources.setdefault(source_of(code, zonal, market, charge), []).append(code)
    return sources or {OTHER_INPUTS: []}
