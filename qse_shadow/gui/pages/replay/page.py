"""Choosing a procedure and its inputs, trying other bids, and keeping the result."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox

from qse_shadow.api.data import FileReport
from qse_shadow.api.replay import EXAMPLES, PROCEDURES, Example, Procedure, Replay, replay_example
from qse_shadow.gui import dialogs
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.replay.forms import EditDialog, FilesDialog, OptionsDialog
from qse_shadow.gui.pages.replay.pictures import Pictures
from qse_shadow.gui.pages.replay.results import NOTES, ResultsView, Shown
from qse_shadow.gui.session import Session
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import Caption, button, combo, hbox, set_choices
from qse_shadow.market.clock import HOUR
from qse_shadow.records import Progress
from qse_shadow.words import counted

_ABOUT = (
    "Replay shows the zonal market (until November 2010) and SASMs (until December 2025). "
    "It has no part in today's settlement."
)
_OWN_FILES = ""
_NAMING = ("qse", "bid", "resource", "service", "zone")  # what a result row shares with the input rows behind it


@dataclass
class _Run:
    """What is on show for one procedure."""

    example: Example | None
    original: Replay | None = None  # before any edit
    replay: Replay | None = None


class ReplayPage(Page):
    follows_days = follows_statement = follows_signs = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._runs = {name: _Run(self._examples(name)[0]) for name in PROCEDURES}
        self._own: dict[str, _Run] = {}
        self._paths: dict[str, dict[str, str]] = defaultdict(dict)
        self._rerun = Task(self)
        self.results = ResultsView()
        self.procedures = combo([(each.title, name) for name, each in PROCEDURES.items()], "Procedure", self._switch)
        self.sources = combo([], "Inputs", self._choose_source)
        self.switch = QCheckBox()
        self.switch.clicked.connect(self._switch_option)
        self.options = button("Options…", self.edit_options, role="quiet")
        self.edit_button = button(
            "Edit bid…", self.edit_bid, "pencil-outline", tip="Select a row, and try other values"
        )
        self.need_button = button("Edit need…", self.edit_need, role="quiet")
        save = button("Save…", self.save, role="quiet", tip="Save every hour's results as Excel or CSV")
        store = button("Store…", self.store, tip="Put the replayed awards and prices in the workspace, to settle them")
        files = button("Open files…", self.open_files, role="primary")
        self.body.insertLayout(0, hbox(self.procedures, self.sources, None, save, store, files, spacing=6))
        period = (self.results.period, self.results.part, self.switch, self.options)
        self.body.insertLayout(1, hbox(*period, None, self.need_button, self.edit_button, spacing=6))
        self.body.insertWidget(0, Caption(_ABOUT, "muted"))
        self.body.addWidget(self.results, 1)
        self.body.setSpacing(7)
        self.results.table.selection_changed.connect(lambda: self.edit_button.setEnabled(self.results.bid is not None))
        self.results.table.row_activated.connect(lambda _: self.edit_bid())

    @property
    def procedure(self) -> Procedure:
        return PROCEDURES[self.procedures.currentData()]

    @property
    def replay(self) -> Replay | None:
        return self._run.replay

    @property
    def _run(self) -> _Run:
        return self._runs[self.procedure.name]

    @staticmethod
    def _examples(procedure: str) -> list[Example]:
        return [example for example in EXAMPLES.values() if example.procedure == procedure]

    def reveal(self, example: str = "", **arguments: Any) -> None:
        if example:
            self.procedures.setCurrentIndex(self.procedures.findData(EXAMPLES[example].procedure))
            self._runs[self.procedure.name] = _Run(EXAMPLES[example])
            self._switch()

    def refresh(self) -> None:
        run, workspace, qse = self._run, self.session.shadow.workspace, self.session.scope.qse
        example, original, edited = run.example, run.original, run.replay

        def work(progress: Progress) -> tuple[Replay, Shown]:
            first = original or replay_example(example.name if example else "")
            replay = edited or first
            if example and example.published:
                compared = replay.compare(example.published_values).query("status != 'not_loaded'")
            else:
                compared = replay.compare(workspace, qse)
            before = None if replay is first else Pictures(first.procedure.name, first.tables)
            return first, Shown(replay, Pictures(replay.procedure.name, replay.tables), before, compared)

        self.load(work, lambda result: self._show(run, *result), "Replaying")

    def _show(self, run: _Run, original: Replay, shown: Shown) -> None:
        run.original, run.replay = original, shown.replay
        self._fill_sources()
        flag = next((option for option in self.procedure.options if option.parse is bool), None)
        self.switch.setVisible(flag is not None)
        self.switch.setText(flag.label if flag else "")
        self.switch.setChecked(bool(flag and shown.replay.options.get(flag.name)))
        self.options.setVisible(any(option.parse is not bool for option in self.procedure.options))
        self.need_button.setVisible(len(self.procedure.inputs) > 1)
        self.need_button.setText(f"Edit {self.procedure.inputs[1].name}…" if self.procedure.inputs[1:] else "")
        self.edit_button.setText(f"Edit {self.procedure.inputs[0].name.removesuffix('s')}…")
        self._explain(run, shown)
        self.body.activate()  # the banner takes its room before the table scrolls to the selected bid
        self.results.show_replay(shown)

    def _fill_sources(self) -> None:
        name, example = self.procedure.name, self._run.example
        examples = [(f"{'Published' if e.published else 'Example'}: {e.title}", e.name) for e in self._examples(name)]
        own = [("Your files", _OWN_FILES)] if name in self._own else []
        set_choices(self.sources, examples + own, example.name if example else _OWN_FILES)

    def _explain(self, run: _Run, shown: Shown) -> None:
        rejected = len(shown.replay.findings.rejections)
        if shown.before:
            self.banner.say("What if: the inputs are edited.", "warn", ("Undo the edits", self.undo_edits))
        elif run.example and run.example.published:
            self.banner.say(f"ERCOT's published result: {run.example.published}")
        elif rejected and not run.example:
            notes = ("Show the notes", partial(self.results.show_tab, NOTES))
            self.banner.say(f"Rejected for breaking a rule: {counted(rejected, 'line')}.", "warn", notes)
        else:
            self.banner.say("")

    def _switch(self) -> None:
        self._rerun.cancel()
        self.invalidate()

    def _choose_source(self) -> None:
        name = self.sources.currentData()
        self._runs[self.procedure.name] = _Run(EXAMPLES[name]) if name else self._own[self.procedure.name]
        self._switch()

    def _take_files(self, replay: Replay) -> None:
        self._runs[replay.procedure.name] = self._own[replay.procedure.name] = _Run(None, replay, replay)
        self._switch()

    def _take_edit(self, replay: Replay) -> None:
        self._run.replay = replay
        self.invalidate()

    def _take_options(self, replay: Replay) -> None:
        """Edits stay, and what they are compared with follows the new options."""
        run, original = self._run, self._run.original

        def take(unedited: Replay) -> None:
            run.original, run.replay = unedited, replay
            self.invalidate()

        if original is None or run.replay is original:
            take(replay)
        else:
            self._rerun.start(partial(original.with_options, **replay.options), take, label="Replaying")

    def _switch_option(self, checked: bool) -> None:
        if self.replay:
            name = next(option.name for option in self.procedure.options if option.parse is bool)
            work = partial(self.replay.with_options, **{name: checked})
            self._rerun.start(work, self._take_options, self._option_refused, "Replaying")

    def _option_refused(self, error: Exception) -> None:
        self.switch.setChecked(not self.switch.isChecked())
        self.banner.say("\n".join(str(error).splitlines()[:3]), "bad")

    def undo_edits(self) -> None:
        self._run.replay = self._run.original
        self._switch()

    def open_files(self) -> FilesDialog:
        return FilesDialog(self, self.procedure, self._paths[self.procedure.name]).ask(self._take_files)

    def edit_options(self) -> OptionsDialog | None:
        return OptionsDialog(self, self.replay).ask(self._take_options) if self.replay else None

    def edit_bid(self) -> EditDialog | None:
        if (bid := self.results.bid) is None:
            return None
        names = {key: bid[key] for key in _NAMING if key in bid}
        title = " ".join(filter(None, (names.get(key) for key in ("qse", "bid", "resource"))))
        return self._edit(0, f"Edit {title}", self.results.start - self.results.start % HOUR, names)

    def edit_need(self) -> EditDialog | None:
        title = f"Edit the {self.procedure.inputs[1].name} of {self.results.period.currentText()}"
        return self._edit(1, title, self.results.start, {"service": self.results.part.currentData()})

    def _edit(self, position: int, title: str, start: int, names: dict[str, Any]) -> EditDialog | None:
        if not self.replay:
            return None
        table = self.procedure.inputs[position]
        rows = [
            row
            for row in self.replay.inputs[table.name].rows
            if (row.start - HOUR < start < row.stop if table.grain is None else row.start == start)
            and all(getattr(row, key, name) == name for key, name in names.items())
        ]
        if not rows:
            self.session.notify(f"The {table.name} have no line for this period.")
            return None
        return EditDialog(self, title, self.replay, table, rows).ask(self._take_edit)

    def save(self) -> None:
        kinds = {".xlsx": "Excel workbook with every table", ".csv": "CSV of the first table"}
        if self.replay:
            self.save_as("Save the replay", "Replay", self.replay.save, kinds)

    def store(self) -> None:
        if not (replay := self.replay):
            return
        workspace, qse = self.session.shadow.workspace, self.session.scope.qse
        whose = f"{qse}'s awards" if qse else "every QSE's awards"
        question = (
            f"Store the replayed prices and {whose}{', with your edits' * (replay is not self._run.original)}?\n\n"
            "They take the place of any loaded for those hours, and then settle. "
            "They are marked as replayed, and the Data page's history can undo them."
        )
        if dialogs.confirm(self, question, "Store"):
            self.session.change(lambda _: replay.store(workspace, qse), self._stored)

    def _stored(self, report: FileReport) -> None:
        self.session.notify(f"Stored as replayed: {report.summary}")
