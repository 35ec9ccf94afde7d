"""Commands that bring data in and show it."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from qse_shadow.api.data import Data
from qse_shadow.cli import options
from qse_shadow.cli.output import progress_bar, say, show_notes, write_table, write_text
from qse_shadow.records import Refusal
from qse_shadow.workspace import ImportReport, Outcome, Workspace

_FILES_LISTED = 20


def import_(
    workspace: options.WorkspaceArgument,
    sources: options.SourceArguments,
    qse: Annotated[str | None, typer.Option(metavar="NAME", help="The QSE of files that name none.")] = None,
    mapping: options.MappingOption = None,
    own_only: Annotated[
        bool, typer.Option("--own-only", help="Cut market-wide reports to that QSE and the resource register.")
    ] = False,
) -> None:
    """Store files in a workspace, which is created if needed."""
    with Workspace.open_or_start(workspace) as opened, progress_bar() as progress:
        report = Data(opened).import_files(sources, qse, own_only, mapping, progress)
    _show(report)
    if report.problems:
        raise typer.Exit(2)


def _show(report: ImportReport) -> None:
    taken = [file for file in report.files if file.outcome in (Outcome.STORED, Outcome.ALREADY_STORED)]
    for file in taken if len(taken) <= _FILES_LISTED else ():
        say(f"{file.path.name}: {file.summary}")
    show_notes(report.notes)
    for file in report.having(Outcome.REFUSED):
        say(Refusal(file.problems))
        say(f"{file.path.name} is refused, and nothing of it was stored.")
    say(f"{report.summary}.")


def determinants(
    sources: options.SourceArguments,
    qse: options.Qse = None,
    first: options.From = None,
    last: options.To = None,
    code: Annotated[list[str] | None, typer.Option(metavar="CODE", help="Only this determinant; may repeat.")] = None,
    lines: Annotated[bool, typer.Option("--lines", help="Add the file and line of each value.")] = False,
    mapping: options.MappingOption = None,
    as_of: options.AsOf = None,
    output: options.Output = None,
) -> None:
    """The inputs as understood, as a determinant CSV."""
    scope = options.scope_of(qse, first, last)
    with options.opened(sources, qse, mapping, as_of) as shadow:
        write_table(shadow.data.determinant_parts(scope, code or None, lines), output, summary=_by_determinant)


def _by_determinant(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    how = {"values": "sum", "first_day": "min", "last_day": "max", "least": "min", "greatest": "max"}
    totals = []
    for part in parts:
        day = part["operating_day"].fillna(part["sced_time"].dt.normalize())
        wide = part.assign(values=1, first_day=day, last_day=day, least=part["value"], greatest=part["value"])
        totals.append(wide.groupby(["determinant", "side"], as_index=False).agg(how))
    return pd.concat(totals).groupby(["determinant", "side"], as_index=False).agg(how)


def statements(
    sources: options.SourceArguments,
    qse: options.Qse = None,
    first: options.From = None,
    last: options.To = None,
    as_of: options.AsOf = None,
    output: options.Output = None,
) -> None:
    """The statement lines as understood, as a statement CSV."""
    scope = options.scope_of(qse, first, last)
    with options.opened(sources, qse, as_of=as_of) as shadow:
        write_table(shadow.data.statements(scope), output)


def template(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="Without it, the templates are listed.")] = None,
    output: options.Output = None,
) -> None:
    """A file to fill in, with plain headers and example rows."""
    from qse_shadow.api.layouts import template_table

    write_table(template_table(name) if name else pd.DataFrame(Data.templates()), output)


def mapping(file: Annotated[Path, typer.Argument(metavar="FILE", readable=False)]) -> None:
    """A first guess at a table's column mapping, as JSON to edit."""
    from qse_shadow.api.layouts import guess_mapping

    guessed = guess_mapping(file)
    write_text(guessed.to_json())
    show_notes(guessed.problems())


def register(app: typer.Typer) -> None:
    app.command("import")(import_)
    for command in (determinants, statements, template, mapping):
        app.command()(command)
