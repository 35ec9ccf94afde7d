"""What ERCOT sends besides determinants: statements, invoices, its calendar and dispute status."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from qse_shadow.market.runs import StatementKind


@dataclass(frozen=True, eq=False)
class Stated:
    """Statement lines.

    Columns of `lines`: start (instant), grain (a Grain's number), qse, statement (a StatementKind's text), version,
    charge, cents (the run's full amount) and line.
    """

    lines: pd.DataFrame
    statement_id: str = ""  # ERCOT's, where the lines are one whole statement; invoices refer to it


BEYOND_ITS_LINES = "(invoice total)"  # the statement ID of what an invoice's total bills beyond the lines that it lists


@dataclass(frozen=True)
class InvoiceLine:
    invoice: str
    invoice_date: date
    due_date: date | None
    qse: str
    day: date
    statement: StatementKind
    version: int
    statement_id: str
    cents: int  # the change from the day's previous run
    line: int


@dataclass(frozen=True)
class CalendarEntry:
    day: date
    statement: StatementKind
    version: int | None
    issued: date | None
    dispute_by: date | None
    line: int


@dataclass(frozen=True)
class DisputeReport:
    """One row of ERCOT's dispute status report. Status and resolution are spelled as in the file."""

    number: str
    market: str
    charge: str
    first_day: date | None
    last_day: date | None
    created: date | None
    status: str
    resolution: str
    resolved: date | None
    disputed_cents: int | None
    awarded_cents: int | None
    description: str
    line: int
