"""The arguments and options that commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from qse_shadow.api import Shadow
from qse_shadow.api.sources import open_sources
from qse_shadow.cli.output import progress_bar, show_notes
from qse_shadow.market.clock import FIRST_DAY, LAST_DAY
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import Scope, ShadowError, Side
from qse_shadow.workspace.files import check_name


def _statement_kind(text: str) -> StatementKind:
    try:
        return StatementKind(text.strip().upper())
    except ValueError:
        raise typer.BadParameter(f"{text} is not one of {', '.join(StatementKind)}.") from None


def parse_day(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        raise typer.BadParameter(f"{text} is not a date written as YYYY-MM-DD.") from None
    if not FIRST_DAY <= day <= LAST_DAY:
        raise typer.BadParameter(f"{text} is not in {FIRST_DAY} to {LAST_DAY}.")
    return day


def _workspace_name(path: Path) -> Path:
    check_name(path)
    return path


def _table_name(path: Path | None) -> Path | None:
    if path and path.suffix.lower() not in (".csv", ".xlsx"):
        raise typer.BadParameter("Its name must end in .csv or .xlsx.")
    return path


def check_not_a_source(output: Path | str | None, sources: list[Path]) -> None:
    if output and Path(output).exists() and any(path.exists() and path.samefile(output) for path in sources):
        raise ShadowError(f"{output} is one of the sources, and --output would replace it. Choose another name.")


def _not_the_output(context: typer.Context, sources: list[Path]) -> list[Path]:
    """Options are parsed before arguments, so --output is known by now."""
    check_not_a_source(context.params.get("output"), sources)
    return sources


SourceArguments = Annotated[
    list[Path],
    typer.Argument(
        metavar="SOURCE", help="Workspaces, data files, zips or folders.", callback=_not_the_output, readable=False
    ),
]
WorkspaceArgument = Annotated[
    Path, typer.Argument(metavar="WORKSPACE", help="A .qse file.", callback=_workspace_name, readable=False)
]
Qse = Annotated[
    str | None, typer.Option("--qse", metavar="NAME", help="Only this QSE; also that of files naming none.")
]
From = Annotated[date | None, typer.Option("--from", parser=parse_day, metavar="DAY", help="The first operating day.")]
To = Annotated[date | None, typer.Option("--to", parser=parse_day, metavar="DAY", help="The last operating day.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", callback=_table_name, help="Save as .csv or .xlsx.", readable=False),
]
AsOf = Annotated[
    int | None, typer.Option("--as-of", metavar="ENTRY", min=0, help="The workspace as it stood at this audit entry.")
]
MappingOption = Annotated[
    str | None, typer.Option("--mapping", metavar="MAPPING", help="A column mapping: its file, or its saved name.")
]
Inputs = Annotated[Side, typer.Option(case_sensitive=False, help="Whose inputs to compute from.")]
Statement = Annotated[
    StatementKind | None, typer.Option(parser=_statement_kind, metavar="KIND", help="This run instead of the latest.")
]
Tolerance = Annotated[
    float | None, typer.Option(metavar="DOLLARS", min=0, help="Default: 0.01 for each rounded amount in the line.")
]


def scope_of(qse: str | None, first: date | None, last: date | None, statement: StatementKind | None = None) -> Scope:
    if first and last and first > last:
        raise ShadowError(f"--from {first} comes after --to {last}.")
    return Scope((qse or "").strip() or None, first, last, statement)


@contextmanager
def opened(
    sources: list[Path], qse: str | None = None, mapping: str | None = None, as_of: int | None = None
) -> Iterator[Shadow]:
    """The sources as one workspace, with the notes of reading them shown."""
    with progress_bar() as progress:
        workspace, notes = open_sources(sources, qse, mapping, progress, as_of)
    with workspace:
        show_notes(notes)
        if qse and workspace.spell("qse", qse) not in workspace.snapshot.qses:
            known = ", ".join(workspace.snapshot.qses[:10]) or "none"
            show_notes([f"Nothing is loaded for the QSE {qse}. The QSEs loaded are: {known}."])
        if qse and any(not heads[0].qse for heads in workspace.snapshot.statements):
            show_notes(
                [f"Statements that have no QSE are left out. If they are {qse}'s, import them again with --qse."]
            )
        yield Shadow(workspace)
