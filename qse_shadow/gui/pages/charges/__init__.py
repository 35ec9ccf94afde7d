"""Expected charges, also before any statement has come."""

from qse_shadow.gui.pages.charges.accruals import AccrualsTab
from qse_shadow.gui.pages.charges.by_period import PeriodTab
from qse_shadow.gui.pages.charges.by_resource import ResourceTab
from qse_shadow.gui.pages.charges.lines import LinesTab
from qse_shadow.gui.pages.charges.price_check import PriceCheckTab
from qse_shadow.gui.pages.tabbed import TabbedPage
from qse_shadow.gui.session import Session


class ChargesPage(TabbedPage):
    def __init__(self, session: Session) -> None:
        tabs = {
            "periods": ("By period", PeriodTab(session)),
            "lines": ("All lines", LinesTab(session)),
            "resources": ("By resource", ResourceTab(session)),
            "accruals": ("Accruals", AccrualsTab(session)),
            "prices": ("Price check", PriceCheckTab(session)),
        }
        super().__init__(session, tabs)
