"""The inbox's rows for invoices that differ from their statements, or are due."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import pandas as pd

from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.set_aside import Matter, SetAside
from qse_shadow.market.deadlines import invoice_deadline
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.invoices import IN_TOTAL
from qse_shadow.reports.inbox.item import Item, ItemKind, code_of
from qse_shadow.reports.sums import in_cents
from qse_shadow.words import brief_day, format_dollars, listed, plural

_WITHOUT_DUE_DATE = timedelta(days=7)  # for which such an invoice is listed


def invoices(checks: pd.DataFrame, aside: SetAside, calendar: Calendar, today: date) -> Iterator[Item]:
    """From `invoice_checks`. While a difference is open, its row also says what is due."""
    lines = in_cents(checks, "invoiced", "expected", "variance")
    lines["is_due"] = lines["due_date"].fillna(lines["invoice_date"] + _WITHOUT_DUE_DATE) >= pd.Timestamp(today)
    lines["differs"] = lines["variance_cents"].fillna(0) != 0
    yield from _nameless(lines[(lines["qse"] == "") & (lines["status"] == "no_statement")])
    wanted = lines.loc[lines["is_due"] | lines["differs"], "invoice"]
    for _, billed in lines[lines["invoice"].isin(wanted)].groupby(["invoice", "qse"]):
        due = _due(billed, today) if billed["is_due"].iloc[0] else None
        differences = [_difference(line, due, calendar, today) for line in billed[billed["differs"]].itertuples()]
        yield from differences
        if due and all(each.matter and aside.covering(each.matter) for each in differences):
            yield due


def _nameless(lines: pd.DataFrame) -> Iterator[Item]:
    if len(lines):
        names, cents = lines["invoice"].unique(), int(lines["invoiced_cents"].abs().sum())
        first, last = (day.date() for day in lines["operating_day"].agg(["min", "max"]))
        text = f"{plural(len(names), 'Invoice')} {listed(names, 3)} cannot be checked: no QSE is named for "
        text += f"{format_dollars(cents)}. Import {plural(len(names), 'it', 'them')} again, and name the QSE."
        matter = Matter("QSE of invoices", "", first, last, cents)
        due = lines["invoice_date"].min().date()
        yield Item(ItemKind.MISSING_INPUT, "", first, last, (), cents, due, code_of("M", matter), text, matter=matter)


def _flow(cents: int) -> str:
    """In words, which read the same whichever way signs are shown."""
    return f"{'pays' if cents < 0 else 'charges'} us {format_dollars(abs(cents))}"


def _due(billed: pd.DataFrame, today: date) -> Item:
    name, qse, due = billed[["invoice", "qse", "due_date"]].iloc[0]
    cents, due = int(billed["invoiced_cents"].sum()), None if pd.isna(due) else due.date()
    when = f"It is due on {brief_day(due, today)}." if due else "It gives no due date."
    when += " ERCOT pays out a bank day later." * bool(due and cents < 0)
    text = f"Invoice {name} {_flow(cents)}. {when}"
    if unchecked := int(billed.loc[billed["expected_cents"].isna(), "invoiced_cents"].abs().sum()):
        text += f" {format_dollars(unchecked)} of it cannot be checked without its statements and the runs before them."
    first, last = (day.date() for day in billed["operating_day"].agg(["min", "max"]))
    kinds = tuple(kind for kind in StatementKind if kind.value in set(billed["statement"]))
    matter = Matter(f"payment of {name}", qse, first, last, cents)
    return Item(ItemKind.INVOICE, qse, first, last, kinds, cents, due, name, text, matter=matter)


def _difference(line: Any, payment: Item | None, calendar: Calendar, today: date) -> Item:
    day, kind, cents = line.operating_day.date(), StatementKind(line.statement), int(line.variance_cents)
    last = invoice_deadline(line.invoice_date.date(), calendar.business_days)
    run = f"the {kind.label} statement of {brief_day(day, today)}"
    text = f"Invoice {line.invoice} {_flow(line.invoiced_cents)}"
    if line.note == IN_TOTAL:
        text += " more in its total than on its lines. "
    else:
        text += f" for {run}" + (f". {line.note} " if line.note else f", which {_flow(line.expected_cents)}. ")
    text += f"{format_dollars(abs(cents))} {'short' if cents > 0 else 'in our favor'}. "
    text += f"The last day to dispute it {'is' if last >= today else 'was'} {brief_day(last, today)}."
    if payment and payment.due:
        text += f" The whole invoice {_flow(payment.cents or 0)}, due on {brief_day(payment.due, today)}."
    what = "total" if line.note == IN_TOTAL else f"{kind} {line.version}"
    matter = Matter(f"{what} on invoice {line.invoice}", line.qse, day, day, cents)
    due = min(last, payment.due) if payment and payment.due else last
    return Item(ItemKind.INVOICE, line.qse, day, day, (kind,), cents, due, line.invoice, text, None, True, matter)
