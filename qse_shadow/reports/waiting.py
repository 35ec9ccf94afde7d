"""The charges that wait, as one sentence and the table behind it."""

from typing import Self

import numpy as np
import pandas as pd

from qse_shadow.reconcile.waiting import FIELDS, describe_waiting, waits
from qse_shadow.reports.names import missing_codes, named_inputs, named_note
from qse_shadow.reports.sums import titles
from qse_shadow.words import as_dates


def is_waiting(lines: pd.DataFrame) -> np.ndarray:
    """Of `Shadow.settle` or `Shadow.reconcile`."""
    unstated = lines["stated"].isna().to_numpy() if "stated" in lines else True
    return (waits(lines["missing"]) > 0) & unstated


def lacks_inputs(lines: pd.DataFrame) -> pd.Series:
    """Of `Shadow.settle`: missing, and not because it waits."""
    return lines["amount"].isna() & ~is_waiting(lines)


class Waiting:
    def __init__(self, lines: pd.DataFrame) -> None:
        """From `Review.waiting`."""
        self._lines = lines
        self.sentence = describe_waiting(lines)

    @classmethod
    def among(cls, lines: pd.DataFrame) -> Self:
        """Of `Shadow.settle`."""
        waiting = lines.loc[is_waiting(lines), ["operating_day", *FIELDS[1:]]].drop_duplicates()
        return cls(waiting.assign(day=waiting["operating_day"].to_numpy("datetime64[D]").astype(np.int64)))

    def by_charge(self) -> pd.DataFrame:
        lines = self._lines.astype(dict.fromkeys(FIELDS[1:], "str"))
        charges = lines.groupby("charge", as_index=False).agg(
            days=("day", "nunique"),
            first_day=("day", "min"),
            last_day=("day", "max"),
            missing=("missing", lambda missing: named_inputs(" ".join(missing_codes(missing)))),
            note=("note", lambda notes: named_note(notes.max())),
        )
        charges.insert(1, "title", titles(charges["charge"]))
        ends = {end: as_dates(charges[end].to_numpy(np.int64)) for end in ("first_day", "last_day")}
        return charges.assign(**ends)
