"""The commands that run the day: inbox and tie-out."""

from datetime import date
from typing import Annotated

import typer

from qse_shadow.cli import options
from qse_shadow.cli.options import From, Output, Qse, SourceArguments, To, opened, parse_day, scope_of
from qse_shadow.cli.output import progress_bar, say, show_notes, write_table
from qse_shadow.reconcile.review import NAMELESS
from qse_shadow.reports.statement_schedule import StatementState
from qse_shadow.reports.tie_out import DOLLARS
from qse_shadow.words import counted

Today = Annotated[date | None, typer.Option(parser=parse_day, metavar="DAY", help="Judge what is due as of this day.")]


def register(app: typer.Typer) -> None:
    for command in (inbox, tie_out):
        app.command()(command)


def inbox(
    sources: SourceArguments,
    today: Today = None,
    qse: Qse = None,
    first: From = None,
    last: To = None,
    output: Output = None,
    as_of: options.AsOf = None,
) -> None:
    """What needs a person, over every day, the soonest due first."""
    scope = scope_of(qse, first, last)
    with opened(sources, qse, None, as_of) as shadow, progress_bar() as progress:
        found = shadow.desk.inbox(scope.qse, today, progress)
    items = [item for item in found.items if item.touches(first, last)]
    notes = [*found.blind_spots, *[f"{NAMELESS} Give --qse."] * found.lacks_a_qse]
    left_out = {"Outside those days": len(found.items) - len(items), "Set aside": len(found.set_aside)}
    show_notes(notes + [f"{why}: {counted(rows, 'more row')}." for why, rows in left_out.items() if rows])
    table = found.table(items)
    write_table(table, output, summary=lambda _: table[["due", "qse", "amount", "text"]])


def tie_out(
    sources: SourceArguments,
    today: Today = None,
    qse: Qse = None,
    first: From = None,
    last: To = None,
    output: Output = None,
    as_of: options.AsOf = None,
) -> None:
    """Whether each statement is in, checked and invoiced."""
    with opened(sources, qse, None, as_of) as shadow, progress_bar() as progress:
        table = shadow.tie_out(scope_of(qse, first, last), today, progress)
    brief = ["operating_day", "qse", "statement", "state", "stated", "variance"]
    fine = table["state"].isin([StatementState.MATCHED, StatementState.NOT_DUE, StatementState.SUPERSEDED])
    write_table(table, output, DOLLARS, summary=lambda _: table.loc[~fine, brief])
    if (table["qse"] == "").any() and (table["qse"] != "").any():
        show_notes(["Some files name no QSE, so their rows stand apart from the others'. Give --qse."])
    counts = table["state"].value_counts()
    say(f"Statements: {', '.join(f'{counts[s]:,} {s}' for s in StatementState if s in counts) or 'none'}.")
