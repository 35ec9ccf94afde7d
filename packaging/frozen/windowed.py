"""The windowed program. On Windows it has no console, and Python's standard streams are None."""

import ctypes
import io
import os
import sys
from collections.abc import Callable
from pathlib import Path


def show_failure(text: str) -> None:
    """Without Qt, which may be the very thing that failed."""
    error_icon = 0x10
    ctypes.windll.user32.MessageBoxW(None, text[-2000:], "QSE Shadow", error_icon)


def run_without_console(command: Callable[[], int], show: Callable[[str], None] = show_failure) -> int:
    """What the command would have said on failing goes to `show`, unless a script is waiting for a picture."""
    said = sys.stderr = io.StringIO()
    sys.stdout = sys.stdout or Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115 - open until exit
    status = command()
    if status == 2 and not any(argument.startswith("--screenshot") for argument in sys.argv):
        show(said.getvalue().strip())
    return status


def _main() -> int:
    from qse_shadow.cli import main

    return main()


if __name__ == "__main__":
    sys.exit(run_without_console(_main) if sys.platform == "win32" and sys.stderr is None else _main())
