"""The charges that a code on a statement stands for."""

import re

from qse_shadow.engine import Kind, Rulebook, Term
from qse_shadow.market.services import SERVICES


def charges_behind(book: Rulebook, code: str, day: int) -> tuple[Term, ...]:
    """Empty where there is no rule for it on that day."""
    codes = [re.sub(r"(AMTQSETOT|BILLAMT)$", "AMT", code)]
    if any(code in (f"{service.code}FQAMTQSETOT", f"{service.code}FQBILLAMT") for service in SERVICES):
        codes.append(f"R{codes[0]}")
    terms = (book.find(each) for each in codes)
    return tuple(term for term in terms if term and term.kind is Kind.CHARGE and term.rule_on(day))
