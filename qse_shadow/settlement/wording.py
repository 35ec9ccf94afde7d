"""A term's value as an analyst reads it."""

from qse_shadow.engine import Term
from qse_shadow.words import MINUS, figure


def format_number(value: float | None, term: Term | None = None) -> str:
    """Up to six decimals. Dollars and prices have at least two, and a coded value is shown by name."""
    if value is None:
        return "missing"
    if term and term.choices and value in list(term.choices):
        return term.choices(int(value)).name
    least = 2 if term and term.unit.startswith("$") else 0
    return figure(value, 6 if abs(value) >= 0.1 else 9, least).replace("-", MINUS)
