"""Progress and cancellation of long work."""

from collections.abc import Callable

# Called often with (done, total, what). It cancels the work by raising Canceled.
Progress = Callable[[int, int, str], None]


class Canceled(Exception):
    """The work was called off and changed nothing."""


def _ignore(done: int, total: int, what: str) -> None:
    pass


SILENT: Progress = _ignore
