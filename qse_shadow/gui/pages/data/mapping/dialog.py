"""The top of a file beside what a mapping makes of it, with the mapping's forms above."""

from pathlib import Path

import pandas as pd
from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from qse_shadow.api.layouts import Mapping, Preview, guess, preview, try_mapping
from qse_shadow.gui.dialogs import FormDialog
from qse_shadow.gui.pages.data.mapping.forms import NamesForm, TimeForm, ValuesForm
from qse_shadow.gui.pages.data.value_columns import with_names
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import button, combo, hbox, label
from qse_shadow.gui.widgets.focus import tab_in_reading_order
from qse_shadow.records import KEY, ShadowError
from qse_shadow.words import listed

_SIZE = QSize(1240, 660)
_SHOWN_PROBLEMS = 2
_LINE = Column("line", kind="ordinal")
_TRIAL_COLUMNS = (
    _LINE,
    Column("time", "Central time"),
    *(Column(name, key.title, optional=True) for name, key in KEY.items()),
    Column("determinant", "Code", tip_key="_name"),
    Column("value", kind="number"),
    Column("_unit", "Unit"),
)


class MappingDialog(FormDialog):
    mapped = Signal(object)

    def __init__(self, parent: QWidget, session: Session, path: Path) -> None:
        super().__init__(parent, f"Map the columns of {path.name}", "Save and import")
        self._session, self._tables, self._saved = session, list[Preview](), dict[str, Mapping]()
        self._forms: list[QWidget] = []
        self.name = QLineEdit()
        self.name.setAccessibleName("Name of the mapping")
        self.sheet = combo([], "Sheet", self._start_over)
        self.forget = button("Forget the saved mapping", self._forget)
        self.source = DataTable("Preview", title="The top of the file", searchable=False)
        self.result_table = DataTable(
            "Mapped values", _TRIAL_COLUMNS, title="As it will be imported", searchable=False, noun="value"
        )
        self.result_table.empty.say("Nothing yet", "Values appear here once the choices above are complete.")
        self._form_row = hbox()
        self.body.addLayout(self._form_row, 5)
        self.body.addLayout(hbox((self.source, 1), (self.result_table, 1)), 5)
        reuse = label("Files with the same headers are then read this way.", "muted")
        for position, widget in enumerate((self.sheet, label("Save as"), self.name, reuse, self.forget)):
            self.buttons.insertWidget(position, widget)
        for hidden in (self.sheet, self.forget):
            hidden.hide()
        self.ok.setEnabled(False)
        self.resize(_SIZE.boundedTo(parent.window().size() - QSize(20, 20)))
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._try)
        self.name.textChanged.connect(self._changed)
        data = session.shadow.data
        Task(self).start(lambda _: (preview(path), data.mappings()), lambda read: self._take(*read), self._unreadable)

    def mapping(self) -> Mapping:
        names = self.names.settings()
        values = self.values.values(tagged=bool(names["tag"]))
        return Mapping(self.name.text().strip(), values, self._table().header, **self.time.settings(), **names)

    def submit(self) -> None:
        mapping = self.mapping()
        other = self._saved.get(mapping.name)
        if other and not other.was_made_for(mapping.headers):
            raise ShadowError(f"A mapping for other files is already called {mapping.name}. Choose another name.")
        self.mapped.emit(mapping)
        self.accept()

    def _table(self) -> Preview:
        return self._tables[self.sheet.currentIndex()]

    def _unreadable(self, error: Exception) -> None:
        self.complain(error)
        self.ok.setEnabled(False)

    def _take(self, tables: list[Preview], saved: dict[str, Mapping]) -> None:
        self._tables, self._saved = tables, saved
        self.sheet.addItems([table.name for table in tables])
        self.sheet.setVisible(len(tables) > 1)
        self._start_over()

    def _saved_for_table(self) -> Mapping | None:
        return next((saved for saved in self._saved.values() if saved.was_made_for(self._table().header)), None)

    def _start_over(self) -> None:
        table, saved = self._table(), self._saved_for_table()
        mapping = saved or guess(table)
        self.forget.setVisible(saved is not None)
        self.name.setText(mapping.name)
        for form in self._forms:
            form.hide()
            form.deleteLater()
        self.time, self.names = TimeForm(table.header, mapping), NamesForm(table.header, mapping)
        self.values = ValuesForm(table.header, mapping)
        self._forms = [self.time, self.names, self.values]
        for form, share in ((self.time, 12), (self.names, 11), (self.values, 27)):
            self._form_row.addWidget(form, share)
            form.changed.connect(self._changed)
            form.show()  # now, or it could not take the focus
        tab_in_reading_order(self)
        if not self.sheet.hasFocus():
            self.time.fields["time"].setFocus()
        # Keyed by position, since a file's headers may repeat or be empty.
        columns = [Column(f"column {n}", name or " ", "text") for n, name in enumerate(table.header, 1)]
        cells = pd.DataFrame(list(table.rows), columns=[column.key for column in columns], dtype="str")
        self.source.set_frame(cells.assign(line=table.lines[1:]), [_LINE, *columns])
        self._try()

    def _changed(self) -> None:
        self._soon.start()

    def _try(self) -> None:
        if not self._forms:
            return
        mapping = self.mapping()
        self.values.show_tags(bool(mapping.tag))
        self.names.offer({key for row in self.values.rows if (term := row.input.term) for key in term.keys})
        trial = try_mapping(self._table(), mapping)
        self.result_table.set_frame(with_names(trial.values))
        self.ok.setEnabled(not trial.problems)
        if trial.problems:
            self.banner.say("\n".join(trial.problems[:_SHOWN_PROBLEMS]), "warn")
        else:
            unused = [name for name in mapping.headers if name and name not in mapping.columns]
            left_out = [f"Not imported: {listed(unused)}."] if unused else []
            self.banner.say(" ".join([*trial.notes[:_SHOWN_PROBLEMS], *left_out]))

    def _forget(self) -> None:
        if saved := self._saved_for_table():
            data = self._session.shadow.data
            self.save(
                self._session, lambda _: data.forget_mapping(saved.name), f"The mapping {saved.name} is forgotten."
            )
