"""Findings, and what an analyst decides about them."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import pandas as pd

from qse_shadow.api.results import reconcile_table
from qse_shadow.disputes import calendar, decisions
from qse_shadow.disputes.decisions import Decision
from qse_shadow.disputes.findings import Finding, find
from qse_shadow.disputes.ledger import read_disputes
from qse_shadow.market import clock
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.reconcile.reconciler import Reconciler
from qse_shadow.reconcile.review import review
from qse_shadow.records import EVERYTHING, SILENT, Progress, Scope, ShadowError

_COLUMNS = ["first_day", "last_day", "qse", "finding", "amount", "deadline", "decision", "status", "charges"]
_COLUMNS += ["cause", "cause_keys", "hint", "note"]
_COLUMNS += ["earlier_decision", "earlier_amount", "lapse", "unclaimable_amount", "limit"]
_COLUMNS += ["statements", "resource", "expected", "stated", "other_causes", "fix_by"]
Which = Finding | Sequence[Finding]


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
        job = self._reconciler.job(scope, tolerance)
        disputes = partial(read_disputes, job.workspace, self._calendar)
        return find(review(job, progress), scope, job.workspace, self._calendar, disputes, today or clock.today())

    @staticmethod
    def table(findings: Sequence[Finding]) -> pd.DataFrame:
        """One row for each, in their order."""
        rows = [
            (
                *(f.first_day, f.last_day, f.qse, f.sentence, f.cents / 100, f.deadline, f.decision.value, f.status),
                *(" ".join(f.charges), f.cause, f.cause_keys, f.is_hint, f.note),
                *(
                    (f.earlier.decision.value, f.earlier.cents / 100, f.earlier.sentence)
                    if f.earlier
                    else ("", None, "")
                ),
                *(f.unclaimable / 100 or None, f.limit),
                *(" ".join(f.statements), f.resource, None if f.expected is None else f.expected / 100),
                *(f.stated / 100, f.other_causes / 100 or None, f.fix_by),
            )
            for f in findings
        ]
        types = dict.fromkeys(("first_day", "last_day", "deadline", "fix_by"), "datetime64[s]") | {
            **dict.fromkeys(("amount", "earlier_amount", "unclaimable_amount"), "float64"),
            **dict.fromkeys(("expected", "stated", "other_causes"), "float64"),
            "hint": "bool",
        }
        return pd.DataFrame(rows, columns=_COLUMNS).astype(types)

    @staticmethod
    def lines(finding: Finding) -> pd.DataFrame:
        """As `reconcile` gives them in detail. Where a line has other causes too, `share_amount` is this one's."""
        own = finding.lines.astype({"qse": "category", "charge": "category"})
        shared = finding.status == LineStatus.VARIANCE and (own["cents"] != own["variance"]).any()
        cents = own.groupby(["start", "charge"], observed=True)["cents"].transform("sum")
        return reconcile_table(own, True).assign(share_amount=cents / 100 if shared else float("nan"))

    def decide(
        self, finding: Which, decision: Decision | str, note: str | None = None, progress: Progress = SILENT
    ) -> None:
        """It holds until the amount grows or changes sign. Without a note, the finding keeps the one it has."""
        if decision not in list(Decision):
            raise ShadowError(f"{decision} is not a decision. Choose from: {', '.join(Decision)}.")
        self._record(finding, Decision(decision), note, f"{decision}: ", f" Note: {note}" if note else "", progress)

    def annotate(self, finding: Which, note: str, progress: Progress = SILENT) -> None:
        """It changes no line's decision."""
        self._record(finding, None, note, f"Note: {note or 'none'}. On: ", "", progress)

    def _record(
        self, which: Which, decision: Decision | None, note: str | None, before: str, after: str, progress: Progress
    ) -> None:
        """For all of them or none, under one audit entry that has each one's sentence between those words."""
        findings = [which] if isinstance(which, Finding) else which
        detail = "\n".join(before + finding.sentence + after for finding in findings)
        with self._workspace.transaction("decide", detail):
            for done, finding in enumerate(findings):
                progress(done, len(findings), "Saving")
                decisions.record(self._workspace, finding.lines, decision, note, detail)
