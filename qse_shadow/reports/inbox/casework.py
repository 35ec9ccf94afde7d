"""The inbox's rows for open findings, and for disputes that wait for us."""

from collections.abc import Iterable, Iterator
from datetime import date

from qse_shadow.disputes.decisions import Decision
from qse_shadow.disputes.findings import Finding
from qse_shadow.disputes.model import UNFILED, Dispute, describe_amount
from qse_shadow.disputes.set_aside import Matter
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.reports.inbox.item import Item, ItemKind
from qse_shadow.words import brief_day


def open_findings(findings: Iterable[Finding], today: date) -> Iterator[Item]:
    """Those that lack inputs are told by the report that would check them. One with no rule has no variance."""
    for each in findings:
        if each.decision is Decision.OPEN and each.status != LineStatus.MISSING_INPUT:
            checked, text = each.status == LineStatus.VARIANCE, f"{each.sentence} {each.warning}".strip()
            if each.can_be_claimed and each.fix_by and each.fix_by >= today:
                text += f" File by {brief_day(each.fix_by, today)} for a fix on the Final."
            about = (each.qse, each.first_day, each.last_day, each.statements, each.cents if checked else None)
            yield Item(ItemKind.FINDING, *about, each.deadline, each.code, text, each, checked)


def disputes_awaiting_us(disputes: Iterable[Dispute], today: date) -> Iterator[Item]:
    for each in disputes:
        deadline, unfiled = each.next_deadline(today), each.status in UNFILED
        if not (deadline or unfiled or each.owes_data):
            continue
        about = ", ".join(filter(None, [each.title or each.charge, describe_amount(each.cents) * bool(each.cents)]))
        text = f"{each.name} ({about}) is {_standing(each)}."
        if deadline:
            day = brief_day(deadline.date, today)
            text += f" {deadline.title} by {day}." if deadline.date >= today else f" Its last day was {day}."
        kinds = tuple(kind for kind in StatementKind if any(run.statement is kind for run in each.runs))
        # Not to seek ADR is a choice. Anything else is answered on the dispute itself.
        answered = None if each.owes_data or each.exceptions_unanswered else each.adr_from
        matter = Matter(f"ADR on {each.name}", each.qse, answered, answered) if answered else None
        row = (each.qse, each.first_day, each.last_day, kinds, each.cents or None, deadline and deadline.date)
        yield Item(ItemKind.DISPUTE, *row, each.name, text, each, matter=matter)


def _standing(dispute: Dispute) -> str:
    if dispute.owes_data:
        return "waiting for our data"
    said = dispute.status if dispute.status in UNFILED else dispute.resolution or dispute.status
    return said.lower().replace("draft", "a draft")
