"""Findings, and what an analyst decides about them."""

from collections.abc import Sequence
from datetime import date

import pandas as pd

from qse_shadow.disputes import calendar, decisions
from qse_shadow.disputes.decisions import Decision
from qse_shadow.disputes.findings import Finding, find
from qse_shadow.reconcile.reconciler import Reconciler
from qse_shadow.reconcile.review import review
from qse_shadow.records import EVERYTHING, SILENT, Progress, Scope

_COLUMNS = ["first_day", "last_day", "qse", "finding", "amount", "deadline", "decision", "status", "charges"]
_COLUMNS += ["cause", "cause_keys", "hint", "note"]


class Findings:
    def __init__(self, reconciler: Reconciler) -> None:
        self._reconciler, self._workspace = reconciler, reconciler.settler.workspace
        self._calendar = calendar.Calendar(self._workspace)

    def all(
        self,
        scope: Scope = EVERYTHING,
        today: date | None = None,
        tolerance: float | None = None,
        progress: Progress = SILENT,
    ) -> list[Finding]:
        """Open variances that can still be disputed come first, the largest at the top."""
        reviewed = review(self._reconciler.job(scope, tolerance), progress)
        return find(reviewed, self._workspace, self._calendar.dispute_by, today or calendar.today())

    @staticmethod
    def table(findings: Sequence[Finding]) -> pd.DataFrame:
        """One row for each, in their order."""
        rows = [
            (
                *(f.first_day, f.last_day, f.qse, f.sentence, f.cents / 100, f.deadline, f.decision.value, f.status),
                *(" ".join(f.charges), f.cause, f.cause_keys, f.is_hint, f.note),
            )
            for f in findings
        ]
        types = dict.fromkeys(("first_day", "last_day", "deadline"), "datetime64[s]") | {
            "amount": "float64",
            "hint": "bool",
        }
        return pd.DataFrame(rows, columns=_COLUMNS).astype(types)

    def decide(self, finding: Finding, decision: Decision, note: str | None = None) -> None:
        """It holds through recomputing and re-importing. Without a note, the finding keeps the one it has."""
        note = finding.note if note is None else note
        detail = f"{decision.value}: {finding.sentence}" + (f" Note: {note}" if note else "")
        decisions.record(self._workspace, finding.lines, decision, note, detail)

    def annotate(self, finding: Finding, note: str) -> None:
        self.decide(finding, finding.decision, note)
