"""A table with its filter, sum and export."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from PySide6.QtCore import QItemSelectionModel, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFrame, QLineEdit, QMenu, QStackedLayout, QWidget

from qse_shadow.gui import dialogs, theme
from qse_shadow.gui.captions import origin
from qse_shadow.gui.formatting import literal, tooltip
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables.columns import Column
from qse_shadow.gui.tables.grid import TableView
from qse_shadow.gui.tables.listing import Listing
from qse_shadow.gui.tables.sheet import Query, Sheet, Total, left_out
from qse_shadow.gui.tables.totals import TotalsRow
from qse_shadow.gui.tables.transfer import clipboard_text, export_data, export_listing
from qse_shadow.gui.tasks import Task, carry_out
from qse_shadow.gui.widgets import Caption, EmptyState, button, hbox, label, menu_button, vbox
from qse_shadow.market.clock import Ints
from qse_shadow.records import SILENT, Progress
from qse_shadow.words import counted

T = TypeVar("T")

BACKGROUND_ROWS = 5000  # fewer are handled at once, without a thread
_FILTER_TIP = "Rows must hold every word. 1912 finds amounts such as 1,912.50; >500 and <-500 compare them."


class DataTable(QFrame):
    """Shows a DataFrame. It is exported as it is shown."""

    row_selected = Signal(object)  # the row, as a Series
    row_activated = Signal(object)  # by double click or Enter, or by one click with `single_click`
    cell_activated = Signal(object, str)  # likewise, with the column's key
    selection_changed = Signal()
    menu_opening = Signal(QMenu)
    arranged = Signal()  # new rows are in view

    def __init__(
        self,
        name: str,
        columns: Sequence[Column] | None = None,
        *,
        title: str = "",
        identity: Sequence[str] = (),
        whole_rows: bool = False,
        single_click: bool = False,
        searchable: bool = True,
        brief: bool = False,
        noun: str = "row",
    ) -> None:
        """`name` names exports. The `identity` columns tell which row to stay on when the frame is replaced.

        A `brief` one has no footer and no Export button.
        """
        super().__init__()
        self.setProperty("role", "card")
        self.name, self._columns, self._identity, self._noun = name, columns, identity, noun
        self._frame, self._query = pd.DataFrame(), Query()
        self._sheet: Sheet | None = None
        self._wanted_row: dict[str, Any] | None = None
        self._restoring = False
        self._arranging, self._summing, self._copying = Task(self), Task(self), Task(self)
        self.view, self.empty = TableView(whole_rows, single_click), EmptyState("Nothing to show")
        self.view.setAccessibleName(name)
        self.model = self.view.source
        self._build(title, searchable, brief)
        self._connect()
        self._update_footer()

    def _build(self, title: str, searchable: bool, brief: bool) -> None:
        self.title = Caption(title, "heading")
        self.search = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.search.addAction(theme.icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setObjectName("filter")
        self.search.setAccessibleName(f"Filter {self.name}")
        self.search.setToolTip(tooltip(_FILTER_TIP))
        self.search.setMaximumWidth(190)
        self.search.setMinimumWidth(90)
        exports = {f"{kind}…": partial(self.ask_export, ending) for ending, kind in dialogs.TABLE_KINDS.items()}
        self.export_button = menu_button("Export", exports, role="quiet")
        self.tools = hbox(spacing=6)
        self.row_count, self.total = label(role="muted"), Caption()
        self.totals_row, self.left_out = TotalsRow(self.view), Caption()
        self.left_out.setProperty("tone", "warn")
        self.total.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._clear = button("Show all", self.clear_filters, role="link")
        self._no_match = EmptyState("No rows match the filter", action=("Show all", self.clear_filters))
        self._stack = QStackedLayout()
        for widget in (self.empty, self.view, self._no_match):
            self._stack.addWidget(widget)
        top = hbox(self.title, self.tools, None, self.search, self.export_button, spacing=6, margins=(10, 6, 6, 6))
        bottom = hbox(self.row_count, self._clear, self.left_out, (self.total, 1), margins=(8, 2, 10, 2))
        bottom.addStrut(self._clear.sizeHint().height())
        footer = QWidget()
        footer.setLayout(bottom)
        self.setLayout(vbox(top, (self._stack, 1), self.totals_row, footer, spacing=0))
        for part in (footer, self.export_button) if brief else ():
            part.hide()
        self.title.setVisible(bool(title))
        self.search.setVisible(searchable)

    def _connect(self) -> None:
        self._typing = QTimer(self, singleShot=True, interval=200)
        self._typing.timeout.connect(lambda: self._ask(search=self.search.text()))
        self.search.textChanged.connect(lambda _: self._typing.start())
        self.search.returnPressed.connect(self.view.setFocus)
        self.view.typed.connect(self._type_into_filter)
        self.view.copy_requested.connect(self.copy)
        self.view.activated.connect(self._activated)
        self.view.columns_changed.connect(self._update_footer)
        SIGNS.changed.connect(self._signs_changed)
        self.view.selectionModel().currentRowChanged.connect(self._current_changed)
        self.view.selectionModel().selectionChanged.connect(self._selection_changed)
        self.view.horizontalHeader().sortIndicatorChanged.connect(self._header_clicked)
        for widget in (self.view, self.view.horizontalHeader()):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(partial(self._open_menu, widget.viewport().mapToGlobal))

    @property
    def frame(self) -> pd.DataFrame:
        return self._frame

    def set_frame(self, frame: pd.DataFrame, columns: Sequence[Column] | None = None) -> None:
        """Show these rows under the user's sort and filter. The frame must not be changed afterward."""
        self._frame, self._sheet = frame, None
        self._columns = self._columns if columns is None else columns
        self._arrange()

    def set_filter(self, text: str) -> None:
        self.search.setText(text)
        self._ask(search=text)

    def clear_filters(self) -> None:
        self.search.clear()
        self._ask(search="", only=())

    def sort_by(self, key: str, descending: bool = False) -> None:
        """An empty key restores the frame's own order."""
        self._ask(sort=key, descending=descending)

    def selected_frame(self) -> pd.DataFrame:
        return self.model.sheet.frame.take(self.view.selection().rows())

    def current_row(self) -> pd.Series | None:
        row = self.view.currentIndex().row()
        return None if row < 0 else self.model.sheet.frame_row(self.model.rows[row])

    def current_key(self) -> str:
        """Of the column that the current cell is in; empty where there is none."""
        position = self.view.currentIndex().column()
        return self.model.sheet.columns[position].key if position >= 0 else ""

    def select_row(self, row: int, column: int | None = None) -> None:
        shown = [position for position, column in enumerate(self.model.sheet.columns) if self.view.is_shown(column)]
        if shown and 0 <= row < len(self.model.rows):
            # The view's own setCurrentIndex would add to the selection while Ctrl is held, as it is for a shortcut.
            how = QItemSelectionModel.SelectionFlag.ClearAndSelect
            if self.view.selectionBehavior() == self.view.SelectionBehavior.SelectRows:
                how |= QItemSelectionModel.SelectionFlag.Rows
            self.view.selectionModel().setCurrentIndex(
                self.model.index(row, column if column in shown else shown[0]), how
            )

    def select_where(self, **values: Any) -> None:
        """Go to the first row with these values, as soon as the rows are there. With none, to the first row."""
        if self._arranging.busy:
            self._wanted_row = values
        else:
            self.select_row(self.model.sheet.find(self.model.rows, values))

    def copy(self, headers: bool = False) -> None:
        if (selection := self.view.selection()).spans:
            work = partial(clipboard_text, selection, headers)
            self._run(self._copying, selection.height, work, QGuiApplication.clipboard().setText, "Copying")

    def offer_data_export(self) -> None:
        """For a frame that can be imported again, but for its columns whose names start with an underscore."""
        menu = self.export_button.menu()
        menu.addSeparator()
        menu.addAction("To import again…", partial(self.ask_export, as_data=True))

    def listing(self) -> Listing:
        """The rows that pass the filter, in their order, with the columns that are shown."""
        sheet, rows, query = self.model.sheet, self.model.rows, self._query
        titles = {column.key: column.title for column in sheet.columns}
        filters = [query.search, *(f"{titles[key]} is {text or 'empty'}" for key, text in query.only if key in titles)]
        filtered = f"{self.row_count.text()}, filtered by: {', '.join(filter(None, filters))}"
        shown, totals, left_out = self.view.shown, self.view.totals, self.left_out.text()
        return Listing(self.name, sheet, rows, shown, totals, left_out, filtered * (len(rows) < len(sheet.frame)))

    def ask_export(self, ending: str = ".csv", as_data: bool = False) -> None:
        kinds = {ending: dialogs.TABLE_KINDS[ending]} | dialogs.TABLE_KINDS
        if path := dialogs.ask_save_path(self, f"Export {self.name}", self.name, kinds):
            self.export(path, as_data)

    def export(self, path: Path, as_data: bool = False) -> None:
        def saved(rows: int) -> None:
            self.total.setText(f"Saved {counted(rows, self._noun)} to {path.name}")

        listing = self.listing()
        beside = [column for column in listing.sheet.columns if column.exported and column not in listing.columns]
        listing = replace(listing, columns=[*listing.columns, *beside])
        work = partial(export_data, listing, path) if as_data else partial(export_listing, listing, origin(self), path)
        carry_out(self, work, saved, label=f"Exporting {path.name}")

    def _run(
        self, task: Task, rows: int, work: Callable[[Progress], T], done: Callable[[T], object], what: str
    ) -> None:
        if rows < BACKGROUND_ROWS:
            task.cancel()
            done(work(SILENT))
        else:
            task.start(work, done, label=what)

    def _ask(self, **changes: Any) -> None:
        query = replace(self._query, **changes)
        if query != self._query:
            self._query = query
            self._arrange()

    def _arrange(self) -> None:
        frame, columns, known, query = self._frame, self._columns, self._sheet, self._query
        current, signs = self.current_row(), SIGNS.current
        stay_on = {key: current[key] for key in self._identity if key in current} if current is not None else {}

        def work(progress: Progress) -> tuple[Sheet, Ints, dict[str, Total], int]:
            sheet = known or Sheet(frame, columns, signs)
            rows = sheet.arrange(query, progress)
            return sheet, rows, sheet.totals(rows), sheet.find(rows, stay_on) if stay_on else -1

        self._run(self._arranging, len(frame), work, lambda result: self._show(*result), "")

    def _signs_changed(self) -> None:
        if any(column.signed for column in self._columns or ()):
            self.set_frame(self._frame)

    def _activated(self) -> None:
        if (row := self.current_row()) is not None:
            key = self.current_key()
            self.row_activated.emit(row)
            self.cell_activated.emit(row, key)

    def _show(self, sheet: Sheet, rows: Ints, totals: dict[str, Total], current: int) -> None:
        is_new, self._sheet = sheet is not self.model.sheet, sheet
        self._restoring = True
        self.view.totals = totals
        self.model.show(sheet, rows)
        keys = [column.key for column in sheet.columns]
        order = Qt.SortOrder.DescendingOrder if self._query.descending else Qt.SortOrder.AscendingOrder
        sorted_position = keys.index(self._query.sort) if self._query.sort in keys else -1
        self.view.horizontalHeader().setSortIndicator(sorted_position, order)
        if is_new:
            self.view.measure_columns()
        else:
            self.view.fit_columns()
        self.select_row(current)
        self._restoring = False
        self._stack.setCurrentWidget(self.view if len(rows) else self._no_match if len(sheet.frame) else self.empty)
        self._update_footer()
        self._selection_changed()
        if self._wanted_row is not None:
            wanted, self._wanted_row = self._wanted_row, None
            self.select_where(**wanted)
        self.arranged.emit()

    def _update_footer(self) -> None:
        shown, held = len(self.model.rows), len(self.model.sheet.frame)
        self.row_count.setText(
            counted(held, self._noun) if shown == held else f"{shown:,} of {counted(held, self._noun)}"
        )
        self._clear.setVisible(shown < held)
        self.totals_row.refresh()
        self.left_out.setText(left_out(self.view.shown, self.view.totals, self._noun))
        self.export_button.setEnabled(shown > 0)

    def _header_clicked(self, position: int, order: Qt.SortOrder) -> None:
        if not self._restoring:
            key = self.model.sheet.columns[position].key if position >= 0 else ""
            self.sort_by(key, order == Qt.SortOrder.DescendingOrder)

    def _type_into_filter(self, text: str) -> None:
        if self.search.isVisible() and text.strip() and text.isprintable():
            self.search.setFocus()
            self.search.insert(text)

    def _current_changed(self) -> None:
        if not self._restoring and (row := self.current_row()) is not None:
            self.row_selected.emit(row)

    def _selection_changed(self) -> None:
        selection, noun = self.view.selection(), self._noun
        self.total.setText("")
        self._run(self._summing, selection.height, lambda _: selection.sums(noun), self.total.setText, "")
        self.selection_changed.emit()

    def _open_menu(self, to_screen: Callable[[QPoint], QPoint], point: QPoint) -> None:
        menu = self.context_menu()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(to_screen(point))

    def context_menu(self) -> QMenu:
        menu, index, columns = QMenu(self), self.view.currentIndex(), self.model.sheet.columns
        if index.isValid():
            self.menu_opening.emit(menu)
            menu.addSeparator()
            menu.addAction("Copy\tCtrl+C", self.copy)
            menu.addAction("Copy with headers\tCtrl+Shift+C", partial(self.copy, True))
            column, text = columns[index.column()], index.data()
            if not column.summable:
                only = (*self._query.only, (column.key, text))
                wording = f"Only rows where {column.title} is {text[:40] or 'empty'}"
                menu.addAction(literal(wording), lambda: self._ask(only=only))
            for wording, descending in (("ascending", False), ("descending", True)):
                menu.addAction(
                    literal(f"Sort by {column.title}, {wording}"), partial(self.sort_by, column.key, descending)
                )
            menu.addSeparator()
        chooser = menu.addMenu("Columns")
        for column in columns:
            action = chooser.addAction(literal(column.title))
            action.setCheckable(True)
            action.setChecked(self.view.is_shown(column))
            action.toggled.connect(partial(self.view.show_column, column.key))
        menu.addAction("Export…", self.ask_export)
        return menu
