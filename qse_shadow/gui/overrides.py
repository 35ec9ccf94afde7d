"""What-if: putting another value in the place of an input, with a reason."""

from collections.abc import Mapping
from math import isnan
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from qse_shadow.api import Time
from qse_shadow.api.data import FileReport
from qse_shadow.api.layouts import typed_number
from qse_shadow.api.reference import Term, rulebook
from qse_shadow.gui.dialogs import FormDialog
from qse_shadow.gui.session import Session
from qse_shadow.gui.widgets import DayEdit, combo, hbox, label, set_choices
from qse_shadow.gui.widgets.term_picker import TermPicker
from qse_shadow.market.clock import Grain
from qse_shadow.market.runs import Run
from qse_shadow.records import KEY, KEYS, ShadowError, Side
from qse_shadow.words import number

_INTRO = "Charges are worked out again with this value. The imported one is kept; undo it under Data > Overrides."


class Target(NamedTuple):
    term: Term
    time: Time
    keys: Mapping[str, str]
    side: Side = Side.OWN
    run: Run | None = None


class _OverrideForm(FormDialog):
    def __init__(self, parent: QWidget, session: Session, title: str) -> None:
        super().__init__(parent, title, "Override", _INTRO)
        self._session = session
        self.value, self.choice, self.unit = QLineEdit(), combo([], "New value"), label(role="muted")
        self.value.setAccessibleName("New value")
        self.reason = QLineEdit(placeholderText="Such as: the award notice shows 55 MW")

    def target(self) -> Target:
        raise NotImplementedError

    def add_value_rows(self) -> None:
        self.form.addRow("New value", hbox(self.value, self.choice, self.unit))
        self.form.addRow("&Reason", self.reason)

    def suit(self, term: Term) -> None:
        """A status or a kind is chosen by name; anything else is typed."""
        set_choices(self.choice, ((choice.name, choice.value) for choice in term.choices or ()))
        self.choice.setVisible(term.choices is not None)
        self.value.setVisible(term.choices is None)
        self.unit.setText(term.unit)

    def submit(self) -> None:
        term, time, keys, side, run = self.target()
        data, reason = self._session.shadow.data, self.reason.text()
        value = float(self.choice.currentData()) if term.choices else typed_number(self.value.text())
        if value is None:
            raise ShadowError("Type the new value.")

        def news(report: FileReport) -> str:
            return " ".join([f"{term.code} is overridden for {time}.", *(n.text for n in report.notes if n.warns)])

        self.save(self._session, lambda _: data.override(term.code, time, keys, value, reason, side, run), news)


class OverrideDialog(_OverrideForm):
    """For a value that the user has pointed at."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        code: str,
        time: Time,
        keys: Mapping[str, str],
        value: float | None = None,
        side: Side = Side.OWN,
        run: Run | None = None,
    ) -> None:
        if (term := rulebook().find(code)) is None:
            raise ShadowError(f"{code} is not an input that can be overridden.")
        super().__init__(parent, session, "Override an input")
        self._target = Target(term, time, {key: name for key, name in keys.items() if name}, side, run)
        facts = {"Input": f"{term.title} ({term.code})", "Time": str(time)}
        facts |= {KEY[key].title: name for key, name in self._target.keys.items()}
        facts |= {"Side": "ERCOT's"} if side == Side.ERCOT else {}
        facts["Now"] = "not loaded" if value is None or isnan(value) else _spell(term, value)
        for name, fact in facts.items():
            self.form.addRow(name, label(fact, wrap=True))
        self.add_value_rows()
        self.suit(term)

    def target(self) -> Target:
        return self._target


class NewOverrideDialog(_OverrideForm):
    """For any input and time, also one that was never loaded."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "New override")
        self.code = TermPicker()
        self.day = DayEdit("Day", session.scope.last or max(session.shadow.data.days(), default=None))
        self.hour = combo([("All day", None), *((f"Hour {n}", n) for n in range(1, 25))], "Hour ending")
        self.interval = combo([("Whole hour", None), *((f"Interval {n}", n) for n in range(1, 5))], "Interval")
        self.repeated = QCheckBox("The repeated hour 2")
        self.keys = {key: QLineEdit() for key in KEYS}
        qses = session.shadow.data.qses()
        self.keys["qse"].setText(session.scope.qse or (qses[0] if len(qses) == 1 else ""))
        self.form.addRow("&Input", self.code)
        self.form.addRow("Time", hbox(self.day, self.hour, self.interval, self.repeated, None, spacing=6))
        for key, field in self.keys.items():
            self.form.addRow(KEY[key].title, field)
        self.add_value_rows()
        self.choice.hide()
        self.code.currentTextChanged.connect(self._adapt)
        self.hour.currentIndexChanged.connect(self._adapt)
        self._adapt()

    def _adapt(self) -> None:
        term = self.code.term
        for key, field in self.keys.items():
            self.form.setRowVisible(field, term is not None and key in term.keys)
            field.setPlaceholderText("Optional" if term and key in term.optional_keys else "")
        grain = term.grain if term else Grain.SCED
        self.hour.setEnabled(grain >= Grain.HOUR)
        self.interval.setEnabled(grain >= Grain.QUARTER and self.hour.currentData() is not None)
        self.repeated.setVisible(self.hour.isEnabled() and self.hour.currentData() == 2)
        if term:
            self.suit(term)

    def target(self) -> Target:
        if (term := self.code.term) is None:
            raise ShadowError("Choose the input from the list.")
        hour, interval = (part.currentData() if part.isEnabled() else None for part in (self.hour, self.interval))
        time = Time.of(self.day.day, hour, interval, hour == 2 and self.repeated.isChecked())
        return Target(term, time, {key: self.keys[key].text().strip() for key in term.keys})


def _spell(term: Term, value: float) -> str:
    names = {choice.value: choice.name for choice in term.choices or ()}
    return names.get(int(value), "") if names else f"{number(value)} {term.unit}".strip()
