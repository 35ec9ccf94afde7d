"""The selected findings in full, and what can be decided about them."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from qse_shadow.api import Decision, Finding, LineStatus
from qse_shadow.gui.dialogs import FormDialog
from qse_shadow.gui.pages.amounts import can_dispute, cautions, describe_deadline
from qse_shadow.gui.pages.disputing import dispute_findings
from qse_shadow.gui.pages.reconcile.names import what_to_load, with_code
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.widgets import Card, button, hbox, label
from qse_shadow.market.clock import today
from qse_shadow.reports.comparison import variances_of
from qse_shadow.words import counted, listed, money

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


class DecisionBar(Card):
    explanation_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._findings: Sequence[Finding] = ()
        self.sentence, self.facts = label(wrap=True, selectable=True), label(role="muted", wrap=True)
        self.warning = label(wrap=True, selectable=True, tone="warn")
        self.dispute = button("Dispute", self._dispute, role="primary", tip="Draft a dispute and its packet")
        self.accept = button("Accept", partial(self._decide, Decision.ACCEPTED), tip="ERCOT's amount stands")
        self.own_error = button("Our data error", partial(self._decide, Decision.OWN_ERROR), tip="Our input is wrong")
        self.reopen = button("Reopen", partial(self._decide, Decision.OPEN))
        self.note = button("Note…", lambda: NoteDialog(self, session, self._findings).open())
        self.explain = button("Explain", self.explanation_wanted.emit, tip="Show the working of its largest line")
        self.buttons = (self.explain, self.note, self.own_error, self.accept, self.reopen, self.dispute)
        self.body.setSpacing(3)
        self.body.setContentsMargins(10, 4, 8, 7)
        self.body.addWidget(self.sentence)
        self.body.addWidget(self.warning)
        self.body.addWidget(self.facts)
        self.body.addLayout(hbox(None, *self.buttons, spacing=6))
        self.show_findings(())

    def show_findings(self, findings: Sequence[Finding]) -> None:
        self._findings = findings
        decisions = {finding.decision for finding in findings}
        for each in self.buttons:
            each.setEnabled(bool(findings))
        self.explain.setEnabled(len(findings) == 1)
        self.dispute.setEnabled(any(map(can_dispute, findings)))
        decided = bool(decisions) and Decision.OPEN not in decisions
        self.reopen.setVisible(bool(decisions - {Decision.OPEN}))
        self.accept.setVisible(not decided)
        self.own_error.setVisible(not decided)
        self.sentence.setText(_sentence(findings))
        self.warning.setText(findings[0].warning if len(findings) == 1 else "")
        self.warning.setVisible(bool(self.warning.text()))
        self.facts.setText(_facts(findings[0]) if len(findings) == 1 else "")
        self.facts.setVisible(len(findings) == 1)

    def _dispute(self) -> None:
        dispute_findings(self._session, list(filter(can_dispute, self._findings)))

    def _decide(self, decision: Decision) -> None:
        session, reopening = self._session, decision is Decision.OPEN
        findings = [finding for finding in self._findings if (finding.decision is Decision.OPEN) != reopening]
        work = partial(session.shadow.findings.decide, findings, decision, None)
        session.change(work, lambda _: session.notify(f"{_NEWS[decision]} {counted(len(findings), 'finding')}."))


def _sentence(findings: Sequence[Finding]) -> str:
    if len(findings) == 1:
        return findings[0].sentence + (f"\nNote: {findings[0].note}" if findings[0].note else "")
    net = SIGNS.money(variances_of(findings).net_cents, True)
    return f"{len(findings):,} findings, with a net variance of {net}." if findings else "Select a finding."


def _facts(finding: Finding) -> str:
    if finding.status == LineStatus.MISSING_INPUT:
        return what_to_load(finding.lines["missing"].iloc[0])
    facts = [describe_deadline(finding, today())]
    if finding.can_be_claimed and finding.fix_by and finding.fix_by >= today():
        facts.append(f"File by {finding.fix_by} for a fix on the Final")
    if finding.other_causes:
        facts.append(f"Another {money(abs(finding.other_causes))} on the same lines has other causes")
    return "  ·  ".join([*facts, *cautions(finding), listed(map(with_code, finding.charges), 3)])
