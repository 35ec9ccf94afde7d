"""A tree whose rows are made only when their parent is opened."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from qse_shadow.gui import dialogs, theme
from qse_shadow.gui.captions import origin
from qse_shadow.gui.tables.listing import Listing
from qse_shadow.gui.tables.transfer import export_listing
from qse_shadow.gui.tasks import carry_out

T = TypeVar("T")
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Branch(QTreeWidgetItem, Generic[T]):
    """A row, and the `node` that it stands for."""

    def __init__(self, node: T, texts: Sequence[str], expandable: bool) -> None:
        super().__init__(list(texts))
        self.node = node
        if expandable:
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)

    @property
    def path(self) -> tuple[str, ...]:
        """The names from the top down to it, by which it is found again after a refresh."""
        above = self.parent()
        return (*(above.path if isinstance(above, Branch) else ()), self.text(0))


class LazyTree(QTreeWidget):
    opening = Signal(object)  # a Branch that has no rows yet: answer with `add`, now or later
    chosen = Signal(object)  # a Branch

    def __init__(self, name: str, headers: Sequence[str], figures: Sequence[int]) -> None:
        """`figures` are the columns that hold numbers."""
        super().__init__()
        self.setUniformRowHeights(True)
        self.setIndentation(12)
        self.setAllColumnsShowFocus(True)
        self._figures = figures
        self.setAccessibleName(name)
        self.setHeaderLabels(list(headers))
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionsMovable(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in figures:
            self.headerItem().setTextAlignment(column, _RIGHT)
        self.itemExpanded.connect(self._expanded)
        self.currentItemChanged.connect(self._current_changed)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Export the open rows…", self.ask_export)

    def add(self, parent: Branch[Any] | None, branches: Sequence[Branch[Any]]) -> None:
        font = theme.figures_font()
        for branch in branches:
            for column in self._figures:
                font.setBold(branch.font(column).bold())
                branch.setFont(column, font)
                branch.setTextAlignment(column, _RIGHT)
        holder = parent or self.invisibleRootItem()
        holder.addChildren(list(branches))
        holder.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.DontShowIndicatorWhenChildless)

    def rows(self) -> Iterator[Branch[Any]]:
        """Those that are open to view, from the top."""
        row = self.topLevelItem(0)
        while isinstance(row, Branch):
            yield row
            row = self.itemBelow(row)

    def find_path(self, path: Sequence[str]) -> Branch[Any] | None:
        """Open the rows along a path, and give the deepest that is there."""
        holder, found = self.invisibleRootItem(), None
        for name in path:
            holder.setExpanded(True)
            rows = (holder.child(n) for n in range(holder.childCount()))
            row = next((row for row in rows if isinstance(row, Branch) and row.text(0) == name), None)
            if row is None:
                break
            holder = found = row
        return found

    def ask_export(self) -> None:
        if path := dialogs.ask_save_path(self, "Export", self.accessibleName(), dialogs.TABLE_KINDS):
            carry_out(self, partial(export_listing, Listing.of_view(self), origin(self), path))

    def updateGeometries(self) -> None:
        """The names take the room that is left. Unless they wrap, the tree scrolls sideways rather than cut them."""
        header, mode = self.header(), QHeaderView.ResizeMode
        room = self.viewport().width() - (header.length() - header.sectionSize(0))
        needed = max(header.sectionSizeHint(0), 0 if self.wordWrap() else self.sizeHintForColumn(0))
        if (wanted := mode.Stretch if needed <= room else mode.ResizeToContents) != header.sectionResizeMode(0):
            header.setSectionResizeMode(0, wanted)
        super().updateGeometries()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and (row := self.currentItem()):
            cells = (row.text(column) for column in range(self.columnCount()) if not self.isColumnHidden(column))
            QGuiApplication.clipboard().setText("\t".join(cells).replace("−", "-"))
        else:
            super().keyPressEvent(event)

    def _expanded(self, row: QTreeWidgetItem) -> None:
        if isinstance(row, Branch) and not row.childCount():
            self.opening.emit(row)

    def _current_changed(self, row: QTreeWidgetItem | None) -> None:
        if row is not None:
            self.chosen.emit(row)
