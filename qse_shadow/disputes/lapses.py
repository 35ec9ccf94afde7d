"""Whether a decision still holds. It covers the money that the analyst saw, and no other."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.disputes.decisions import LINE, Basis, Decision, identities, matched
from qse_shadow.disputes.model import Dispute, DisputeStatus, Resolution
from qse_shadow.market import clock
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.words import format_dollars
from qse_shadow.workspace import Workspace

ROUNDING = 1  # cents by which sharing a line among its causes can move an amount

_GROWN, _TURNED = "the amount has grown", "the amount has changed sign"
_NEW_CAUSE = "the cause has changed"
_CHECKED, _UNCHECKED = "it could not be checked then", "it can no longer be checked"


class LapsedDecision(NamedTuple):
    """What was decided about a finding that is open again."""

    decision: Decision  # the one over the most dollars
    cents: int
    sentence: str


def standing_decisions(
    workspace: Workspace,
    lines: pd.DataFrame,
    in_view: Callable[[pd.DataFrame], "pd.Series[bool]"],
    disputes: Callable[[], Sequence[Dispute]],
    today: date,
) -> pd.DataFrame:
    """Row for row: the `decision` in force; the one `decided`, with its finding and that one's amount; any `lapse`.

    `lines` hold every cause of each line. `in_view` tells which stored lines would be among them if they differed.
    """
    blank = {"decision": Decision.OPEN.value, "decided": "", "decided_with": 0, "decided_total": 0, "lapse": ""}
    result = pd.DataFrame(blank, index=lines.index)
    if (stored := workspace.casework.latest_said("decision")).empty:
        return result
    stored = stored[in_view(stored)]
    stored = stored.assign(decided_total=stored.groupby("decided_with")["decided_cents"].transform("sum"))
    now = identities(lines).join(lines[["cents", "stated", "status", "day", "statement", "version"]])
    now["gross"] = now["cents"].abs().groupby([now[name] for name in LINE]).transform("sum")
    direct = matched(lines, stored)
    former = _of_former_causes(now, stored).drop(direct.index, errors="ignore")
    then = pd.concat([direct[direct["said"] != Decision.OPEN.value], former])
    if (pairs := then.drop(columns=LINE).rename(columns={"known_cause": "known_cause_then"}).join(now)).empty:
        return result
    lapse = _of_lines(pairs)
    lapse = lapse.mask(lapse == "", _of_net_amounts(pairs, stored))
    if (marked := pairs["disputes"].map(len) > 0).any():
        lapse = lapse.mask(marked & (lapse == ""), _of_disputes(pairs[marked], disputes(), today))
    found = pairs.assign(decision=pairs["said"].where(lapse == "", Decision.OPEN.value), decided=pairs["said"])
    result.loc[pairs.index] = found.assign(lapse=lapse)[list(blank)]
    return result


def _of_former_causes(now: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """By position in `now`, the line's latest decision about a cause that it no longer has."""
    gone = stored.merge(now[[*LINE, "known_cause"]].drop_duplicates(), how="left", indicator=True)
    gone = gone[(gone.pop("_merge") == "left_only") & (gone["said"] != Decision.OPEN.value)]
    found = now[LINE].reset_index(names="position").merge(gone).sort_values("turn")
    return found.drop_duplicates("position", keep="last").set_index("position")


def _of_lines(pairs: pd.DataFrame) -> "pd.Series[str]":
    before, basis, checked = pairs["decided_cents"], pairs["basis"], pairs["status"] == LineStatus.VARIANCE.value
    unsure = basis == Basis.UNKNOWN.value
    was_checked = (basis != Basis.STATED.value) & ~(unsure & (before == pairs["stated"]))
    same_cause = pairs["known_cause"] == pairs["known_cause_then"]
    # A decision made before the causes were known has to cover all of them together.
    size = pairs["cents"].abs().where(same_cause, pairs["gross"])
    reasons = {
        _CHECKED: checked & ~was_checked,
        _UNCHECKED: ~checked & was_checked & ~unsure,
        _TURNED: np.sign(pairs["cents"]) * np.sign(before) < 0,
        _NEW_CAUSE: ~same_cause & ((pairs["known_cause_then"] != "") | (basis == Basis.PART.value)),
        _GROWN: size > before.abs() + ROUNDING,
    }
    return pd.Series(np.select(list(reasons.values()), list(reasons), ""), pairs.index)


