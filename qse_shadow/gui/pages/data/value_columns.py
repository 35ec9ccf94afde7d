"""How determinant values are shown, with plain names beside their codes."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from qse_shadow.engine import Term
from qse_shadow.gui.overrides import KEY_TITLES
from qse_shadow.gui.tables import STATEMENT_LABELS, TIME_COLUMNS, Column
from qse_shadow.rules import rulebook

SIDE_LABELS = {"own": "Ours", "ercot": "ERCOT's"}
SOURCE_COLUMNS = (Column("file", stretch=True), Column("line", kind="ordinal"))
VALUE_COLUMNS = (
    Column("operating_day", "Day", "day", optional=True),
    *TIME_COLUMNS[1:],
    Column("sced_time", "Time stamp", "time", tip="Central time", optional=True),
    Column("determinant", "Code"),
    Column("_name", "Name", stretch=True),
    *(Column(key, title, optional=True) for key, title in KEY_TITLES.items()),
    Column("value", kind="number"),
    Column("_unit", "Unit"),
    Column(
        "side", labels=SIDE_LABELS, tip="Ours: your records and ERCOT's public reports. ERCOT's: what it says it used"
    ),
    Column("statement", labels=STATEMENT_LABELS, optional=True),
)


def per_code(codes: pd.Series, fact: Callable[[Term], str]) -> pd.Categorical:
    """A fact about each row's term; empty for a code that the rulebook lacks."""
    coded = codes.astype("category").cat
    terms = map(rulebook().find, coded.categories)
    facts = pd.Categorical(pd.array([*(fact(term) if term else "" for term in terms), ""], dtype="str"))
    return facts[coded.codes.to_numpy()]


def with_names(values: pd.DataFrame) -> pd.DataFrame:
    """Adds `_name`, and `_unit`, which for a status or a kind says what the number stands for."""
    codes = values["determinant"]
    units = per_code(codes, lambda term: term.unit)
    for term in rulebook().terms.values():
        if term.choices and (rows := (codes == term.code).to_numpy()).any():
            names = {choice.value: choice.name for choice in term.choices}
            units = units.add_categories(sorted(set(names.values()) - set(units.categories)))
            numbers = values["value"].to_numpy()
            for number in np.unique(numbers[rows]):
                units[rows & (numbers == number)] = names.get(int(number), "")
    return values.assign(_name=per_code(codes, lambda term: term.title), _unit=units)
