"""Invoices against the statements that they list. An invoice line is the change from the day's previous run."""

from dataclasses import replace

import pandas as pd

from qse_shadow.market.clock import day_number
from qse_shadow.reconcile.statements import statements_in
from qse_shadow.records import InvoiceLine, Scope
from qse_shadow.workspace import Workspace

COLUMNS = ["invoice", "invoice_date", "due_date", "operating_day", "qse", "statement", "version"]
COLUMNS += ["invoiced", "expected", "variance", "status"]


def invoiced_lines(workspace: Workspace) -> list[InvoiceLine]:
    """Each with the QSE of the statement that it lists, or else of the invoice's other statements."""
    index, lines = workspace.statement_index(), workspace.invoices()
    owners = {number: qse for number, qse in zip(index["statement_id"], index["qse"], strict=True) if number}
    billed = {line.invoice: owners[line.statement_id] for line in lines if line.statement_id in owners}
    return [
        replace(each, qse=owners.get(each.statement_id, each.qse or billed.get(each.invoice, ""))) for each in lines
    ]


def invoice_checks(workspace: Workspace, scope: Scope) -> pd.DataFrame:
    """In dollars. A status is match, variance, no_statement or no_previous_statement."""
    runs = statements_in(workspace, Scope(None, scope.first, scope.last))
    totals = {
        (qse, day, market, version): cents
        for qse, day, market, version, cents in runs[["qse", "day", "market", "version", "cents"]].itertuples(False)
    }
    rows = []
    for line in invoiced_lines(workspace):
        if (
            day_number(line.day) in scope.days
            and scope.qse in (None, line.qse)
            and scope.statement in (None, line.statement)
        ):
            run = (line.day, line.qse, line.statement.value, line.version)
            rows.append((line.invoice, line.invoice_date, line.due_date, *run, *_checked(line, totals)))
    types = dict.fromkeys(COLUMNS[1:4], "datetime64[s]") | dict.fromkeys(COLUMNS[7:10], "float64")
    return pd.DataFrame(rows, columns=COLUMNS).astype(types).sort_values(COLUMNS[:1] + COLUMNS[3:7], ignore_index=True)


def _checked(
    line: InvoiceLine, totals: dict[tuple[str, int, str, int], int]
) -> tuple[float, float | None, float | None, str]:
    day = (line.qse, day_number(line.day), line.statement.market)
    total, previous = (
        totals.get((*day, line.version)),
        totals.get((*day, line.version - 1), 0 if line.version == 1 else None),
    )
    if total is None or previous is None:
        return line.cents / 100, None, None, "no_statement" if total is None else "no_previous_statement"
    variance = line.cents - (total - previous)
    return line.cents / 100, (total - previous) / 100, variance / 100, "variance" if variance else "match"
