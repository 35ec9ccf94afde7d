"""Why a line differs or cannot be checked, by name."""

from qse_shadow.api.reference import name_cause, title_of
from qse_shadow.reports.names import named_inputs


def what_to_load(missing: str) -> str:
    return f"Load: {named_inputs(missing)}"


def cause_name(code: str, keys: str) -> str:
    """Such as 'Reg-Up day-ahead award: UNIT1'."""
    title, brief = title_of(code), name_cause(code, keys)
    return ": ".join(filter(None, [title, brief.removeprefix(code).strip()])) if title else brief
