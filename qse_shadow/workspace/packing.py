"""Arrays as compact bytes, without loss.

Whole numbers are stored as their distance from the least, in the narrowest type that holds it. Floats that are short
decimals are stored as whole numbers of their last decimal place. Line numbers, which mostly rise in even steps, are
stored as each step and how often it repeats.
"""

import json
import struct
import zlib
from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qse_shadow.market.clock import Floats, Ints
from qse_shadow.records import KEYS, Series
from qse_shadow.workspace.failures import from_newer_release

_HEADER = struct.Struct("<qbb6x")  # the least value, bytes per value, decimal places
_TYPES = {width: np.dtype(f"<u{width}") for width in (1, 2, 4, 8)}
_PLAIN_FLOATS, _STEPS = -1, -2  # in the place of the decimal places
_MOST_PLACES = 6
_SAMPLE = 32


def pack_ints(numbers: NDArray[Any], places: int = 0) -> bytes:
    if len(numbers) == 1:
        return _HEADER.pack(int(numbers[0]), 1, places) + b"\0"
    least, most = (int(numbers.min()), int(numbers.max())) if len(numbers) else (0, 0)
    width = next(width for width in _TYPES if most - least < 256**width)
    return _HEADER.pack(least, width, places) + (numbers - least).astype(_TYPES[width]).tobytes()


def unpack_ints(packed: bytes) -> Ints:
    least, width, _ = _HEADER.unpack_from(packed)
    numbers = np.frombuffer(packed, _TYPES[width], offset=_HEADER.size).astype(np.int64)
    numbers += least
    return numbers


def pack_steps(numbers: NDArray[Any]) -> bytes:
    if len(numbers) > _SAMPLE:
        steps = np.diff(numbers, prepend=0)
        changes = np.flatnonzero(np.append(True, steps[1:] != steps[:-1]))
        if 4 * len(changes) < len(numbers):
            return pack_ints(np.append(steps[changes], np.diff(changes, append=len(numbers))), _STEPS)
    return pack_ints(numbers)


def unpack_steps(packed: bytes) -> Ints:
    numbers = unpack_ints(packed)
    if _HEADER.unpack_from(packed)[2] != _STEPS:
        return numbers
    steps, repeats = np.split(numbers, 2)
    return steps.repeat(repeats).cumsum()


def pack_floats(numbers: Floats) -> bytes:
    # Plain floats are as small for a few values. Beyond 1e9, six places would not be exact.
    if len(numbers) > 4 and np.abs(numbers).max() < 1e9:
        sample = numbers[:: len(numbers) // _SAMPLE + 1]
        for places in range(_MOST_PLACES + 1):
            if _scaled(sample, places) is not None and (scaled := _scaled(numbers, places)) is not None:
                return pack_ints(scaled, places)
    return _HEADER.pack(0, 8, _PLAIN_FLOATS) + (numbers + 0.0).astype("<f8").tobytes()  # adding 0 turns -0 into 0


def _scaled(numbers: Floats, places: int) -> Floats | None:
    scaled = np.rint(numbers * 10.0**places)
    return scaled if (scaled / 10.0**places == numbers).all() else None


def unpack_floats(packed: bytes) -> Floats:
    least, width, places = _HEADER.unpack_from(packed)
    if places == _PLAIN_FLOATS:
        return np.frombuffer(packed, "<f8", offset=_HEADER.size).astype(np.float64)
    numbers = np.frombuffer(packed, _TYPES[width], offset=_HEADER.size).astype(np.float64)
    if least:
        numbers += least
    if places:
        numbers /= 10.0**places
    return numbers


def pack_series(series: tuple[Series, ...]) -> tuple[str, bytes]:
    """The names of the keys that the series have, and each series' names for those."""
    used = {key: n for n, key in enumerate(KEYS) if any(names[n] for names in series)}
    kept = [[names[n] for n in used.values()] for names in series]
    return ",".join(used), zlib.compress(json.dumps(kept, separators=(",", ":")).encode("ascii"), 1)


@lru_cache(maxsize=1024)
def unpack_series(keys: str, packed: bytes) -> tuple[Series, ...]:
    stored = keys.split(",") if keys else []
    if not set(stored) <= set(KEYS):
        raise from_newer_release(f"The workspace has values by {keys.replace(',', ', ')}. It")
    pick = itemgetter(*(stored.index(key) if key in stored else -1 for key in KEYS))
    return tuple(pick([*names, ""]) for names in json.loads(zlib.decompress(packed)))


def unpack_places(series_count: int, seconds: bytes, cells: bytes) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Each value's series and second. `cells` numbers the filled cells of the series × seconds grid, or is empty."""
    if not cells:
        return _full_grid(series_count, seconds)
    times = unpack_ints(seconds).astype(np.int32)
    row, column = np.divmod(unpack_steps(cells), len(times))
    return row.astype(np.int32), times[column]


@lru_cache(maxsize=64)
def _full_grid(series_count: int, seconds: bytes) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    times = unpack_ints(seconds).astype(np.int32)
    row, second = np.arange(series_count, dtype=np.int32).repeat(len(times)), np.tile(times, series_count)
    row.flags.writeable = second.flags.writeable = False  # blocks share them
    return row, second
