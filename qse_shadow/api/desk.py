"""What needs a person today, and what has arrived, over every day of the workspace."""

from collections.abc import Sequence
from datetime import date
from itertools import chain

from qse_shadow.api.disputes import Disputes
from qse_shadow.disputes import set_aside
from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.findings import find
from qse_shadow.market import clock
from qse_shadow.reconcile.daily_expected import moved_since
from qse_shadow.reconcile.invoices import invoice_checks
from qse_shadow.reconcile.reconciler import Reconciler, Reconciliation
from qse_shadow.reconcile.review import review
from qse_shadow.records import EVERYTHING, SILENT, Progress, Scope, ShadowError
from qse_shadow.reports.arrivals import Arrival, arrivals
from qse_shadow.reports.inbox import Inbox, Item
from qse_shadow.reports.inbox.casework import disputes_awaiting_us, open_findings
from qse_shadow.reports.inbox.gaps import days_without_data, missing_inputs, overdue_statements
from qse_shadow.reports.inbox.invoices import invoices
from qse_shadow.reports.statement_schedule import statement_schedule
from qse_shadow.workspace import history


class Desk:
    def __init__(self, reconciler: Reconciler, calendar: Calendar, disputes: Disputes) -> None:
        self._reconciler, self._calendar, self._disputes = reconciler, calendar, disputes
        self._workspace = reconciler.settler.workspace
        self._known: tuple[int, Inbox] | None = None

    def inbox(self, qse: str | None = None, today: date | None = None, progress: Progress = SILENT) -> Inbox:
        """It is kept until the workspace or the date changes."""
        today, known = today or clock.today(), self._known
        if known is None or known[0] != self._workspace.revision or known[1].today != today:
            job = self._reconciler.job(EVERYTHING)
            known = self._known = job.workspace.revision, self._gathered(job, today, progress)
        return known[1].of_qse(self._workspace.spell_scope(Scope(qse)).qse)

    def _gathered(self, job: Reconciliation, today: date, progress: Progress) -> Inbox:
        view, reviewed, calendar = job.workspace, review(job, progress), self._calendar
        aside, disputes = set_aside.SetAside(view), self._disputes.all()
        findings = find(reviewed, EVERYTHING, view, calendar, lambda: disputes, today)
        schedule = statement_schedule(reviewed, view, calendar, EVERYTHING, today)
        items = chain(
            open_findings(findings, today),
            overdue_statements(schedule, aside, today),
            days_without_data(schedule, reviewed, aside, today),
            missing_inputs(reviewed, findings, aside, calendar, today),
            invoices(invoice_checks(view, EVERYTHING), aside, calendar, today),
            disputes_awaiting_us(disputes, today),
        )
        inbox = Inbox(items, aside, schedule["qse"].unique(), today)
        inbox.note_blind_spots(job.days.tolist(), calendar)
        inbox.note_strangers(set(view.statement_index()["qse"]))
        inbox.lacks_a_qse = reviewed.nameless
        return inbox

    def invoice_differences(self, scope: Scope = EVERYTHING, today: date | None = None) -> list[Item]:
        """Those that are not set aside."""
        view, today = self._workspace.frozen(), today or clock.today()
        aside = set_aside.SetAside(view)
        found = invoices(invoice_checks(view, view.spell_scope(scope)), aside, self._calendar, today)
        return [item for item in Inbox(found, aside, (), today).items if item.is_variance]

    def set_aside(self, items: Sequence[Item], reason: str) -> None:
        """Takes them off the inbox until they have more days or more dollars."""
        if not (reason := reason.strip()):
            raise ShadowError("Give a reason, for whoever reads this later.")
        if stuck := [item for item in items if not item.matter]:
            raise ShadowError(f"{stuck[0].id} cannot be set aside. Decide a finding, and file or withdraw a dispute.")
        detail = "\n".join(f"{item.text} Reason: {reason}" for item in items)
        set_aside.record(self._workspace, [item.matter for item in items if item.matter], reason, detail)

    def put_back(self, items: Sequence[Item]) -> None:
        matters = {item.aside.matter for item in items if item.aside}
        set_aside.record(self._workspace, matters, None, "\n".join(item.text for item in items))

    def before_latest_import(self) -> int:
        """The audit entry just before it."""
        entries = history.imports(self._workspace)["entry"]
        return int(entries.max()) - 1 if len(entries) else 0

    def arrivals(self, since: int, progress: Progress = SILENT) -> list[Arrival]:
        """Since that entry of the audit trail."""
        job, then = self._reconciler.job(EVERYTHING), self._workspace.as_of(since)
        return arrivals(
            job.workspace, then, review(job, progress), moved_since(job.settler, job.workspace, then, progress)
        )
