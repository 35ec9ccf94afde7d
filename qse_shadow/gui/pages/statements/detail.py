"""One statement: ERCOT's amounts beside ours by charge, and then by interval."""

from datetime import date
from functools import partial
from typing import Any

import pandas as pd

from qse_shadow.api import Scope, StatementKind, Time
from qse_shadow.gui import dialogs
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import SIGN_TIP, VARIANCE_TIP, Line
from qse_shadow.gui.pages.statements.cells import billing, verdict
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import STATUS_BADGES, TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.widgets import button
from qse_shadow.market import clock
from qse_shadow.records import Progress
from qse_shadow.reports.comparison import problems_first
from qse_shadow.reports.inbox import Item
from qse_shadow.reports.sums import in_dollars
from qse_shadow.reports.waiting import is_waiting
from qse_shadow.words import counted, money

_AMOUNTS = (
    Column("stated", "ERCOT's ($)", "dollars", blank="–", tip=SIGN_TIP, signed=True, total=True),
    Column("expected", "Ours ($)", "dollars", blank="–", tip=SIGN_TIP, signed=True, total=True),
    Column("variance", "Difference ($)", "dollars", blank="–", tip=VARIANCE_TIP, signed=True, total=True),
    Column("status", "Status", badges=STATUS_BADGES),
)
_BY_CHARGE = (Column("title", "Charge", blank="(No name)"), Column("charge", "Code"), *_AMOUNTS)
_BY_INTERVAL = (*TIME_COLUMNS[1:], *_AMOUNTS)
_SIGN_OFF_TIP = "Record that you have checked it. That lapses if any amount changes, on either side."


class StatementDetail(Page):
    follows_scope = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self._chosen: pd.DataFrame | None = None  # one row of the tie-out
        self._charge: pd.Series | None = None
        self._open: list[Item] = []  # its findings
        self.table = DataTable("Statement", title=" ", whole_rows=True, single_click=True, searchable=False)
        self.back = button("All charges", partial(self._open_charge, None), "chevron-left", "quiet")
        self.sign = button("Sign off", self._sign_off, role="primary", tip=_SIGN_OFF_TIP)
        self.withdraw = button("Withdraw sign-off", partial(self._sign_off, False))
        self.fetch = button("Import files", session.import_files)
        for each in (self.back, self.sign, self.withdraw, self.fetch):
            self.table.tools.addWidget(each)
        self.table.empty.say("We expect nothing on it", "No input of this day gives a charge in this market.")
        self.body.addWidget(self.table, 1)
        self.table.row_activated.connect(self._row_activated)

    @property
    def row(self) -> Any:
        return None if self._chosen is None else next(self._chosen.itertuples())

    def show_statement(self, chosen: pd.DataFrame) -> None:
        before, self._chosen = self.row, chosen
        if before is None or _run(before) != _run(self.row):
            self._charge = None
        self._outdated = True
        self.invalidate()

    def refresh(self) -> None:
        if (row := self.row) is None:
            return
        shadow, charge, (qse, day, kind, version) = self.session.shadow, self._charge, _run(row)

        def work(progress: Progress) -> pd.DataFrame:
            if charge is None:
                return in_dollars(shadow.statements.by_charge(qse, day, kind, version))
            lines = shadow.reconcile(Scope(qse, day, day, kind, version), None, True, True, progress)
            return problems_first(lines[(lines["charge"] == charge["charge"]) & ~is_waiting(lines)])

        def open_findings(progress: Progress) -> list[Item]:
            return shadow.desk.inbox(progress=progress).open_on(qse, day, kind) if version else []

        self.load(lambda progress: (work(progress), open_findings(progress)), lambda found: self._show(*found), "")

    def _show(self, frame: pd.DataFrame, open_findings: list[Item]) -> None:
        row, charge, self._open = self.row, self._charge, open_findings
        qse, day, kind, _ = _run(row)
        name = ", ".join(filter(None, [f"{kind.label} of {day}", qse]))
        self.table.name = name
        self.table.title.setText(name if charge is None else f"{name}: {charge['title'] or charge['charge']}")
        self.back.setVisible(charge is not None)
        self.sign.setVisible(bool(row.version) and not row.signed_by)
        self.withdraw.setVisible(bool(row.signed_by))
        self.fetch.setVisible(not row.version)
        self.banner.say(_story(row), "neutral")
        self.table.set_frame(frame, _BY_CHARGE if charge is None else _BY_INTERVAL)

    def _row_activated(self, row: pd.Series) -> None:
        if self._charge is None:
            self._open_charge(row)
            return
        qse, _, kind, version = _run(self.row)
        self.session.explain(Line(qse, row["charge"], Time.of_row(row), kind, version=version or None))

    def _open_charge(self, charge: pd.Series | None) -> None:
        self._charge = charge
        self.invalidate()

    def _agrees_despite_findings(self) -> bool:
        if not self._open:
            return True
        cents = sum(abs(item.cents or 0) for item in self._open)
        question = (
            f"This statement has {counted(len(self._open), 'open finding')}{f' of {money(cents)}' * bool(cents)}. "
        )
        return dialogs.confirm(self, question + "Signing off decides nothing about that. Sign it off?", "Sign off")

    def _sign_off(self, signed: bool = True) -> None:
        session, chosen = self.session, self._chosen
        if chosen is not None and (not signed or self._agrees_despite_findings()):
            news = "Signed off." if signed else "Withdrew the sign-off."
            session.change(lambda _: session.shadow.statements.sign_off(chosen, signed), lambda _: session.notify(news))


def _run(row: Any) -> tuple[str, date, StatementKind, int]:
    return row.qse, clock.to_date(row.day), StatementKind(row.statement), int(row.version)


def _story(row: Any) -> str:
    """What its charges alone do not tell. Empty where they tell all."""
    said = []
    if not row.version:
        said.append(f"It is not loaded: {verdict(row, clock.today())}. These are our amounts for it.")
    elif row.runs_back:
        said.append("A later run has replaced it.")
    if row.set_aside:
        said.append(f"Set aside: {row.set_aside}")
    if row.invoice and not (pd.notna(row.invoice_variance_cents) and row.invoice_variance_cents == 0):
        said.append(f"Invoice {billing(row)}. An invoice bills the change from the run before.")
    if row.sign_off:
        said.append(
            f"Signed off by {row.signed_by} on {row.signed_on:%Y-%m-%d}."
            if row.signed_by
            else f"Its sign-off {row.sign_off}."
        )
    return " ".join(said)
