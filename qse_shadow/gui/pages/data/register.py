"""The resource register, which fills in the keys that an analyst's files lack."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import pandas as pd
from PySide6.QtWidgets import QLineEdit, QWidget

from qse_shadow.api.data import Data
from qse_shadow.gui.dialogs import FormDialog
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.widgets import button, combo
from qse_shadow.gui.widgets.controls import OptionalDay
from qse_shadow.market.resources import ResourceCategory, ResourceKind
from qse_shadow.records import Resource, ShadowError
from qse_shadow.words import counted

_CATEGORY = "Gives the generic caps on its costs, where no verifiable costs are loaded"
_GROUPINGS = {"train": "Of a combined-cycle configuration", "group": "Of wind or solar resources that are netted"}
_COLUMNS = (
    Column("resource"),
    Column("qse"),
    Column("kind"),
    Column("category", optional=True, tip=_CATEGORY),
    Column("point", "Settlement point"),
    Column("site"),
    Column("bus"),
    Column("combined_cycle_train", "Combined cycle train", optional=True, tip=_GROUPINGS["train"]),
    Column("irr_group", "IRR group", optional=True, tip=_GROUPINGS["group"]),
    Column("first_day", kind="day", blank="Always"),
    Column("last_day", kind="day", blank="No end"),
    Column("_source", "Source", optional=True, tip="Edit a learned resource to make it an entry of the register"),
)
_FIELDS = {"name": "&Resource", "qse": "&QSE", "point": "Settlement &point", "site": "&Site", "bus": "&Bus"}
_PURPOSE = "Where a file names only a resource, its QSE, point, site and bus are taken from here."


def _exchange(data: Data, removed: Collection[Resource], added: Resource | None = None) -> None:
    kept = [entry for entry in data.register() if entry not in removed]
    for entry in kept:
        if added and entry.name.casefold() == added.name.casefold() and _overlap(entry, added):
            raise ShadowError(
                f"{entry.name} already has an entry for some of these days. Edit that one, or end it first."
            )
    data.save_register([*kept, *([added] if added else [])])


def _overlap(one: Resource, other: Resource) -> bool:
    return max(one.first or date.min, other.first or date.min) <= min(one.last or date.max, other.last or date.max)


class ResourceDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, entry: Resource | None = None) -> None:
        super().__init__(parent, "Edit resource" if entry else "Add resource", "Save", _PURPOSE)
        self._session, self._before = session, [entry] if entry else []
        qses = session.shadow.data.qses()
        entry = entry or Resource("", session.scope.qse or (qses[0] if len(qses) == 1 else ""))
        self.fields = {name: QLineEdit(getattr(entry, name)) for name in _FIELDS}
        self.kind = combo([("Not known", 0), *((kind.label, kind.value) for kind in ResourceKind)], "Kind")
        self.kind.setCurrentIndex(self.kind.findData(int(entry.kind or 0)))
        self.category = combo([("Not known", 0), *((each.label, each.value) for each in ResourceCategory)], "Category")
        self.category.setCurrentIndex(self.category.findData(int(entry.category or 0)))
        self.category.setToolTip(_CATEGORY)
        self.train, self.group = (
            QLineEdit(getattr(entry, name), placeholderText=hint) for name, hint in _GROUPINGS.items()
        )
        self.first = OptionalDay("Not before", entry.first, stays=False)
        self.last = OptionalDay("Not after", entry.last, stays=False)
        for name, title in _FIELDS.items():
            self.form.addRow(title, self.fields[name])
        self.form.addRow("&Kind", self.kind)
        self.form.addRow("&Category", self.category)
        self.form.addRow("Combined cycle &train", self.train)
        self.form.addRow("IRR &group", self.group)
        self.form.addRow("Days", self.first)
        self.form.addRow("", self.last)

    def submit(self) -> None:
        name, qse, point, site, bus = (field.text().strip() for field in self.fields.values())
        kind = ResourceKind(self.kind.currentData()) if self.kind.currentData() else None
        category = ResourceCategory(self.category.currentData()) if self.category.currentData() else None
        entry = Resource(name, qse, kind, point, site, bus, self.first.day, self.last.day, category=category)
        entry = replace(entry, train=self.train.text().strip(), group=self.group.text().strip())
        data, before = self._session.shadow.data, self._before
        self.save(self._session, lambda _: _exchange(data, before, entry), f"{name} is saved.")


class RegisterTab(Page):
    follows_scope = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.table = DataTable("Resources", _COLUMNS, identity=("resource", "first_day"), whole_rows=True)
        self.add = button("Add…", self._add, "plus")
        self.edit = button("Edit…", self._edit, "pencil-outline")
        self.remove = button("Remove", self._remove, "delete-outline", tip="History can undo this")
        for control in (self.add, self.edit, self.remove):
            self.table.tools.addWidget(control)
        self.body.addWidget(self.table, 1)
        self.table.row_activated.connect(lambda _: self._edit())
        self.table.selection_changed.connect(self._selection_changed)

    def refresh(self) -> None:
        workspace = self.session.shadow.data.workspace

        def work(_: object) -> pd.DataFrame:
            data = Data(workspace.frozen())
            entries, learned = data.register(), data.learned_resources()
            source = [""] * len(entries) + ["Learned from files"] * len(learned)
            held = pd.Series([*entries, *learned], dtype=object)
            return data.register_table(learned=True).assign(_entry=held, _source=source)

        self.load(work, self._show, "Reading the register")

    def _show(self, entries: pd.DataFrame) -> None:
        self.table.set_frame(entries)
        if entries.empty:
            text = f"{_PURPOSE} Add them one by one, or import the resources template."
            self.show_empty("No resources yet", text, ("Add a resource…", self._add), "transmission-tower")

    def _selected(self) -> list[Resource]:
        rows = self.table.selected_frame()
        return rows["_entry"].tolist() if len(rows) else []

    def _selection_changed(self) -> None:
        self.edit.setEnabled(len(self._selected()) == 1)
        self.remove.setEnabled(bool(self._selected()) and not self.table.selected_frame()["_source"].any())

    def _add(self) -> None:
        ResourceDialog(self, self.session).open()

    def _edit(self) -> None:
        for entry in self._selected()[:1]:
            ResourceDialog(self, self.session, entry).open()

    def _remove(self) -> None:
        entries, data = self._selected(), self.session.shadow.data
        news = f"{counted(len(entries), 'entry', 'entries')} removed. History can undo this."
        self.session.change(lambda _: _exchange(data, entries), lambda _: self.session.notify(news))
