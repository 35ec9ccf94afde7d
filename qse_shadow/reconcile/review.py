"""A reconciliation boiled down to daily totals and the lines to look at, and kept in the workspace for next time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Bools, Ints
from qse_shadow.reconcile.layout import COMPARED, PART, TO_LOOK_AT, LineStatus
from qse_shadow.reconcile.reconciler import Reconciled, Reconciliation
from qse_shadow.reconcile.waiting import FIELDS, describe_waiting, waits
from qse_shadow.records import Progress
from qse_shadow.rules.eras import BY_INVOICE
from qse_shadow.settlement.packed import TEXT, Packed, Vocabulary
from qse_shadow.settlement.selection import mixed
from qse_shadow.words import format_dollars

_GROUPS = [("day", np.int32), *((name, TEXT) for name in ("qse", "market", "statement", "charge", "status"))]
_SUMS = (
    "expected",
    "stated",
    "variance",
    "gross",
    "lines",
    "unknown",
    "estimates",
    "waiting",
    "our_print",
    "stated_print",
)
TOTAL = np.dtype([*_GROUPS, *((name, np.int64) for name in _SUMS)])
WAITING = np.dtype([(name, COMPARED[name]) for name in FIELDS])
_LACKING = ["day", "qse", "market", "charge", "missing"]
LACKING = np.dtype([(name, COMPARED[name]) for name in _LACKING])
_LAYOUTS = (TOTAL, COMPARED, PART, COMPARED, WAITING, LACKING)
NAMELESS = "Do not rely on this: a file names no QSE, so the two sides are not matched up."


class Review(NamedTuple):
    """In cents. `gross` sums stated amounts without their signs; `unknown`, `estimates` and `waiting` count lines.

    A line that waits is also unknown. `our_print` and `stated_print` change with any one line's amount.
    """

    totals: pd.DataFrame  # by day, qse, market, statement, charge and status
    lines: pd.DataFrame  # those to look at, in the layout of COMPARED
    parts: pd.DataFrame  # in the layout of PART
    unchecked: pd.DataFrame  # what lacks inputs and is not on its statement either, unless it waits
    waiting: pd.DataFrame  # by day and charge, what the lines that wait are missing
    lacking: pd.DataFrame  # by day, qse, market and charge, what the other lines without a statement are missing

    @property
    def days_with_lines(self) -> pd.DataFrame:
        """Each `day` and `qse` that has a line, whether or not it can be worked out."""
        pairs = (
            rows[["day", "qse"]].drop_duplicates().astype({"qse": "str"}) for rows in (self.totals, self.unchecked)
        )
        return pd.concat(pairs).drop_duplicates()

    @property
    def nameless(self) -> bool:
        """Whether there are stated lines that we seem not to expect, only because one side names no QSE."""
        status = self.totals["status"]
        unexpected = self.totals[(status == LineStatus.VARIANCE.value) & (self.totals["expected"] == 0)]
        awaited = self.totals[status == LineStatus.NO_STATEMENT.value]
        return _apart(unexpected, awaited) or _apart(awaited, unexpected)

    def verdict(self) -> str:
        totals, waiting = self.totals, describe_waiting(self.waiting)
        waiting = waiting and f"\n{waiting} The output of settle names them."
        lines, invoiced = totals["lines"] - totals["waiting"], totals["market"] == BY_INVOICE
        counts = {status.value: lines[(totals["status"] == status.value) & ~invoiced].sum() for status in LineStatus}
        if sum(counts.values()) == counts[LineStatus.NO_STATEMENT]:
            return f"Nothing was compared: no statement is loaded for these days and this QSE.{waiting}"
        counts["billed by invoice"] = lines[invoiced].sum()
        tally = ", ".join(f"{count:,} {status}" for status, count in counts.items() if count)
        text = f"Lines: {tally}. Net variance: {format_dollars(self.lines['variance'].sum())}.{waiting}"
        if charges := ", ".join(sorted(set(self.unchecked["charge"]))):
            text += f"\nNot checked where ERCOT states nothing and our inputs are missing: {charges}."
        if self.nameless:
            text += f"\n{NAMELESS} Give --qse."
        return text


def _apart(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Whether a day's charge has no QSE in the one, and has a QSE in the other."""
    keys = ["day", "charge"]
    return not one.loc[one["qse"] == "", keys].merge(other.loc[other["qse"] != "", keys]).empty


def review(job: Reconciliation, progress: Progress) -> Review:
    """Only the days that have changed since they were last reviewed are reconciled."""

    def compute(stale: Ints) -> Iterator[tuple[Ints, tuple[Packed, ...]]]:
        return ((days, _boiled_down(outcome, job.settler.words)) for days, outcome in job.in_batches(stale, progress))

    return Review(*job.settler.saved.get(job.name, job.days, job.fingerprints, compute, _LAYOUTS))


def _boiled_down(outcome: Reconciled, words: Vocabulary) -> tuple[Packed, ...]:
    lines, parts, unchecked = outcome
    to_look_at = lines[np.isin(lines["status"], words.numbers(status.value for status in TO_LOOK_AT))]
    unstated_waits, unchecked_waits = (_waiting(each, words) for each in (lines, unchecked))
    waiting = np.concatenate([lines[unstated_waits][FIELDS], unchecked[unchecked_waits][FIELDS]]).astype(WAITING)
    unstated = lines["status"] == words.number(LineStatus.NO_STATEMENT.value)
    lacking = lines[unstated & ~lines["known"] & ~unstated_waits][_LACKING].astype(LACKING)
    totals = _totals(lines, unstated_waits)
    return totals, to_look_at, parts, unchecked[~unchecked_waits], np.unique(waiting), np.unique(lacking)


def _waiting(lines: Packed, words: Vocabulary) -> Bools:
    return (waits(words.categorical(lines["missing"])) > 0) & ~lines["on_statement"]


def _totals(lines: Packed, waiting: Bools) -> Packed:
    frame = pd.DataFrame({name: lines[name] for name in (*dict(_GROUPS), "expected", "stated", "variance")})
    counts = {"gross": np.abs(lines["stated"]), "lines": 1, "unknown": ~lines["known"], "estimates": lines["estimate"]}
    weight = mixed(lines["start"]).view(np.int64) | 1  # products and sums wrap around
    ours = 2 * lines["expected"] + (~lines["known"] & ~waiting)
    prints = {"our_print": weight * ours, "stated_print": weight * lines["stated"]}
    sums = frame.assign(**counts, **prints, waiting=waiting).groupby(list(dict(_GROUPS)), as_index=False).sum()
    totals = np.zeros(len(sums), dtype=TOTAL)
    for name in TOTAL.names or ():
        totals[name] = sums[name].to_numpy()
    return totals
