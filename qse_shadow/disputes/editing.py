"""The changes to disputes. Each is one transaction, with the marks on findings and the remembered contact in it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import pandas as pd

from qse_shadow.disputes import claims, decisions, ledger, lifecycle
from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.decisions import Decision
from qse_shadow.disputes.evidence import Evidence
from qse_shadow.disputes.ledger import NOTE, UNDO
from qse_shadow.disputes.lifecycle import Changes
from qse_shadow.disputes.model import Dispute, DisputeStatus, Resolution, describe_amount
from qse_shadow.disputes.reports import same_number
from qse_shadow.disputes.splitting import AlreadyDisputed, clashes
from qse_shadow.market.money import to_cents
from qse_shadow.records import ShadowError
from qse_shadow.words import counted, format_dollars
from qse_shadow.workspace import Workspace, casework, storable

_CONTACT, _ENTITY = "dispute contact", "disputing entity"  # topics of the workspace's memory; the second is by QSE
_CONTACT_FIELDS = ("contact", "contact_information")
_LONGEST_TEXT = 30_000  # within an Excel cell
_LARGEST_DOLLARS = 1e12


class Draft(NamedTuple):
    dispute: Dispute
    evidence: Evidence
    chosen: pd.DataFrame  # the findings' lines of its QSE, charge and month, as `with_claims` gives them


def standing(disputes: Iterable[Dispute]) -> list[int]:
    """Those that hold on to their lines."""
    return [each.id for each in disputes if each.id and each.status is not DisputeStatus.WITHDRAWN]


def create(workspace: Workspace, drafts: Sequence[Draft], on: date, revision: int) -> list[int]:
    """`revision` is the one whose evidence the drafts hold."""
    memory, disputes = workspace.memory, []
    with workspace.transaction("dispute", "") as change:
        if workspace.revision != revision:
            raise ShadowError("The workspace changed while the evidence was being copied. Please try again.")
        for draft, evidence, chosen in drafts:
            head = {name: getattr(draft, name) for name in ledger.HEAD} | {"made": on}
            disputes.append(dispute := replace(draft, id=casework.add_dispute(change, head, vars(evidence))))
            fields: Changes = {name: getattr(dispute, name) for name in ("cents", "dispute_type", "reasons")}
            fields |= {"entity": memory.get(_ENTITY, {}).get(dispute.qse, dispute.qse), **memory.get(_CONTACT, {})}
            casework.add_edit(change, dispute.id, on, fields | {NOTE: _made(evidence, chosen)})
            claimed = chosen[(chosen["claim"] != 0) | (chosen["cents"] == 0)]
            claimed = claimed.assign(
                disputes=pd.Series([[dispute.id, *others] for others in claimed["holders"]], claimed.index)
            )
            decisions.record(workspace, claimed, Decision.DISPUTED, None, "")
        change.detail = "; ".join(
            f"{each.name} made: {each.charge}, {describe_amount(each.cents)}" for each in disputes
        )
    return [dispute.id for dispute in disputes]


def _made(evidence: Evidence, chosen: pd.DataFrame) -> str:
    said = [f"Made from {counted(len(evidence.findings), 'finding')}, {describe_amount(chosen['claim'].sum())}."]
    if len(held := chosen[chosen["free"] != chosen["cents"]]):
        others = ", ".join(f"D-{number}" for number in sorted(set().union(*held["holders"])))
        amount = format_dollars(abs((held["cents"] - held["free"]).sum()))
        said.append(f"Left out, as already in {others}: {amount} on {counted(held['start'].nunique(), 'line')}.")
    if len(cut := chosen[chosen["claim"] != chosen["free"]]):
        amount = format_dollars(abs((cut["free"] - cut["claim"]).sum()))
        said.append(f"Left out, as {claims.RULE}: {amount} on {counted(cut['start'].nunique(), 'line')}.")
    return " ".join(said)


def parsed(
    dispute: Dispute,
    texts: Mapping[str, str | None],
    status: str | None,
    resolution: str | None,
    dollars: Mapping[str, float | None],
) -> Changes:
    """What was typed, as values of the dispute's fields. None is left out."""
    wanted: Changes = {field: _tidy(text) for field, text in texts.items() if text is not None}
    if status:
        wanted["status"] = lifecycle.parse(DisputeStatus, status)
    if resolution:
        wanted["resolution"] = lifecycle.parse(Resolution, resolution)
    for field, amount in dollars.items():
        if amount is not None:
            if not math.isfinite(amount) or abs(amount) >= _LARGEST_DOLLARS:
                raise ShadowError(f"{amount} is not an amount in dollars.")
            wanted[field] = abs(int(to_cents(amount))) * (-1 if dispute.variance < 0 else 1)
    return wanted


