"""The page's dialogs. Each runs the replay in the background, and stays open with the reason if it is refused."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Self

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QWidget

from qse_shadow.api.replay import Input, Procedure, Replay, run_replay, save_replay_templates
from qse_shadow.gui import dialogs
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.pages.replay.columns import title_of
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import button, combo, hbox, label, scrolling
from qse_shadow.records import Progress, ShadowError
from qse_shadow.words import counted

_TABLE_FILES = "Tables (*.csv *.txt *.xlsx *.xls *.xlsm *.xlsb *.ods);;All files (*)"
_PROBLEMS_SHOWN = 6
_ROWS_UNSCROLLED = 8


class _ReplayDialog(dialogs.FormDialog):
    replayed = Signal(object)

    def __init__(self, parent: QWidget, title: str, intro: str = "") -> None:
        super().__init__(parent, title, "Replay", intro)
        self._task = Task(self)
        self.rejected.connect(self._task.cancel)

    def ask(self, then: Callable[[Replay], object]) -> Self:
        self.replayed.connect(then)
        self.open()
        return self

    def run(self, work: Callable[[Progress], Replay]) -> None:
        self.ok.setEnabled(False)
        self._task.start(work, self._done, self.complain, "Replaying")

    def _done(self, replay: Replay) -> None:
        self.replayed.emit(replay)
        self.accept()

    def complain(self, error: Exception) -> None:
        lines = str(error).splitlines() or ["Canceled."]
        self.ok.setEnabled(True)
        more = ("Show all", partial(dialogs.show_message, self, str(error))) if lines[_PROBLEMS_SHOWN:] else None
        self.banner.say("\n".join(lines[:_PROBLEMS_SHOWN]), "bad", more)


class FilesDialog(_ReplayDialog):
    def __init__(self, parent: QWidget, procedure: Procedure, paths: dict[str, str]) -> None:
        """`paths` is filled in as files are chosen, so that the next dialog starts from them."""
        intro = "Choose CSV files or Excel workbooks. One workbook may hold every table, on sheets with these names."
        super().__init__(parent, f"{procedure.title}: files", intro)
        self.setMinimumWidth(560)
        self._procedure, self._paths = procedure, paths
        self.fields = {table.name: QLineEdit(paths.get(table.name, "")) for table in procedure.inputs}
        for table in procedure.inputs:
            field = self.fields[table.name]
            field.setPlaceholderText("Optional" if table.optional else "")
            field.setAccessibleName(title_of(table.name))
            field.setToolTip(tooltip(f"Columns: {', '.join(table.headers)}"))
            self.form.addRow(
                title_of(table.name), hbox((field, 1), button("Browse…", partial(self.browse, table.name)))
            )
        self.buttons.insertWidget(0, button("Save templates…", self.save_templates, role="quiet"))

    def browse(self, name: str) -> None:
        for path in dialogs.ask_files(self, f"Choose the {name}", _TABLE_FILES, several=False):
            self.fields[name].setText(str(path))

    def save_templates(self) -> None:
        if folder := dialogs.ask_folder(self, "Save the templates in"):
            saved = save_replay_templates(self._procedure.name, folder)
            self.banner.say(f"Saved {counted(len(saved), 'template')} in {folder}, filled in with an example.", "good")

    def submit(self) -> None:
        self._paths.update({name: field.text().strip().strip('"') for name, field in self.fields.items()})
        files: dict[str, Any] = {name: Path(path) for name, path in self._paths.items() if path}
        self.run(partial(run_replay, self._procedure.name, **files))


class OptionsDialog(_ReplayDialog):
    def __init__(self, parent: QWidget, replay: Replay) -> None:
        super().__init__(parent, f"{replay.procedure.title}: options")
        self._replay = replay
        self.fields: dict[str, QComboBox | QLineEdit] = {}
        for option in (option for option in replay.procedure.options if option.parse is not bool):
            value = str(replay.options.get(option.name) or "")
            if option.choices:
                field: QComboBox | QLineEdit = combo([(choice, choice) for choice in option.choices], option.label)
                field.setProperty("currentText", value or option.choices[0])
            else:
                field = QLineEdit(value, placeholderText=option.hint)
            self.fields[option.name] = field
            self.form.addRow(option.label, field)

    def submit(self) -> None:
        given = {n: f.currentText() if isinstance(f, QComboBox) else f.text().strip() for n, f in self.fields.items()}
        self.run(partial(self._replay.with_options, **given))


class EditDialog(_ReplayDialog):
    """The numbers and flags of some lines of an input table."""

    def __init__(self, parent: QWidget, title: str, replay: Replay, table: Input, rows: Sequence[Any]) -> None:
        super().__init__(parent, title, "Your file is not changed. A line with no hour changes for its whole day.")
        self._replay, self._table = replay, table
        names = [name for name, field in table.fields.items() if field.is_number or field.is_flag]
        self.fields = {(row.line, name): self._editor(row, name) for row in rows for name in names}
        self._before = self._values()
        grid = QGridLayout()
        for place, name in enumerate(names, 1):
            grid.addWidget(label(title_of(name), "muted"), 0, place)
        for number, row in enumerate(rows, 1):
            what = (getattr(row, name, "") for name in ("zone", "constraint", "cause"))
            grid.addWidget(label(" ".join([f"Line {row.line}", *filter(None, what)])), number, 0)
            for place, name in enumerate(names, 1):
                grid.addWidget(self.fields[row.line, name], number, place)
        if len(rows) > _ROWS_UNSCROLLED:
            self.body.addWidget(scrolling(grid), 1)
        else:
            self.body.addLayout(grid)

    def _editor(self, row: Any, name: str) -> QCheckBox | QLineEdit:
        value = getattr(row, name)
        if self._table.fields[name].is_flag:
            editor: QCheckBox | QLineEdit = QCheckBox()
            editor.setProperty("checked", value)
        else:
            editor = QLineEdit("" if value is None else repr(float(value)).removesuffix(".0"))
        editor.setAccessibleName(f"{title_of(name)} on line {row.line}")
        return editor

    def _values(self) -> dict[tuple[int, str], object]:
        return {key: f.isChecked() if isinstance(f, QCheckBox) else f.text() for key, f in self.fields.items()}

    def submit(self) -> None:
        changes: dict[int, dict[str, object]] = {}
        for (line, name), value in self._values().items():
            if value != self._before[line, name]:
                changes.setdefault(line, {})[name] = value
        if not changes:
            raise ShadowError("Change a value to see its effect.")
        self.run(partial(self._replay.edit, self._table.name, changes))
