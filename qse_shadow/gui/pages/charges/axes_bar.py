"""Chooses a pivot's rows and columns: a button for each level."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from qse_shadow.gui.widgets import hbox, label, menu_button, tool_button
from qse_shadow.reports.pivot_layout import Dimension, Layout

_MOST_ROWS, _MOST_COLUMNS = 4, 2


class AxesBar(QWidget):
    changed = Signal(object)  # a Layout

    def __init__(self) -> None:
        super().__init__()
        self._layout = Layout()
        self.buttons: dict[str, list[QPushButton]] = {"rows": [], "columns": []}
        self._boxes: dict[str, QHBoxLayout] = {axis: hbox(spacing=4) for axis in self.buttons}
        self.swap = tool_button("swap-horizontal", "Swap rows and columns", self._swap)
        rows, columns = (hbox(label(axis.capitalize(), "muted"), box, spacing=6) for axis, box in self._boxes.items())
        self.setLayout(hbox(rows, self.swap, columns, None, spacing=8))

    def show_layout(self, layout: Layout) -> None:
        self._layout = layout
        for axis, most in (("rows", _MOST_ROWS), ("columns", _MOST_COLUMNS)):
            for old in self.buttons[axis]:
                old.hide()
                old.deleteLater()
            levels = getattr(layout, axis)
            self.buttons[axis] = [self._button(axis, level) for level in range(min(len(levels) + 1, most))]
            for new in self.buttons[axis]:
                self._boxes[axis].addWidget(new)

    def _button(self, axis: str, level: int) -> QPushButton:
        """The one after the last level adds another."""
        present = getattr(self._layout, axis)[level : level + 1]
        actions = {each.label: partial(self._put, axis, level, each) for each in Dimension}
        if present:
            actions["Remove"] = partial(self._put, axis, level, None)
        made = menu_button(present[0].label if present else "Add", actions, role="" if present else "quiet")
        made.setAccessibleName(f"{axis.capitalize()}, level {level + 1}")
        if present:
            made.menu().insertSeparator(made.menu().actions()[-1])
        return made

    def _put(self, axis: str, level: int, dimension: Dimension | None) -> None:
        """One that is in use elsewhere changes places with the one that is here."""
        axes: dict[str, list[Dimension | None]] = {name: [*getattr(self._layout, name), None] for name in self.buttons}
        here = axes[axis][level]
        for levels in axes.values():
            if dimension and dimension in levels:
                levels[levels.index(dimension)] = here
        axes[axis][level] = dimension
        rows, columns = (tuple(filter(None, levels)) for levels in axes.values())
        self.changed.emit(replace(self._layout, rows=rows, columns=columns))

    def _swap(self) -> None:
        """Of more levels than the columns take, the finest are dropped."""
        self.changed.emit(replace(self._layout, rows=self._layout.columns, columns=self._layout.rows[:_MOST_COLUMNS]))
