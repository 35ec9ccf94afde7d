"""A reconciliation boiled down to daily totals and the lines to look at, and kept in the workspace for next time."""

import hashlib
import io
import json
import zipfile
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.bundled import source_stamp
from qse_shadow.market.clock import Bools
from qse_shadow.reconcile.layout import COMPARED, TO_LOOK_AT, LineStatus
from qse_shadow.reconcile.reconciler import Reconciliation
from qse_shadow.reconcile.waiting import FIELDS, describe_waiting, waits
from qse_shadow.records import Progress
from qse_shadow.rules.eras import BY_INVOICE
from qse_shadow.settlement.packed import TEXT, Packed, Vocabulary
from qse_shadow.words import format_dollars

# A saved review must not outlive the code that made it.
_COMPUTING = ("market", "engine", "rules", "workspace", "settlement", "reconcile")
_GROUPS = [("day", np.int32), *((name, TEXT) for name in ("qse", "market", "statement", "charge", "status"))]
_SUMS = ("expected", "stated", "variance", "gross", "lines", "unknown", "estimates", "waiting")
TOTAL = np.dtype([*_GROUPS, *((name, np.int64) for name in _SUMS)])
WAITING = np.dtype([(name, COMPARED[name]) for name in FIELDS])
_LACKING = ["day", "qse", "market", "charge", "missing"]
LACKING = np.dtype([(name, COMPARED[name]) for name in _LACKING])


class Review(NamedTuple):
    """In cents. `gross` sums stated amounts without their signs; `unknown`, `estimates` and `waiting` count lines.

    A line that waits is also unknown.
    """

    totals: pd.DataFrame  # by day, qse, market, statement, charge and status
    lines: pd.DataFrame  # those to look at, in the layout of COMPARED
    parts: pd.DataFrame  # in the layout of PART
    unchecked: pd.DataFrame  # what lacks inputs and is not on its statement either, unless it waits
    waiting: pd.DataFrame  # by day and charge, what the lines that wait are missing
    lacking: pd.DataFrame  # by day, qse, market and charge, what the other lines without a statement are missing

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
            text += "\nDo not rely on this: a file names no QSE, so the two sides are not matched up. Give --qse."
        return text


def _apart(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Whether a day's charge has no QSE in the one, and has a QSE in the other."""
    keys = ["day", "charge"]
    return not one.loc[one["qse"] == "", keys].merge(other.loc[other["qse"] != "", keys]).empty


def review(job: Reconciliation, progress: Progress) -> Review:
    workspace, words = job.settler.workspace, job.settler.words
    key = f"review of {job.scope.qse}"
    stamp = hashlib.sha256(repr([source_stamp(*_COMPUTING), job.fingerprints]).encode()).hexdigest()
    if found := _restored(workspace.cache_get(key), stamp):
        return found
    lines, parts, unchecked = job.run(progress)
    to_look_at = lines[np.isin(lines["status"], words.numbers(status.value for status in TO_LOOK_AT))]
    unstated_waits, unchecked_waits = (_waiting(each, words) for each in (lines, unchecked))
    waiting = np.concatenate([lines[unstated_waits][FIELDS], unchecked[unchecked_waits][FIELDS]]).astype(WAITING)
    unstated = lines["status"] == words.number(LineStatus.NO_STATEMENT.value)
    lacking = lines[unstated & ~lines["known"] & ~unstated_waits][_LACKING].astype(LACKING)
    totals = _totals(lines, unstated_waits)
    packed = (totals, to_look_at, parts, unchecked[~unchecked_waits], np.unique(waiting), np.unique(lacking))
    workspace.cache_put(key, _saved(packed, words, stamp))
    return Review(*map(words.frame, packed))


def _waiting(lines: Packed, words: Vocabulary) -> Bools:
    return (waits(words.categorical(lines["missing"])) > 0) & ~lines["on_statement"]


def _totals(lines: Packed, waiting: Bools) -> Packed:
    frame = pd.DataFrame({name: lines[name] for name in (*dict(_GROUPS), "expected", "stated", "variance")})
    counts = {"gross": np.abs(lines["stated"]), "lines": 1, "unknown": ~lines["known"], "estimates": lines["estimate"]}
    sums = frame.assign(**counts, waiting=waiting).groupby(list(dict(_GROUPS)), as_index=False).sum()
    totals = np.zeros(len(sums), dtype=TOTAL)
    for name in TOTAL.names or ():
        totals[name] = sums[name].to_numpy()
    return totals


def _saved(packed: tuple[Packed, ...], words: Vocabulary, stamp: str) -> bytes:
    content = io.BytesIO()
    np.savez(content, *packed, texts=np.frombuffer(json.dumps(words.texts).encode(), dtype=np.uint8))
    return stamp.encode() + content.getvalue()


def _restored(content: bytes | None, stamp: str) -> Review | None:
    if not content or not content.startswith(stamp.encode()):
        return None
    try:
        with np.load(io.BytesIO(content[len(stamp) :]), allow_pickle=False) as saved:
            words = Vocabulary()
            words.numbers(json.loads(saved["texts"].tobytes()))
            return Review(*(words.frame(saved[f"arr_{number}"]) for number in range(len(Review._fields))))
    except (zipfile.BadZipFile, ValueError, KeyError):
        return None
