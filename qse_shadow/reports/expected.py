"""What expected lines lack."""

import pandas as pd


def missing_codes(missing: "pd.Series[str]") -> list[str]:
    """All that a column of `missing` names."""
    return sorted({code for codes in missing.unique() for code in codes.split()})
