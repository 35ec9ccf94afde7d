"""Which disputes the page shows: those of the days in the bar or resolved since, and all that can still need action."""

from datetime import date
from functools import partial

import pandas as pd
from PySide6.QtCore import QObject, Signal

from qse_shadow.api.disputes import FINAL
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.session import Session
from qse_shadow.records import Progress, Scope
from qse_shadow.words import counted


class Shown(QObject):
    """The choice that the cases and the charts share."""

    changed = Signal()
    everything = False

    def show_everything(self) -> None:
        self.everything = True
        self.changed.emit()


class ListingView(Page):
    def __init__(self, session: Session, shown: Shown) -> None:
        super().__init__(session, margin=0)
        self.shown = shown
        self.wanted = ""  # a dispute that is shown whatever the bar says
        shown.changed.connect(self.invalidate)

    def refresh(self) -> None:
        disputes, scope, wanted = self.session.shadow.disputes, self.session.scope, self.wanted
        everything = self.shown.everything

        def work(progress: Progress) -> tuple[pd.DataFrame, int]:
            table = disputes.table(progress=progress)
            of_qse, of_days = ([each.name for each in disputes.all(part)] for part in (Scope(scope.qse), scope))
            table = table[table["dispute"].isin([*of_qse, wanted])]
            live = ~table["status"].isin([status.value for status in FINAL]) | table["deadline"].notna()
            live |= table["resolved"] >= pd.Timestamp(scope.first or date.min)
            kept = live | table["dispute"].isin([*of_days, wanted]) | everything
            return table[kept].reset_index(drop=True), int((~kept).sum())

        self.load(work, lambda found: self._show(*found))

    def _show(self, table: pd.DataFrame, hidden: int) -> None:
        others = f"{counted(hidden, 'ended dispute')} of other days {'is' if hidden == 1 else 'are'} not shown."
        show_all = ("Show all", self.shown.show_everything)
        if len(table):
            self.banner.say(others if hidden else "", "neutral", show_all)
            self.present(table)
        elif hidden:
            self.show_empty("No disputes for these days", others, show_all, "gavel")
        else:
            advice = "Choose Dispute beside a finding. A status report from ERCOT also brings its disputes here."
            to_findings = ("Show findings", partial(self.session.navigate, "reconcile"))
            self.show_empty("No disputes yet", advice, to_findings, "gavel")

    def present(self, table: pd.DataFrame) -> None:
        """Show at least one row of `Disputes.table`."""
