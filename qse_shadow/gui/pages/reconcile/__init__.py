"""Expected against stated."""

from qse_shadow.gui.pages.reconcile.findings import FindingsTab
from qse_shadow.gui.pages.reconcile.lines import LinesTab
from qse_shadow.gui.pages.reconcile.runs import RunsTab
from qse_shadow.gui.pages.reconcile.tolerance import Tolerance
from qse_shadow.gui.pages.tabbed import TabbedPage
from qse_shadow.gui.session import Session


class ReconcilePage(TabbedPage):
    def __init__(self, session: Session) -> None:
        tolerance = Tolerance()
        tabs = {
            "findings": ("Findings", FindingsTab(session, tolerance)),
            "lines": ("Lines", LinesTab(session, tolerance)),
            "runs": ("Run against run", RunsTab(session)),
        }
        super().__init__(session, tabs)
        self.tolerance = tolerance
        self.tabs.setCornerWidget(tolerance)
        self.tabs.currentChanged.connect(self._tab_changed)

    def _tab_changed(self) -> None:
        self.tolerance.setVisible(isinstance(self.tabs.currentWidget(), FindingsTab | LinesTab))
