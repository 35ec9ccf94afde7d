"""The resource register as determinants, so that rules can ask what a resource is and where."""

from collections.abc import Iterator, Sequence

import numpy as np

from qse_shadow.market.clock import Grain, Ints, to_date
from qse_shadow.market.resources import ResourceKind
from qse_shadow.records import KEYS, Block, Rank, Resource, Side

REGISTER = -1  # in the place of a document's id
_LOADS = (ResourceKind.LOAD, ResourceKind.CONTROLLABLE_LOAD)


def register_blocks(code: str, register: Sequence[Resource], days: Ints) -> Iterator[Block]:
    if code == "RESKIND":
        entries = [(entry, float(entry.kind)) for entry in register if entry.kind]
    elif code == "REGISTERED":
        entries = [(entry, 1.0) for entry in register if entry.point and entry.kind not in _LOADS]
    else:
        return
    series = tuple(_series(entry) for entry, _ in entries)
    values, lines = np.array([value for _, value in entries]), np.array([entry.line for entry, _ in entries])
    for day in days.tolist():
        row = np.flatnonzero([entry.holds_on(to_date(day)) for entry, _ in entries])
        if len(row):
            # The analyst's own entry outranks a kind that a report implies.
            rank, seconds = Rank.CORRECTION, np.zeros_like(row)
            yield Block(
                0, REGISTER, code, day, Grain.DAY, Side.OWN, rank, None, series, row, seconds, values[row], lines[row]
            )


def _series(entry: Resource) -> tuple[str, ...]:
    names = {"qse": entry.qse, "resource": entry.name, "point": entry.point, "site": entry.site}
    return tuple(names.get(key, "") for key in KEYS)
