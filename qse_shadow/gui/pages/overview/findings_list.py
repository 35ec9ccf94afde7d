"""The largest findings as sentences, each with the way to its lines, its working and its dispute."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QStackedLayout

from qse_shadow.api import Decision, Finding, LineStatus
from qse_shadow.gui.pages.amounts import can_dispute, cautions, describe_deadline, explain_finding
from qse_shadow.gui.pages.disputing import dispute_findings
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import STATUS_BADGES
from qse_shadow.gui.widgets import Card, ElidedLabel, EmptyState, button, hbox, label, scrolling, vbox
from qse_shadow.words import counted, money

MOST_FINDINGS = 8


class FindingRow(QFrame):
    def __init__(self, session: Session, finding: Finding, today: date, with_qse: bool) -> None:
        super().__init__()
        self.finding, differs = finding, finding.status == LineStatus.VARIANCE
        self.sentence = label(finding.sentence.removeprefix("Hint: "), wrap=True)
        self.lines = button("Lines", lambda: session.navigate("reconcile", finding=finding.id), role="link")
        self.explain = button("Explain", lambda: explain_finding(session, finding), role="link")
        self.dispute = button("Dispute", lambda: dispute_findings(session, [finding]), role="link")
        if differs:
            head = label(money(finding.cents, signed=True), "heading", "bad" if finding.cents > 0 else "info")
        else:
            head = label(STATUS_BADGES[finding.status].text, "badge", STATUS_BADGES[finding.status].tone)
        facts = (
            [finding.qse or "No QSE"] * with_qse
            + [describe_deadline(finding, today)] * differs
            + cautions(finding)[finding.is_hint :]
        )
        hint = [label("Hint", "badge", "info")] * finding.is_hint
        top = hbox(head, *hint, None, self.lines, self.explain, self.dispute, spacing=4)
        self.warning = label(finding.warning, wrap=True, tone="warn")
        column = vbox(top, self.sentence, self.warning, spacing=1, margins=(0, 5, 0, 7))
        self.setLayout(column)
        self.warning.setVisible(bool(finding.warning))
        if facts:
            column.addWidget(ElidedLabel("  ·  ".join(facts), "muted"))
        self.dispute.setVisible(can_dispute(finding))
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.lines.click()


class FindingsList(Card):
    def __init__(self, session: Session) -> None:
        super().__init__("Largest open findings")
        self._session = session
        self.rows: list[FindingRow] = []
        self.show_all = button("", lambda: session.navigate("reconcile", tab="findings"), role="link")
        self.header.addWidget(self.show_all)
        self._column = vbox(None, spacing=0, margins=(0, 0, 6, 0))
        self._area, self.empty = scrolling(self._column), EmptyState()
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._stack = QStackedLayout()
        self._stack.addWidget(self._area)
        self._stack.addWidget(self.empty)
        self.body.setContentsMargins(12, 5, 4, 4)
        self.body.setSpacing(3)
        self.body.addLayout(self._stack, 1)
        self.decided = label(role="muted", wrap=True)
        self.body.addWidget(self.decided)

    def show_findings(self, findings: Sequence[Finding], decided: str, today: date, with_qse: bool) -> None:
        """Findings come ranked."""
        largest, in_all = [each for each in findings if each.decision is Decision.OPEN][:MOST_FINDINGS], len(findings)
        for row in self.rows:
            row.hide()
            row.deleteLater()
        self.rows = [FindingRow(self._session, finding, today, with_qse) for finding in largest]
        for position, row in enumerate(self.rows):
            self._column.insertWidget(position, row)
        # It cannot scroll sideways, so it keeps the width of its rows and the scroll bar.
        self._area.setMinimumWidth(max((row.minimumSizeHint().width() for row in self.rows), default=0) + 20)
        self.show_all.setText(f"All {counted(in_all, 'finding')}" if in_all > 1 else "Open in Reconcile")
        self.show_all.setVisible(in_all > 0)
        words = ("Every finding is decided", "") if in_all else ("No findings", "Every stated line matches ours.")
        self.empty.say(*words, icon="check-circle-outline")
        self._stack.setCurrentWidget(self._area if largest else self.empty)
        self.decided.setText(decided)
        self.decided.setVisible(bool(decided))
