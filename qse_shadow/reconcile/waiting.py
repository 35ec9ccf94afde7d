"""Expected lines that lack only what most QSEs never load. They are told as one entry, and are no alarm.

A line that ERCOT states never waits: it is `missing_input`, with its dollars.
"""

from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from qse_shadow.engine import Kind
from qse_shadow.rules import rulebook
from qse_shadow.words import counted, plural

FIELDS = ["day", "charge", "missing", "note"]


class Wait(IntEnum):
    NONE = 0
    TOTALS = 1
    STARTS = 2  # a public report gives every unit's offers, but not whether its start was eligible


def wait_for(missing: str) -> Wait:
    codes = missing.split()
    if "DASUFLAG" in codes:
        return Wait.STARTS
    # The extract that brings the totals also brings any price or factor that goes with them.
    market_wide = any(map(is_market_total, codes)) and all(_kind(code).may_be_borrowed for code in codes)
    return Wait.TOTALS if market_wide else Wait.NONE


def is_market_total(code: str) -> bool:
    return _kind(code) in (Kind.TOTAL, Kind.SHARE)


def _kind(code: str) -> Kind:
    if code == "LAFF":  # the fee's rate is spread over load as a total is, and comes with them
        return Kind.TOTAL
    return term.kind if (term := rulebook().find(code)) else Kind.READING


def waits(missing: "pd.Series[str] | pd.Categorical") -> NDArray[np.int8]:
    """The `Wait` of each line."""
    number, distinct = pd.factorize(missing)
    return np.array([wait_for(codes) for codes in distinct], dtype=np.int8)[number]


def describe_waiting(lines: pd.DataFrame) -> str:
    """From lines with the FIELDS. Empty where none waits."""
    wait = waits(lines["missing"])
    totals, starts = lines[wait == Wait.TOTALS], lines[wait == Wait.STARTS]
    said = []
    if charges := totals["charge"].nunique():
        subject = f"{counted(charges, 'charge')} {plural(charges, 'waits', 'wait')}"
        said.append(f"{_on_days(totals)}, {subject} for ERCOT's market totals, which come in its MODE extracts.")
    if len(starts):
        said.append(f"{_on_days(starts)}, day-ahead make-whole waits for the starts' eligibility (DASUFLAG).")
    return " ".join([*said, "Our figures leave these out."]) if said else ""


def _on_days(lines: pd.DataFrame) -> str:
    return f"On {counted(lines['day'].nunique(), 'day')}"
