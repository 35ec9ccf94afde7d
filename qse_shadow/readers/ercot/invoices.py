"""Settlement invoices. Only the fields named here are read, so bank details reach no record and no message."""

from collections.abc import Iterator
from dataclasses import replace

from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.ercot.accounts import qse_of_account
from qse_shadow.readers.ercot.fields import each, parse_cents, parse_day
from qse_shadow.readers.ercot.run_names import KIND_CURE, statement_kind
from qse_shadow.readers.ercot.xml_tree import Node, read_tree
from qse_shadow.readers.parsing import parse_whole, quote
from qse_shadow.readers.source import Source
from qse_shadow.records import InvoiceLine, Note, Record
from qse_shadow.records.ercot import BEYOND_ITS_LINES


def read(source: Source, context: ReadContext) -> Iterator[Record]:
    root = read_tree(source)
    summary, groups = root.part("SummarySection"), root.part("InvoiceData").children("InvoiceGroup")
    invoice, issued = summary.need("InvoiceID", str), summary.need("InvoiceDate", parse_day)
    due = summary.optional("InvoiceDueDate", parse_day)
    account = root.part("AccountSection").part("RecipientSection").text("RecipientAccountID")
    qse = yield from qse_of_account(account, source.name, context)

    def read_detail(entry: tuple[Node, Node]) -> Iterator[InvoiceLine]:
        group, detail = entry
        stage, heading = detail.text("StatementType"), group.attribute("name")
        kind = statement_kind(stage) or statement_kind(stage, heading[:3]) or statement_kind(heading)
        if kind is None:
            raise detail.refusal(f"The statement type {quote(stage)} is not known.", KIND_CURE, "StatementType")
        day, version = detail.need("OperatingDate", parse_day), detail.need("SaveChannel", parse_whole)
        cents = detail.need("StatementAmount", parse_cents)
        yield InvoiceLine(invoice, issued, due, qse, day, kind, version, detail.text("StatementID"), cents, detail.line)

    lines = list(each([(group, detail) for group in groups for detail in group.children("InvoiceDetail")], read_detail))
    yield from lines
    yield from each(groups, _check_subtotals)
    stated, total = summary.optional("InvoiceTotal", parse_cents), sum(line.cents for line in lines)
    if stated is not None and stated != total:
        yield summary.part("InvoiceTotal").mismatch(stated, total)
        if lines and stated != -total:  # which may only be another way to sign a total
            line = summary.part("InvoiceTotal").line
            yield replace(lines[-1], statement_id=BEYOND_ITS_LINES, cents=stated - total, line=line)


def _check_subtotals(group: Node) -> Iterator[Note]:
    running = 0
    for child in group.children():
        if child.name == "INVOICEDETAIL":
            running += child.need("StatementAmount", parse_cents)
        elif child.name == "SUBTOTAL":
            if (stated := child.value(parse_cents)) != running:
                yield child.mismatch(stated, running)
            running = 0
