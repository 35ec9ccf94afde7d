"""Both sides' loaded values behind some lines, each with its file and line. Other QSEs' values are left out."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from qse_shadow.engine import Term
from qse_shadow.engine.grid import Grid, overlap
from qse_shadow.engine.periods import DayBefore, reach
from qse_shadow.engine.terms import terms_in
from qse_shadow.market import clock
from qse_shadow.market.clock import Bools, Grain, Ints, period_end, period_start
from qse_shadow.records import KEY, KEYS, Block, Overlap, Rank, Series
from qse_shadow.settlement.inputs import SpanInputs
from qse_shadow.settlement.selection import Selection
from qse_shadow.words import describe_keys
from qse_shadow.workspace.resolve import JoinedValues, grouped

COLUMNS = ["start", "grain", "code", "keys", "side", "value", "file", "line", "overridden"]
_PLACES = [number for number, key in enumerate(KEY.values()) if key.is_place]
_QSE = KEYS.index("qse")


def inputs_behind(lines: pd.DataFrame, qse: str, terms: Sequence[Term], sides: Sequence[Selection]) -> pd.DataFrame:
    """For lines of one day. A time-stamped input comes with the value that was in force when the line began."""
    day = int(lines["day"].iloc[0])
    quarters = _quarters(lines, day, min((reach(term, day) for term in terms[:1]), default=Grain.QUARTER))
    inputs = [SpanInputs(side, np.array([day]), with_lines=True) for side in sides]
    found = [(side, blocks) for side in inputs for term in dict.fromkeys(terms) for blocks in _blocks(side, term, day)]
    every = {names for _, blocks in found for block in blocks for names in block.series}
    known = (each for _, each in sides[0].register.known(day) if each.qse == qse)
    ours = _series_of(qse, every, {name for each in known for name in (each.name, each.point, each.site, each.bus)})
    parts, of_day_before = [], _of_day_before(terms, day)
    for side, blocks in found:
        values = JoinedValues.of(blocks)
        values = values.take(np.array([names in ours for names in values.series])[values.row])
        start = clock.day_start(blocks[0].day) + values.second
        looks_back = blocks[0].day < day and blocks[0].code in of_day_before
        wanted = np.where(values.grain == Grain.SCED, True, looks_back | _overlap(start, values.grain, quarters))
        if wanted.any():
            parts.append(_frame(side, values.take(wanted), start[wanted]))
    return _in_force(pd.concat(parts, ignore_index=True), quarters) if parts else pd.DataFrame(columns=COLUMNS)


def _of_day_before(terms: Sequence[Term], day: int) -> set[str]:
    """The codes whose values of the day before these terms' formulas use."""
    nodes = (node for term in terms for node in term.nodes(day))
    used = (each for node in nodes if isinstance(node, DayBefore) for each in terms_in(node))
    return {each.code for term in used for each in (term, *term.beneath(day))}


def _blocks(side: SpanInputs, term: Term, day: int) -> Iterable[list[Block]]:
    """The loaded values in force, by day. What is borrowed is not its own."""
    blocks = (block for block in side.in_force(term, lines=True) if block.day <= day and block.document > 0)
    return grouped(blocks, lambda block: block.day)


def _series_of(qse: str, every: set[Series], names: set[str]) -> set[Series]:
    """The QSE's own, those of the whole market, and those at the QSE's points, sites and buses."""

    def places(series: Iterable[Series]) -> set[str]:
        return {each[position] for each in series for position in _PLACES} - {""}

    own, shared = {each for each in every if each[_QSE] == qse}, [each for each in every if not each[_QSE]]
    names = names | places(own)
    names |= places(each for each in shared if places([each]) & names)  # a site's meters name its buses
    return own | {each for each in shared if not places([each]) or places([each]) & names}


def _quarters(lines: pd.DataFrame, day: int, rests_on: Grain) -> Ints:
    """The starts of the 15-minute intervals that the lines cover, or sum over."""
    quarters, grain = Grid.of_days([day]).quarters, np.minimum(lines["grain"].to_numpy(), rests_on)
    return quarters[overlap(quarters[:, None], Grain.QUARTER, lines["start"].to_numpy(), grain).any(axis=1)]


def _overlap(start: Ints, grain: Ints, quarters: Ints) -> Bools:
    return np.searchsorted(quarters, period_end(start, grain)) > np.searchsorted(quarters, start)


def _frame(side: SpanInputs, values: JoinedValues, start: Ints) -> pd.DataFrame:
    keys = [describe_keys(dict(zip(KEYS, names, strict=True)) | {"qse": ""}) for names in values.series]
    facts = [(side.source(block), block.rank is Rank.OVERRIDE, block.overlap) for block in values.blocks]
    files, overridden, overlap = (np.array(column)[values.block] for column in zip(*facts, strict=True))
    columns = (
        *(start, values.grain, values.blocks[0].code, np.array(keys, dtype=object)[values.row]),
        *(side.selection.side.value, values.value, files, values.line, overridden),
    )
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))).assign(replaced=overlap == Overlap.BENEATH)


def _in_force(values: pd.DataFrame, quarters: Ints) -> pd.DataFrame:
    """Drops time-stamped values that hold in none of the intervals.

    Each holds until its series' next one; and where its interval has a value of its own, only after that interval.
    """
    values = values.sort_values(["side", "code", "keys", "start"], ignore_index=True)
    start, stamped = values["start"].to_numpy(), (values["grain"] == Grain.SCED).to_numpy()
    start = np.where(values.pop("replaced"), period_start(start, Grain.QUARTER) + clock.QUARTER, start)
    end = values.groupby(["side", "code", "keys", "grain"])["start"].shift(-1).fillna(np.inf).to_numpy()
    first_reached = np.append(quarters, np.inf)[np.searchsorted(quarters + clock.QUARTER, start, side="right")]
    return values[~stamped | (np.maximum(first_reached, start) < end)]
