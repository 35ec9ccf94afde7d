"""Published prices against the same prices worked out from SCED data."""

from collections.abc import Iterator
from functools import reduce

import numpy as np
import pandas as pd

from qse_shadow.engine import Kind, Term
from qse_shadow.engine.cells import NOWHERE
from qse_shadow.engine.checks import StandIn
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.supply import derived
from qse_shadow.market import clock
from qse_shadow.market.clock import Bools, Grain, Ints
from qse_shadow.records import Progress
from qse_shadow.settlement.inputs import SpanInputs
from qse_shadow.settlement.selection import Selection
from qse_shadow.words import describe_keys

_TYPES = {
    "start": "int64",
    "grain": "int64",
    "price": "str",
    "keys": "str",
    "published": "float64",
    "derived": "float64",
}
_GAP_TYPES = {"day": "int64", "price": "str", "unchecked": "int64", "assumed": "int64", "missing": "str"}
PUBLISHED_ROUNDING = 0.005 + 1e-9  # ERCOT publishes prices in whole cents


def price_checks(selection: Selection, days: Ints, progress: Progress) -> pd.DataFrame:
    """One row for each price that was both loaded and can be derived."""
    prices = _published(selection)
    days = np.intersect1d(days, selection.days_with(prices.__contains__))
    days = np.intersect1d(days, selection.days_with(_is_by_run))
    frames = [pd.DataFrame(columns=list(_TYPES))]
    for on in _evaluations(selection, days, progress):
        frames += [frame for term in prices if (frame := _both_ways(term, on)) is not None]
    return pd.concat([frame.astype(_TYPES) for frame in frames], ignore_index=True)


def price_gaps(selection: Selection, days: Ints, progress: Progress) -> pd.DataFrame:
    """By day and price, how many loaded values cannot be derived, how many only with an adder of 0, and what they lack.

    On a day with SCED prices and no published price at all, what is missing is the published price itself.
    """
    prices = _published(selection)
    loaded = np.intersect1d(days, selection.days_with(prices.__contains__))
    gaps = [gap for on in _evaluations(selection, loaded, progress) for term in prices for gap in _lacks(term, on)]
    for term in (term for term in prices if "bus" not in term.keys):  # no public report has a meter's price
        for rule in term.rules:
            by_run = _runs_of(term, rule.days.first)[:1]
            alone = np.setdiff1d(np.intersect1d(days, selection.days_with(by_run.__contains__)), loaded)
            gaps += [(day, term.code, 0, 0, term.code) for day in alone.tolist() if day in rule.days]
    return pd.DataFrame(gaps, columns=list(_GAP_TYPES)).astype(_GAP_TYPES)


def _published(selection: Selection) -> list[Term]:
    return [term for term in selection.book.terms.values() if term.published and term.kind is Kind.PRICE]


def _is_by_run(term: Term) -> bool:
    return term.grain is Grain.SCED and term.kind is Kind.PRICE


def _runs_of(term: Term, day: int) -> list[Term]:
    rule = term.rule_on(day)
    return list(filter(_is_by_run, rule.inputs)) if rule else []


def _evaluations(selection: Selection, days: Ints, progress: Progress) -> Iterator[Evaluation]:
    for span in selection.spans(days):
        progress(int(np.searchsorted(days, span[0])), len(days), "Checking prices")
        on = SpanInputs(selection, span).evaluation()
        yield on
        on.forget()


def _lacks(term: Term, on: Evaluation) -> Iterator[tuple[int, str, int, int, str]]:
    table, rule = on.inputs.table(term), term.rule_on(on.day)
    if not (table and rule and any(map(_is_by_run, term.beneath(on.day)))):
        return
    times = on.times(term.grain)
    # The formula itself, since `derived` would ask for the published price in place of its inputs.
    cells, published = on.operand(term, rule.formula, table.rows), ~np.isnan(table.at(table.rows, times))
    firsts = np.searchsorted(clock.day_of(times), on.grid.days)

    def daily(mask: Bools) -> Ints:
        return np.add.reduceat((published & mask).sum(axis=0), firsts)

    adders = _adders_taken_as_zero(term, on.day)
    zeros = {adders[mark.text].code: mask for mark, mask in cells.marks.items() if mark.text in adders}
    # A 15-minute adder is asked for by its SCED runs, as the other inputs are.
    by_run = {each.code: run.code for each in term.beneath(on.day) if each.published for run in _runs_of(each, on.day)}
    absent = {
        adder.code: zeros.get(adder.code, NOWHERE) | _unloaded(adder, on, term.grain) for adder in adders.values()
    }
    for mark, mask in cells.lacking.items():
        if code := by_run.get(mark.text, mark.text):
            absent[code] = absent.get(code, NOWHERE) | mask
    lacking = {code: daily(mask) for code, mask in sorted(absent.items())}
    unchecked, assumed = daily(cells.missing), daily(reduce(np.logical_or, zeros.values(), NOWHERE) & ~cells.missing)
    for at in np.flatnonzero(unchecked + assumed):
        codes = " ".join(code for code, counts in lacking.items() if counts[at])
        yield on.grid.days[at], term.code, unchecked[at], assumed[at], codes


def _adders_taken_as_zero(term: Term, day: int) -> dict[str, Term]:
    """By the text of the mark that says so."""
    adders = (other for other in term.beneath(day) if _is_by_run(other) and other.absent)
    return {node.text: adder for adder in adders for node in adder.nodes(day) if isinstance(node, StandIn)}


def _unloaded(adder: Term, on: Evaluation, grain: Grain) -> Bools:
    """Where there are no SCED runs, nothing stands in for it, and so nothing marks its absence."""
    return ~on.spread(on.loaded_on_days([adder, *adder.beneath(on.day)], ()).at(((),)), Grain.DAY, grain)


def _both_ways(term: Term, on: Evaluation) -> pd.DataFrame | None:
    table, rule = on.inputs.table(term), term.rule_on(on.day)
    rows = tuple(sorted(set(table.rows) & set(on.support(rule.formula).rows))) if table and rule else ()
    if not (table and rule and rows):
        return None
    times = on.times(term.grain)
    published, cells = table.at(rows, times), derived(term, rule, on, rows)
    row, column = np.nonzero(~np.isnan(published) & ~cells.missing)
    keys = np.array(
        [describe_keys(dict(zip(term.keys, each, strict=True)), named=False) for each in rows], dtype=object
    )
    ours = np.broadcast_to(cells.values, published.shape)
    columns = (times[column], int(term.grain), term.code, keys[row], published[row, column], ours[row, column])
    return pd.DataFrame(dict(zip(_TYPES, columns, strict=True)))
