"""The commands that compute: settle, reconcile and explain, and the views by resource, month and price."""

from datetime import date
from typing import Annotated

import pandas as pd
import typer

from qse_shadow.api import Time
from qse_shadow.api.shortcuts import as_text
from qse_shadow.cli import options
from qse_shadow.cli.options import From, Output, Qse, SourceArguments, To, opened, parse_day, scope_of
from qse_shadow.cli.output import progress_bar, say, show_notes, write_table, write_text
from qse_shadow.reconcile.layout import TO_LOOK_AT
from qse_shadow.records import Side
from qse_shadow.reports.accruals import describe_part_months
from qse_shadow.reports.price_gaps import describe_checks, describe_gaps
from qse_shadow.reports.summaries import reconciled_by_cause, settled_by_charge
from qse_shadow.reports.sums import in_dollars
from qse_shadow.reports.waiting import Waiting, is_waiting, lacks_inputs
from qse_shadow.words import listed


def register(app: typer.Typer) -> None:
    for command in (settle, reconcile, explain, runs, invoices, accruals, check_prices):
        app.command()(command)


def settle(
    sources: SourceArguments,
    qse: Qse = None,
    first: From = None,
    last: To = None,
    inputs: options.Inputs = Side.OWN,
    statement: options.Statement = None,
    by_resource: Annotated[bool, typer.Option("--by-resource", help="Daily amounts by resource.")] = False,
    output: Output = None,
    mapping: options.MappingOption = None,
    as_of: options.AsOf = None,
) -> None:
    """Expected charges."""
    scope = scope_of(qse, first, last, statement)
    if by_resource and inputs is not Side.OWN:
        raise typer.BadParameter("--by-resource works from the QSE's own inputs.")
    with opened(sources, qse, mapping, as_of) as shadow, progress_bar() as progress:
        table = shadow.by_resource(scope, progress) if by_resource else shadow.settle(scope, inputs, progress=progress)
        differing = int(shadow.price_checks(scope, progress)["differs"].sum()) if inputs is Side.OWN else 0
        lines = shadow.settle(scope, progress=progress) if by_resource else table
    if by_resource and len(lacking := lines[lacks_inputs(lines)]):
        charges = listed(sorted(set(lacking["charge"])), 8)
        show_notes([f"Lines that lack inputs are left out, of {charges}. Settle without --by-resource to see them."])
    if differing:
        show_notes([f"{differing:,} published prices differ from those that the SCED data give; see check-prices."])
    if table.empty:
        show_notes([f"There is nothing to settle: no QSE has awards, obligations or readings on the {inputs} side."])
    write_table(table, output, summary=None if by_resource else lambda _: _settled(table))


def _settled(lines: pd.DataFrame) -> pd.DataFrame:
    if waiting := Waiting.among(lines).sentence:
        show_notes([f"{waiting} The whole table names them."])
    return in_dollars(settled_by_charge(lines[~is_waiting(lines)]))


def reconcile(
    sources: SourceArguments,
    qse: Qse = None,
    first: From = None,
    last: To = None,
    statement: options.Statement = None,
    tolerance: options.Tolerance = None,
    all_lines: Annotated[bool, typer.Option("--all", help="Also lines that match or have no statement.")] = False,
    output: Output = None,
    mapping: options.MappingOption = None,
    as_of: options.AsOf = None,
) -> None:
    """Expected against stated. Exits with 1 if there is a line to look at."""
    scope = scope_of(qse, first, last, statement)
    with opened(sources, qse, mapping, as_of) as shadow, progress_bar() as progress:
        table = shadow.reconcile(scope, tolerance, all_lines, progress=progress)
        verdict = shadow.review(scope, tolerance).verdict()
    write_table(table, output, summary=lambda _: in_dollars(reconciled_by_cause(table[~is_waiting(table)])))
    say(verdict)
    if table["status"].isin([status.value for status in TO_LOOK_AT]).any():
        raise typer.Exit(1)


def explain(
    sources: SourceArguments,
    charge: Annotated[str, typer.Option(metavar="CODE", help="Such as PCRUAMT.")],
    day: Annotated[date, typer.Option(parser=parse_day, metavar="DAY", help="The operating day.")],
    hour: Annotated[int | None, typer.Option(metavar="N", help="The hour ending. Default: all of the day.")] = None,
    interval: Annotated[int | None, typer.Option(metavar="N", help="1 to 4. Default: all of the hour.")] = None,
    repeated: Annotated[bool, typer.Option("--repeated-hour", help="The second hour ending 2 in autumn.")] = False,
    qse: Qse = None,
    inputs: options.Inputs = Side.OWN,
    statement: options.Statement = None,
    mapping: options.MappingOption = None,
    as_of: options.AsOf = None,
) -> None:
    """How one amount was worked out, down to file and line."""
    time = Time.of(day, hour, interval, repeated)
    with opened(sources, qse, mapping, as_of) as shadow:
        write_text(as_text(shadow.explain(charge, time, scope_of(qse, None, None, statement), inputs)))


def runs(
    sources: SourceArguments,
    qse: Qse = None,
    first: From = None,
    last: To = None,
    by_input: Annotated[bool, typer.Option("--by-input", help="By the ERCOT input that changed.")] = False,
    output: Output = None,
) -> None:
    """What changed from each statement of a day to the next."""
    with opened(sources, qse) as shadow, progress_bar() as progress:
        table = shadow.runs(scope_of(qse, first, last), "input" if by_input else "charge", progress)
    write_table(table, output, dollars=["change"] if by_input else ["before", "after", "change"])


def invoices(
    sources: SourceArguments, qse: Qse = None, first: From = None, last: To = None, output: Output = None
) -> None:
    """Invoices against the statements that they list."""
    with opened(sources, qse) as shadow:
        write_table(shadow.invoice_checks(scope_of(qse, first, last)), output)


def accruals(
    sources: SourceArguments,
    qse: Qse = None,
    first: From = None,
    last: To = None,
    output: Output = None,
    as_of: options.AsOf = None,
) -> None:
    """By month and charge: the latest statement where there is one, else our estimate."""
    with opened(sources, qse, None, as_of) as shadow, progress_bar() as progress:
        table = shadow.accruals(scope_of(qse, first, last), progress)
    write_table(table, output, dollars=["estimated"])
    show_notes(describe_part_months(table))


def check_prices(sources: SourceArguments, first: From = None, last: To = None, output: Output = None) -> None:
    """Published prices beside the same prices worked out from SCED data."""
    scope = scope_of(None, first, last)
    with opened(sources) as shadow, progress_bar() as progress:
        table, gaps = shadow.price_checks(scope, progress), shadow.price_gaps(scope, progress)
    write_table(table, output)
    show_notes(describe_gaps(gaps))
    say(describe_checks(table, gaps))
