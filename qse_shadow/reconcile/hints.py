"""Guesses at why a line differs, from its amounts and our own inputs, where ERCOT's inputs do not say."""

import numpy as np
import pandas as pd

from qse_shadow.engine.grid import locate
from qse_shadow.market.clock import HOUR, QUARTER, Bools, Grain, Ints
from qse_shadow.reconcile.causes import cents_by_line, swap_inputs
from qse_shadow.reconcile.implied import implied_inputs
from qse_shadow.reconcile.layout import Hint, whole_parts
from qse_shadow.reconcile.matching import day_key
from qse_shadow.records import Progress
from qse_shadow.rules import rulebook
from qse_shadow.settlement.packed import Packed, Vocabulary
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.wording import format_number

_SHIFTS = {Hint.HOUR_LATE: HOUR, Hint.HOUR_EARLY: -HOUR, Hint.INTERVAL_LATE: QUARTER, Hint.INTERVAL_EARLY: -QUARTER}
_INPUT = ("cause", "cause_keys", "own", "ercot")


def find_hints(
    lines: Packed, wanted: Ints, allowed: Ints, own: Selection, words: Vocabulary, progress: Progress
) -> Packed:
    """Fills in `hint` of the wanted lines, and returns a part for each line that gets one."""
    mine, slack = lines[wanted], allowed[wanted]
    parts = whole_parts(mine)
    if not len(wanted):
        return parts
    _superseded(parts, mine, slack, own, words, progress)
    patterns = {
        **_shifted(lines, mine, slack),
        Hint.FLIPPED: np.abs(mine["stated"] + mine["expected"]) <= slack,
        Hint.DOUBLED: np.abs(mine["stated"] - 2 * mine["expected"]) <= slack,
        Hint.DROPPED: mine["stated"] == 0,
    }
    for hint, fits in patterns.items():
        parts["hint"][fits & (parts["hint"] == 0)] = words.number(hint.value)
    rest = np.flatnonzero(parts["hint"] == 0)
    _adopt(parts, rest, implied_inputs(mine[rest], own, words), Hint.IMPLIED, words)
    hinted = np.flatnonzero(parts["hint"])
    facts = pd.DataFrame({name: parts[name][hinted] for name in ("hint", "cause", "own", "ercot")})
    kinds, kind = facts.drop_duplicates(), facts.groupby(list(facts), sort=False, dropna=False).ngroup().to_numpy()
    sentences = (
        hint_sentence(words.text(h), words.text(code), *values) for h, code, *values in kinds.itertuples(False)
    )
    lines["hint"][wanted[hinted]] = words.numbers(sentences)[kind]
    return parts[hinted]


def hint_sentence(hint: str, code: str, own: float, ercot: float) -> str:
    term = rulebook().find(code)
    if term is None:
        return f"Hint: ERCOT's amount {hint}."
    theirs, ours = (f"{format_number(value, term)} {term.unit}".strip() for value in (ercot, own))
    verb = "fits the superseded" if hint == Hint.SUPERSEDED else "implies a"
    return f"Hint: ERCOT's amount {verb} {code} of {theirs}; we have {ours}."


def _adopt(parts: Packed, among: Ints, effects: Packed, hint: Hint, words: Vocabulary) -> None:
    for name in _INPUT:
        parts[name][among[effects["of"]]] = effects[name]
    parts["hint"][among[effects["of"]]] = words.number(hint.value)


def _superseded(
    parts: Packed, lines: Packed, slack: Ints, own: Selection, words: Vocabulary, progress: Progress
) -> None:
    earlier, days = own.with_first_prices()
    among = np.flatnonzero(np.isin(lines["day"], days))
    effects = swap_inputs(lines[among], own, earlier, words, progress).effects
    fits = np.abs(lines["variance"][among] - cents_by_line(effects, len(among))) <= slack[among]
    effects = effects[fits[effects["of"]] & ~np.isnan(effects["own"] + effects["ercot"])]
    _adopt(parts, among, effects[np.argsort(np.abs(effects["cents"]), kind="stable")], Hint.SUPERSEDED, words)


def _shifted(lines: Packed, mine: Packed, slack: Ints) -> dict[Hint, Bools]:
    """A shift shows in at least two lines of a charge and day, one of them not zero."""
    keys, series = np.unique(day_key(lines["day"], lines["qse"], lines["charge"]), return_inverse=True)
    group = np.searchsorted(keys, day_key(mine["day"], mine["qse"], mine["charge"]))
    slots = series << 33 | lines["start"]
    order, found = np.argsort(slots), {}
    for hint, seconds in _SHIFTS.items():
        place, exists = locate(group << 33 | mine["start"] - seconds, slots[order])
        fits = np.abs(mine["stated"] - lines["expected"][order[place]] * exists) <= slack
        fits &= mine["grain"] >= (Grain.HOUR if abs(seconds) == HOUR else Grain.QUARTER)
        count, substance = (np.bincount(group, weights)[group] for weights in (fits, fits & (mine["stated"] != 0)))
        found[hint] = (fits & (count >= 2) & (substance >= 1), count)
    most = np.max([count * fits for fits, count in found.values()], axis=0)
    return {hint: fits & (count == most) for hint, (fits, count) in found.items()}
