"""How a column's values are spelled. Each distinct value is spelled once, however many rows hold it."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import date, datetime, time
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from qse_shadow.market.money import to_cents

Frames = pd.DataFrame | Iterable[pd.DataFrame]

_DOLLAR_WORDS = {
    *("amount", "dollars", "expected", "stated", "variance", "disputed", "granted", "denied", "recovered"),
    *("invoiced", "$"),
}
# Apostrophes already in front count too, so that taking one off always restores the text.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_LARGEST_EXACT_DOLLARS = 2.0**53 / 100


def is_dollar_column(name: object, dollars: Collection[str] = ()) -> bool:
    """Whether fractional numbers under this header are money. Its last word decides: `stated`, `awarded_amount`."""
    words = re.findall(r"[a-z]+|\$", str(name).lower())
    return name in dollars or (bool(words) and words[-1] in _DOLLAR_WORDS)


def guard_formula(text: str) -> str:
    """Text that a spreadsheet will not evaluate."""
    return f"'{text}" if _FORMULA.match(text) else text


def pieces(frames: Frames, rows: int) -> Iterator[pd.DataFrame]:
    """The frames in slices of at most `rows`, all with the first frame's columns. An empty frame is one slice."""
    columns = None
    for frame in [frames] if isinstance(frames, pd.DataFrame) else frames:
        if columns is None:
            columns = frame.columns
        elif not frame.columns.equals(columns):
            raise ValueError(f"A table's parts have different columns: {list(columns)} and {list(frame.columns)}.")
        for first in range(0, max(len(frame), 1), rows):
            yield frame.iloc[first : first + rows]


def distinct(column: pd.Series, dollars: bool) -> tuple[NDArray[Any], list[Any]]:
    """Each row's position among the column's distinct values (-1 for none), and those as plain Python values."""
    if column.dtype == object:
        # Not factorized: True and 1 would count as one value.
        present = column.notna().to_numpy()
        return np.where(present, present.cumsum() - 1, -1), [_plain(value, dollars) for value in column[present]]
    positions, values = pd.factorize(column)
    if isinstance(values.dtype, pd.CategoricalDtype):
        values = values.astype(values.dtype.categories.dtype)
    if isinstance(values, pd.DatetimeIndex):
        whole_days = (values == values.normalize()).all() and not str(column.name).lower().endswith(("time", "_at"))
        return positions, list(values.date if whole_days else values.floor("s").to_pydatetime())
    if values.dtype.kind == "f":
        numbers = values.to_numpy()
        if numbers.dtype == np.float32:
            numbers = numbers.astype(str)  # 0.1 stays 0.1
        return positions, _tidy(numbers.astype(np.float64), dollars).tolist()
    return positions, values.tolist()


def _tidy(numbers: NDArray[np.float64], dollars: bool) -> NDArray[np.float64]:
    if dollars:
        countable = np.abs(numbers) < _LARGEST_EXACT_DOLLARS
        numbers = np.where(countable, to_cents(np.where(countable, numbers, 0)) / 100, numbers)
    return numbers + 0.0  # -0.0 + 0.0 is 0.0


def _plain(value: Any, dollars: bool) -> Any:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
        return value.date() if value.time() == time() else value.to_pydatetime()
    if isinstance(value, float | np.floating):
        return _tidy(np.array([value], dtype=np.float64), dollars).item()
    return value.item() if isinstance(value, np.generic) else value


def _spell(value: Any, dollars: bool, text: Callable[[str], str]) -> str:
    if isinstance(value, bool):
        return "Y" if value else "N"
    if isinstance(value, float) and dollars:
        return f"{value:.2f}"
    if isinstance(value, float):
        shortest = repr(value)
        return np.format_float_positional(value, trim="-") if "e" in shortest else shortest.removesuffix(".0")
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return value.isoformat() if isinstance(value, date) else text(str(value))


def as_text(column: pd.Series, dollars: bool = False, text: Callable[[str], str] = str) -> list[str]:
    """One string for each row, empty where there is no value. `text` is applied to all that is not a number or date."""
    positions, values = distinct(column, dollars)
    if dollars and column.dtype.kind == "f":
        spelled = [f"{value:.2f}" for value in values]
    else:
        spelled = [_spell(value, dollars, text) for value in values]
    return np.array([*spelled, ""], dtype=object)[positions].tolist()
