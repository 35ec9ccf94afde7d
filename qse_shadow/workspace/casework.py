"""The rows of decisions and disputes. What they mean is the business of the `disputes` package."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import pandas as pd

from qse_shadow.workspace.change import Change
from qse_shadow.workspace.database import Database

_LATEST = """SELECT qse, charge, start, cause AS known_cause, cents AS decided_cents, {0} AS said, basis, disputes,
                    audit::BIGINT << 32 | finding AS decided_with, id AS turn
             FROM decisions WHERE audit <= ? AND {0} IS NOT NULL
             QUALIFY id = max(id) OVER (PARTITION BY qse, charge, start, cause)"""
_CLAIMED = """SELECT l.* EXCLUDE (id), qse, charge FROM dispute_lines l JOIN disputes d ON d.id = l.dispute
              WHERE dispute IN ? AND day BETWEEN ? AND ?"""


class Casework:
    """As it stood at one revision."""

    def __init__(self, database: Database, revision: int) -> None:
        self._database, self._revision = database, revision

    def latest_said(self, what: str) -> pd.DataFrame:
        """The latest "decision" or "note" of each line and cause, as `said`. `turn` gives their order."""
        return self._database.frame(_LATEST.format(what), [self._revision])

    def made_beside(self, dispute: int) -> set[int]:
        """The disputes that left to this one what it already claimed of their lines."""
        sql = "SELECT DISTINCT disputes[1] FROM decisions WHERE list_contains(disputes[2:], ?)"
        return {number for (number,) in self._database.rows(sql, [dispute])}

    def disputes(self, columns: Iterable[str]) -> list[tuple[Any, ...]]:
        """As they were made, each followed by its unclaimable cents and its days, statements and versions."""
        of_lines = """SELECT dispute AS id, sum(unclaimable) AS cents, list(DISTINCT (day, statement, version)) AS runs
                      FROM dispute_lines GROUP BY dispute"""
        sql = f"""SELECT {", ".join(columns)}, cents, runs FROM disputes JOIN ({of_lines}) USING (id)
                  WHERE audit <= ? ORDER BY id"""
        return self._database.rows(sql, [self._revision])

    def edits(self) -> list[tuple[Any, ...]]:
        """In order: dispute, audit entry, day, who, field and value."""
        sql = """SELECT dispute, audit, day, who, field, value FROM dispute_changes c JOIN audit a ON a.id = c.audit
                 WHERE audit <= ? ORDER BY c.id"""
        return self._database.rows(sql, [self._revision])

    def evidence(self, dispute: int, part: str) -> pd.DataFrame:
        sql = f"SELECT * EXCLUDE (dispute, id) FROM dispute_{part} WHERE dispute = ? ORDER BY id"
        return self._database.frame(sql, [dispute])

    def series(self) -> pd.DataFrame:
        """The keys of each dispute's causes, which are `blamed`, and of its inputs."""
        sql = """SELECT dispute, cause, cause_keys AS keys, true AS blamed FROM dispute_lines
                 UNION SELECT dispute, '', keys, false FROM dispute_inputs"""
        return self._database.frame(sql, [])

    def claimed_lines(self, disputes: Iterable[int], first_day: int, last_day: int) -> pd.DataFrame:
        return self._database.frame(_CLAIMED, [[0, *disputes], first_day, last_day])


def add_decisions(change: Change, lines: pd.DataFrame, decision: str | None, note: str | None) -> None:
    """`lines` has the table's other columns. Its `finding` numbers the findings from 0."""
    lines = lines.assign(finding=lines["finding"] + change.next_id("decisions"))
    change.add_frame("decisions", lines, audit=change.entry, decision=decision, note=note)


def add_dispute(change: Change, head: Mapping[str, Any], evidence: Mapping[str, pd.DataFrame]) -> int:
    """Returns its number."""
    number = change.next_id("disputes")
    change.add_frame("disputes", pd.DataFrame([head], dtype=object), audit=change.entry)
    for part, frame in evidence.items():
        change.add_frame(f"dispute_{part}", frame, dispute=number)
    return number


def add_edit(change: Change, dispute: int, day: date, fields: Mapping[str, object]) -> None:
    for field, value in fields.items():
        change.add("dispute_changes", change.entry, dispute, day, field, "" if value is None else str(value))
