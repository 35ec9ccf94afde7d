"""Columns of time stamps. The two forms that machines write are read as arrays, and the rest one by one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qse_shadow.market import clock
from qse_shadow.market.clock import DAY, HOUR, Bools, Ints
from qse_shadow.readers.parsing import parse_stamp
from qse_shadow.readers.tables.fields import ChunkFields

_FORMS = ("YYYY-MM-DD hh:mm:ss", "MM/DD/YYYY hh:mm:ss", "YYYY-MM-DDThh:mm:ss")
_ARRAYS_FROM = 16


class Stamps(NamedTuple):
    wall: Ints  # as written, in seconds since 1970
    offset: Ints  # seconds ahead of UTC
    has_offset: Bools
    given: Bools


def _fixed_width(labels: Sequence[str]) -> Ints | None:
    """Wall-clock seconds if every label is a valid stamp in the same one of _FORMS."""
    text = "\n".join(labels) + "\n"
    if len(text) != 20 * len(labels) or not text.isascii():
        return None
    letters = np.frombuffer(text.encode(), np.uint8).reshape(-1, 20).T.copy()
    for form in _FORMS:
        signs = [at for at, letter in enumerate(f"{form}\n") if letter not in "YMDhms"]
        if all((letters[at] == ord(f"{form}\n"[at])).all() for at in signs):
            digits = letters - np.uint8(ord("0"))
            return None if (np.delete(digits, signs, axis=0) > 9).any() else _seconds(digits, form)
    return None


def _seconds(digits: np.ndarray, form: str) -> Ints | None:
    def part(letter: str) -> Ints:
        number = np.zeros(digits.shape[1], np.int64)
        for at in range(form.index(letter), form.rindex(letter) + 1):
            number = number * 10 + digits[at]
        return number

    year, month, day, hour, minute, second = map(part, "YMDhms")
    first, last = clock.FIRST_DAY.year, clock.LAST_DAY.year
    if ((year < first) | (year > last) | (month < 1) | (month > 12) | (hour > 23) | (minute > 59)).any():
        return None
    month_starts = np.arange(f"{first}-01", f"{last + 1}-02", dtype="datetime64[M]").astype("datetime64[D]")
    index = (year - first) * 12 + month - 1
    days = month_starts.astype(np.int64)[index] + day - 1
    if ((day < 1) | (days >= month_starts.astype(np.int64)[index + 1]) | (second > 59)).any():
        return None
    return days * DAY + hour * HOUR + minute * 60 + second


def read_stamps(rows: ChunkFields, field: str) -> tuple[Stamps, np.ndarray]:
    """The distinct stamps, and each row's position among them."""
    stamps, codes = _as_written(rows, field)
    return stamps._replace(has_offset=stamps.given) if field in rows.table.match.in_utc else stamps, codes


def _as_written(rows: ChunkFields, field: str) -> tuple[Stamps, np.ndarray]:
    column = rows.column(field)
    given = np.fromiter(map(bool, column.labels), bool, len(column.labels))
    if len(given) >= _ARRAYS_FROM and (seconds := _fixed_width(list(filter(None, column.labels)))) is not None:
        wall = np.zeros(len(given), np.int64)
        wall[given] = seconds
        return Stamps(wall, np.zeros_like(wall), np.zeros_like(given), given), column.codes
    stamps, codes = rows.parse(field, parse_stamp)
    if field == "stamp" and any(stamps) and all(text.count(":") == 1 for text in column.labels if ":" in text):
        _note_lost_seconds(rows, column.labels)
    table = [
        (stamp.wall, stamp.offset or 0, stamp.offset is not None, 1) if stamp else (0, 0, 0, 0) for stamp in stamps
    ]
    wall, offset, has_offset, known = np.array(table, np.int64).T
    return Stamps(wall, offset, has_offset > 0, known > 0), codes


def _note_lost_seconds(rows: ChunkFields, labels: Sequence[str]) -> None:
    if any(":" in text for text in labels):
        rows.note(
            "The time stamps have no seconds. A spreadsheet drops them when it saves a CSV file, which shifts the "
            "weight of each SCED run; use the original file if there is one."
        )
