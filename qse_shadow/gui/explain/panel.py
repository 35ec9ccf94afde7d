"""The panel in the Explain dock."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QStackedLayout

from qse_shadow.api import Explanation, Time
from qse_shadow.api.files import save_bytes
from qse_shadow.gui import dialogs
from qse_shadow.gui.charts import Waterfall
from qse_shadow.gui.explain.nodes import Node, Worked, work_out
from qse_shadow.gui.explain.step_card import StepCard
from qse_shadow.gui.explain.summary import Summary, stated_source, waterfall_steps
from qse_shadow.gui.explain.tree import InputTree
from qse_shadow.gui.overrides import OverrideDialog
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import Line
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables.tree import Branch
from qse_shadow.gui.tasks import carry_out
from qse_shadow.gui.widgets import Card, ViewSwitch, button, hbox, splitter, tool_button
from qse_shadow.market import clock
from qse_shadow.records import Progress
from qse_shadow.words import dollars

_WHAT_IF_TIP = "Try another value for the selected input. It can be undone."


class Trial(NamedTuple):
    """An override made from here, while its effect is shown."""

    code: str
    before: float | None
    import_id: int | None = None  # known after the next refresh


class ExplainPanel(Page):
    follows_scope = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=8)
        self.line: Line | None = None
        self.worked: Worked | None = None
        self._chosen: Time | None = None
        self._path: tuple[str, ...] = ()
        self._trials: list[Trial] = []
        self.summary, self.step, self.tree = Summary(), StepCard(), InputTree(self.task)
        self.waterfall = Waterfall("From expected to stated")
        self.waterfall.empty.say("Nothing to compare", "This needs both an expected and a stated amount.")
        self.views = ViewSwitch({"formula": "Formula", "waterfall": "Waterfall"})
        self.what_if = button("What if…", self.try_value, role="quiet", tip=_WHAT_IF_TIP)
        self.copy_button = tool_button("content-copy", "Copy the whole explanation as text", self.copy)
        self.save_button = tool_button("content-save-outline", "Save the whole explanation as text", self.ask_save)
        self._lay_out()
        self.views.changed.connect(lambda key: self._stack_of_views.setCurrentIndex(int(key == "waterfall")))
        self.summary.lines.activated.connect(self._choose_line)
        self.tree.chosen.connect(self._step_chosen)
        self.tree.itemActivated.connect(lambda row: None if row.node.inputs else self.try_value())
        self.step.rule_wanted.connect(self._show_rule)

    def _lay_out(self) -> None:
        inputs = self._inputs = Card()
        inputs.body.setContentsMargins(1, 0, 1, 3)
        inputs.body.setSpacing(0)
        inputs.body.addWidget(self.tree)
        working = splitter("explain", (self.step, 1), (inputs, 2), vertical=True)
        self._stack_of_views = QStackedLayout()
        self._stack_of_views.addWidget(working)
        self._stack_of_views.addWidget(self.waterfall)
        self.body.setSpacing(6)
        self.body.insertWidget(0, self.summary)
        self.body.addLayout(hbox(self.views, None, self.what_if, self.copy_button, self.save_button, spacing=2))
        self.body.addLayout(self._stack_of_views, 1)

    def reveal(self, **arguments: Any) -> None:
        if arguments["subject"] != self.line:
            self.line, self._chosen, self._path, self._trials = arguments["subject"], None, (), []
            self._outdated = True
        self.invalidate()

    def refresh(self) -> None:
        shadow, line, chosen, path = self.session.shadow, self.line, self._chosen, self._path
        scope, trying = self.session.scope, bool(self._trials)

        def work(progress: Progress) -> tuple[Worked, list[int]]:
            assert line is not None
            overrides = shadow.data.overrides()["import"].tolist() if trying else []
            return work_out(shadow, line, scope, chosen, path), overrides

        if line is not None:
            self.load(work, lambda result: self._show(*result), label="")

    def _show(self, worked: Worked, overrides: list[int]) -> None:
        self.worked, line = worked, worked.shown
        self._chosen = line.time
        trials = (each._replace(import_id=each.import_id or max(overrides, default=None)) for each in self._trials)
        self._trials = [trial for trial in trials if trial.import_id in overrides]
        self.summary.show_line(line, worked.choices, self.line.resource if self.line else "")
        for part in (self.views, self.what_if, self.step, self._inputs):
            part.setVisible(bool(worked.roots))
        self.tree.show_nodes(worked.roots, worked.path)
        ends = [float("nan") if amount is None else amount for amount in (line.expected, line.stated)]
        self.waterfall.set_steps(("Expected", ends[0]), waterfall_steps(line), ("Stated", ends[1]))
        self._show_trial(line)

    def _choose_line(self, position: int) -> None:
        if self.worked:
            self._chosen, self._trials = self.worked.choices[position].time, []
            if self.line and self.line.resource:
                self._path = ()  # its SCED runs have other names, so the award is looked for again
            self.invalidate()

    def _step_chosen(self, row: Branch[Node]) -> None:
        self._path = row.path
        self.step.show_node(row.node, stated_source(self.worked.shown) if self.worked and not row.parent() else "")

    def _show_rule(self) -> None:
        if node := self.step.node:
            day = clock.to_date(int(clock.day_of(node.time.start)))
            self.session.navigate("rules", code=node.step.label, day=day)

    def try_value(self) -> None:
        """Override the selected input."""
        row = self.tree.likely_input()
        if row is None or self.worked is None:
            self.session.notify("Open the tree down to an input and select it first.")
            return
        self.tree.setCurrentItem(row)
        node = row.node
        step, line, before = node.step, self.line, self.worked.shown.expected
        dialog = OverrideDialog(self, self.session, step.label, node.time, step.keys, step.value)

        def made() -> None:
            if line == self.line:
                self._trials.append(Trial(step.label, before))

        dialog.accepted.connect(made)
        dialog.open()

    def _show_trial(self, line: Explanation) -> None:
        if not self._trials:
            self.banner.say("")
            return
        trial, data = self._trials[-1], self.session.shadow.data
        was, now = ("missing" if amount is None else dollars(amount) for amount in (trial.before, line.expected))
        effect = f"is still {now}" if was == now else f"went from {was} to {now}"
        undo = ("Undo", lambda: self.session.change(lambda _: data.undo(trial.import_id or 0), label="Undoing"))
        self.banner.say(f"With your {trial.code}, the expected amount {effect}.", "info", undo)

    def copy(self) -> None:
        def copied(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            self.session.notify("Copied the explanation.")

        self._with_text(lambda text: text, copied)

    def ask_save(self) -> None:
        line = self.worked.shown if self.worked else None
        if line and (path := dialogs.ask_save_path(self, "Save", f"{line.charge} {line.time}", {".txt": "Text"})):
            self._with_text(lambda text: _write(text, path), lambda _: self.session.notify(f"Saved {path.name}."))

    def _with_text(self, use: Callable[[str], Any], done: Callable[[Any], object]) -> None:
        if self.worked:
            line = self.worked.shown
            carry_out(self.task, lambda _: use(str(line)), done, label="Writing the explanation")


def _write(text: str, path: Path) -> None:
    save_bytes(f"{text}\n".encode("utf-8-sig"), path)  # the mark lets Notepad tell that it is UTF-8
