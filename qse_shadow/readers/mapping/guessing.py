"""A first mapping for a previewed table, for the analyst to check."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from qse_shadow.market.clock import DAY
from qse_shadow.readers.column_mapping import CENTRAL, MINUTES, UNITS, MappedColumn, Mapping, TimeMarks
from qse_shadow.readers.formats.telemetry import TELEMETRY
from qse_shadow.readers.mapping.previewing import Preview
from qse_shadow.readers.parsing import parse_date, parse_stamp, readable
from qse_shadow.readers.tables.layout import NAMES, TIME, Layout
from qse_shadow.records import KEYS
from qse_shadow.rules import rulebook

_FRAME = Layout("", {**TIME, **NAMES, "resource": f"{NAMES['resource']}|Unit|Asset|Generator"}, "", lambda rows: ())
_UNIT = re.compile(r"[\s_(\[]+([km]wh?)[)\]]?$", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})? ?([AP]M)?", re.IGNORECASE)
_CODES = {"status": "RESSTATUS", "metered": "RTMG"}


def _parsed(parser: Callable[[str], Any], cells: Sequence[str]) -> list[Any]:
    """Nothing unless nearly all the cells parse; a footer may not."""
    meanings = readable(parser, cells)
    return meanings if len(meanings) > 0.8 * len(cells) else []


def _value(header: str) -> MappedColumn | None:
    suffix = _UNIT.search(header)
    unit = next(unit for unit in UNITS if unit.lower() == (suffix[1].lower() if suffix else ""))
    for name in (header, _UNIT.sub("", header)):
        field, _, service = (TELEMETRY.field_of(name) or "").partition(":")
        term = rulebook().find(f"{service}RESP" if service else _CODES.get(field, field) if field else name)
        if term:
            return MappedColumn(header, term.code, unit if term.unit in ("MW", "MWh") else "")
    return MappedColumn(header, "RTMG", unit) if unit.endswith("h") else None


def _timed(mapping: Mapping, column: str, walls: list[int]) -> Mapping:
    steps = np.diff(np.unique(walls))
    minutes = int(steps.min()) // 60 if len(steps) else 15
    regular = minutes in MINUTES and all((wall + 1) % (minutes * 60) <= 1 for wall in walls)
    ends = "end" in column.lower() or walls[0] % 60 == 59
    marks = TimeMarks.INSTANT if not regular else TimeMarks.END if ends else TimeMarks.START
    zone = "UTC" if re.search("utc|gmt", column, re.IGNORECASE) else CENTRAL
    return replace(mapping, time=column, time_zone=zone, marks=marks, minutes=minutes if regular else 15)


def guess(table: Preview) -> Mapping:
    cells = {name: [row[at] for row in table.rows if row[at]] for at, name in enumerate(table.header) if name}
    fields = {field: name for name in reversed(cells) if (field := _FRAME.field_of(name))}
    mapping = Mapping(
        re.sub(r"[\s_.-]*[0-9][0-9_.-]{5,}", "", PurePath(table.name).stem) or "Mapping",
        tuple(filter(None, (_value(name) for name in cells if name not in fields.values()))),
        table.header,
        repeated=fields.get("repeated", ""),
        keys={key: fields[key] for key in KEYS if key in fields},
    )
    for name, column in cells.items():
        walls = [stamp.wall for stamp in _parsed(parse_stamp, column)]
        if any(wall % DAY for wall in walls) and (":" in "".join(column) or re.search("time|date", name, re.I)):
            return _timed(mapping, name, walls)
    day = fields.get("day") or next((name for name, column in cells.items() if _parsed(parse_date, column)), "")
    clock_time = next((name for name, column in cells.items() if column and _TIME_OF_DAY.fullmatch(column[0])), "")
    if "hour" not in fields and clock_time:
        stamps = _parsed(parse_stamp, [f"2026-01-01 {cell}" for cell in cells[clock_time]])
        return _timed(replace(mapping, day=day), clock_time, [stamp.wall for stamp in stamps] or [0])
    return replace(mapping, day=day, hour=fields.get("hour", ""), interval=fields.get("interval", ""))
