"""How determinant values are shown: plain names beside codes, and time and keys in a column each."""

from dataclasses import replace

import pandas as pd

from qse_shadow.api.reference import rulebook
from qse_shadow.gui.tables import STATEMENT_LABELS, Column
from qse_shadow.gui.tables.columns import spell_rows
from qse_shadow.records import KEY, KEYS
from qse_shadow.reports.sums import titles

SIDE_LABELS = {"own": "Ours", "ercot": "ERCOT's"}
SOURCE_COLUMNS = (Column("file", stretch=True), Column("line", kind="ordinal"))
_SIDE_TIP = "Ours: your records and ERCOT's public reports. ERCOT's: what it says it used in that run"
_VALUE_COLUMNS = (
    Column("_day", "Day", "day"),
    Column("_time", "Time", tip="Hour ending and interval, or a time stamp, in Central time"),
    Column("determinant", "Code"),
    Column("_name", "Name", stretch=True, blank="No rule uses it"),
    Column("qse"),
    Column("_where", "Resource or place", optional=True),
    *(Column(key, KEY[key].title, hidden=True) for key in KEYS[1:]),
    Column("value", kind="number"),
    Column("_unit", "Unit"),
    Column("_side", "Side", tip=_SIDE_TIP),
)
_LAYER = Column(
    "layer", kind="ordinal", optional=True, tip="Where an interval's value meets SCED runs, the higher layer holds"
)


def value_columns(values: pd.DataFrame) -> list[Column]:
    """For `described` values. The QSE and the side stay out of the way while they say nothing."""
    quiet = {"qse": len(set(values["qse"].unique()) - {""}) < 2, "_side": bool((values["side"] == "own").all())}
    columns = (*_VALUE_COLUMNS, _LAYER) if "layer" in values else _VALUE_COLUMNS
    return [replace(column, hidden=True) if quiet.get(column.key) else column for column in columns]


def _unit(code: str, choice: float) -> str:
    term = rulebook().find(code)
    return "" if term is None else term.choices(int(choice)).name if term.choices else term.unit


def with_names(values: pd.DataFrame) -> pd.DataFrame:
    """Adds `_name`, and `_unit`, which for a status or a kind says what the number stands for."""
    codes = values["determinant"]
    is_choice = codes.isin([code for code, term in rulebook().terms.items() if term.choices])
    choices = pd.DataFrame({"code": codes, "choice": values["value"].where(is_choice, 0)})
    return values.assign(_name=titles(codes), _unit=spell_rows(choices, ["code", "choice"], _unit))


def _time(hour: int, repeated: str, interval: int, second: float) -> str:
    again = " (repeated)" if repeated == "Y" else ""
    if pd.notna(second):
        return f"{second // 3600:02.0f}:{second // 60 % 60:02.0f}:{second % 60:02.0f}{again}"
    return "All day" if pd.isna(hour) else f"Hour {hour}{again}" + ("" if pd.isna(interval) else f" / {interval}")


def _where(resource: str, point: str, sink: str, *others: str) -> str:
    return ", ".join(filter(None, (resource, f"{point} to {sink}" if sink else point, *others)))


def _side(side: str, statement: str = "") -> str:
    return ", ".join(filter(None, (SIDE_LABELS[side], STATEMENT_LABELS.get(statement, ""))))


def described(values: pd.DataFrame) -> pd.DataFrame:
    """A determinant table with the further columns that `value_columns` shows."""
    stamps = values["sced_time"]
    days = stamps.dt.normalize()
    timed = values.assign(second=(stamps - days).dt.total_seconds())
    return with_names(values).assign(
        _day=values["operating_day"].fillna(days),
        _time=spell_rows(timed, ["hour_ending", "repeated_hour", "interval", "second"], _time).as_ordered(),
        _where=spell_rows(values, list(KEYS[1:]), _where),
        _side=spell_rows(values, [key for key in ("side", "statement") if key in values], _side),
    )
