"""The amounts that a pivot adds up. Each has a day, qse, market, charge, cents and marks; a line's, its time too."""

from enum import IntFlag
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qse_shadow.market.clock import HOUR, Grain
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.reconcile.waiting import waits
from qse_shadow.reports.comparison import COMPARED
from qse_shadow.reports.names import respelled
from qse_shadow.reports.pivot_layout import Layout, Value
from qse_shadow.reports.pivot_members import members_of
from qse_shadow.rules import rulebook
from qse_shadow.rules.eras import BY_INVOICE


class Mark(IntFlag):
    """What an amount holds. A sum has the marks of all its parts."""

    SHOWN = 1  # without it, an amount only marks the rows and columns that others make
    KNOWN = 2
    MISSING = 4
    UNCHECKED = 8
    AWAITED = 16
    ESTIMATE = 32
    WAITING = 64


GAPS = Mark.MISSING | Mark.UNCHECKED | Mark.AWAITED
# The gravest first: what stands for an amount that has nothing else, and what is said of a sum.
WORDS = {
    Mark.MISSING: ("missing", "Leaves out amounts whose inputs are missing"),
    Mark.UNCHECKED: ("not checked", "Leaves out lines that could not be checked"),
    Mark.AWAITED: ("no statement", "Leaves out days whose statement is not loaded"),
    Mark.ESTIMATE: ("estimate", "Includes estimates"),
    Mark.WAITING: ("waiting", "Leaves out charges that wait"),
}


@cache
def doubts(marks: int) -> tuple[Mark, ...]:
    return tuple(mark for mark in WORDS if marks & mark)


def expected_facts(lines: pd.DataFrame) -> pd.DataFrame:
    """From lines, their shares or their daily sums, with an `amount_cents` that is absent where it is missing."""
    known = lines["amount_cents"].notna().to_numpy()
    waiting = ~known & (waits(lines["missing"]) > 0)
    marks = {Mark.SHOWN: ~waiting, Mark.KNOWN: known, Mark.MISSING: ~known & ~waiting, Mark.WAITING: waiting}
    return _marked(lines, lines["amount_cents"], marks | {Mark.ESTIMATE: known & lines["estimate"].to_numpy()})


def stated_facts(lines: pd.DataFrame, value: Value) -> pd.DataFrame:
    """From compared lines or their daily sums: `status`, `stated_cents`, `variance_cents`, `estimate` and `waits`."""
    unstated = (lines["status"] == LineStatus.NO_STATEMENT.value).to_numpy()
    wanted = ~(unstated & (lines["waits"] | (lines["market"] == BY_INVOICE)).to_numpy())  # no statement need have those
    lines, unstated = lines[wanted], unstated[wanted]
    known = ~unstated if value is Value.STATED else lines["status"].isin([each.value for each in COMPARED]).to_numpy()
    marks = {Mark.KNOWN: known, Mark.AWAITED: unstated, Mark.UNCHECKED: ~known & ~unstated}
    estimate = known & lines["estimate"].to_numpy() & (value is Value.VARIANCE)
    return _marked(lines, lines[f"{value}_cents"], {**marks, Mark.SHOWN: True, Mark.ESTIMATE: estimate})


def unchecked_facts(lines: pd.DataFrame) -> pd.DataFrame:
    """From `Review.unchecked`, where ERCOT may have dropped a payment."""
    lines = lines[["day", "start", "grain", "qse", "market", "charge", "missing"]]
    return lines.assign(cents=0, marks=np.uint8(Mark.SHOWN | Mark.UNCHECKED))


def _marked(lines: pd.DataFrame, cents: pd.Series, marks: dict[Mark, ArrayLike]) -> pd.DataFrame:
    together = np.zeros(len(lines), dtype=np.uint8)
    for mark, where in marks.items():
        together |= np.asarray(where) * np.uint8(mark)
    return lines.assign(cents=cents.to_numpy(np.int64, na_value=0), marks=together)


def with_statements(facts: pd.DataFrame, statements: pd.DataFrame) -> pd.DataFrame:
    """Of several `statements` for one day, QSE and market, the last holds."""
    keys = ["day", "qse", "market"]
    statements = statements.drop_duplicates(keys, keep="last")
    at = pd.MultiIndex.from_frame(statements[keys]).get_indexer(pd.MultiIndex.from_frame(facts[keys]))
    kinds = pd.Categorical(statements["statement"].astype("str"))
    unstated = respelled(facts["market"], "no {}".format)
    codes = np.where(at < 0, unstated.codes + len(kinds.categories), np.append(kinds.codes, 0)[at])
    return facts.assign(statement=pd.Categorical.from_codes(codes, pd.Index([*kinds.categories, *unstated.categories])))


def chosen(facts: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Those that the layout is narrowed to. A gap of a whole day is repeated in that day's hours, under its index."""
    whole, hourly = facts, {dimension for dimension in layout.only if dimension.grain}
    for dimension in layout.only.keys() - hourly:
        facts = facts[members_of(facts, dimension) == layout.only[dimension]]
    if layout.grain > Grain.DAY:
        facts = _with_gaps_spread(facts, whole, layout.grain)
    for dimension in hourly:
        facts = facts[members_of(facts, dimension) == layout.only[dimension]]
    return facts


def _with_gaps_spread(facts: pd.DataFrame, whole: pd.DataFrame, grain: Grain) -> pd.DataFrame:
    """Over the times at which the QSE has any line that day."""
    gaps = facts[(facts["grain"] == Grain.DAY) & (facts["marks"] & int(GAPS) > 0)]
    gaps = gaps[gaps["charge"].isin([code for code in gaps["charge"].unique() if _varies_by_hour(code)])]
    if gaps.empty:
        return facts
    times = whole.loc[whole["grain"] > Grain.DAY, ["day", "qse", "start", "grain"]]
    if grain is Grain.HOUR:
        times = times.assign(start=times["start"] - times["start"] % HOUR, grain=int(Grain.HOUR))
    spread = gaps.drop(columns=["start", "grain"]).reset_index().merge(times.drop_duplicates()).set_index("index")
    return pd.concat([facts, spread.assign(marks=spread["marks"] & int(GAPS))])


def _varies_by_hour(code: str) -> bool:
    term = rulebook().find(code)
    return term is not None and term.grain > Grain.DAY
