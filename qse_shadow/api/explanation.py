"""One line, explained: our working, ERCOT's amount, and what lies between them."""

from dataclasses import dataclass

import pandas as pd

from qse_shadow.api.times import Time
from qse_shadow.engine import Rule
from qse_shadow.reconcile.layout import FORMULA
from qse_shadow.rules import rulebook
from qse_shadow.rules.names import title_of
from qse_shadow.settlement.trace import Step
from qse_shadow.words import format_dollars


@dataclass(frozen=True, eq=False)
class Explanation:
    """Amounts are dollars, or None where there is none."""

    charge: str
    qse: str
    time: Time
    steps: tuple[Step, ...]  # one for each amount in the line: usually one, and none for a charge without a rule
    expected: float | None
    stated: float | None
    status: str
    statement: str  # its kind and version, file and line
    parts: pd.DataFrame  # of the variance: cause, title, cause_keys, amount, own, ercot
    remark: str = ""  # what no step shows: why there is no rule, or that ERCOT adjusted the line by hand

    @property
    def title(self) -> str:
        return title_of(self.charge)

    @property
    def rule(self) -> Rule | None:
        return self.steps[0].rule if self.steps else None

    @property
    def variance(self) -> float | None:
        return None if self.stated is None or self.expected is None else round(self.stated - self.expected, 2)

    def __str__(self) -> str:
        lines = [", ".join(filter(None, [f"{self.charge} {self.title}".strip(), self.qse, str(self.time)]))]
        if self.steps:
            lacking = " ".join(sorted({code for step in self.steps for code in step.missing.split()}))
            lines.append(f"Expected: {_dollars(self.expected) or f'missing; load {lacking}'}")
        else:
            lines.append("There is no rule for this charge on this day.")
        lines += [self.remark] * bool(self.remark)
        if self.stated is not None:
            lines.append(f"Stated: {_dollars(self.stated)} ({self.statement})")
        if self.variance is not None:
            lines.append(f"Variance: {_dollars(self.variance)} ({self.status})")
        lines += [
            f"  {_dollars(amount)}: {cause or title} {keys}".rstrip()
            for cause, title, keys, amount, *_ in self.parts.to_numpy()
        ]
        listed: set[tuple[str, str]] = set()  # each term's checks are printed once
        for root in self.steps:
            lines += [f"Note: {root.note}"] * bool(root.note)
            lines += ["", *(text for depth, step in root.walk() for text in _step_lines(step, "  " * depth, listed))]
        return "\n".join(lines)


def cause_title(code: str) -> str:
    if term := rulebook().find(code):
        return term.title
    return "ERCOT's own inputs do not give its amount" if code == FORMULA else "Not explained by the inputs loaded"


def _dollars(amount: float | None) -> str:
    return "" if amount is None else format_dollars(round(amount * 100))


def _step_lines(step: Step, indent: str, listed: set[tuple[str, str]]) -> list[str]:
    keys = step.which if step.term else ""
    value = step.show(step.value).replace(",", "").replace("−", "-") + (
        f" {step.unit}" if step.value is not None else ""
    )
    theirs = f"ERCOT: {step.show(step.ercot)}" + (f" ({step.ercot_origin})" if step.ercot_origin else "")
    rule = f"section {step.rule.section}, {step.rule.evidence}" if step.rule else ""
    facts = "; ".join(filter(None, [step.title, rule, step.source, theirs if step.differs else ""]))
    lines = [
        f"{indent}{step.label}{f'[{keys}]' if keys else ''} = {value.rstrip()}" + (f"   ({facts})" if facts else "")
    ]
    said = ("", step.label, step.show(step.value), *(child.label for child in step.children))
    lines += [f"{indent}  = {text}" for text in dict.fromkeys((step.formula, step.worked)) if text not in said]
    checks = [text for text in step.checks if (step.label, text) not in listed]
    listed.update((step.label, text) for text in checks)
    return lines + [f"{indent}  · {text}" for text in checks]
