"""What can be done about the selected rows of Today."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from qse_shadow.gui.dialogs import FormDialog
from qse_shadow.gui.pages.going import go_to
from qse_shadow.gui.session import Session
from qse_shadow.gui.widgets import button, hbox
from qse_shadow.reports.inbox import Item, ItemKind
from qse_shadow.words import counted

_PLACES = {
    ItemKind.FINDING: "Show its lines",
    ItemKind.OVERDUE_STATEMENT: "Show on Statements",
    ItemKind.MISSING_INPUT: "Show on Data",
    ItemKind.INVOICE: "Show the statements",
    ItemKind.DISPUTE: "Open the dispute",
}
_ASIDE = "It leaves Today until it has more days or more dollars. Your name and reason go into the audit trail."


class AsideDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, items: Sequence[Item]) -> None:
        about = items[0].text if len(items) == 1 else f"{len(items):,} rows."
        super().__init__(parent, "Set aside", "Set aside", f"{about}\n\n{_ASIDE}")
        self._session, self._items, self.reason = session, items, QLineEdit()
        self.form.addRow("&Reason", self.reason)

    def submit(self) -> None:
        work = partial(self._session.shadow.desk.set_aside, self._items, self.reason.text())
        self.save(self._session, lambda _: work(), f"Set aside {counted(len(self._items), 'row')}.")


class ItemButtons(QWidget):
    """For all rows. Findings also have the buttons of their decisions."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._items: Sequence[Item] = ()
        self.go = button("", lambda: go_to(session, self._items[0]))
        self.fetch = button("Import files", session.import_files, role="primary")
        self.aside = button("Set aside…", lambda: AsideDialog(self, session, self._items).open(), tip=_ASIDE)
        self.paid = button("Mark as paid", self._mark_paid)
        self.put_back = button("Put back", self._put_back)
        self.setLayout(hbox(self.go, self.aside, self.paid, self.put_back, self.fetch, spacing=6))
        self.show_items(())

    def show_items(self, items: Sequence[Item]) -> None:
        self._items = items
        movable = bool(items) and all(item.matter and not item.aside for item in items)
        payments = all(item.is_reminder for item in items)
        self.go.setVisible(len(items) == 1)
        self.go.setText(_PLACES[items[0].kind] if items else "")
        self.fetch.setVisible(movable and all(item.is_gap for item in items))
        self.aside.setVisible(movable and not payments)
        self.paid.setVisible(movable and payments)
        self.put_back.setVisible(any(item.aside for item in items))

    def _mark_paid(self) -> None:
        session, items = self._session, self._items
        news = f"Marked {counted(len(items), 'invoice')} as paid."
        session.change(lambda _: session.shadow.desk.set_aside(items, "Paid"), lambda _: session.notify(news))

    def _put_back(self) -> None:
        session, items = self._session, self._items
        session.change(lambda _: session.shadow.desk.put_back(items), lambda _: session.notify("Put back."))
