"""The selected step: its formula with the numbers in it, or the file and line that it came from."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy

from qse_shadow.api.reference import Rule
from qse_shadow.gui.explain.nodes import Node, with_unit
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.widgets import button, hbox, label, restyle, scrolling, vbox

_EVIDENCE = {
    "protocol": ("Protocol text", "good"),
    "training": ("ERCOT training", "info"),
    "provisional": ("Provisional", "warn"),
}


def paragraph(role: str = "", tone: str = "") -> QLabel:
    """Wrapping text that a long file name cannot widen."""
    made = label(role=role, tone=tone, wrap=True, selectable=True)
    made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    made.setWordWrap(True)  # again, since the size policy holds it
    made.setMinimumWidth(1)
    return made


def say(words: QLabel, text: str) -> None:
    words.setText(text)
    words.setVisible(bool(text))


class StepCard(QFrame):
    rule_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.node: Node | None = None
        self.title, self.formula, self.sources = paragraph("heading"), paragraph("code"), paragraph()
        self.remarks, self.evidence = paragraph("muted"), label(role="badge")
        self.section = button("", self.rule_wanted.emit, role="link", tip="Show the rule on the Rules page")
        cited = hbox(self.section, self.evidence, None, spacing=4)
        parts = (self.title, self.formula, self.sources, cited, self.remarks, None)
        self._area = scrolling(vbox(*parts, spacing=4, margins=(8, 6, 8, 4)))
        self._area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._area.setMinimumHeight(60)
        self.setLayout(vbox(self._area, margins=1))

    def show_node(self, node: Node, stated: str = "") -> None:
        self.node, step = node, node.step
        say(self.title, f"{step.label}: {step.title}" if step.title else step.label)
        result = with_unit(node.ours, node.step.unit)
        stages = [step.formula, node.worked if node.worked != node.ours else "", result] if step.formula else []
        say(self.formula, "\n".join(f"= {text}" for text in dict.fromkeys(stages) if text and text != step.label))
        say(self.sources, "\n".join(filter(None, [*_sources(node), stated])))
        remarks = [step.note, step.rule.remark if step.rule else "", *node.checks]
        say(self.remarks, "\n".join(filter(None, remarks)))
        self._cite(step.rule)
        self._area.verticalScrollBar().setValue(0)

    def _cite(self, rule: Rule | None) -> None:
        self.section.setVisible(rule is not None)
        self.evidence.setVisible(rule is not None)
        if rule:
            text, tone = _EVIDENCE[rule.evidence]
            self.section.setText(f"Protocol section {rule.section}")
            self.evidence.setText(text)
            self.evidence.setToolTip(tooltip(f"The formula is {rule.evidence.meaning}."))
            restyle(self.evidence, tone=tone)


def _sources(node: Node) -> list[str]:
    lines = []
    if node.source:
        lines += [
            ", ".join(filter(None, [node.step.names, str(node.time)])),
            f"Ours: {with_unit(node.ours, node.step.unit)} ({node.source})",
        ]
    if node.ercot and node.ercot_source:
        lines.append(f"ERCOT's: {with_unit(node.ercot, node.step.unit)} ({node.ercot_source})")
    elif node.step.differs:
        lines.append(f"With ERCOT's inputs: {with_unit(node.ercot, node.step.unit)}")
    return lines
