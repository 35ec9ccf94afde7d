"""The inbox as Today shows it: a verdict, a row for each QSE, and the list."""

from collections.abc import Sequence
from datetime import date

import pandas as pd

from qse_shadow.api import Finding
from qse_shadow.gui.pages.amounts import time_left
from qse_shadow.gui.tables import Badge, Column
from qse_shadow.gui.theme import Tone
from qse_shadow.reports.inbox import NAMELESS, Inbox, Item, ItemKind
from qse_shadow.words import counted, listed, money

KINDS = {
    ItemKind.FINDING.value: Badge("Finding", "bad"),
    ItemKind.OVERDUE_STATEMENT.value: Badge("Statement", "warn"),
    ItemKind.MISSING_INPUT.value: Badge("Input", "warn"),
    ItemKind.INVOICE.value: Badge("Invoice", "bad"),
    ItemKind.DISPUTE.value: Badge("Dispute", "info"),
    "payment": Badge("Payment"),
    "no rule": Badge("No rule", "warn"),
}
QSE_COLUMNS = (
    Column("qse", "QSE", blank="(none)"),
    Column("short", "Short ($)", "dollars", blank="–", tip="In open findings and invoices that differ"),
    Column("in_favor", "In our favor ($)", "dollars", blank="–", optional=True),
    Column("to_do", "To do", stretch=True),
)
_AMOUNT_TIP = "A variance, an invoice's total, what is in dispute, or what cannot be checked"


def in_working_order(items: Sequence[Item], today: date) -> list[Item]:
    """By due date, but money that is only to come in, and then findings whose last day has passed, go last."""

    def rank(item: Item) -> tuple[bool, bool]:
        is_past = item.kind is ItemKind.FINDING and (item.due or today) < today
        return is_past, item.is_reminder and (item.cents or 0) <= 0

    return sorted(items, key=rank)


def item_rows(items: Sequence[Item], inbox: Inbox, factor: int) -> tuple[pd.DataFrame, list[Column]]:
    """`factor` is that of the sign switch. It keeps positive the amounts that have no sign."""
    frame = Inbox.table(items)
    has_sign = frame["kind"] != ItemKind.MISSING_INPUT.value
    left = [_left(item, inbox.today) for item in items]
    frame = frame.assign(
        kind=list(map(_kind, items)),
        amount=frame["amount"].where(has_sign, frame["amount"].abs() * factor),
        left=[badge.text for badge in left],
        statement=[", ".join(kind.label for kind in item.statements) for item in items],
        text=list(map(_text, items)),
        resource=[item.subject.resource if isinstance(item.subject, Finding) else "" for item in items],
        _key=[f"{item.id} {item.matter}" for item in items],
    )
    columns = [
        Column("due", "Due", "day", blank="–"),
        Column("left", "When", badges={badge.text: badge for badge in left if badge.text}, sort_key="due"),
        Column("kind", "Kind", badges=KINDS),
        Column("qse", "QSE", blank="(none)", hidden=len(inbox.qses) < 2),
        Column("amount", "Amount ($)", "dollars", tip=_AMOUNT_TIP, signed=True),
        Column("text", "What", wrap=True),
        *(Column(key, title, hidden=True, exported=True) for key, title in _HIDDEN.items()),
    ]
    return frame, columns


_HIDDEN = {
    "statement": "Statement",
    "first_day": "First day",
    "last_day": "Last day",
    "resource": "Resource",
    "id": "ID",
}


def _kind(item: Item) -> str:
    if item.is_reminder:
        return "payment"
    return "no rule" if item.kind is ItemKind.FINDING and not item.is_variance else item.kind.value


def _text(item: Item) -> str:
    if item.aside:
        return f"{item.text} Set aside by {item.aside.who} on {item.aside.on}: {item.aside.reason}"
    runs = ", ".join(kind.label for kind in item.statements)
    return f"{runs}: {item.text}" if item.kind is ItemKind.FINDING else item.text


def _left(item: Item, today: date) -> Badge:
    if item.due is None or item.aside:
        return Badge("")
    if item.due < today and item.is_gap:
        return Badge(f"{counted((today - item.due).days, 'day')} late", "bad")
    return Badge(*time_left(item.due, today))


def qse_rows(inbox: Inbox) -> pd.DataFrame:
    rows = []
    for qse in inbox.qses:
        short, in_favor = inbox.variances(qse)
        rows.append(
            (
                qse,
                short / 100 or None,
                in_favor / 100 or None,
                listed(_tally(inbox, qse), None, "") or _at_rest(inbox, qse),
            )
        )
    rows.sort(key=lambda row: (row[-1].startswith("Nothing"), -(row[1] or 0)))
    types = dict.fromkeys(("short", "in_favor"), "float64")
    return pd.DataFrame(rows, columns=[column.key for column in QSE_COLUMNS]).astype(types)


def _at_rest(inbox: Inbox, qse: str) -> str:
    payments = len(inbox.of(ItemKind.INVOICE, qse))
    return "Nothing" + f" but {counted(payments, 'payment')}" * bool(payments)


def _tally(inbox: Inbox, qse: str | None = None) -> list[str]:
    differing = sum(item.is_variance for item in inbox.of(ItemKind.INVOICE, qse))
    counts = {
        ("finding", ""): len(inbox.of(ItemKind.FINDING, qse)),
        ("overdue statement", ""): inbox.overdue_statements(qse),
        ("missing input", ""): len(inbox.of(ItemKind.MISSING_INPUT, qse)),
        ("invoice difference", ""): differing,
        ("dispute to act on", "disputes to act on"): len(inbox.of(ItemKind.DISPUTE, qse)),
    }
    return [counted(count, *nouns) for nouns, count in counts.items() if count]


def verdict(inbox: Inbox) -> tuple[str, Tone]:
    tally, today = _tally(inbox), inbox.today
    if inbox.lacks_a_qse:
        return f"{NAMELESS} Import it again, and name its QSE.", "bad"
    if not tally:
        due = len(inbox.of(ItemKind.INVOICE))
        said = "All is decided, and no statement or input is overdue." + f" {counted(due, 'invoice')} due." * bool(due)
        return ("All that is loaded is decided.", "warn") if inbox.is_behind else (said, "good")
    ways = inbox.variances().in_words()
    said = f"Open: {ways}. " * bool(ways) + f"{listed(tally, None)}."
    if largest := inbox.largest():
        said += f" The largest finding is {money(abs(largest.cents or 0))}{_by(largest, 'disputed', today)}."
    if drafts := inbox.unfiled():
        cents = sum(abs(item.cents or 0) for item in drafts)
        soonest = next((item for item in drafts if item.due and item.due >= today), drafts[0])
        first = "" if len(drafts) == 1 else " the first"
        said += (
            f" Not yet filed: {money(cents)} in {counted(len(drafts), 'dispute')}{_by(soonest, 'filed', today, first)}."
        )
    return said, "bad" if ways or drafts or inbox.overdue_statements() else "warn"


def _by(item: Item, done: str, today: date, which: str = "") -> str:
    return f",{which} to be {done} by {item.due}" if item.due and item.due >= today else ""
