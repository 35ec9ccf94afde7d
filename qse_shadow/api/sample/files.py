"""Writes the sample as the ordinary CSV files that an analyst would have."""

from pathlib import Path

import pandas as pd

from qse_shadow.api.sample.sheet import WideTable
from qse_shadow.api.sample.story import UNITS, Timeline
from qse_shadow.export import save_table
from qse_shadow.market.clock import to_date
from qse_shadow.market.runs import Run, StatementKind
from qse_shadow.market.services import SERVICES

_PLAIN_HEADERS = {
    "operating_day": "Operating Day",
    "hour_ending": "Hour Ending",
    "interval": "Interval",
    "repeated_hour": "Repeated Hour",
    "qse": "QSE",
    "resource": "Resource",
    "point": "Settlement Point",
    "RTMG": "Metered MWh",
    "RTAML": "Load MWh",
}
_STATEMENT_COLUMNS = ["operating_day", "hour_ending", "interval", "repeated_hour", "qse", "statement", "version"]
_STATEMENT_COLUMNS += ["charge", "amount"]
_BY_SERVICE = {"awards": ("PCxxR", "Awarded MW"), "obligations": ("DAxxO", "Obligation MW")}


def save(table: pd.DataFrame, folder: Path, name: str) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{name} (synthetic).csv"
    save_table(table, path)
    return path


def save_own(sheets: dict[str, WideTable], folder: Path, timeline: Timeline) -> list[Path]:
    """Awards, obligations, meters and resources follow the templates; the rest are wide determinant files."""
    register = [
        {"Resource": unit.name, "QSE": unit.qse, "Type": unit.kind.label, "Settlement Point": unit.point}
        | {"Site": unit.site, "Bus": unit.bus, "From": to_date(timeline.first_day(unit)).isoformat()}
        for unit in UNITS
    ]
    paths = [save(pd.DataFrame(register), folder, "resources")]
    for name, sheet in sheets.items():
        table = sheet.table()
        if name in _BY_SERVICE:
            table = _one_row_per_service(table, *_BY_SERVICE[name])
        paths.append(
            save(table.rename(columns=_PLAIN_HEADERS) if name in (*_BY_SERVICE, "meters") else table, folder, name)
        )
    return paths


def save_extracts(sheets: dict[str, WideTable], folder: Path, run: Run) -> list[Path]:
    origin = {"side": "ercot", "statement": run.kind.value, "version": run.version}
    return [
        save(sheet.table().assign(**origin), folder, f"ERCOT {run.kind.label} {name}")
        for name, sheet in sheets.items()
        if len(sheet.rows)
    ]


def save_statements(lines: pd.DataFrame, folder: Path, which: str) -> list[Path]:
    """One file for each kind of statement."""
    return [
        save(rows[_STATEMENT_COLUMNS], folder, f"{StatementKind(str(kind)).label} statements {which}")
        for kind, rows in lines.sort_values("start", kind="stable").groupby("statement")
    ]


def _one_row_per_service(table: pd.DataFrame, code: str, header: str) -> pd.DataFrame:
    titles = {code.replace("xx", service.code): service.title for service in SERVICES}
    keys = [name for name in table if name not in titles]
    long = table.rename(columns=titles).melt(keys, var_name="Service", value_name=header, ignore_index=False)
    return long.dropna(subset=header).sort_index(kind="stable")
