"""The selected findings in full, and what can be decided about them."""

from collections.abc import Sequence

from qse_shadow.api import Finding, LineStatus
from qse_shadow.gui.pages.amounts import cautions, describe_deadline
from qse_shadow.gui.pages.deciding import DecisionButtons
from qse_shadow.gui.pages.reconcile.names import what_to_load
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.widgets import Card, hbox, label
from qse_shadow.market.clock import today
from qse_shadow.reports.comparison import variances_of
from qse_shadow.words import money


class DecisionBar(Card):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.sentence, self.facts = label(wrap=True, selectable=True), label(role="muted", wrap=True)
        self.warning = label(wrap=True, selectable=True, tone="warn")
        self.buttons = DecisionButtons(session)
        self.body.setSpacing(3)
        self.body.setContentsMargins(10, 4, 8, 7)
        self.body.addWidget(self.sentence)
        self.body.addWidget(self.warning)
        self.body.addLayout(hbox((self.facts, 1), self.buttons))
        self.show_findings(())

    def show_findings(self, findings: Sequence[Finding]) -> None:
        self.buttons.show_findings(findings)
        self.sentence.setText(_sentence(findings))
        self.warning.setText(findings[0].warning if len(findings) == 1 else "")
        self.warning.setVisible(bool(self.warning.text()))
        self.facts.setText(_facts(findings[0]) if len(findings) == 1 else "")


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
    return "  ·  ".join([*facts, *cautions(finding)])
