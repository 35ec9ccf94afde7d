"""A chart of any one input."""

from collections.abc import Collection

from PySide6.QtWidgets import QComboBox, QWidget

from qse_shadow.api.input_series import Charted, Series, input_series
from qse_shadow.api.reference import rulebook, title_of
from qse_shadow.gui.charts.lines import TimeChart
from qse_shadow.gui.charts.traces import Trace
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.pages.data.value_columns import SIDE_LABELS
from qse_shadow.gui.session import Session
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import combo, hbox, label, set_choices, vbox
from qse_shadow.records import Side


def input_name(code: str) -> str:
    return f"{title_of(code) or 'No rule uses it'} ({code})"


def _unit(code: str) -> str:
    term = rulebook().find(code)
    return "" if term is None else "Code number" if term.choices else term.unit


def _line_name(series: Series, is_ours: bool) -> str:
    side = "ERCOT's" if series.side is Side.ERCOT else "ours"
    return SIDE_LABELS[series.side] if not series.name else series.name if is_ours else f"{series.name} ({side})"


class InputChart(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._task = session, Task(self)
        self._wanted = ""
        self._side: Side | None = None
        self.charted = Charted([], [])
        self.chart, self.note = TimeChart("", ""), label(role="muted", wrap=True)
        self.input = combo([], "Which input to chart", lambda: self.choose(""), letters=22)
        self.keys = combo([], "Which lines to chart", letters=24)
        self.keys.setEditable(True)
        self.keys.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.keys.setToolTip(tooltip("Choose one, or type a part of several names and press Enter"))
        self.keys.textActivated.connect(self.choose)
        if typed := self.keys.lineEdit():
            typed.setPlaceholderText("Resource or point")
            typed.returnPressed.connect(lambda: self.choose(typed.text()))
        self._column = vbox(hbox((self.input, 1), self.keys), (self.chart, 1), self.note)
        self.setLayout(self._column)

    @property
    def code(self) -> str:
        return self.input.currentData() or ""

    def offer(self, codes: Collection[str], side: Side | None, code: str = "") -> None:
        """Chart that code, or else stay on the present one, or else start with a price."""
        before, self._side = self.code, side
        choices = sorted((input_name(each), each) for each in codes)
        a_price = next((each for _, each in choices if _unit(each).startswith("$/MW")), "")
        set_choices(self.input, choices, code or before or a_price)
        self.input.setVisible(len(codes) > 1)
        self.choose(self._wanted if self.code == before else "")

    def choose(self, wanted: str) -> None:
        self._wanted = wanted
        if not self.code:
            self._task.cancel()
            self._show(Charted([], []))
            return
        workspace = self._session.shadow.workspace
        asked = self._session.scope, self.code, self._wanted, self._side
        self._task.start(
            lambda progress: input_series(workspace.frozen(), *asked, progress), self._show, label="Charting"
        )

    def _show(self, charted: Charted) -> None:
        self.charted, previous = charted, self.chart
        self.chart = TimeChart(title_of(self.code) or self.code, _unit(self.code))  # a chart's unit is fixed
        self._column.replaceWidget(previous, self.chart)
        previous.hide()
        previous.deleteLater()
        is_ours = all(each.side is Side.OWN for each in charted.series)
        self.chart.set_traces(
            [
                Trace(
                    _line_name(each, is_ours),
                    each.start,
                    each.value,
                    each.width,
                    style="solid" if each.side is Side.OWN else "dashed",
                )
                for each in charted.series
            ]
        )
        shown, count = len({each.name for each in charted.series}), len(charted.names)
        notes = {
            f"Showing {shown:,} of {count:,}: choose another above, or type a part of their names.": shown < count,
            "Where the two sides agree, ERCOT's line covers ours.": len({each.side for each in charted.series}) > 1,
        }
        self.note.setText(" ".join(note for note, applies in notes.items() if applies))
        self.keys.clear()
        self.keys.addItems(["", *filter(None, charted.names)])
        self.keys.setEditText(self._wanted)
        self.keys.setVisible(count > 1 or bool(self._wanted))
