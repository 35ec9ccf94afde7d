"""Both sides' loaded values behind some lines, each with its file and line. Other QSEs' values are left out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from qse_shadow.engine import Term
from qse_shadow.engine.grid import period_start
from qse_shadow.engine.periods import DayBefore
from qse_shadow.market import clock
from qse_shadow.market.clock import Bools, Grain, Ints
from qse_shadow.records import KEYS, Block, Rank, Series
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.wording import describe_keys
from qse_shadow.workspace.resolve import Pile, winners

COLUMNS = ["start", "grain", "code", "keys", "side", "value", "file", "line", "overridden"]
_PLACES = [KEYS.index(key) for key in ("resource", "point", "sink", "site", "bus")]
_QSE = KEYS.index("qse")


def inputs_behind(lines: pd.DataFrame, qse: str, terms: Sequence[Term], sides: Sequence[Selection]) -> pd.DataFrame:
    """For lines of one day. A time-stamped input comes with the value that was in force when the line began."""
    day, quarters = int(lines["day"].iloc[0]), _quarters(lines)
    found = [(side, blocks) for side in sides for blocks in _blocks(side, {term.code for term in terms}, day)]
    every = {names for _, blocks in found for block in blocks for names in block.series}
    registered = [(qse, each.name, each.point, each.site, each.bus) for each in sides[0].register if each.qse == qse]
    ours = _series_of(qse, every, {name for names in registered for name in names[1:]})
    parts, of_day_before = [], _of_day_before(terms, day)
    for side, blocks in found:
        pile = winners(blocks)
        pile = pile.take(np.array([names in ours for names in pile.series])[pile.row])
        start = clock.day_start(blocks[0].day) + pile.second
        looks_back = blocks[0].day < day and blocks[0].code in of_day_before
        wanted = np.where(pile.grain == Grain.SCED, True, looks_back | _overlap(start, pile.grain, quarters))
        if wanted.any():
            parts.append(_frame(side, pile.take(wanted), start[wanted]))
    return _in_force(pd.concat(parts, ignore_index=True), quarters) if parts else pd.DataFrame(columns=COLUMNS)


def _of_day_before(terms: Sequence[Term], day: int) -> set[str]:
    """The codes whose values of the day before these terms' formulas use."""
    nodes = (node for term in terms if (rule := term.rule_on(day)) for node in rule.formula.walk())
    used = (each for node in nodes if isinstance(node, DayBefore) for each in node.walk() if isinstance(each, Term))
    return {each.code for term in used for each in (term, *term.beneath(day))}


def _blocks(side: Selection, codes: set[str], day: int) -> Iterator[list[Block]]:
    """By code and day, numbered in the order in which they lie over each other. What is borrowed is not its own."""
    holdings = side.holdings(np.array([day])).items()
    ids = [number for (code, _, lent), held in holdings if code in codes and not lent for number in held.ids]
    blocks = side.workspace.blocks(ids, lines=True) if ids else []
    rivals = defaultdict(list)
    for order, block in enumerate(sorted(blocks, key=lambda b: (b.rank, b.run.version if b.run else 0, b.id))):
        if block.day <= day and block.side is side.side:
            rivals[block.code, block.day].append(replace(block, id=order))
    yield from rivals.values()


def _series_of(qse: str, every: set[Series], names: set[str]) -> set[Series]:
    """The QSE's own, those of the whole market, and those at the QSE's points, sites and buses."""

    def places(series: Iterable[Series]) -> set[str]:
        return {each[position] for each in series for position in _PLACES} - {""}

    own, shared = {each for each in every if each[_QSE] == qse}, [each for each in every if not each[_QSE]]
    names = names | places(own)
    names |= places(each for each in shared if places([each]) & names)  # a site's meters name its buses
    return own | {each for each in shared if not places([each]) or places([each]) & names}


def _quarters(lines: pd.DataFrame) -> Ints:
    """The starts of the 15-minute intervals that the lines cover."""
    day = int(lines["day"].iloc[0])
    all_day = np.arange(int(clock.day_start(day)), int(clock.day_start(day + 1)), clock.QUARTER)
    covered = np.zeros(len(all_day), dtype=bool)
    for grain, same in lines.groupby("grain"):
        covered |= np.isin(period_start(all_day, Grain(int(str(grain)))), same["start"])
    return all_day[covered]


def _overlap(start: Ints, grain: Ints, quarters: Ints) -> Bools:
    hits = [np.isin(start, period_start(quarters, each)) for each in (Grain.DAY, Grain.HOUR, Grain.QUARTER)]
    return np.choose(np.minimum(grain, Grain.QUARTER), hits)


def _frame(side: Selection, pile: Pile, start: Ints) -> pd.DataFrame:
    keys = [describe_keys(dict(zip(KEYS, names, strict=True)) | {"qse": ""}) for names in pile.series]
    files = [side.workspace.document_name(block.document) for block in pile.blocks]
    overridden = np.array([block.rank is Rank.OVERRIDE for block in pile.blocks])
    columns = (
        *(start, pile.grain, pile.blocks[0].code, np.array(keys, dtype=object)[pile.row], side.side.value, pile.value),
        *(np.array(files, dtype=object)[pile.block], pile.line, overridden[pile.block]),
    )
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))


def _in_force(values: pd.DataFrame, quarters: Ints) -> pd.DataFrame:
    """Drops time-stamped values that hold in none of the intervals. Each holds until its series' next one."""
    values = values.sort_values(["side", "code", "keys", "start"], ignore_index=True)
    start, stamped = values["start"].to_numpy(), (values["grain"] == Grain.SCED).to_numpy()
    end = values.groupby(["side", "code", "keys", "grain"])["start"].shift(-1).fillna(np.inf).to_numpy()
    first_reached = np.append(quarters, np.inf)[np.searchsorted(quarters + clock.QUARTER, start, side="right")]
    return values[~stamped | (first_reached < end)]
