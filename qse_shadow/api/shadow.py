"""An open workspace, and everything that can be worked out from it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from qse_shadow.api import results
from qse_shadow.api.data import Data
from qse_shadow.api.desk import Desk
from qse_shadow.api.disputes import Disputes
from qse_shadow.api.explaining import explanations
from qse_shadow.api.explanation import Explanation
from qse_shadow.api.findings import Findings
from qse_shadow.api.resources import Resources
from qse_shadow.api.sources import AnyPath, Paths, open_sources
from qse_shadow.api.statements import Statements
from qse_shadow.api.times import Time
from qse_shadow.disputes.calendar import Calendar
from qse_shadow.market import clock
from qse_shadow.market.clock import Ints, to_date
from qse_shadow.reconcile.daily_expected import daily_expected
from qse_shadow.reconcile.invoices import invoice_checks
from qse_shadow.reconcile.layout import TO_LOOK_AT, LineStatus
from qse_shadow.reconcile.reconciler import Reconciler
from qse_shadow.reconcile.review import Review, review
from qse_shadow.reconcile.runs import changes_by_charge, changes_by_input
from qse_shadow.reconcile.statements import ceilings, chosen_statements
from qse_shadow.records import EVERYTHING, SILENT, Note, Progress, Scope, ShadowError, Side
from qse_shadow.reports.accruals import Accruals
from qse_shadow.reports.bridge import Bridge
from qse_shadow.reports.needs import Need, needs
from qse_shadow.reports.price_gaps import price_gap_table
from qse_shadow.reports.sums import in_dollars
from qse_shadow.reports.waiting import is_waiting
from qse_shadow.settlement.price_checks import price_checks, price_gaps
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.settler import Settler, days_in
from qse_shadow.settlement.shares import DayShares, Sharer
from qse_shadow.workspace import Workspace


class Shadow:
    """Results are remembered by day, so after a change only the days that it touches are worked out again.

    Any thread may call it. With `detail`, a table also has title, market, estimate, provisional, start and grain.
    """

    def __init__(self, workspace: Workspace, notes: tuple[Note, ...] = ()) -> None:
        self.workspace, self.notes = workspace, notes
        self.data = Data(workspace)
        self.settler = Settler(workspace)
        self._sharer = Sharer(self.settler.words)
        self.resources = Resources(lambda scope: self._selection(scope, Side.OWN))
        self.reconciler = Reconciler(self.settler)
        self.findings = Findings(self.reconciler)
        self.calendar = Calendar(workspace)
        self.disputes = Disputes(self.reconciler, self.calendar)
        self.statements = Statements(self.reconciler, self.calendar)
        self.desk = Desk(self.reconciler, self.calendar, self.disputes)

    @classmethod
    def open(cls, path: AnyPath, create: bool = False, read_only: bool = False) -> Self:
        return cls(Workspace.open(Path(path), create=create, read_only=read_only))

    @classmethod
    def of(cls, sources: Paths, qse: str | None = None, progress: Progress = SILENT) -> Self:
        """Any workspaces, files, zips and folders, none of which is written to. `qse` is that of files naming none."""
        return cls(*open_sources(sources, qse, progress=progress))

    @property
    def path(self) -> Path | None:
        return self.workspace.path

    def close(self) -> None:
        self.workspace.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def settle(
        self, scope: Scope = EVERYTHING, inputs: str = "own", detail: bool = False, progress: Progress = SILENT
    ) -> pd.DataFrame:
        """Expected charges, from the QSE's own inputs or, with inputs="ercot", from ERCOT's."""
        fields = ["start", "grain", "qse", "charge", "cents", "known", "missing", "note"]
        return results.settle_table(self._expected(scope, Side(inputs), progress, [] if detail else fields), detail)

    def daily_expected(self, scope: Scope = EVERYTHING, progress: Progress = SILENT) -> pd.DataFrame:
        """The lines of `settle` summed over each day, in cents."""
        selection, qse = self._selection(scope, Side.OWN), self.workspace.spell_scope(scope).qse
        return daily_expected(self.settler, selection, days_in(scope, selection.days), qse, progress)

    def reconcile(
        self,
        scope: Scope = EVERYTHING,
        tolerance: float | None = None,
        all_lines: bool = False,
        detail: bool = False,
        progress: Progress = SILENT,
    ) -> pd.DataFrame:
        """Expected against stated: the lines to look at, or all."""
        lines = self.reconciler.job(scope, tolerance).run(progress).lines
        words = self.settler.words
        if not all_lines:
            lines = lines[np.isin(lines["status"], words.numbers(status.value for status in TO_LOOK_AT))]
        return results.reconcile_table(words.frame(lines), detail)

    def review(self, scope: Scope = EVERYTHING, tolerance: float | None = None, progress: Progress = SILENT) -> Review:
        """Daily totals, the lines to look at and the parts of their variances, all in cents."""
        return review(self.reconciler.job(scope, tolerance), progress)

    def bridge(self, scope: Scope = EVERYTHING, progress: Progress = SILENT) -> Bridge:
        """From the sum of `settle` to that of the statements compared, in cents."""
        return Bridge(self.daily_expected(scope, progress), self.review(scope, None, progress), scope.statement)

    def explain(
        self, charge: str, time: Time, scope: Scope = EVERYTHING, inputs: str = "own", tolerance: float | None = None
    ) -> list[Explanation]:
        """One for each of the charge's lines at that time: several for several QSEs, or an hour's intervals."""
        return explanations(self.reconciler, charge, time, scope, Side(inputs), tolerance)

    def runs(self, scope: Scope = EVERYTHING, by: str = "charge", progress: Progress = SILENT) -> pd.DataFrame:
        """What changed from each statement of a day to the next, by "charge" or by "input"."""
        scope = self.workspace.spell_scope(scope)
        if by not in ("charge", "input"):
            raise ShadowError("Runs are compared by charge or by input.")
        changes = (
            changes_by_input(self.settler, scope, progress) if by == "input" else changes_by_charge(self.settler, scope)
        )
        return results.run_table(changes)

    def inbox(self, qse: str | None = None, today: date | None = None, progress: Progress = SILENT) -> pd.DataFrame:
        """What needs a person, over every day, the soonest due first."""
        inbox = self.desk.inbox(qse, today, progress)
        return inbox.table(inbox.items)

    def tie_out(
        self, scope: Scope = EVERYTHING, today: date | None = None, progress: Progress = SILENT
    ) -> pd.DataFrame:
        """A row for each QSE, day and statement that is loaded or scheduled, with its state, invoice and sign-off."""
        return self.statements.table(self.statements.rows(scope, today, progress))

    def invoice_checks(self, scope: Scope = EVERYTHING) -> pd.DataFrame:
        """Each invoice line beside the change that its statement shows."""
        return invoice_checks(self.workspace, self.workspace.spell_scope(scope))

    def shares(self, scope: Scope = EVERYTHING, progress: Progress = SILENT) -> pd.DataFrame:
        """Each line of `settle`, split exactly by resource and point. What belongs to no resource has an empty one.

        Columns: day (since 1970), start, grain, qse, market, charge, resource, point, amount_cents (absent where it
        is missing), estimate, and the line's `missing`.
        """
        return self._sharer.frame(self._shared_days(scope, progress))

    def shares_in_spans(
        self, scope: Scope = EVERYTHING, progress: Progress = SILENT, resource: str | None = None
    ) -> Iterator[pd.DataFrame]:
        """The same, or one resource's, in one or more tables of whole days and about a million rows at most."""
        return self._sharer.frames(self._shared_days(scope, progress), resource)

    def by_resource(self, scope: Scope = EVERYTHING, progress: Progress = SILENT) -> pd.DataFrame:
        """Daily expected charges by resource. What belongs to no one resource has an empty name."""
        return results.resource_table(self.shares_in_spans(scope, progress))

    def accruals(self, scope: Scope = EVERYTHING, progress: Progress = SILENT) -> pd.DataFrame:
        """By month and charge, the best figure there is: each day's latest statement, else our estimate."""
        scope = Scope(scope.qse, scope.first, scope.last)
        accruals = Accruals(self.review(scope, None, progress), self.latest_statements(scope))
        return in_dollars(accruals.by_charge(for_scripts=True))

    def gaps(self, scope: Scope = EVERYTHING, progress: Progress = SILENT) -> pd.DataFrame:
        """By day, the inputs that some expected or stated charge needs and lacks.

        One is `waiting` where all that need it are unstated, and wait for market totals or a start's eligibility.
        """
        stated = self.review(scope, None, progress).lines
        stated = stated[stated["status"] == LineStatus.MISSING_INPUT.value].assign(waiting=False)
        expected = self._expected(scope, Side.OWN, progress, ["day", "charge", "missing"])
        expected["waiting"] = is_waiting(expected)
        return results.gap_table(pd.concat([expected, stated[expected.columns]]))

    def needs(self, scope: Scope = EVERYTHING, today: date | None = None, progress: Progress = SILENT) -> list[Need]:
        """What each QSE lacks, by the report or template that fills it. Those that are due come first."""
        review = self.review(replace(scope, statement=None), None, progress)
        return needs(review, today or clock.today(), self.calendar.schedule)

    def price_checks(self, scope: Scope = EVERYTHING, progress: Progress = SILENT) -> pd.DataFrame:
        """Each published price that can also be derived from the SCED data loaded, and whether the two differ."""
        days: Ints = np.arange(scope.days.start, scope.days.stop)
        return results.price_check_table(price_checks(self._selection(scope, Side.OWN), days, progress))

    def price_gaps(self, scope: Scope = EVERYTHING, progress: Progress = SILENT) -> pd.DataFrame:
        """By day and price, how many published values `price_checks` leaves out or checks without an adder, and why."""
        days: Ints = np.arange(scope.days.start, scope.days.stop)
        return price_gap_table(price_gaps(self._selection(scope, Side.OWN), days, progress))

    def latest_statements(self, scope: Scope = EVERYTHING) -> pd.DataFrame:
        """Rows of the statement index: the latest of each QSE, day and market, or those of the scope's kind."""
        return chosen_statements(self.workspace, self.workspace.spell_scope(scope))

    def days_to_settle(self) -> list[date]:
        """Those with a statement or an input of some QSE, as against prices and totals alone."""
        stated = self.workspace.statement_index()["day"].unique()
        return list(map(to_date, np.union1d(self.settler.selection(Side.OWN).days, stated)))

    def _selection(self, scope: Scope, side: Side) -> Selection:
        if not scope.statement:
            return self.settler.selection(side)
        index = self.workspace.index()
        runs = index[index["statement"] == scope.statement.value].assign(market=scope.statement.market)
        stated = chosen_statements(self.workspace, replace(scope, qse=None))
        return self.settler.selection(side, {**ceilings(runs), **ceilings(stated)})

    def _shared_days(self, scope: Scope, progress: Progress) -> list[DayShares]:
        selection, qse = self._selection(scope, Side.OWN), self.workspace.spell_scope(scope).qse
        return self._sharer.days(selection, days_in(scope, selection.days), qse, progress)

    def _expected(self, scope: Scope, side: Side, progress: Progress, fields: Sequence[str] = ()) -> pd.DataFrame:
        selection, qse = self._selection(scope, side), self.workspace.spell_scope(scope).qse
        lines = self.settler.lines(selection, days_in(scope, selection.days), qse, progress)
        return self.settler.words.frame(lines, fields)
