"""The rulebook as tables, for the Rules page and the manual."""

import pandas as pd

from qse_shadow.engine import Kind, Rule, Term
from qse_shadow.rules import rulebook


def when_absent(term: Term) -> str:
    if term.rules:
        return "worked out"
    return "missing" if term.absent is None else str(term.absent)


def direct_inputs(rule: Rule) -> list[Term]:
    return list(dict.fromkeys(node for node in rule.formula.walk() if isinstance(node, Term)))


def inputs_to_load(term: Term, rule: Rule) -> list[Term]:
    """The terms at the bottom of a rule, on its last day. Any term on the way may be loaded in their place."""
    return [other for other in term.beneath(rule.days.last) if not other.rule_on(rule.days.last)]


def rule_table() -> pd.DataFrame:
    """One row for each dated rule, charges first."""
    rules = sorted(rulebook().rules(), key=lambda pair: pair[0].kind is not Kind.CHARGE)
    return pd.DataFrame(
        {
            **_described(term),
            "statement": rule.statement if term.kind is Kind.CHARGE else "",
            "formula": str(rule.formula),
            "section": rule.section,
            "days": str(rule.days),
            "evidence": str(rule.evidence),
            "inputs": ", ".join(other.code for other in direct_inputs(rule)),
            "to_load": ", ".join(other.code for other in inputs_to_load(term, rule)),
            "remark": rule.remark,
        }
        for term, rule in rules
    )


def term_table() -> pd.DataFrame:
    """One row for each code that can be loaded."""
    return pd.DataFrame({**_described(term), "when_absent": when_absent(term)} for term in rulebook().terms.values())


def _described(term: Term) -> dict[str, str]:
    return {
        "code": term.code,
        "title": term.title,
        "kind": str(term.kind),
        "unit": term.unit,
        "grain": term.grain.label,
        "keys": ", ".join(term.keys),
    }
