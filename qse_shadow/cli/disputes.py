"""The commands for deadlines, findings, disputes and packets."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from qse_shadow.api import Shadow
from qse_shadow.cli import options
from qse_shadow.cli.options import From, Output, Qse, SourceArguments, To, opened, parse_day, scope_of
from qse_shadow.cli.output import progress_bar, say, show_notes, write_table, write_text
from qse_shadow.disputes.findings import Finding
from qse_shadow.disputes.packet import NOT_SUBMITTED
from qse_shadow.disputes.tables import DOLLARS
from qse_shadow.market.deadlines import TIMING_KNOWN_FROM
from qse_shadow.records import ShadowError
from qse_shadow.workspace import Workspace

Which = Annotated[str, typer.Argument(metavar="DISPUTE", help="Its number, such as D-3, or ERCOT's tracking number.")]
On = Annotated[date | None, typer.Option(parser=parse_day, metavar="DAY", help="When it happened. Default: today.")]
Text = Annotated[str | None, typer.Option(metavar="TEXT")]
Dollars = Annotated[float | None, typer.Option(metavar="DOLLARS")]
Days = Annotated[list[date] | None, typer.Option(parser=parse_day, metavar="DAY", help="Edits the workspace.")]


def _day(meaning: str) -> object:
    return typer.Option(parser=parse_day, metavar="DAY", help=meaning)


def register(app: typer.Typer) -> None:
    for command in (calendar, holidays, findings, packet):
        app.command()(command)
    group = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    group.command("list")(list_disputes)
    for subcommand in (show, make, update, undo):
        group.command()(subcommand)
    app.add_typer(group, name="dispute", help="List and show disputes; make, update and undo edit the workspace.")


def calendar(
    day: Annotated[date, typer.Argument(parser=parse_day, metavar="DAY", help="The operating day.")],
    sources: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[SOURCE]...", help="A workspace, or ERCOT's calendar files.", readable=False),
    ] = None,
    output: Output = None,
) -> None:
    """Statement dates and dispute deadlines."""
    with opened(sources) if sources else Shadow(Workspace.scratch()) as shadow:
        table = shadow.calendar.table(day)
    if day < TIMING_KNOWN_FROM:
        show_notes([f"Today's timing was applied. Statements for days before {TIMING_KNOWN_FROM} came later."])
    write_table(table, output)


def holidays(
    workspace: options.WorkspaceArgument,
    year: Annotated[int, typer.Argument(metavar="YEAR", min=1996, max=2099)],
    add: Days = None,
    remove: Days = None,
    output: Output = None,
) -> None:
    """The holidays that deadlines count with. --add and --remove edit the workspace."""
    with Shadow.open(workspace, read_only=not (add or remove)) as shadow:
        shadow.calendar.set_holidays(dict.fromkeys(remove or (), False) | dict.fromkeys(add or (), True))
        write_table(shadow.calendar.holidays(year), output)


def findings(
    sources: SourceArguments,
    qse: Qse = None,
    first: From = None,
    last: To = None,
    statement: options.Statement = None,
    tolerance: options.Tolerance = None,
    output: Output = None,
    as_of: options.AsOf = None,
) -> None:
    """Differences in sentences, the most pressing first."""
    with opened(sources, qse, None, as_of) as shadow, progress_bar() as progress:
        found = shadow.findings.all(scope_of(qse, first, last, statement), tolerance=tolerance, progress=progress)
    table = shadow.findings.table(found)
    table.insert(0, "id", [finding.code for finding in found])
    brief = ["id", "finding", "deadline", "decision"]
    # A terminal has no room for more columns.
    said = [f"{finding.sentence} {finding.warning}".strip() for finding in found]
    write_table(table, output, summary=lambda _: table.assign(finding=said)[brief])


def _chosen(found: Sequence[Finding], codes: Sequence[str]) -> list[Finding]:
    by_code = {finding.code.lower(): finding for finding in found}
    if unknown := [code for code in codes if code.lower() not in by_code]:
        raise ShadowError(f"There is no finding {unknown[0]}. Take its id from `findings`, with the same filters.")
    return [by_code[code.lower()] for code in codes]


def make(
    workspace: options.WorkspaceArgument,
    codes: Annotated[list[str], typer.Argument(metavar="FINDING...", help="Ids from the findings command.")],
    qse: Qse = None,
    first: From = None,
    last: To = None,
    statement: options.Statement = None,
    tolerance: options.Tolerance = None,
    again: Annotated[bool, typer.Option("--again", help="Also lines that another dispute claims.")] = False,
    on: On = None,
) -> None:
    """Edits the workspace: draft one dispute for each QSE, charge and month among the findings."""
    with Shadow.open(workspace) as shadow, progress_bar() as progress:
        found = shadow.findings.all(scope_of(qse, first, last, statement), tolerance=tolerance, progress=progress)
        made = shadow.disputes.make(_chosen(found, codes), on, again, progress)
        table = shadow.disputes.table()
        notes = [f"{each.name}: {text}" for each in made for text in shadow.disputes.reminders(each)]
    show_notes(notes)
    _write_disputes(table[table["dispute"].isin([each.name for each in made])], None)


def list_disputes(
    sources: SourceArguments,
    qse: Qse = None,
    first: From = None,
    last: To = None,
    output: Output = None,
    as_of: options.AsOf = None,
) -> None:
    """Disputes with their status, next deadline and recovery."""
    with opened(sources, qse, None, as_of) as shadow, progress_bar() as progress:
        table = shadow.disputes.table(scope_of(qse, first, last), progress=progress)
    _write_disputes(table, output)


def _write_disputes(table: pd.DataFrame, output: Path | None) -> None:
    brief = ["dispute", "charge", "first_day", "amount", "status", "resolution", "deadline", "recovered"]
    write_table(table, output, DOLLARS, summary=lambda parts: next(iter(parts))[brief])


def show(
    workspace: options.WorkspaceArgument,
    which: Which,
    history: Annotated[bool, typer.Option("--history", help="Its history instead.")] = False,
    lines: Annotated[bool, typer.Option("--lines", help="Its lines and their recovery instead.")] = False,
    as_of: options.AsOf = None,
) -> None:
    """The nine fields, ready to paste into ERCOT's dispute tool."""
    with opened([workspace], as_of=as_of) as shadow:
        if history or lines:
            write_table(shadow.disputes.history(which) if history else shadow.disputes.lines(which), None)
        else:
            write_text(shadow.disputes.text(which))
            show_notes(shadow.disputes.reminders(which))


