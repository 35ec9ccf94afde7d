"""What an import did with each file."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from pathlib import Path

from qse_shadow.market.clock import to_date
from qse_shadow.records import Note, Problem
from qse_shadow.records.problems import MOST_PROBLEMS
from qse_shadow.words import counted, day_range, listed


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
        if self.first_day and self.last_day:
            parts.append(day_range(self.first_day, self.last_day))
        return ", ".join(parts) + (f" ({', '.join(self.formats)})" if self.formats else "")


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
        files: dict[Note, list[str]] = {}
        for file in self.files:
            for note in (*file.notes, *(Note(f"Skipped. {skip.text}", skip.file) for skip in file.skipped)):
                files.setdefault(replace(note, file=""), []).append(note.file)
        return tuple(replace(note, file=listed(dict.fromkeys(filter(None, names)))) for note, names in files.items())

    @property
    def summary(self) -> str:
        """Such as '3 files stored, 1 refused'."""
        (outcome, count), *others = [(o, len(self.having(o))) for o in Outcome if self.having(o)] or [
            (Outcome.STORED, 0)
        ]
        return ", ".join([f"{counted(count, 'file')} {outcome}", *(f"{n:,} {other}" for other, n in others)])
