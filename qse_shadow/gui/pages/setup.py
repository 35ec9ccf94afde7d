"""The checklist of a new workspace."""

from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from qse_shadow.api import readiness
from qse_shadow.gui import theme
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.resource_offer import ResourceOffer
from qse_shadow.gui.session import Session
from qse_shadow.gui.templates import ask_save_template
from qse_shadow.gui.widgets import Card, button, hbox, label, scrolling, vbox
from qse_shadow.gui.widgets.panels import Glyph
from qse_shadow.records import Resource
from qse_shadow.reports.setup import Step


class _StepRow(QWidget):
    def __init__(self, step: Step, action: QPushButton, session: Session) -> None:
        super().__init__()
        self.step, self.action = step, action
        self._glyph, self.detail = Glyph(20), label(role="muted", wrap=True)
        words = vbox(label(step.title, "heading"), self.detail, spacing=0)
        row = hbox(self._glyph, (words, 1), spacing=10)
        if step.template:
            row.addWidget(button("Template…", partial(ask_save_template, self, session, step.template), role="link"))
        row.addWidget(action)
        action.setMinimumWidth(130)
        self.setLayout(row)

    def show_step(self, step: Step) -> None:
        self.step = step
        self._glyph.set_icon(
            theme.icon("check-circle", "good") if step.loaded else theme.icon("circle-outline", "faint")
        )
        self.detail.setText(step.loaded or step.advice)
        self.setAccessibleName(f"{step.title}: {'done' if step.loaded else 'to do'}")


class SetupChecklist(Page):
    """It fills its place, and scrolls where that is small."""

    follows_scope = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.rows: dict[str, _StepRow] = {}
        self.card, self.offer = Card("Set up this workspace"), ResourceOffer(session)
        self.offer.setContentsMargins(30, 0, 0, 0)
        self.card.body.setSpacing(10)
        self.card.body.addWidget(self.offer)
        self.body.addWidget(scrolling(vbox(self.card, None)), 1)

    def refresh(self) -> None:
        shadow = self.session.shadow
        self.load(
            lambda _: (readiness.steps(shadow), shadow.data.learned_resources()), lambda found: self._show(*found), ""
        )

    def _show(self, steps: list[Step], learned: list[Resource]) -> None:
        for step in steps:
            if step.key not in self.rows:
                self._add_row(step)
            self.rows[step.key].show_step(step)
        self.card.title.setText(
            f"Set up this workspace: {sum(bool(step.loaded) for step in steps)} of {len(steps)} done"
        )
        self.offer.offer(learned)

    def _add_row(self, step: Step) -> None:
        session, is_register = self.session, step.key == "resources"
        if is_register:
            action = button("List resources…", lambda: session.navigate("data", tab="resources"))
        else:
            action = button("Import files…", session.import_files)
        self.rows[step.key] = _StepRow(step, action, session)
        self.card.body.insertWidget(self.card.body.indexOf(self.offer) if is_register else -1, self.rows[step.key])
