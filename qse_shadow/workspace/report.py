"""What an import did with each file."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from pathlib import Path

from qse_shadow.market.clock import to_date
from qse_shadow.records import Note, Problem
from qse_shadow.records.problems import MOST_PROBLEMS


class ImportKind(StrEnum):
    FILE = "file"
    OVERRIDE = "override"
    REGISTER = "register"
    REPLAY = "replay"


class Outcome(StrEnum):
    STORED = "stored"
    ALREADY_STORED = "already stored"
    SKIPPED = "skipped"
    REFUSED = "refused"


@dataclass
class FileReport:
    path: Path
    outcome: Outcome = Outcome.STORED
    import_id: int | None = None
    formats: list[str] = field(default_factory=list)
    values: int = 0
    statement_lines: int = 0
    other_records: int = 0  # register entries, invoice lines, calendar entries and dispute reports
    replaced: int = 0  # earlier values and statement lines that this file's take the place of
    codes: Counter[str] = field(default_factory=Counter)  # how many values of each
    days: set[int] = field(default_factory=set)
    notes: list[Note] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Note] = field(default_factory=list)  # the documents that held nothing to read, and why

    @property
    def first_day(self) -> date | None:
        return to_date(min(self.days)) if self.days else None

    @property
    def last_day(self) -> date | None:
        return to_date(max(self.days)) if self.days else None

    @property
    def room(self) -> int:
        """How many more problems are worth finding. One beyond those listed shows that there are more."""
        return max(0, MOST_PROBLEMS + 1 - len(self.problems))

    @property
    def summary(self) -> str:
        if self.outcome is not Outcome.STORED:
            return f"skipped: {self.skipped[0].text}" if self.outcome is Outcome.SKIPPED else self.outcome.value
        counts = {"value": self.values, "statement line": self.statement_lines, "record": self.other_records}
        parts = [counted(count, noun) for noun, count in counts.items() if count] or ["no values"]
        if self.days:
            parts.append(span(min(self.days), max(self.days)))
        return f"{', '.join(parts)} ({', '.join(self.formats)})"


@dataclass(frozen=True)
class ImportReport:
    files: tuple[FileReport, ...] = ()

    def having(self, outcome: Outcome) -> tuple[FileReport, ...]:
        return tuple(file for file in self.files if file.outcome is outcome)

    @property
    def problems(self) -> tuple[Problem, ...]:
        return tuple(problem for file in self.files for problem in file.problems)

    @property
    def notes(self) -> tuple[Note, ...]:
        """Every note and skipped document. What many files share is said once."""
        files: dict[str, list[str]] = {}
        for file in self.files:
            for note in (*file.notes, *(Note(f"Skipped. {skip.text}", skip.file) for skip in file.skipped)):
                files.setdefault(note.text, []).append(note.file)
        return tuple(Note(text, listed(list(dict.fromkeys(filter(None, names))))) for text, names in files.items())

    @property
    def summary(self) -> str:
        """Such as '3 files stored, 1 refused'."""
        (outcome, count), *others = [(o, len(self.having(o))) for o in Outcome if self.having(o)] or [
            (Outcome.STORED, 0)
        ]
        return ", ".join([f"{counted(count, 'file')} {outcome}", *(f"{n:,} {other}" for other, n in others)])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def span(first: int, last: int) -> str:
    return f"{to_date(first)}" if first == last else f"{to_date(first)} to {to_date(last)}"


def listed(names: list[str], most: int = 5) -> str:
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
