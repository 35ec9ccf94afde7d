"""The buttons by which findings are decided, on any page."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from qse_shadow.api import Decision, Finding
from qse_shadow.gui.dialogs import FormDialog
from qse_shadow.gui.pages.amounts import can_dispute
from qse_shadow.gui.pages.disputing import dispute_findings
from qse_shadow.gui.session import Session
from qse_shadow.gui.widgets import button, hbox, label
from qse_shadow.words import counted

_NEWS = {Decision.ACCEPTED: "Accepted", Decision.OWN_ERROR: "Marked as our data error:", Decision.OPEN: "Reopened"}


class NoteDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, findings: Sequence[Finding]) -> None:
        about = findings[0].sentence if len(findings) == 1 else f"It replaces the notes of {len(findings):,} findings."
        super().__init__(parent, "Note", "Save", about)
        self._session, self._findings = session, findings
        self.note = QLineEdit(findings[0].note if len({finding.note for finding in findings}) == 1 else "")
        self.form.addRow("&Note", self.note)
        self.body.addWidget(label("If you dispute it, the note goes into the reasons that ERCOT reads.", "muted"))

    def submit(self) -> None:
        annotate = partial(self._session.shadow.findings.annotate, self._findings, self.note.text().strip())
        self.save(self._session, annotate, "Saved the note.")


class DecisionButtons(QWidget):
    explanation_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._findings: Sequence[Finding] = ()
        self.dispute = button("Dispute", self._dispute, role="primary", tip="Draft a dispute and its packet")
        self.accept = button("Accept", partial(self._decide, Decision.ACCEPTED), tip="ERCOT's amount stands")
        self.own_error = button("Our data error", partial(self._decide, Decision.OWN_ERROR), tip="Our input is wrong")
        self.reopen = button("Reopen", partial(self._decide, Decision.OPEN))
        self.note = button("Note…", lambda: NoteDialog(self, session, self._findings).open())
        self.explain = button("Explain", self.explanation_wanted.emit, tip="Show the working of its largest line")
        self.each = (self.explain, self.note, self.own_error, self.accept, self.reopen, self.dispute)
        self.setLayout(hbox(*self.each, spacing=6))
        self.show_findings(())

    def show_findings(self, findings: Sequence[Finding]) -> None:
        self._findings = findings
        decisions = {finding.decision for finding in findings}
        for choice in self.each:
            choice.setEnabled(bool(findings))
        self.explain.setEnabled(len(findings) == 1)
        self.dispute.setEnabled(any(map(can_dispute, findings)))
        decided = bool(decisions) and Decision.OPEN not in decisions
        self.reopen.setVisible(bool(decisions - {Decision.OPEN}))
        self.accept.setVisible(not decided)
        self.own_error.setVisible(not decided)

    def _dispute(self) -> None:
        dispute_findings(self._session, list(filter(can_dispute, self._findings)))

    def _decide(self, decision: Decision) -> None:
        session, reopening = self._session, decision is Decision.OPEN
        findings = [finding for finding in self._findings if (finding.decision is Decision.OPEN) != reopening]
        work = partial(session.shadow.findings.decide, findings, decision, None)
        session.change(work, lambda _: session.notify(f"{_NEWS[decision]} {counted(len(findings), 'finding')}."))
