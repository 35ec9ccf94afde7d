"""The `qse-shadow` command: its subcommands, and its exit status."""

import gc
import os
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from qse_shadow import __version__
from qse_shadow.cli import data, desk, disputes, replay, settlement, upkeep, window
from qse_shadow.cli.output import say
from qse_shadow.records import Canceled, ShadowError

# Each has register(app). The help lists their commands in this order.
COMMAND_MODULES = (window, data, desk, settlement, disputes, replay, upkeep)

REFUSED, INTERRUPTED = 2, 130
DEBUG_VARIABLE = "QSE_SHADOW_DEBUG"


class _Commands(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """With no command, the window opens."""
        if not args or args[0].lower().endswith(".qse"):
            args = ["open", *args]
        return super().parse_args(ctx, args)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"QSE Shadow {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Shadow settlement for ERCOT QSEs. With no command, or with just a WORKSPACE, the window opens.

    Exit status: 0 done; 1 reconcile found a line to look at; 2 a refused file or a wrong call.
    """


def build() -> typer.Typer:
    app = typer.Typer(
        cls=_Commands,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for module in COMMAND_MODULES:
        module.register(app)
    return app


def main(args: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if args is None:  # the process is ours, and its collections and its exit need not walk through the libraries
        gc.freeze()
    try:
        typer.main.get_command(build()).main(args, prog_name="qse-shadow")
    except SystemExit as leaving:
        return leaving.code if isinstance(leaving.code, int) else 0 if leaving.code is None else REFUSED
    except (KeyboardInterrupt, Canceled):
        return INTERRUPTED
    except ShadowError as error:
        say(error)
        return REFUSED
    except Exception as error:
        if isinstance(error.__cause__, KeyboardInterrupt):  # DuckDB wraps it
            return INTERRUPTED
        if os.environ.get(DEBUG_VARIABLE):
            raise
        say(f"QSE Shadow met a fault of its own ({type(error).__name__}: {error}).")
        say(f"Please report it. Set {DEBUG_VARIABLE}=1 to see where it happened.")
        return REFUSED
    return 0
