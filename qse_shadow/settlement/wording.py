"""Numbers and keys as an analyst reads them."""

import re
from collections.abc import Mapping

from qse_shadow.engine import Term
from qse_shadow.records import KEYS


def format_number(value: float | None, term: Term | None = None) -> str:
    """Up to six decimals. Dollars and prices have at least two, and a coded value is shown by name."""
    if value is None:
        return "missing"
    if term and term.choices and value in list(term.choices):
        return term.choices(int(value)).name
    decimals = 6 if abs(value) >= 0.1 else 9
    whole, _, fraction = f"{round(value, decimals) + 0.0:,.{decimals}f}".partition(".")
    fraction = fraction.rstrip("0").ljust(2 if term and term.unit.startswith("$") else 0, "0")
    return f"{whole}.{fraction}".rstrip(".").replace("-", "−")


def describe_keys(keys: Mapping[str, str], named: bool = True) -> str:
    """Such as 'qse=QSE1; resource=UNIT1', or 'QSE1, UNIT1'."""
    if named:
        return "; ".join(f"{key}={name}" for key, name in keys.items() if name)
    return ", ".join(filter(None, keys.values()))


def parse_keys(text: str) -> dict[str, str]:
    """The inverse of `describe_keys`."""
    pieces = re.split(rf"(?:^|; )({'|'.join(KEYS)})=", text)
    return dict(zip(pieces[1::2], pieces[2::2], strict=True))
