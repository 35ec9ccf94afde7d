"""Problems and notes as data, so that one pass reports them all."""

from collections.abc import Iterable
from dataclasses import dataclass

MOST_PROBLEMS = 100


@dataclass(frozen=True)
class Problem:
    """A reason to refuse a file."""

    file: str
    line: int | None
    cause: str
    cure: str = ""
    column: str = ""

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else "", f"column {self.column}" if self.column else ""]
        return f"{', '.join(filter(None, place))}: {self.cause} {self.cure}".strip()


@dataclass(frozen=True)
class Note:
    """Something the analyst should know, which does not stop the work."""

    text: str
    file: str = ""

    def __str__(self) -> str:
        return f"{self.file}: {self.text}" if self.file else self.text


class ShadowError(Exception):
    """A failure whose message is written for the analyst and is shown as it is."""


class Refusal(ShadowError):
    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        listed = [str(problem) for problem in self.problems[:MOST_PROBLEMS]]
        if len(self.problems) > MOST_PROBLEMS:
            listed.append(f"These are the first {MOST_PROBLEMS} problems; there are more.")
        super().__init__("\n".join(listed))
