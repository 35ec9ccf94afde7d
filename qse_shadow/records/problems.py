"""Problems and notes as data, so that one pass reports them all."""

from collections.abc import Iterable, Mapping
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
    option: str = ""  # of the import, such as "qse", where the text ends by asking for one
    warns: bool = False  # an amount may be wrong, so it is not left in a list

    def worded(self, places: Mapping[str, str] | None = None) -> str:
        """The text, with where to give its option: the command's flag, unless `places` names another."""
        place = (places or {}).get(self.option, f"--{self.option}")
        return f"{self.text.removesuffix('.')} ({place})." if self.option else self.text

    def __str__(self) -> str:
        return f"{self.file}: {self.worded()}" if self.file else self.worded()


class ShadowError(Exception):
    """A failure whose message is written for the analyst and is shown as it is."""


class Refusal(ShadowError):
    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        listed = [str(problem) for problem in self.problems[:MOST_PROBLEMS]]
        if len(self.problems) > MOST_PROBLEMS:
            listed.append(f"These are the first {MOST_PROBLEMS} problems; there are more.")
        super().__init__("\n".join(listed))


def refusal(file: str, cause: str, cure: str = "", line: int | None = None) -> Refusal:
    """To raise where one problem stops the reading."""
    return Refusal([Problem(file, line, cause, cure)])
