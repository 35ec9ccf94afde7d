"""Inputs as a chart and a table, each value with its file and line."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
from PySide6.QtWidgets import QMenu

from qse_shadow.api import Time
from qse_shadow.api.data import Data
from qse_shadow.api.input_tables import join_parts
from qse_shadow.api.reference import Kind
from qse_shadow.gui.overrides import OverrideDialog
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.data.input_chart import InputChart, input_name
from qse_shadow.gui.pages.data.value_columns import SIDE_LABELS, SOURCE_COLUMNS, described, value_columns
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Badge, Column, DataTable
from qse_shadow.gui.tables.dialog import TableDialog
from qse_shadow.gui.widgets import ViewSwitch, button, combo, hbox, set_choices
from qse_shadow.market.runs import Run, StatementKind
from qse_shadow.records import KEYS, Progress, Scope, Side

MOST_ROWS = 2_000_000
_GROUPS: dict[str, str] = {
    Kind.POSITION: "Awards, obligations and trades",
    Kind.READING: "Telemetry and meters",
    Kind.PRICE: "Prices",
    Kind.TOTAL: "Market totals",
    Kind.SHARE: "Load shares",
    Kind.FACTOR: "Factors",
    Kind.WORKING: "Intermediate values",
    Kind.CHARGE: "Amounts",
}
_IDENTITY = ("operating_day", "hour_ending", "interval", "repeated_hour", "sced_time", "determinant", "side", *KEYS)
_STATES = {"in force": Badge("In force", "good"), "replaced": Badge("Replaced"), "undone": Badge("Undone", "warn")}
_HISTORY_COLUMNS = (
    Column("status", badges=_STATES),
    Column("value", kind="number"),
    Column("file", stretch=True),
    Column("line", kind="ordinal"),
    Column("imported_at", "Imported (Central)"),
    Column("who"),
)


class Choice(NamedTuple):
    """Some inputs: those of a kind, or those codes, or else all."""

    title: str
    kind: str = ""
    codes: tuple[str, ...] = ()


class Listing(NamedTuple):
    choices: list[Choice]
    chosen: Choice
    values: pd.DataFrame
    columns: list[Column]
    codes: list[str]  # those among the values
    total: int | None  # set where there are more values than were read


def _one_input(code: str) -> Choice:
    return Choice(input_name(code), codes=(code,))


def _choices(inputs: pd.DataFrame) -> list[Choice]:
    groups = [Choice(title, str(kind)) for kind, title in _GROUPS.items() if (inputs["kind"] == str(kind)).any()]
    return [Choice("All inputs"), *groups, *sorted(map(_one_input, inputs["input"].unique()))]


def _list_values(
    data: Data, scope: Scope, chosen: Choice | None, side: Side | None, progress: Progress
) -> Listing | None:
    inputs = data.coverage(scope).query("kind != 'statement'")
    if inputs.empty:
        return None
    choices = _choices(inputs)
    chosen = chosen or choices[0 if inputs["values"].sum() < MOST_ROWS // 10 else 1]
    choices += [chosen] * (chosen not in choices)
    wanted = inputs[(inputs["kind"] == chosen.kind) | (not chosen.kind)]
    wanted = wanted[wanted["input"].isin(chosen.codes) | (not chosen.codes)]
    parts: list[pd.DataFrame] = []
    total = None
    for part in data.determinant_parts(scope, wanted["input"].unique().tolist(), True, side, progress):
        if sum(map(len, parts)) >= MOST_ROWS:
            total = int(wanted["values"].sum())
            break
        parts.append(part)
    values = described(join_parts(parts))
    codes = values["determinant"].unique().tolist()
    return Listing(choices, chosen, values, [*value_columns(values), *SOURCE_COLUMNS], codes, total)


class InputsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self._choices: list[Choice] = []
        self._codes: list[str] = []
        self._chosen: Choice | None = None
        self.which = combo(
            [], "Which inputs", lambda: self._choose(self._choices[self.which.currentIndex()]), letters=22
        )
        self.side = combo(
            [("Both sides", ""), *((text, side) for side, text in SIDE_LABELS.items())], "Side", self.invalidate
        )
        self.override = button("Override…", self._override, tip="Try another value in the place of the selected one")
        self.chart, self.table = InputChart(session), DataTable("Inputs", identity=_IDENTITY, noun="value")
        self.table.offer_data_export()
        self.table.empty.say("None loaded for these days")
        self.table.tools.addWidget(self.override)
        self.views = ViewSwitch({"table": "Table", "chart": "Chart"})
        self.body.addLayout(hbox((self.which, 1), self.side, self.views))
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.chart, 1)
        self.chart.hide()
        self.views.changed.connect(self.show_view)
        self.table.row_activated.connect(lambda _: self._override())
        self.table.selection_changed.connect(lambda: self.override.setEnabled(self.table.current_row() is not None))
        self.table.menu_opening.connect(self._extend_menu)

    def reveal(self, code: str = "", codes: Sequence[str] = (), title: str = "", **_: Any) -> None:
        """One input as a table, or those of a report, under its title, as a chart."""
        if code or codes:
            self._codes = []
            self.show_view("table" if code else "chart")
            self._choose(_one_input(code) if code else Choice(title, codes=tuple(codes)))

    def _choose(self, choice: Choice) -> None:
        self._chosen = choice
        self.invalidate()

    @property
    def _side(self) -> Side | None:
        return Side(self.side.currentData()) if self.side.currentData() else None

    def refresh(self) -> None:
        work = partial(_list_values, self.session.shadow.data, self.session.scope, self._chosen, self._side)
        self.load(work, self._show, "Reading inputs")

    def _show(self, listing: Listing | None) -> None:
        if listing is None:
            advice = "Drop files on this window, or choose other days or another QSE in the bar above."
            self.show_empty("No inputs for these days", advice, icon="table-off")
            return
        self._choices, self._codes = listing.choices, listing.codes
        set_choices(
            self.which, [(each.title, n) for n, each in enumerate(self._choices)], self._choices.index(listing.chosen)
        )
        self.table.set_frame(listing.values, listing.columns)
        if self.views.current == "chart":
            self.chart.offer(self._codes, self._side)
        self.banner.hide()
        if listing.total:
            text = f"The table and its export hold the first {len(listing.values):,} of about {listing.total:,}."
            self.banner.say(f"{text} Choose fewer days or one input to reach the rest.", "warn")

    def show_view(self, view: str) -> None:
        """The chart opens on the selected row's input."""
        self.views.choose(view)
        self.table.setVisible(view == "table")
        self.chart.setVisible(view == "chart")
        if view == "chart":
            row = self.table.current_row()
            self.chart.offer(self._codes, self._side, "" if row is None else row["determinant"])

    def _extend_menu(self, menu: QMenu) -> None:
        menu.addAction("Override…", self._override)
        menu.addAction("Chart this input", lambda: self.show_view("chart"))
        menu.addAction("History of this value", self.show_history)
        menu.addAction("Where it is used", self._show_rule)

    def _override(self) -> None:
        if (row := self.table.current_row()) is not None:
            run = Run(StatementKind(row["statement"]), int(row["version"])) if row.get("statement") else None
            place = row["determinant"], Time.of_row(row), {key: row[key] for key in KEYS}
            OverrideDialog(self, self.session, *place, row["value"], Side(row["side"]), run).open()

    def show_history(self) -> None:
        if (row := self.table.current_row()) is not None:
            data, code, time = self.session.shadow.data, row["determinant"], Time.of_row(row)
            keys = {key: row[key] for key in KEYS}
            table = DataTable("History of a value", _HISTORY_COLUMNS, title=f"{code}, {time}", searchable=False)
            TableDialog(self, table, lambda _: data.value_history(code, time, keys, Side(row["side"]))).open()

    def _show_rule(self) -> None:
        if (row := self.table.current_row()) is not None:
            self.session.navigate("rules", code=row["determinant"])
