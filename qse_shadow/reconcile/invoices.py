"""Invoices against the statements that they list. An invoice line is the change from the day's previous run."""

from collections import defaultdict
from dataclasses import replace

import pandas as pd

from qse_shadow.market.clock import day_number
from qse_shadow.records import InvoiceLine, Scope
from qse_shadow.records.ercot import BEYOND_ITS_LINES
from qse_shadow.workspace import Workspace

COLUMNS = ["invoice", "invoice_date", "due_date", "operating_day", "qse", "statement", "version"]
COLUMNS += ["invoiced", "expected", "variance", "status", "note"]
IN_TOTAL = "It is in the invoice's total, and on none of its lines."
_Totals = dict[tuple[str, int, str, int], int]  # cents by QSE, day, market and version


def invoiced_lines(workspace: Workspace) -> list[InvoiceLine]:
    """Each with the QSE of the statement that it lists, or else of the invoice's other statements.

    An invoice that names no QSE is that of the only one whose statement it bills to the cent.
    """
    index, lines, totals = workspace.statement_index(), workspace.invoices(), _totals(workspace)
    owners = {number: qse for number, qse in zip(index["statement_id"], index["qse"], strict=True) if number}
    fitting, qses = defaultdict[str, set[str]](set), index["qse"].unique()
    for line in (line for line in lines if line.cents and not line.qse):
        fitting[line.invoice] |= {qse for qse in qses if _change(replace(line, qse=qse), totals) == line.cents}
    billed = {invoice: min(found) for invoice, found in fitting.items() if len(found) == 1}
    billed |= {line.invoice: owners[line.statement_id] for line in lines if line.statement_id in owners}
    return [
        replace(each, qse=owners.get(each.statement_id, each.qse or billed.get(each.invoice, ""))) for each in lines
    ]


def _totals(workspace: Workspace) -> _Totals:
    index = workspace.statement_index()
    runs = zip(index["qse"], index["day"].tolist(), index["statement"].str[:3], index["version"].tolist(), strict=True)
    return dict(zip(runs, index["cents"].tolist(), strict=True))


def invoice_checks(workspace: Workspace, scope: Scope) -> pd.DataFrame:
    """In dollars. A status is match, variance, no_statement or no_previous_statement.

    A `note` says why nothing is owed for a line.
    """
    totals = _totals(workspace)
    rows, billed = [], dict[tuple[object, ...], str]()
    for line in sorted(invoiced_lines(workspace), key=lambda line: (line.invoice_date, line.invoice)):
        if (
            day_number(line.day) in scope.days
            and scope.qse in (None, line.qse)
            and scope.statement in (None, line.statement)
        ):
            run = (line.day, line.qse, line.statement.value, line.version)
            note = IN_TOTAL if line.statement_id == BEYOND_ITS_LINES else billed.get((*run, line.statement_id), "")
            billed.setdefault((*run, line.statement_id), f"Invoice {line.invoice} has billed it already.")
            checked = _checked(line, 0 if note else _change(line, totals), totals)
            rows.append((line.invoice, line.invoice_date, line.due_date, *run, line.cents / 100, *checked, note))
    types = dict.fromkeys(COLUMNS[1:4], "datetime64[s]") | dict.fromkeys(COLUMNS[7:10], "float64")
    return pd.DataFrame(rows, columns=COLUMNS).astype(types).sort_values(COLUMNS[:1] + COLUMNS[3:7], ignore_index=True)


def _stated(line: InvoiceLine, totals: _Totals, runs_back: int = 0) -> int | None:
    if runs_back and line.version == runs_back:
        return 0
    return totals.get((line.qse, day_number(line.day), line.statement.market, line.version - runs_back))


def _change(line: InvoiceLine, totals: _Totals) -> int | None:
    total, previous = _stated(line, totals), _stated(line, totals, 1)
    return None if total is None or previous is None else total - previous


def _checked(line: InvoiceLine, owed: int | None, totals: _Totals) -> tuple[float | None, float | None, str]:
    if owed is None:
        return None, None, "no_statement" if _stated(line, totals) is None else "no_previous_statement"
    return owed / 100, (line.cents - owed) / 100, "match" if line.cents == owed else "variance"
