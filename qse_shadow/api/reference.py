"""The rulebook, for reading: its terms and rules, and what they are called."""

from qse_shadow.engine import Kind, Rule, Term
from qse_shadow.reconcile.layout import FORMULA
from qse_shadow.rules import rulebook
from qse_shadow.words import parse_keys

__all__ = ["Kind", "Rule", "Term", "name_cause", "rulebook"]


def name_cause(code: str, keys: str) -> str:
    """Such as 'PCRUR UNIT1'."""
    names = ", ".join(name for key, name in parse_keys(keys).items() if key != "qse" and name != "DAM")
    return "ERCOT's arithmetic" if code == FORMULA else f"{code} {names}".strip()
