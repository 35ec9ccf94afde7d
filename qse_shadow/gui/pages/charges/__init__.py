"""Expected charges, also before any statement has come."""

from qse_shadow.gui.pages.charges.accruals import AccrualsTab
from qse_shadow.gui.pages.charges.lines import LinesTab
from qse_shadow.gui.pages.charges.pivot_tab import PivotTab
from qse_shadow.gui.pages.charges.price_check import PriceCheckTab
from qse_shadow.gui.pages.tabbed import TabbedPage
from qse_shadow.gui.session import Session


class ChargesPage(TabbedPage):
    def __init__(self, session: Session) -> None:
        tabs = {
            "pivot": ("Pivot", PivotTab(session)),
            "lines": ("All lines", LinesTab(session)),
            "accruals": ("Accruals", AccrualsTab(session)),
            "prices": ("Price check", PriceCheckTab(session)),
        }
        super().__init__(session, tabs)
