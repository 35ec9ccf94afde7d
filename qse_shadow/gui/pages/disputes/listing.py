"""Which disputes the page shows: those of the QSE in the bar, of all days, so that no deadline is out of sight."""

from dataclasses import replace
from functools import partial

import pandas as pd

from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.session import Session
from qse_shadow.records import Progress, Scope
from qse_shadow.reports.disputes import with_names
from qse_shadow.words import counted


class ListingView(Page):
    follows_days = follows_statement = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.wanted = ""  # a dispute that is shown whatever the bar says

    def refresh(self) -> None:
        disputes, qse, wanted = self.session.shadow.disputes, self.session.scope.qse, self.wanted

        def work(progress: Progress) -> tuple[pd.DataFrame, int]:
            table = with_names(disputes.table(progress=progress)).join(disputes.search_words(), on="dispute")
            kept = table["dispute"].isin([wanted, *(each.name for each in disputes.all(Scope(qse)))])
            return table[kept].reset_index(drop=True), int((~kept).sum())

        self.load(work, lambda found: self._show(*found))

    def _show(self, table: pd.DataFrame, of_others: int) -> None:
        if len(table):
            self.present(table)
        elif of_others:
            everyone = ("Show all QSEs", lambda: self.session.set_scope(replace(self.session.scope, qse=None)))
            self.show_empty(
                "No disputes for this QSE", f"Others have {counted(of_others, 'dispute')}.", everyone, "gavel"
            )
        else:
            advice = "Choose Dispute beside a finding. A status report from ERCOT also brings its disputes here."
            to_findings = ("Show findings", partial(self.session.navigate, "reconcile"))
            self.show_empty("No disputes yet", advice, to_findings, "gavel")

    def present(self, table: pd.DataFrame) -> None:
        """Show at least one row of `Disputes.table`."""
