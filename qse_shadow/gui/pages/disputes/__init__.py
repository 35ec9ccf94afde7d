"""Cases, their charts, and the calendar."""

from qse_shadow.gui.pages.disputes.calendar import CalendarView
from qse_shadow.gui.pages.disputes.cases import CasesView
from qse_shadow.gui.pages.disputes.charts import ChartsView
from qse_shadow.gui.pages.tabbed import TabbedPage
from qse_shadow.gui.session import Session


class DisputesPage(TabbedPage):
    """`reveal` takes dispute="D-3", or tab="calendar" with a day."""

    follows_signs = False

    def __init__(self, session: Session) -> None:
        cases, charts, calendar = CasesView(session), ChartsView(session), CalendarView(session)
        super().__init__(
            session, {"cases": ("Cases", cases), "charts": ("Charts", charts), "calendar": ("Calendar", calendar)}
        )
        self.cases, self.charts, self.calendar = cases, charts, calendar
