"""Commands that look after a workspace."""

from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from qse_shadow.api.data import Data
from qse_shadow.cli.options import Output, WorkspaceArgument
from qse_shadow.cli.output import progress_bar, say, write_table
from qse_shadow.workspace import Workspace

_HISTORY_ON_A_TERMINAL = ["import", "imported_at", "file", "values", "statement_lines", "undone"]


def history(workspace: WorkspaceArgument, output: Output = None) -> None:
    """Every import and override, with the number that undo takes."""
    with Workspace.open(workspace, read_only=True) as opened:
        imports = Data(opened).history()
    write_table(imports, output, summary=lambda parts: pd.concat(parts)[_HISTORY_ON_A_TERMINAL][::-1])


def undo(
    workspace: WorkspaceArgument,
    imports: Annotated[list[int], typer.Argument(metavar="IMPORT", help="Numbers from the history.")],
    redo: Annotated[bool, typer.Option("--redo", help="Put undone imports back in force.")] = False,
) -> None:
    """Take imports or overrides out of force. They stay in the history."""
    with Workspace.open(workspace) as opened:
        data = Data(opened)
        (data.redo if redo else data.undo)(*imports)
        say(f"{'Back in force' if redo else 'Undone'}: {data.audit()['detail'].iloc[-1]}.")


def audit(workspace: WorkspaceArgument, output: Output = None) -> None:
    """Who changed what and when, with the entry that --as-of takes."""
    with Workspace.open(workspace, read_only=True) as opened:
        trail = Data(opened).audit()
    write_table(trail, output, summary=lambda parts: pd.concat(parts)[::-1])


def backup(
    workspace: WorkspaceArgument,
    target: Annotated[Path, typer.Argument(metavar="BACKUP", help="A new .qse file.", readable=False)],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace BACKUP if it exists.")] = False,
) -> None:
    """Save a copy of a workspace."""
    with Workspace.open(workspace, read_only=True) as opened:
        Data(opened).backup(target, overwrite)
    say(f"Saved the backup {target}.")


def restore(
    saved: Annotated[Path, typer.Argument(metavar="BACKUP", help="The .qse file to restore from.", readable=False)],
    workspace: WorkspaceArgument,
) -> None:
    """Put a backup in the place of a workspace, which is kept under another name."""
    kept = Data.restore(saved, workspace)
    say(f"Restored {workspace} from {saved}." + (f" What it held before is in {kept}." if kept else ""))


def export(
    workspace: WorkspaceArgument,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new or empty folder.", readable=False)],
    kind: Annotated[str, typer.Option("--format", metavar="csv|parquet")] = "csv",
) -> None:
    """Write a whole workspace as CSV or Parquet files."""
    with Workspace.open(workspace, read_only=True) as opened, progress_bar() as progress:
        files = Data(opened).export(folder, kind, progress)
    say(f"Saved {len(files)} tables in {folder}.")


def register(app: typer.Typer) -> None:
    for command in (history, undo, audit, backup, restore, export):
        app.command()(command)
