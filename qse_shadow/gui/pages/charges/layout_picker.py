"""Chooses, saves, renames and deletes a pivot's layouts."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from qse_shadow.api.pivots import LONGEST_NAME, SavedLayouts, checked_name
from qse_shadow.gui import dialogs
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.session import Session
from qse_shadow.gui.widgets import button, combo, hbox, label, set_choices, tool_button
from qse_shadow.reports.pivot_layout import BUILT_IN, Layout


class LayoutPicker(QWidget):
    chosen = Signal(object)  # a Layout

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._layout = session, Layout()
        self._latest = ""  # the name last chosen or saved, under which a changed layout is offered to be saved
        self.choice = combo([], "Layout", self._choose)
        self.save = button("Save…", self._ask_save, role="quiet")
        self.rename = tool_button("pencil-outline", "Rename this layout", self._ask_rename)
        self.delete = tool_button("delete-outline", "Delete this layout", self._ask_delete)
        self.setLayout(hbox(label("Layout", "muted"), self.choice, self.save, self.rename, self.delete, spacing=6))

    @property
    def name(self) -> str:
        """Empty for a layout that has none."""
        return self.choice.currentData() or ""

    @property
    def _saved(self) -> SavedLayouts:
        return SavedLayouts(self._session.shadow)

    def show_layout(self, layout: Layout) -> None:
        self._layout, saved = layout, self._saved.all()
        layouts = BUILT_IN | saved
        name = next((name for name in (self._latest, *layouts) if layouts.get(name) == layout), "")
        set_choices(self.choice, [*((each, each) for each in layouts), *([] if name else [("Not saved", "")])], name)
        if saved:
            self.choice.insertSeparator(len(BUILT_IN))
        read_only = self._saved.read_only
        self.save.setDisabled(read_only)
        self.save.setToolTip(tooltip("This workspace is open for reading only." if read_only else ""))
        for action in (self.rename, self.delete):
            action.setVisible(name in saved and not read_only)

    def _choose(self) -> None:
        if layout := (BUILT_IN | self._saved.all()).get(self.name):
            self._latest = self.name
            self.chosen.emit(layout)

    def _ask_save(self) -> None:
        self._ask_name("Save layout", "Save", self._latest if self._latest in self._saved.all() else "")

    def _ask_rename(self) -> None:
        self._ask_name("Rename layout", "Rename", self.name, instead_of=self.name)

    def _ask_name(self, title: str, verb: str, offered: str, instead_of: str = "") -> None:
        saved, layout = self._saved, self._layout

        def submit(dialog: NameDialog) -> None:
            name = checked_name(dialog.name.text())
            taken = saved.spelling(name)
            if taken in (None, instead_of) or dialogs.confirm(dialog, f"Replace the layout {taken}?", "Replace"):
                self._latest = name
                dialog.save(self._session, lambda _: saved.save(name, layout, instead_of), f"Saved the layout {name}.")

        NameDialog(self, title, verb, offered, submit).open()

    def _ask_delete(self) -> None:
        saved, name = self._saved, self.name
        if dialogs.confirm(self, f"Delete the layout {name}?", "Delete"):
            self._session.change(lambda _: saved.delete(name))


class NameDialog(dialogs.FormDialog):
    def __init__(self, parent: QWidget, title: str, verb: str, name: str, act: Callable[["NameDialog"], None]) -> None:
        super().__init__(
            parent, title, verb, "It is kept in this workspace, and shows whatever the bar at the top chooses."
        )
        self._act, self.name = act, QLineEdit(name, maxLength=LONGEST_NAME)
        self.name.selectAll()
        self.form.addRow("Name", self.name)

    def submit(self) -> None:
        self._act(self)
