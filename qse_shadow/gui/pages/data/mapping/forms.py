"""The three parts of a mapping as forms: time, names and values. Each is built for one table's header."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from qse_shadow.api.layouts import MINUTES, TIME_ZONES, UNITS, MappedColumn, Mapping, TimeMarks
from qse_shadow.gui.widgets import Card, button, combo, hbox, scrolling, tool_button, vbox
from qse_shadow.gui.widgets.controls import Action, Choices
from qse_shadow.gui.widgets.term_picker import TermPicker
from qse_shadow.records import KEY
from qse_shadow.words import counted

_MARKS = [
    ("An instant (SCED run)", TimeMarks.INSTANT.value),
    ("The start of an interval", TimeMarks.START.value),
    ("The end of an interval", TimeMarks.END.value),
]


def _choice(choices: Choices, current: Any, name: str, changed: Action, letters: int = 12) -> QComboBox:
    made = combo(choices, name, letters=letters)
    made.view().setMinimumWidth(220)
    if made.findData(current) < 0:
        made.addItem(str(current), current)
    made.setCurrentIndex(made.findData(current))
    made.currentIndexChanged.connect(lambda _: changed())
    return made


def _columns(header: Sequence[str], none: str = "None") -> list[tuple[str, str]]:
    return [(none, ""), *((name, name) for name in header if name)]


class _Form(Card):
    changed = Signal()

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.form = QFormLayout(horizontalSpacing=10, verticalSpacing=4)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.body.addWidget(scrolling(self.form), 1)


class TimeForm(_Form):
    def __init__(self, header: Sequence[str], mapping: Mapping) -> None:
        super().__init__("Time")
        columns = _columns(header)
        rows: dict[str, tuple[str, list[tuple[str, Any]]]] = {
            "time": ("Time stamp", _columns(header, "None: day and hour ending")),
            "day": ("Date column", columns),
            "hour": ("Hour ending", columns),
            "interval": ("Interval", columns),
            "time_zone": ("Time zone", [(title, zone) for zone, title in TIME_ZONES.items()]),
            "marks": ("It marks", list(_MARKS)),
            "minutes": ("Lasting", [(counted(n, "minute"), n) for n in MINUTES]),
            "repeated": ("Repeated hour", columns),
            "day_first": ("03/02 is", [("March 2", False), ("3 February", True)]),
        }
        self.fields = {}
        for name, (title, choices) in rows.items():
            current = str(mapping.marks) if name == "marks" else getattr(mapping, name)
            self.fields[name] = _choice(choices, current, title, self._adapt)
            self.form.addRow(title, self.fields[name])
        self._adapt()

    def _unused(self) -> set[str]:
        if not self.fields["time"].currentData():
            return {"time_zone", "marks", "minutes"}
        return {"hour", "interval"} | (
            {"minutes"} if self.fields["marks"].currentData() == TimeMarks.INSTANT else set()
        )

    def _adapt(self) -> None:
        for name, field in self.fields.items():
            self.form.setRowVisible(field, name not in self._unused())
        self.changed.emit()

    def settings(self) -> dict[str, Any]:
        chosen = {name: field.currentData() for name, field in self.fields.items() if name not in self._unused()}
        return chosen | {"marks": TimeMarks(chosen.get("marks", TimeMarks.INSTANT))}


class NamesForm(_Form):
    """Each key comes from a column, or is a name typed for all rows."""

    def __init__(self, header: Sequence[str], mapping: Mapping) -> None:
        super().__init__("Whose values")
        self.fields = {}
        for key, title in ((name, each.title) for name, each in KEY.items()):
            choices = [("", ""), *((f"[{name}]", name) for name in header if name)]
            field = self.fields[key] = _choice(choices, mapping.keys.get(key, ""), title, self.changed.emit)
            field.setEditable(True)
            field.setCompleter(None)  # type: ignore[arg-type]
            field.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            if typing := field.lineEdit():
                typing.setPlaceholderText("Column or name")
                typing.setText(field.currentText() or mapping.constants.get(key, ""))
                typing.setCursorPosition(0)
            field.editTextChanged.connect(lambda _: self.changed.emit())
            self.form.addRow(title, field)
        self.tag = _choice(_columns(header), mapping.tag, "Tag column", self.changed.emit)
        self.tag.setToolTip("For a table with one column of values, and one that says what each row measures")
        decimals = [("As the file shows", ""), ("Point: 1,234.5", "."), ("Comma: 1.234,5", ",")]
        self.decimal = _choice(decimals, mapping.decimal, "Decimal mark", self.changed.emit)
        self.form.addRow("Tag column", self.tag)
        self.form.addRow("Decimals", self.decimal)

    def offer(self, keys: Collection[str]) -> None:
        """Hide the keys that none of the chosen inputs has."""
        for key, field in self.fields.items():
            self.form.setRowVisible(field, key in {*keys, "qse", "resource"} or bool(field.currentText()))

    def settings(self) -> dict[str, Any]:
        keys, constants = {}, {}
        for key, field in self.fields.items():
            if (position := field.findText(field.currentText())) > 0:
                keys[key] = field.itemData(position)
            elif name := field.currentText().strip():
                constants[key] = name
        return {
            "keys": keys,
            "constants": constants,
            "tag": self.tag.currentData(),
            "decimal": self.decimal.currentData(),
        }


class ValueRow(QWidget):
    changed = Signal()
    removed = Signal()

    def __init__(self, header: Sequence[str], value: MappedColumn) -> None:
        super().__init__()
        self._given = value
        self.column = _choice(_columns(header, "Choose a column"), value.column, "Column", self.changed.emit, 10)
        self.tag = QLineEdit(value.tag, placeholderText="Tag")
        self.input = TermPicker(value.code)
        self.unit = _choice(
            [(unit or "Unit", unit) for unit in UNITS], value.unit, "Unit in the file", self.changed.emit, 3
        )
        self.unit.setToolTip("The file's unit, where it is not the input's own")
        self.resource = QLineEdit(value.constants.get("resource", ""), placeholderText="Resource")
        self.resource.setToolTip("Only where each column, or each tag, is another resource")
        self.negate = QCheckBox("× −1")
        self.negate.setChecked(value.negate)
        self.negate.setToolTip("Flip the sign")
        for field in (self.tag, self.resource):
            field.setAccessibleName(field.placeholderText())
            field.setFixedWidth(76)
        for signal in (
            self.tag.textChanged,
            self.resource.textChanged,
            self.input.currentTextChanged,
            self.negate.toggled,
        ):
            signal.connect(lambda _: self.changed.emit())
        remove = tool_button("close", "Leave this column out", self.removed.emit)
        self.setLayout(
            hbox((self.column, 3), self.tag, (self.input, 4), self.unit, self.resource, self.negate, remove, spacing=4)
        )

    def value(self, tagged: bool) -> MappedColumn:
        constants = self._given.constants | {"resource": self.resource.text().strip()}
        return replace(
            self._given,
            column=self.column.currentData(),
            code=self.input.code,
            unit=self.unit.currentData(),
            negate=self.negate.isChecked(),
            tag=self.tag.text().strip() if tagged else "",
            constants={key: name for key, name in constants.items() if name},
        )


class ValuesForm(Card):
    changed = Signal()

    def __init__(self, header: Sequence[str], mapping: Mapping) -> None:
        super().__init__("Which column is which input")
        self._names = header
        self.rows: list[ValueRow] = []
        self._list = vbox(spacing=4)
        self.add = button("Add a column", self.add_row, role="link")
        self.header.addWidget(self.add)
        self.body.addWidget(scrolling(vbox(self._list, None)), 1)
        for value in mapping.values or (MappedColumn("", ""),):
            self.add_row(value)

    def add_row(self, value: MappedColumn | None = None) -> ValueRow:
        row = ValueRow(self._names, value or MappedColumn("", ""))
        row.changed.connect(self.changed)
        row.removed.connect(lambda: self._remove(row))
        self.rows.append(row)
        self._list.addWidget(row)
        self.changed.emit()
        return row

    def _remove(self, row: ValueRow) -> None:
        self.rows.remove(row)
        row.deleteLater()
        self.changed.emit()

    def values(self, tagged: bool) -> tuple[MappedColumn, ...]:
        """Without the rows that have no input yet."""
        return tuple(value for row in self.rows if (value := row.value(tagged)).code)

    def show_tags(self, tagged: bool) -> None:
        for row in self.rows:
            row.tag.setVisible(tagged)
