"""How much of a variance can be claimed.

On a True-Up, an RTM Resettlement after it, or a DAM Resettlement, that is only the line's change from the statement
before (Protocols 9.14.2(3) and (6)).
"""

import numpy as np
import pandas as pd

from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.decisions import LINE
from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, QUARTER
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.codes import charges_behind
from qse_shadow.reconcile.statements import runs_of, statements_in
from qse_shadow.records import Scope
from qse_shadow.rules import rulebook
from qse_shadow.words import format_dollars
from qse_shadow.workspace import Workspace

RULE = "only the change from the statement before can be recovered"
UNKNOWN_CHANGE = f"On this statement {RULE}. Load that one, line by line, to see how much that is."

_RUN = ["qse", "day", "statement", "version"]
_BEFORE = ["day", "statement_before", "version_before"]
_TEXTS = dict.fromkeys(("statement_before", "charge_before"), "str")
_DAYS_AT_ONCE = 183


def describe_limit(claimable: int, unclaimable: int) -> str:
    if not claimable:
        return f"Nothing can be claimed: {RULE}."
    return f"{format_dollars(abs(claimable))} can be claimed and {format_dollars(abs(unclaimable))} cannot: {RULE}."


def limits(lines: pd.DataFrame, workspace: Workspace, calendar: Calendar) -> pd.DataFrame:
    """Row for row: whether it is `limited`, what was stated `previous`ly, and the `claimable` part of its `cents`.

    Where the statement before is not loaded, `previous` is absent and nothing is taken off.
    """
    lines = lines[[*_RUN, "charge", "start", "grain", "stated", "expected", "cents"]]
    lines = lines.astype(dict.fromkeys(("qse", "statement", "charge"), "str"))
    runs = lines[_RUN].drop_duplicates()
    runs = runs[[calendar.only_change(clock.to_date(d), StatementKind(k), n) for _, d, k, n in runs.itertuples(False)]]
    limited = pd.MultiIndex.from_frame(lines[_RUN]).isin(pd.MultiIndex.from_frame(runs))
    previous, claimable = pd.Series(pd.NA, lines.index, "Int64"), lines["cents"].copy()
    if limited.any():
        before = _stated_before(lines[limited], workspace)
        previous[before.index] = before
        claimable[before.index] = _within_change(lines.loc[before.index], before)
    return pd.DataFrame({"limited": limited, "previous": previous, "claimable": claimable})


def _within_change(lines: pd.DataFrame, previous: "pd.Series[int]") -> "pd.Series[int]":
    change, variance = lines["stated"] - previous, lines["stated"] - lines["expected"]
    room = change.where(np.sign(change) == np.sign(variance), 0)
    # Of several causes, the one nearest the change in size most likely made it.
    order = (lines["cents"] - change).abs().sort_values(kind="stable").index
    return lines["cents"].where(room.abs() >= variance.abs(), shared_out(lines.loc[order], lines["cents"], room))


def shared_out(lines: pd.DataFrame, wanted: "pd.Series[int]", room: "pd.Series[int]") -> "pd.Series[int]":
    """Each row in turn gets what it wants of its line's room, if that has the same sign."""
    wanted, room = wanted[lines.index], room[lines.index]
    sign = wanted.clip(-1, 1)
    size = wanted.abs().where(sign == room.clip(-1, 1), 0)
    taken = size.groupby([*(lines[name] for name in LINE), sign]).cumsum() - size
    return (room.abs() - taken).clip(0, size) * sign


def _stated_before(lines: pd.DataFrame, workspace: Workspace) -> "pd.Series[int]":
    """Only for the rows where it is known."""
    runs = statements_in(workspace, Scope())
    before = runs.groupby(["day", "qse", "market"])[["statement", "version"]].shift()
    steps = runs[_RUN].assign(statement_before=before["statement"], version_before=before["version"])
    steps = steps[runs["version"] - before["version"] <= 1]  # a gap is a statement that is not loaded
    known = lines.reset_index(names="row").merge(steps.astype({"version_before": "int64"}))
    found = [known["version"].iloc[:0]]
    for (qse, _), own in known.groupby(["qse", known["day"] // _DAYS_AT_ONCE]):
        stated = workspace.stated(Scope(str(qse)), runs_of(own, "version_before"))
        stated = stated.rename(columns={name: f"{name}_before" for name in ("statement", "version", "charge", "grain")})
        found.append(_amounts(own, stated))
    return pd.concat(found)


def _amounts(lines: pd.DataFrame, stated: pd.DataFrame) -> "pd.Series[int]":
    """By `row`. A line that the statement before does not have was zero."""
    head = [*_BEFORE, "charge", "grain"]
    ours = lines[head].drop_duplicates()
    theirs = stated.groupby([*_BEFORE, "charge_before"], as_index=False, observed=True)[["grain_before"]].min()
    theirs = theirs.astype(_TEXTS)
    # That statement may have the charge under the name of the QSE's total.
    pairs = ours.assign(rules=_rules(ours, "charge")).merge(theirs.assign(rules=_rules(theirs, "charge_before")))
    pairs = pairs.iloc[np.argsort(pairs["charge"] != pairs["charge_before"], kind="stable")].drop_duplicates(head)
    stated = stated[stated["charge_before"].isin(pairs["charge_before"])]
    named = pairs[[*head, "charge_before"]].astype(stated.dtypes[list(_TEXTS)].to_dict())
    amounts = stated[[*_BEFORE, "charge_before", "start", "cents"]].merge(named).astype(_TEXTS)
    step = np.array([25 * HOUR, HOUR, QUARTER])[amounts["grain"]]
    amounts["start"] -= (amounts["start"] - clock.day_start(amounts["day"].to_numpy())) % step
    sums = amounts.groupby([*head, "start"])["cents"].sum().reset_index(name="previous")
    found = lines.merge(sums, how="left").merge(pairs, how="left").set_index("row")
    coarser = found["grain_before"] < found["grain"]  # a day's total says nothing of one hour
    return found["previous"][~coarser].fillna(0).astype("int64")


def _rules(heads: pd.DataFrame, column: str) -> "pd.Series[str]":
    book = rulebook()
    asked = list(
        zip(heads[column].tolist(), book.changes[book.period_of(heads["day"].to_numpy())].tolist(), strict=True)
    )
    behind = {each: " ".join(term.code for term in charges_behind(book, *each)) or each[0] for each in set(asked)}
    return pd.Series([behind[each] for each in asked], heads.index, "str")