def answer_to_exceptions(word: str, on: date) -> Changes:
    for answer in ("accepted", "rejected"):
        if word.strip().lower() in (answer, answer.removesuffix("ed")):
            return {f"exceptions_{answer}": on}
    raise ShadowError(f"{word} is not an answer to exceptions. Choose from: accepted, rejected.")


def _tidy(text: str) -> str:
    if len(text) > _LONGEST_TEXT:
        raise ShadowError(f"A text can have {_LONGEST_TEXT:,} characters, and this one has {len(text):,}.")
    return "\n".join(storable(text).replace("\0", "").strip().splitlines())


def update(
    workspace: Workspace,
    calendar: Calendar,
    dispute: Dispute,
    disputes: Sequence[Dispute],
    wanted: Changes,
    note: str,
    on: date,
) -> None:
    changes = lifecycle.plan(dispute, wanted, on, calendar)
    others = [each for each in disputes if each.id not in (0, dispute.id)]
    if number := same_number(changes.get("tracking_number", "")):
        for other in others:
            if same_number(other.tracking_number) == number:
                raise ShadowError(f"{other.name} already has the tracking number {other.tracking_number}.")
    if note := _tidy(note):
        changes[NOTE] = note
    if not changes:
        return
    with workspace.transaction("dispute", f"{dispute.name}: {ledger.describe(changes)}") as change:
        casework.add_edit(change, dispute.id, on, changes)
        for other in others:
            if other.status is DisputeStatus.DRAFT and (shared := _shared(dispute, changes, other)):
                casework.add_edit(change, other.id, on, shared)
        for field in changes.keys() & {"entity", *_CONTACT_FIELDS}:
            topic, key = (_ENTITY, dispute.qse) if field == "entity" else (_CONTACT, field)
            workspace.remember(topic, key, changes[field] or None)


def _shared(dispute: Dispute, changes: Changes, draft: Dispute) -> Changes:
    """The entity and contact also go to drafts that have none of their own yet."""
    blank = [field for field in _CONTACT_FIELDS if not getattr(draft, field)]
    blank += ["entity"] * (draft.qse == dispute.qse and draft.entity in ("", draft.qse))
    return {field: changes[field] for field in blank if changes.get(field)}


def undo(workspace: Workspace, dispute: Dispute, disputes: Sequence[Dispute], on: date) -> None:
    if not (last := next((event for event in reversed(dispute.history) if event.edit), None)):
        raise ShadowError(f"{dispute.name} has no edit to undo. To drop a draft, withdraw it.")
    text = f"Undone: {last.text}"
    with workspace.transaction("dispute", f"{dispute.name}: {text}") as change:
        casework.add_edit(change, dispute.id, on, {UNDO: last.edit, NOTE: text})
        if ledger.withdraws(workspace, dispute.id, last.edit):
            lines = workspace.casework.evidence(dispute.id, "lines").assign(qse=dispute.qse, charge=dispute.charge)
            lines["cents"] += lines["unclaimable"]
            others = [each for each in disputes if each.id > dispute.id]
            # One that was made beside it claims only what the lines had grown by.
            beside = workspace.casework.made_beside(dispute.id)
            if taken := set(clashes(workspace, lines, standing(others))["dispute_held"]) - beside:
                raise AlreadyDisputed([each for each in others if each.id in taken])
