"""The two commands that open the window, and so the only ones that import Qt."""

from pathlib import Path
from typing import Annotated

import typer


def open_window(workspace: Annotated[Path | None, typer.Argument(metavar="WORKSPACE", readable=False)] = None) -> None:
    """Open the window."""
    from qse_shadow.gui.app import run

    raise typer.Exit(run(workspace) or 0)


def demo(
    screenshot: Annotated[
        Path | None, typer.Option(metavar="FILE.png", help="Save the Overview as a picture and exit.", readable=False)
    ] = None,
) -> None:
    """Open the window on generated sample data."""
    from qse_shadow.gui.app import run_demo

    raise typer.Exit(run_demo(screenshot) or 0)


def register(app: typer.Typer) -> None:
    app.command("open", hidden=True)(open_window)
    app.command()(demo)
