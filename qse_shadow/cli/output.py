"""Tables go to standard output or a file; notes and progress go to standard error."""

import errno
import os
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd

from qse_shadow.export import as_text, save_table, write_csv
from qse_shadow.export.cells import Frames, is_dollar_column
from qse_shadow.records import SILENT, Progress, ShadowError
from qse_shadow.words import counted

_ROWS_ON_A_TERMINAL = 40


def say(message: object) -> None:
    if sys.stderr:
        with suppress(OSError):
            print(message, file=sys.stderr)


def show_notes(notes: Iterable[object]) -> None:
    for note in notes:
        say(f"Note: {note}")


def on_terminal() -> bool:
    return bool(sys.stdout) and sys.stdout.isatty()


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shown only where standard error is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield SILENT
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.BarColumn(), bars.TaskProgressColumn(), bars.TextColumn("{task.description}", markup=False))
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total, what: bar.update(task, completed=done, total=total or None, description=what)


@contextmanager
def standard_output() -> Iterator[None]:
    """Writes to standard output. A reader that leaves early, such as `head`, is no failure."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again on leaving, which must not fail too.
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives EINVAL for a closed pipe
            raise ShadowError(f"The output could not be written: {error.strerror or error}.") from error


def write_text(text: str) -> None:
    """As UTF-8, whatever the console's code page."""
    with standard_output():
        sys.stdout.flush()
        sys.stdout.buffer.write(f"{text}\n".encode("utf-8", "replace"))


def write_table(
    frames: Frames,
    output: Path | None,
    dollars: Collection[str] = (),
    summary: Callable[[Iterable[pd.DataFrame]], pd.DataFrame] | None = None,
) -> None:
    """To the file, or as CSV to standard output. A terminal gets the first rows, or the `summary` of all parts."""
    if output:
        rows = save_table(frames, output, dollars=dollars)
        say(f"Saved {counted(rows, 'row')} in {output}.")
    elif on_terminal():
        parts = [frames] if isinstance(frames, pd.DataFrame) else frames
        _show([summary(parts)] if summary else parts, dollars)
        say("For the whole table as CSV, add --output FILE or redirect the output.")
    else:
        with standard_output():
            write_csv(frames, sys.stdout.buffer, dollars=dollars)


def _show(parts: Iterable[pd.DataFrame], dollars: Collection[str]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    tops, total = [], 0
    for part in parts:
        tops.append(part.head(max(0, _ROWS_ON_A_TERMINAL - total)))
        total += len(part)
    top = pd.concat(tops)
    table, columns = Table(box=box.SIMPLE_HEAD), []
    for name, column in top.items():
        cells = as_text(column)
        if column.dtype.kind == "f" and is_dollar_column(name, dollars):
            cells = [f"{float(cell):,.2f}" if cell else "" for cell in as_text(column, dollars=True)]
        if any(cells):
            justify = column.dtype.kind in "iuf"
            table.add_column(Text(str(name).replace("_", " ")), justify="right" if justify else "left", overflow="fold")
            columns.append(cells)
    for row in zip(*columns, strict=True):
        table.add_row(*map(Text, row))
    console = Console(highlight=False)
    console.print(table if total else "No rows.")
    if total > len(top):
        console.print(f"These are the first {len(top)} of {total:,} rows.")
