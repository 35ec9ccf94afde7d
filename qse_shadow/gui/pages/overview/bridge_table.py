"""The bridge, each step of which leads to its lines."""

from dataclasses import replace

import pandas as pd

from qse_shadow.gui.pages.amounts import BASIS, qse_column
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import TIME_COLUMNS, Badge, Column, DataTable
from qse_shadow.gui.tables.dialog import TableDialog
from qse_shadow.reports.bridge import ADJUSTMENTS, TOTALS, Bridge, Step
from qse_shadow.reports.names import charge_name
from qse_shadow.reports.sums import in_dollars
from qse_shadow.words import as_dates

_TIPS = {
    Step.EXPECTED: "Every amount that we can work out for these days",
    Step.OTHER_MARKET: "What the kind of statement chosen above does not cover",
    Step.AWAITED: "Ours, where the statement is not loaded",
    Step.INVOICED: "Ours, for charges that come on an invoice and on no statement",
    Step.PARTLY_KNOWN: "ERCOT's line covers several amounts of ours, and some of those lack inputs",
    Step.ONLY_STATED: "We have no line for it, but its rule gives an amount where ERCOT states one",
    Step.REWORKED: "With the inputs of the run that is compared, or divided as its statement is",
    Step.COMPARED: "Ours, for the lines that can be checked against a statement",
    Step.SHORT: "ERCOT pays less or charges more than we expect, whether decided or not",
    Step.IN_FAVOR: "ERCOT pays more or charges less than we expect, whether decided or not",
    Step.ROUNDING: "Cents on lines that match",
    Step.NO_RULE: "ERCOT's amounts for charges that are not shadowed",
    Step.NO_INPUTS: "ERCOT's amounts that we cannot check until more is loaded",
    Step.STATED: "The sum of the statements compared: each day's latest, or the kind chosen above",
}
_SLACK = 12  # pixels, since a table measures its figures a little wider
_CHANGE = Column("change", "Change ($)", "dollars", signed=True)
_TAKEN_OUT = {
    Step.OTHER_MARKET: "Without the other market",
    Step.AWAITED: "Without what awaits a statement",
    Step.INVOICED: "Without what is billed by invoice",
    Step.PARTLY_KNOWN: "Without lines known only in part",
}
_LABELS = {step: f"    {_TAKEN_OUT.get(step, step)}" for step in Step if step not in TOTALS}
_COLUMNS = (
    Column("step", "Step", labels=_LABELS, stretch=True, tip_key="_tip"),
    _CHANGE,
    Column("total", "Total ($)", "dollars", signed=True),
    replace(BASIS, badges={**BASIS.badges, "nothing": Badge("None yet")}),
)


class BridgeTable(DataTable):
    def __init__(self, session: Session) -> None:
        name = "From expected to stated"
        super().__init__(name, _COLUMNS, title=name, whole_rows=True, single_click=True, searchable=False, noun="step")
        self._session, self._adjustments = session, pd.DataFrame()
        self.view.horizontalHeader().setSectionsClickable(False)  # its order is its meaning
        self.row_activated.connect(self._follow)
        self.arranged.connect(self._make_room)

    def show_bridge(self, bridge: Bridge) -> None:
        self._adjustments = bridge.adjustments
        self.set_frame(in_dollars(bridge.steps).assign(_tip=bridge.steps["step"].map(_TIPS)))

    def _make_room(self) -> None:
        """It is read as a whole, so no step is wrapped or scrolled out of sight."""
        view, rows = self.view, range(len(self.model.rows))
        widths = (view.width_of(each, [each.title, *(self.model.text(n, each) for n in rows)]) for each in view.shown)
        height = view.horizontalHeader().sizeHint().height() + len(rows) * view.verticalHeader().defaultSectionSize()
        view.setMinimumSize(sum(widths) + _SLACK, height + 2 * view.frameWidth())

    def _follow(self, row: pd.Series) -> None:
        step = Step(row["step"])
        if step is Step.EXPECTED:
            self._session.navigate("charges")
        elif step in ADJUSTMENTS:
            self._list_charges(step)
        else:
            self._session.navigate("reconcile", tab="lines", step=step)

    def _list_charges(self, step: Step) -> None:
        rows = self._adjustments[self._adjustments["step"] == step.value]

        def read(_: object) -> pd.DataFrame:
            names = list(map(charge_name, rows["charge"]))
            return in_dollars(rows).assign(operating_day=as_dates(rows["day"].to_numpy("int64")), charge_name=names)

        def follow(row: pd.Series) -> None:
            day = row["operating_day"].date()
            dialog.accept()
            if step is Step.OTHER_MARKET:
                self._session.navigate("charges", day=day, charge=row["charge"])
            else:
                self._session.navigate("reconcile", tab="lines", days=(day, day), show="all")

        charge = Column("charge_name", "Charge", stretch=True, tip_key="charge")
        columns = (TIME_COLUMNS[0], qse_column(rows), charge, replace(_CHANGE, total=True))
        table = DataTable(step.value, columns, title=step.value, whole_rows=True, single_click=True)
        table.row_activated.connect(follow)
        dialog = TableDialog(self, table, read, f"{_TIPS[step]}.")
        dialog.open()
