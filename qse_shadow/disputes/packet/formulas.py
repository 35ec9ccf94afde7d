"""The formulas behind a worked line, in ERCOT's names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from qse_shadow.disputes.own_codes import CODE, in_ercot_names, is_own, plain_title
from qse_shadow.disputes.packet.steps import StoredStep, as_number
from qse_shadow.disputes.wording import reference
from qse_shadow.market import clock

_LONGEST_INLINE = 160
_BEFORE_ADDEND, _AFTER_ADDEND = re.compile(r"(^|\(|\+ |, )$"), re.compile(r"$|\)|,| [+−] ")


class Formula(NamedTuple):
    code: str
    title: str
    text: str
    section: str


def is_fit_to_print(formula: str) -> bool:
    """Not one that asks what is loaded, or chooses by a code of ours."""
    chooses = re.search(r" if (?!the divisor)", formula) and any(map(is_own, CODE.findall(formula)))
    return not (chooses or re.search(r"\b(missing|loaded|known)\b", formula))


class Formulas:
    """A term of ours is written out in its place, or else named in words."""

    def __init__(self, rules: pd.DataFrame, day: int) -> None:
        self._rules = {rule["code"]: rule for rule in rules.to_dict("records") if _holds_on(rule["days"], day)}

    def prints(self, step: StoredStep) -> bool:
        """Whether the step's formula is the one that `of` gives."""
        rule = self._rules.get(step.code)
        return bool(rule) and not is_own(step.code) and step.formula == (rule or {})["formula"]

    def of(self, roots: Sequence[StoredStep], opened: Sequence[StoredStep]) -> list[Formula]:
        """The charge's, and those of ERCOT's terms that the worked line takes apart."""
        found: dict[str, Formula] = {}
        for step in (*roots, *opened):
            rule = self._rules.get(step.code)
            if rule and step.code not in found and not is_own(step.code):
                text = self._formula(step.code, step) or (rule["formula"] if step in roots else "")
                if text:
                    text = in_ercot_names(self._written_out(text, step))
                    found[step.code] = Formula(step.code, plain_title(step.title), text, reference(rule["section"]))
        return list(found.values())

    def _formula(self, code: str, step: StoredStep | None) -> str:
        """The rule's; where that has cases of our making, the case that applies."""
        texts = [self._rules[code]["formula"] if code in self._rules else "", _as_applied(step) if step else ""]
        return next((text for text in texts if CODE.search(text) and is_fit_to_print(text)), "")

    def _written_out(self, formula: str, step: StoredStep | None) -> str:
        def in_place(match: re.Match[str]) -> str:
            code = match[0]
            if not is_own(code) or "_" in code or formula[match.end() :].startswith("["):
                return code
            below = (each for each in (step.walk() if step else ()) if each.code == code)
            own = next((each for each in below if each.differs or as_number(each.own)), None)
            text = self._written_out(self._formula(code, own), own)
            if not text or len(in_ercot_names(text)) > _LONGEST_INLINE or all(map(is_own, CODE.findall(text))):
                return code
            adds = _BEFORE_ADDEND.search(formula[: match.start()]) and _AFTER_ADDEND.match(formula, match.end())
            return text if " " not in text or (adds and " if " not in text and text[0] != "−") else f"({text})"

        return CODE.sub(in_place, formula)


def _as_applied(step: StoredStep) -> str:
    """Within a sum, the case of its first part."""
    text = step.expression
    if is_fit_to_print(text):
        return text
    if step.is_sum and step.children and not step.children[0].title:
        return f"{text.split()[0]} ({_as_applied(step.children[0])})"
    for child in step.children:
        if child.is_inner:
            text = text.replace(child.label, _as_applied(child))
    return text


def _holds_on(days: str, day: int) -> bool:
    """`days` is such as 'from 2025-12-05 through 2026-01-31'."""
    ends, today = dict(re.findall(r"(from|through) (\S+)", days)), clock.to_date(day).isoformat()
    return bool(ends.get("from", today) <= today <= ends.get("through", today))
