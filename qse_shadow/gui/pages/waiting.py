"""The one entry that stands for all the charges that wait."""

from qse_shadow.gui.pages.amounts import CHARGE_COLUMNS
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.tables.dialog import TableDialog
from qse_shadow.gui.widgets import Banner
from qse_shadow.reports.waiting import Waiting

_COLUMNS = (
    *CHARGE_COLUMNS,
    Column("days", "Days", "ordinal"),
    Column("first_day", "First day", "day", hidden=True),
    Column("last_day", "Last day", "day"),
    Column("missing", "To load", wrap=True, tip_key="note"),
    Column("note", "Note", hidden=True),
)
_NOTE = "Where ERCOT states one of these, Reconcile shows its dollars as not checked."


class WaitingNote(Banner):
    def tell(self, waiting: Waiting) -> None:
        def list_charges() -> None:
            table = DataTable("Charges that wait", _COLUMNS, title="Charges that wait", noun="charge")
            TableDialog(self, table, lambda _: waiting.by_charge(), _NOTE).open()

        self.say(waiting.sentence, "neutral", ("Which charges", list_charges))