def update(
    workspace: options.WorkspaceArgument,
    which: Which,
    status: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Not Started, Open, ADR, Closed, Rejected or Withdrawn.")
    ] = None,
    tracking_number: Text = None,
    resolution: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Granted, Granted with Exceptions or Denied.")
    ] = None,
    awarded: Dollars = None,
    entity: Text = None,
    contact: Text = None,
    contact_information: Text = None,
    amount: Dollars = None,
    dispute_type: Text = None,
    reasons: Text = None,
    note: Annotated[str, typer.Option(metavar="TEXT", help="For the history; not sent to ERCOT.")] = "",
    on: On = None,
    exceptions: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Our answer to a grant with exceptions: accepted or rejected.")
    ] = None,
    data_requested: Annotated[date | None, _day("When ERCOT asked for more data.")] = None,
    data_due: Annotated[date | None, _day("A day agreed with ERCOT for sending the data.")] = None,
    data_sent: Annotated[date | None, _day("When the data were sent.")] = None,
    disclosed: Annotated[date | None, _day("When the information behind it ceased to be confidential.")] = None,
) -> None:
    """Edits the workspace: change a dispute's fields, or record what ERCOT has said."""
    _update(**locals())


def _update(workspace: Path, which: str, **changes: Any) -> None:
    with Shadow.open(workspace) as shadow:
        before = shadow.workspace.revision
        dispute = shadow.disputes.update(which, **changes)
        changed = shadow.workspace.revision > before
        say(f"{dispute.name} is {'saved' if changed else 'unchanged'}. Its status is {dispute.status}.")
        show_notes([f"{title} by {last}." for last, title, _ in dispute.deadlines] + shadow.disputes.reminders(dispute))


def undo(workspace: options.WorkspaceArgument, which: Which) -> None:
    """Edits the workspace: take back a dispute's latest edit."""
    with Shadow.open(workspace) as shadow:
        dispute = shadow.disputes.undo(which)
    say(f"{dispute.name}: {dispute.history[-1].text}")


def packet(
    workspace: options.WorkspaceArgument,
    which: Which,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="PATH", help="A folder, or the PDF's name.", readable=False)
    ] = Path(),
) -> None:
    """Save a dispute's PDF, workbook and text. Nothing is submitted."""
    with opened([workspace]) as shadow, progress_bar() as progress:
        paths, notes = shadow.disputes.packet(which, output, progress), shadow.disputes.reminders(which)
    write_text("\n".join(map(str, paths)))
    show_notes([*notes, NOT_SUBMITTED])
