"""Charges, inputs and causes by name."""

from qse_shadow.api.reference import name_cause, title_of
from qse_shadow.words import listed


def charge_name(code: str) -> str:
    """The code, where no name is known."""
    return title_of(code) or code


def with_code(code: str) -> str:
    return f"{title} ({code})" if (title := title_of(code)) else code


def what_to_load(missing: str) -> str:
    """From a line's `missing`."""
    return f"Load: {listed(map(with_code, missing.split()), None)}"


def cause_name(code: str, keys: str) -> str:
    """Such as 'Reg-Up day-ahead award (PCRUR UNIT1)'."""
    title, brief = title_of(code), name_cause(code, keys)
    return f"{title} ({brief})" if title else brief
