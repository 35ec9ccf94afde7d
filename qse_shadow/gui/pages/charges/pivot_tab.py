"""Amounts sliced as the analyst chooses, down to their lines."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QStackedLayout, QWidget

from qse_shadow.api import pivots
from qse_shadow.gui import dialogs
from qse_shadow.gui.captions import origin
from qse_shadow.gui.formatting import literal, tooltip
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import SIGN_TIP, VARIANCE_TIP
from qse_shadow.gui.pages.charges.axes_bar import AxesBar
from qse_shadow.gui.pages.charges.cell_lines import CellLines
from qse_shadow.gui.pages.charges.layout_picker import LayoutPicker
from qse_shadow.gui.pages.charges.no_charges import show_no_charges
from qse_shadow.gui.pages.charges.pivot_grid import PivotGrid, mark_icon
from qse_shadow.gui.pages.charges.pivot_transfer import clipboard_text, pivot_listing
from qse_shadow.gui.pages.waiting import WaitingNote
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables.transfer import export_listing
from qse_shadow.gui.widgets import Card, EmptyState, ViewSwitch, button, hbox, label, menu_button, splitter
from qse_shadow.gui.widgets.controls import Action
from qse_shadow.gui.widgets.panels import Glyph
from qse_shadow.market.clock import day_number
from qse_shadow.records import SILENT, Progress
from qse_shadow.reports.names import with_code
from qse_shadow.reports.pivot import TOTAL, CannotPivot, Pivot
from qse_shadow.reports.pivot_facts import WORDS, Mark
from qse_shadow.reports.pivot_layout import BUILT_IN, Dimension, Layout, Value
from qse_shadow.reports.pivot_members import describe
from qse_shadow.reports.waiting import Waiting
from qse_shadow.words import listed

_LEGEND = {
    Mark.MISSING: "Inputs missing",
    Mark.UNCHECKED: "Not all checked",
    Mark.AWAITED: "Statement not loaded",
    Mark.ESTIMATE: "Has estimates",
    Mark.WAITING: "Charges wait",
}
_ROUNDING = "It is of the lines that could be compared, with the cents on those that match."


class PivotTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.wanted = next(iter(BUILT_IN.values()))
        self._changing = False  # from a choice of layout until it is shown
        self.picker, self.axes = LayoutPicker(session), AxesBar()
        self.values = ViewSwitch({value.value: value.label for value in Value})
        self.card, self.grid, self.problem = Card("Expected"), PivotGrid(), EmptyState()
        self.lines, self.waiting = CellLines(session), WaitingNote()
        self.show_all = button("Show all", lambda: self.lay_out(replace(self.wanted, only={})), role="link")
        depths = {"Open all rows": len(Dimension), "Close all rows": 1}
        self.outline = menu_button(
            "Outline", {text: partial(self.grid.open_to, n) for text, n in depths.items()}, role="quiet"
        )
        exports = {f"{kind}…": partial(self.ask_export, ending) for ending, kind in dialogs.TABLE_KINDS.items()}
        self.export_button = menu_button("Export", exports, role="quiet")
        self.legend = {mark: _legend_entry(mark) for mark in WORDS}
        self._build()
        self.picker.chosen.connect(self.lay_out)
        self.axes.changed.connect(self.lay_out)
        self.values.changed.connect(lambda value: self.lay_out(replace(self.wanted, value=Value(value))))
        self.grid.cell_chosen.connect(partial(self._show_lines, True))
        self.grid.copy_requested.connect(self.copy)
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.grid.customContextMenuRequested.connect(self._open_menu)

    def _build(self) -> None:
        for tool in (self.show_all, self.outline, self.export_button):
            self.card.header.addWidget(tool)
        self.card.header.setContentsMargins(9, 0, 5, 0)
        self._views = QStackedLayout()
        self._views.addWidget(self.grid)
        self._views.addWidget(self.problem)
        self.card.body.setContentsMargins(1, 6, 1, 4)
        self.card.body.addLayout(self._views, 1)
        self.card.body.addLayout(hbox(*self.legend.values(), None, spacing=14, margins=(8, 0, 8, 0)))
        self.body.setSpacing(8)
        self.body.insertLayout(0, hbox(self.picker, None, self.values))
        self.body.insertWidget(1, self.axes)
        self.axes.setProperty("screen_only", True)
        self.body.addWidget(splitter("pivot", (self.card, 6), (self.lines, 5), vertical=True), 1)
        self.body.addWidget(self.waiting)

    def reveal(self, **arguments: Any) -> None:
        """A `day` or a `charge` narrows it to that. Without either, it shows all that is expected."""
        day, charge = arguments.get("day"), arguments.get("charge")
        layout = replace(self.wanted, value=Value.EXPECTED, only={})
        if day or charge:
            layout = Layout.of(["hour", "interval"] if day else ["month", "day", "hour", "interval"])
            layout = (
                layout.narrowed({Dimension.CHARGE: charge}) if charge else replace(layout, columns=(Dimension.FAMILY,))
            )
        self.lay_out(layout.narrowed({Dimension.DAY: day_number(day)}) if day else layout)

    def lay_out(self, layout: Layout) -> None:
        if layout != self.wanted:
            self.wanted = layout
            self.lines.put_away()
            self._outdated = self._changing = True
            self.invalidate()

    def show_empty(self, title: str, text: str = "", action: tuple[str, Action] | None = None, icon: str = "") -> None:
        """While a layout is worked out, and when it is canceled, the controls stay, so that another can be chosen."""
        if self._changing:
            self.show_content()
            self.problem.say(title, text, action, icon)
            self._views.setCurrentWidget(self.problem)
            self.export_button.setEnabled(False)
        else:
            super().show_empty(title, text, action, icon)

    def refresh(self) -> None:
        shadow, scope, layout = self.session.shadow, self.session.scope, self.wanted
        self.picker.show_layout(layout)
        self.axes.show_layout(layout)
        self.values.choose(layout.value.value)

        def work(progress: Progress) -> tuple[Pivot | CannotPivot, Waiting | None]:
            try:
                return pivots.pivot(shadow, layout, scope, progress), pivots.waiting(shadow, layout, scope, progress)
            except CannotPivot as refusal:
                return refusal, None

        self.load(work, lambda result: self._show(layout, *result))

    def _show(self, layout: Layout, pivot: Pivot | CannotPivot, waiting: Waiting | None) -> None:
        only, marks, missing = describe(layout.only), 0, list[str]()
        self._changing = False
        self.card.title.setText(f"{layout.value.label} ($)" + f", only {only}" * bool(only))
        tip = f"{VARIANCE_TIP} {_ROUNDING}" if layout.value is Value.VARIANCE else SIGN_TIP
        self.card.title.setToolTip(tooltip(SIGNS.tip(tip)))
        self.show_all.setVisible(bool(only))
        if isinstance(pivot, CannotPivot):
            expected = ("Show Expected", partial(self.lay_out, replace(layout, value=Value.EXPECTED)))
            by_resource = layout.by_resource and layout.value is not Value.EXPECTED
            self.problem.say(
                "This layout cannot be shown", str(pivot), expected if by_resource else None, "table-alert"
            )
        elif not pivot.is_empty:
            self.grid.show_pivot(pivot)
            marks, missing = int(pivot.marks[TOTAL, TOTAL]), pivot.missing
        elif only or layout.value is not Value.EXPECTED or (waiting and waiting.sentence):
            self.problem.say("Nothing to add up", "No line fits this layout and the bar at the top.", icon="table-off")
        else:
            self._show_no_expected_lines()
        self._views.setCurrentWidget(self.grid if marks else self.problem)
        self.outline.setVisible(bool(marks) and len(layout.rows) > 1)
        self.export_button.setEnabled(bool(marks))
        for mark, entry in self.legend.items():
            entry.setVisible(bool(marks & mark))
        to_load = f"Totals leave out amounts that lack {listed(map(with_code, missing), 2)}." if missing else ""
        self.banner.say(to_load, "warn", ("What to get", partial(self.session.navigate, "data", tab="needs")))
        if waiting:
            self.waiting.tell(waiting)
        else:
            self.waiting.hide()
        if marks and self.lines.isVisibleTo(self):
            self._show_lines(False)
        else:
            self.lines.put_away()

    def _show_no_expected_lines(self) -> None:
        if self.session.shadow.latest_statements(self.session.scope).empty:
            show_no_charges(self)
        else:
            stated = ("Show Stated", partial(self.lay_out, replace(self.wanted, value=Value.STATED)))
            self.problem.say("No expected charges", "These days have statements, and none of our own inputs.", stated)

    def _show_lines(self, chosen_now: bool) -> None:
        pivot, cell = self.grid.source.pivot, self.grid.cell
        if pivot is None or cell is None:
            self.lines.put_away()
        else:
            self.lines.show_cell(pivot.layout, cell, chosen_now)

    def copy(self) -> None:
        model, selected = self.grid.source, self.grid.selectedIndexes()
        if model.pivot and selected:
            rows, columns = sorted({each.row() for each in selected}), sorted({each.column() for each in selected})
            text = clipboard_text(model.pivot, [model.rows[row] for row in rows], columns, SIGNS.current)
            QGuiApplication.clipboard().setText(text)

    def ask_export(self, ending: str = ".csv") -> None:
        model, name, source = self.grid.source, self.picker.name or "Charges", origin(self)
        assert model.pivot is not None
        listing = partial(pivot_listing, model.pivot, model.rows, name, SIGNS.current)
        kinds = {ending: dialogs.TABLE_KINDS[ending]} | dialogs.TABLE_KINDS
        self.save_as(f"Export {name}", name, lambda path: export_listing(listing(), source, path, SILENT), kinds)

    def context_menu(self) -> QMenu:
        menu = QMenu(self)
        for dimension, member in (self.grid.cell or {}).items():
            text = literal(f"Only {describe({dimension: member})}")
            menu.addAction(text, partial(self.lay_out, self.wanted.narrowed({dimension: member})))
        menu.addSeparator()
        menu.addAction("Copy\tCtrl+C", self.copy)
        menu.addAction("Export…", self.ask_export)
        return menu

    def _open_menu(self, point: QPoint) -> None:
        menu = self.context_menu()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.grid.viewport().mapToGlobal(point))


def _legend_entry(mark: Mark) -> QWidget:
    entry = QWidget()
    entry.setProperty("screen_only", True)
    entry.setLayout(hbox(Glyph(14, mark_icon(mark)), label(_LEGEND[mark], "muted"), spacing=4))
    entry.setToolTip(tooltip(f"{WORDS[mark][1]}."))
    return entry
