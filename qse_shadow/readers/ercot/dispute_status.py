"""ERCOT's daily report on the status of disputes. The contact's details are not read."""

from collections.abc import Iterator

from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.ercot.fields import NamedRow, each, parse_cents, parse_day
from qse_shadow.readers.ercot.table_rows import table_rows
from qse_shadow.readers.parsing import CellError, quote
from qse_shadow.readers.source import Source
from qse_shadow.records import DisputeReport, Note, Record

_COLUMNS = (
    "DISPUTE_NUMBER", "MP_ACCOUNT_NAME", "MP_ACCOUNT_NUMBER", "MARKET_TYPE", "DISPUTE_TYPE", "DISPUTE_SUB_TYPE",
    "CHARGE_TYPE", "DESCRIPTION", "OPERATING_DATE", "START_OPERATING_DATE", "END_OP_DATE", "BEGINNING_INTERVAL",
    "INVOICE_DATE", "INVOICE_TYPE", "CREATED_DATE", "CLOSED_DATE", "RESOLUTION_CODE", "STATUS", "DISPUTE_DUE_DATE",
    "PLANNED_RESOLUTION_DATE", "RESOLUTION_DATE", "DISPUTE_AMOUNT", "RESOLUTION_AMOUNT", "AMOUNT_AWARD",
)  # fmt: skip


def read(source: Source, context: ReadContext) -> Iterator[Record]:
    yield from each(table_rows(source, _COLUMNS), _read_row)


def _read_row(row: NamedRow) -> Iterator[DisputeReport | Note]:
    number, awarded = row.need("DISPUTE_NUMBER", str), row.optional("AMOUNT_AWARD", parse_cents)
    if awarded is None and (free_text := row.text("RESOLUTION_AMOUNT")):
        try:
            awarded = parse_cents(free_text)
        except CellError:
            yield Note(f"The resolution amount of dispute {number}, {quote(free_text)}, is not a number.", row.file)
    first = row.optional("START_OPERATING_DATE", parse_day) or row.optional("OPERATING_DATE", parse_day)
    yield DisputeReport(
        number=number,
        market=row.text("MARKET_TYPE"),
        charge=row.text("CHARGE_TYPE"),
        first_day=first,
        last_day=row.optional("END_OP_DATE", parse_day) or first,
        created=row.optional("CREATED_DATE", parse_day),
        status=row.need("STATUS", str),
        resolution=row.text("RESOLUTION_CODE"),
        resolved=row.optional("RESOLUTION_DATE", parse_day),
        disputed_cents=row.optional("DISPUTE_AMOUNT", parse_cents),
        awarded_cents=awarded,
        description=row.text("DESCRIPTION"),
        line=row.line,
    )
