"""ERCOT's settlement calendar: when each statement is posted, and the last day to dispute it."""

from collections.abc import Iterator

from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.ercot.fields import NamedRow, each, parse_day
from qse_shadow.readers.ercot.run_names import statement_kind
from qse_shadow.readers.ercot.table_rows import table_rows
from qse_shadow.readers.parsing import parse_whole, quote
from qse_shadow.readers.source import Source
from qse_shadow.records import CalendarEntry, Note, Record
from qse_shadow.words import listed

_COLUMNS = (
    "SETTLEMENTTYPE", "OPERATINGDATE", "BATCHDATE", "VERSION", "INVOICEDATE", "INVOICEDUEDATE", "INVOICEPAYOUTDATE",
    "POSTDATE", "DISPUTEDATE",
)  # fmt: skip


def read(source: Source, context: ReadContext) -> Iterator[Record]:
    others: set[str] = set()

    def read_row(row: NamedRow) -> Iterator[CalendarEntry]:
        kind = statement_kind(row.text("SETTLEMENTTYPE"))
        if kind is None or not row.text("OPERATINGDATE"):
            others.add(quote(row.text("SETTLEMENTTYPE")))
            return
        # The batch date is not used: a run may be posted days after it was made.
        issued, dispute_by = row.optional("POSTDATE", parse_day), row.optional("DISPUTEDATE", parse_day)
        day = row.need("OPERATINGDATE", parse_day)
        if any(later < day for later in (issued, dispute_by) if later):
            raise row.refusal(f"The row has a posting or dispute date before its operating day, {day}.")
        version = row.optional("VERSION", lambda text: parse_whole(text.lstrip("Vv")))
        yield CalendarEntry(day, kind, version, issued, dispute_by, row.line)

    yield from each(table_rows(source, _COLUMNS), read_row)
    if others:
        yield Note(
            f"Rows that are not for a statement of one operating day were left out: {listed(sorted(others), 40)}.",
            source.name,
        )
