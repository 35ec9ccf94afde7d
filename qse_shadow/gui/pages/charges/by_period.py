"""Expected charges as month, day, hour and interval, with a chart and the charges of the selected period."""

from datetime import date
from typing import Any, NamedTuple

import pandas as pd
from PySide6.QtWidgets import QComboBox

from qse_shadow.export import save_table
from qse_shadow.gui import dialogs, theme
from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.formatting import number
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import AMOUNT, BASIS, CHARGE_COLUMNS, SIGN_TIP, explain_row, qse_column
from qse_shadow.gui.pages.charges.marks import show_no_charges, warn_of_missing
from qse_shadow.gui.pages.charges.periods import Ledger, Level, Period
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import DataTable
from qse_shadow.gui.tables.tree import Branch, LazyTree
from qse_shadow.gui.tasks import Task, carry_out
from qse_shadow.gui.widgets import Card, button, combo, splitter
from qse_shadow.records import Progress

_TIP = "Select a charge in an hour or interval to explain it. Double-click one to follow only that charge."


class Loaded(NamedTuple):
    ledger: Ledger
    charges: list[tuple[str, str]]  # code and title of all in the scope
    charge: str
    missing: list[str]


class PeriodTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.ledger: Ledger | None = None
        self._charge = ""
        self._day: date | None = None
        self._path: tuple[str, ...] = ()
        self._charted: Branch[Period] | None = None
        self._summing, self._restoring = Task(self), False
        self.charge = combo([], "Charge", lambda: self.follow(self.charge.currentData()))
        self.charge.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.tree = LazyTree("Expected charges by period", ["Period", "Amount ($)", "Basis"], [1])
        self.tree.headerItem().setToolTip(1, SIGN_TIP)
        self.export_button = button("Export…", self.ask_export, role="quiet", tip="Save the rows that are open")
        self.chart = BarChart("Expected")
        self.chart.empty.say("No amount is known", "The inputs for this period are missing.")
        self.table = DataTable("Charges of the period", title="Charges", identity=("qse", "charge"), noun="charge")
        self.table.title.setToolTip(_TIP)
        self._lay_out()
        self.tree.opening.connect(self._open)
        self.tree.chosen.connect(self._period_chosen)
        self.chart.clicked.connect(self._bar_clicked)
        self.table.row_selected.connect(self._explain_charge)
        self.table.row_activated.connect(lambda row: self.follow(row["charge"]))

    def _lay_out(self) -> None:
        periods = Card()
        periods.header.addWidget(self.charge, 1)
        periods.header.addWidget(self.export_button)
        periods.header.setContentsMargins(7, 0, 5, 0)
        periods.body.setContentsMargins(1, 6, 1, 4)
        periods.body.addWidget(self.tree)
        periods.setMinimumWidth(340)
        beside = splitter("period details", (self.chart, 2), (self.table, 3), vertical=True)
        self.body.addWidget(splitter("periods", (periods, 2), (beside, 3)), 1)

    def reveal(self, **arguments: Any) -> None:
        """Takes a `day` to open and a `charge` to follow."""
        self._day, self._path = arguments.get("day"), ()
        self.follow(arguments.get("charge", ""))

    def follow(self, charge: str) -> None:
        self._charge = charge
        self.invalidate()

    def refresh(self) -> None:
        shadow, scope, wanted = self.session.shadow, self.session.scope, self._charge

        def work(progress: Progress) -> Loaded:
            lines = shadow.settle(scope, detail=True, progress=progress)
            named = lines[["charge", "title"]].drop_duplicates("charge")
            charges = sorted(zip(named["charge"], named["title"], strict=True))
            charge = wanted if wanted in dict(charges) else ""
            ledger = Ledger(lines[lines["charge"] == charge] if charge else lines)
            return Loaded(ledger, charges, charge, ledger.missing_codes())

        self.load(work, self._show)

    def _show(self, loaded: Loaded) -> None:
        self.ledger, self._charge, self._charted = loaded.ledger, loaded.charge, None
        self._summing.cancel()
        opened = [row.path for row in self.tree.rows() if row.isExpanded()]
        self.tree.blockSignals(True)
        self.tree.clear()
        self.tree.blockSignals(False)
        whole = loaded.ledger.whole
        if not whole.stop:
            show_no_charges(self)
            return
        self.charge.clear()
        self.charge.addItem("All charges", "")
        for code, title in loaded.charges:
            self.charge.addItem(f"{code}  {title}", code)
        self.charge.setCurrentIndex(self.charge.findData(loaded.charge))
        warn_of_missing(self, whole.missing, loaded.missing)
        self.tree.setColumnHidden(2, not whole.state)
        self.tree.add(None, [_branch(whole)])
        self._restore(loaded.ledger, opened)

    def _restore(self, ledger: Ledger, opened: list[tuple[str, ...]]) -> None:
        """Open what was open, and at first as far down as there is only one way."""
        only = [ledger.whole]
        while len(parts := ledger.parts(only[-1])) == 1 and parts[0].level <= Level.DAY:
            only += parts
        path = self._path or tuple(period.name for period in only)
        if self._day:
            path = (ledger.whole.name, f"{self._day:%B %Y}", f"{self._day:%Y-%m-%d %a}")
            opened, self._day = [path], None
        for each in [*opened, tuple(period.name for period in only)]:
            if row := self.tree.find_path(each):
                row.setExpanded(True)
        self._restoring = True
        if row := self.tree.find_path(path):
            self.tree.setCurrentItem(row)
        self._restoring = False

    def _open(self, row: Branch[Period]) -> None:
        if self.ledger:
            self.tree.add(row, [_branch(part) for part in self.ledger.parts(row.node)])

    def _period_chosen(self, row: Branch[Period]) -> None:
        ledger, period, self._path = self.ledger, row.node, row.path
        assert ledger is not None
        above = row.parent()
        self._chart(ledger, above if isinstance(above, Branch) and not period.divisible else row)
        self.table.title.setText(_describe(row))

        def show(sums: pd.DataFrame) -> None:
            self.table.set_frame(sums, [qse_column(sums), *CHARGE_COLUMNS, AMOUNT, BASIS])

        self._summing.start(lambda _: ledger.by_charge(period), show)
        if period.stop - period.first == 1 and not self._restoring:
            explain_row(self.session, ledger.lines.iloc[period.first])

    def _chart(self, ledger: Ledger, row: Branch[Period]) -> None:
        self._charted, parts = row, ledger.parts(row.node)
        nothing = float("nan")
        series = [
            Bars("Expected", [nothing if part.missing else part.amount for part in parts], "blue"),
            Bars("Incomplete: amounts are missing", [p.amount if p.missing else nothing for p in parts], "grey"),
        ]
        by = parts[0].level.name.lower()
        self.chart.title.setText(f"{self._charge or 'Expected'} by {by}, {_describe(row)}".removesuffix(", Total"))
        names = [_short(ledger, part) for part in parts]
        self.chart.set_bars(names, series[: 1 + bool(row.node.missing)], stacked=True)

    def _bar_clicked(self, position: int) -> None:
        if row := self._charted:
            row.setExpanded(True)
            self.tree.setCurrentItem(row.child(position))

    def _explain_charge(self, charge: pd.Series) -> None:
        row = self.tree.currentItem()
        if self.ledger and isinstance(row, Branch) and (row.node.level >= Level.DAY or charge["lines"] == 1):
            line, level = self.ledger.lines.iloc[charge["_row"]].to_dict(), row.node.level
            if charge["lines"] > 1:
                line |= {"interval": None} | ({"hour_ending": None, "repeated_hour": "N"} if level is Level.DAY else {})
            explain_row(self.session, line)

    def ask_export(self) -> None:
        name = f"{self._charge or 'Expected charges'} by period"
        if path := dialogs.ask_save_path(self, "Export", name, dialogs.TABLE_KINDS):
            rows = [
                (row.node.level.name.lower(), _describe(row), row.node.amount, row.node.missing, row.node.estimates)
                for row in self.tree.rows()
            ]
            frame = pd.DataFrame(rows, columns=["level", "period", "amount", "missing_lines", "estimated_lines"])
            carry_out(self, lambda _: save_table(frame, path), lambda _: self.session.notify(f"Saved {path.name}."))


def _branch(period: Period) -> Branch[Period]:
    amount = "missing" if pd.isna(period.amount) else number(period.amount, 2)
    branch = Branch(period, [period.name, amount, period.state], period.divisible)
    if period.state:
        branch.setIcon(
            2, theme.icon(*(("alert-outline", "warn") if period.missing else ("approximately-equal", "info")))
        )
    return branch


def _describe(row: Branch[Period]) -> str:
    """Such as '2026-02-03 Tue, hour 10, interval 1'."""
    day, *finer = row.path[min(row.node.level, Level.DAY) :]
    return ", ".join([day, *(name.lower() for name in finer)])


def _short(ledger: Ledger, period: Period) -> str:
    day = ledger.day_of(period)
    names = {Level.MONTH: f"{day:%b %Y}", Level.DAY: f"{day:%b} {day.day}"}
    hour = period.name.removeprefix("Hour ").replace(" (repeated)", "*").replace("Whole day", "Day")
    return names.get(period.level, hour)