def _of_net_amounts(pairs: pd.DataFrame, stored: pd.DataFrame) -> "pd.Series[str]":
    """Where lines offset each other, a finding grows or turns when one of them shrinks or goes."""
    signs = stored.groupby("decided_with")["decided_cents"].agg(["min", "max"])
    offsetting = pairs["decided_with"].map((signs["min"] < 0) & (signs["max"] > 0))
    net, before = pairs.groupby("decided_with")["cents"].transform("sum"), pairs["decided_total"]
    turned, grown = np.sign(net) * np.sign(before) < 0, net.abs() > before.abs() + ROUNDING
    return pd.Series(np.select([offsetting & turned, offsetting & grown], [_TURNED, _GROWN], ""), pairs.index)


def _of_disputes(pairs: pd.DataFrame, disputes: Sequence[Dispute], today: date) -> "pd.Series[str]":
    by_id = {each.id: each for each in disputes}
    cases = list(zip(pairs["disputes"].map(tuple), pairs["day"], pairs["statement"], pairs["version"], strict=True))
    reasons = {}
    for case in set(cases):
        (own, *others), day, statement, version = case
        withdrawn = [number for number in others if by_id[number].status is DisputeStatus.WITHDRAWN]
        dispute = by_id[withdrawn[0] if withdrawn else own]
        reasons[case] = _ending(dispute, (clock.to_date(day), statement, version) not in dispute.runs, today)
    return pd.Series([reasons[case] for case in cases], pairs.index)


def _ending(dispute: Dispute, restated: bool, today: date) -> str:
    """Why the dispute no longer pursues a variance that is still there. Empty while it does."""
    if dispute.status is DisputeStatus.WITHDRAWN:
        return f"{dispute.name} was withdrawn"
    if dispute.status is DisputeStatus.REJECTED and dispute.file_by and dispute.file_by < today:
        return f"{dispute.name} was rejected"
    if dispute.status is DisputeStatus.OPEN and dispute.resolved and dispute.denied:
        pursued = dispute.awaits_second_answer or dispute.next_deadline(today)
        return "" if pursued else f"{dispute.name} was {dispute.resolution}, and that can no longer be contested"
    if dispute.status is not DisputeStatus.CLOSED:
        return ""
    if dispute.resolution is Resolution.GRANTED and not dispute.denied:
        return f"{dispute.name} was granted and closed, and a later statement still differs" * restated
    return f"{dispute.name} was closed{f' as {dispute.resolution}' * bool(dispute.resolution)}"


def earlier(
    decided: np.ndarray, decided_with: np.ndarray, totals: np.ndarray, lapses: np.ndarray
) -> LapsedDecision | None:
    """From those columns of an open finding's lines."""
    if not (some := decided != "").any():
        return None
    amounts: dict[str, int] = {}
    for decision, _, total in dict.fromkeys(zip(decided[some], decided_with[some], totals[some].tolist(), strict=True)):
        amounts[decision] = amounts.get(decision, 0) + total
    reasons = [reason for reason in dict.fromkeys(lapses) if reason]
    if undecided := int((~some).sum()):
        reasons.append(f"that did not cover {undecided:,} of its {len(some):,} lines")
    said = " and ".join(f"{name} at {'+' * (cents > 0)}{format_dollars(cents)}" for name, cents in amounts.items())
    main = max(amounts, key=lambda name: abs(amounts[name]))
    why = "; ".join(reasons) or "its lines were decided differently"
    return LapsedDecision(Decision(main), amounts[main], f"Decided before: {said}. It is open because {why}.")
