"""One input over time, for a chart: a series for each of a few keys, ours and ERCOT's."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from qse_shadow.api.input_tables import held_values, of_qse, select_blocks
from qse_shadow.market.clock import HOUR, QUARTER, Floats, Grain, Ints, day_start
from qse_shadow.records import KEYS, SILENT, Progress, Scope, Side
from qse_shadow.records import Series as Keys
from qse_shadow.workspace import Workspace
from qse_shadow.workspace.blocks import in_portions
from qse_shadow.workspace.resolve import JoinedValues

_MOST_LINES = 8  # as many as there are colors
_SCED_RUN = 300  # seconds
_MARKET = KEYS.index("market")


class Series(NamedTuple):
    name: str  # of its keys; empty where it has none
    side: Side
    start: Ints
    width: Ints  # how long each value holds; where none does, there is a gap
    value: Floats


class Charted(NamedTuple):
    names: list[str]  # of all that could be charted
    series: list[Series]


def input_series(
    workspace: Workspace,
    scope: Scope,
    code: str,
    wanted: str = "",
    side: Side | None = None,
    progress: Progress = SILENT,
) -> Charted:
    """`wanted` is a name, or a part of several. ERCOT's values are those of each day's latest run that has them."""
    index, qse = select_blocks(workspace, scope, [code], side), workspace.spell_scope(scope).qse
    room = _MOST_LINES // max(index["side"].nunique(), 1)
    ours = {name for each in workspace.snapshot.register.latest() for name in (each.name, each.point, each.bus) if name}
    names_qse = qse is None and len(workspace.snapshot.qses) > 1
    names: dict[Keys, str] = {}
    chosen: list[Keys] = []
    days: dict[tuple[Keys, Side], dict[int, tuple[Ints, Ints, Floats]]] = defaultdict(dict)
    portions = list(in_portions(index, ["day"]))
    for done, ids in enumerate(portions):
        progress(done, len(portions), "Reading values")
        groups = filter(None, (of_qse(same, qse) for same in held_values(workspace, workspace.blocks(ids))))
        joined = [
            JoinedValues.of(same) for same in sorted(groups, key=lambda same: same[0].run.order if same[0].run else ())
        ]
        names |= {
            keys: _name(keys, names_qse) for keys in {keys for each in joined for keys in each.series} - set(names)
        }
        chosen = _choose(names, wanted, ours, chosen)[:room]
        for values in joined:
            block = values.blocks[0]
            for row in (row for row, keys in enumerate(values.series) if keys in chosen):
                at = values.row == row
                start = day_start(block.day) + values.second[at]
                days[values.series[row], block.side][block.day] = (start, values.grain[at], values.value[at])
    series = [_series(names[keys], of, days[keys, of].items()) for keys in chosen for of in Side if (keys, of) in days]
    return Charted(sorted(set(names.values())), series)


def _name(keys: Keys, with_qse: bool) -> str:
    """The DAM goes without saying."""
    shown = (name for at, name in enumerate(keys) if (at or with_qse) and (at, name) != (_MARKET, "DAM"))
    return ", ".join(filter(None, shown))


def _choose(names: dict[Keys, str], wanted: str, ours: Collection[str], before: list[Keys]) -> list[Keys]:
    """Those chosen before stay, since the earlier values of others were not kept. Then come our own points."""
    wanted = wanted.strip().casefold()
    exact = [keys for keys, name in names.items() if wanted and name.casefold() == wanted]
    fitting = exact or [keys for keys, name in names.items() if wanted in name.casefold()]
    return sorted(fitting, key=lambda keys: (keys not in before, not any(name in ours for name in keys), keys))


def _series(name: str, side: Side, days: Iterable[tuple[int, tuple[Ints, Ints, Floats]]]) -> Series:
    parts = []
    for day, (start, grain, value) in days:
        lengths = {Grain.DAY: day_start(day + 1) - day_start(day), Grain.HOUR: HOUR, Grain.QUARTER: QUARTER}
        parts.append((start, np.array([lengths.get(each, 0) for each in Grain])[grain], value))
    start, width, value = (np.concatenate(each) for each in zip(*parts, strict=True))
    order = np.argsort(start, kind="stable")
    start, width = start[order], width[order]
    # A time-stamped value is drawn until the next, unless a whole interval passes without one.
    until_next = np.diff(start, append=start[-1] + _SCED_RUN)
    width = np.where(width > 0, width, np.where(until_next <= QUARTER, until_next, _SCED_RUN))
    return Series(name, side, start, width, value[order])
