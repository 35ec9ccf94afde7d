"""Published prices against the same prices worked out from SCED data."""

import numpy as np
import pandas as pd

from qse_shadow.engine import Kind, Term
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.supply import derived
from qse_shadow.market.clock import Grain, Ints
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
PUBLISHED_ROUNDING = 0.005 + 1e-9  # ERCOT publishes prices in whole cents


def price_checks(selection: Selection, days: Ints, progress: Progress) -> pd.DataFrame:
    """One row for each price that was both loaded and can be derived."""
    prices = [term for term in selection.book.terms.values() if term.published and term.kind is Kind.PRICE]
    days = np.intersect1d(days, selection.days_with(prices.__contains__))
    days = np.intersect1d(days, selection.days_with(lambda term: term.grain is Grain.SCED and term.kind is Kind.PRICE))
    frames = [pd.DataFrame(columns=list(_TYPES))]
    for span in selection.spans(days):
        progress(int(np.searchsorted(days, span[0])), len(days), "Checking prices")
        on = SpanInputs(selection, span).evaluation()
        frames += [frame for term in prices if (frame := _both_ways(term, on)) is not None]
        on.forget()
    return pd.concat([frame.astype(_TYPES) for frame in frames], ignore_index=True)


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
