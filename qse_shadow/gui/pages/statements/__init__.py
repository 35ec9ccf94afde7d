"""Whether every statement is in, checked and paid."""

from qse_shadow.gui.pages.statements.invoices import InvoicesTab
from qse_shadow.gui.pages.statements.tie_out import TieOutTab
from qse_shadow.gui.pages.tabbed import TabbedPage
from qse_shadow.gui.session import Session


class StatementsPage(TabbedPage):
    def __init__(self, session: Session) -> None:
        tabs = {"statements": ("Statements", TieOutTab(session)), "invoices": ("Invoices", InvoicesTab(session))}
        super().__init__(session, tabs)
