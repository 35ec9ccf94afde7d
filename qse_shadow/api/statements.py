"""Whether every statement is in, checked and paid."""

from datetime import date

import numpy as np
import pandas as pd

from qse_shadow.disputes import sign_offs
from qse_shadow.disputes.calendar import Calendar
from qse_shadow.market import clock
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.daily_expected import daily_expected
from qse_shadow.reconcile.invoices import invoice_checks
from qse_shadow.reconcile.reconciler import Reconciler
from qse_shadow.reconcile.review import review
from qse_shadow.reconcile.statements import statements_in
from qse_shadow.records import EVERYTHING, SILENT, Progress, Scope, Side
from qse_shadow.reports import tie_out
from qse_shadow.reports.statement_schedule import statement_schedule, surroundings
from qse_shadow.reports.sums import in_dollars, titles


class Statements:
    def __init__(self, reconciler: Reconciler, calendar: Calendar) -> None:
        self._reconciler, self._calendar, self._workspace = reconciler, calendar, reconciler.settler.workspace

    def schedule(
        self, scope: Scope = EVERYTHING, today: date | None = None, progress: Progress = SILENT
    ) -> pd.DataFrame:
        """Which are loaded, overdue or still to come. It is quicker than `rows`, since it checks no earlier run."""
        job, scope = self._reconciler.job(surroundings(scope)), self._workspace.spell_scope(scope)
        return statement_schedule(review(job, progress), job.workspace, self._calendar, scope, today or clock.today())

    def rows(self, scope: Scope = EVERYTHING, today: date | None = None, progress: Progress = SILENT) -> pd.DataFrame:
        """The tie-out in cents, as `sign_off` takes it."""
        job, days = self._reconciler.job(surroundings(scope)), Scope(None, scope.first, scope.last)
        view, settler, loaded = job.workspace, job.settler, statements_in(job.workspace, days)
        earlier = range(1, int(loaded["runs_back"].max()) + 1 if len(loaded) else 0)
        jobs = [job, *(self._reconciler.of_earlier_runs(days, back) for back in earlier)]
        reviews = [review(each, progress) for each in jobs]
        schedule = statement_schedule(reviews[0], view, self._calendar, view.spell_scope(scope), today or clock.today())
        # A review goes by the inputs of the run that it compares, and a run that is awaited by the latest.
        own = settler.selection(Side.OWN, frozen=view)
        awaited = np.intersect1d(schedule.loc[tie_out.is_awaited(schedule), "day"], own.days)
        ours = daily_expected(settler, own, awaited, None, progress)
        rows = tie_out.tie_out(schedule, loaded, reviews, ours, invoice_checks(view, days))
        return sign_offs.with_sign_offs(rows, view)

    @staticmethod
    def table(rows: pd.DataFrame) -> pd.DataFrame:
        """In dollars, as `tie-out` prints it."""
        versions = rows["version"].astype("Int64")
        return in_dollars(rows).assign(version=versions.mask(versions == 0))[tie_out.COLUMNS]

    def sign_off(self, rows: pd.DataFrame, signed: bool = True) -> None:
        """It lapses when any amount of the statement changes, or any of ours."""
        sign_offs.record(self._workspace, rows, signed)

    def by_charge(self, qse: str, day: date, kind: StatementKind, version: int) -> pd.DataFrame:
        """ERCOT's amount, ours and the difference, in cents. Version 0 is one that is not loaded, and has only ours."""
        job = self._reconciler.job(Scope(qse, day, day, kind, version))
        charges = tie_out.by_charge(review(job, SILENT), qse, kind.market)
        return charges.assign(title=titles(charges["charge"]))
