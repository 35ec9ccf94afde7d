"""Charges split by resource, as far as their formulas are sums over resources."""

from functools import cache

import numpy as np
import pandas as pd

from qse_shadow.engine import Expr, Kind, Term
from qse_shadow.engine.across import Sum
from qse_shadow.engine.checks import Adds
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.expr import Add, Multiply, Negate, Wrapper
from qse_shadow.market import clock, money
from qse_shadow.market.clock import Ints
from qse_shadow.records import Progress
from qse_shadow.settlement.inputs import SpanInputs
from qse_shadow.settlement.lines import amounts, where_lines_are
from qse_shadow.settlement.selection import Selection

COLUMNS = ["day", "qse", "charge", "resource", "cents"]


def by_resource(selection: Selection, days: Ints, qse: str | None, progress: Progress) -> pd.DataFrame:
    """Daily cents. What belongs to no resource, rounding included, is under an empty name, so that the parts add up."""
    rows: list[tuple[int, str, str, str, int]] = []
    for span in selection.spans(days):
        on = SpanInputs(selection, span).evaluation()
        for charge in selection.book.charges_on(on.day):
            progress(int(np.searchsorted(days, span[0])), len(days), "Splitting charges by resource")
            rows += _daily_parts(charge, on, qse)
        on.forget()
    return pd.DataFrame(rows, columns=COLUMNS).astype({"day": "int64", "cents": "int64"})


def _daily_parts(charge: Term, on: Evaluation, qse: str | None) -> list[tuple[int, str, str, str, int]]:
    lines = where_lines_are(charge, on, qse)
    if not lines.rows:
        return []
    whole = amounts(charge, on, lines.rows)
    known = lines.mask & ~whole.missing
    firsts = np.searchsorted(clock.day_of(on.times(charge.grain)), on.grid.days)
    rest = np.add.reduceat(np.where(known, np.rint(whole.values * 100), 0), firsts, axis=1).astype(np.int64)
    found = []
    if part := _split(charge, on.day):
        series = tuple(row for row in on.support(part).rows if row[:1] in lines.rows and row[1])
        owner = np.array([lines.rows.index(row[:1]) for row in series], dtype=np.int64)
        if series:
            cells = on.lifted(part, part.keys, series, charge.grain)
            cents = money.to_cents(np.add.reduceat(np.where(known[owner] & ~cells.missing, cells.values, 0), firsts, 1))
            np.subtract.at(rest, owner, cents)
            found += [
                (on.grid.days[d], series[r][0], charge.code, series[r][1], cents[r, d]) for r, d in np.argwhere(cents)
            ]
    return found + [(on.grid.days[d], lines.rows[q][0], charge.code, "", rest[q, d]) for q, d in np.argwhere(rest)]


@cache
def _split(node: Expr, day: int) -> Expr | None:
    """The part of a formula that is a sum over resources, with that sum left open."""
    if isinstance(node, Term):
        rule = node.rule_on(day)
        return _split(rule.formula, day) if rule and node.kind in (Kind.WORKING, Kind.CHARGE) else None
    if isinstance(node, Wrapper):
        return _split(node.both if isinstance(node, Adds) else node.inner, day)
    if isinstance(node, Sum):
        inner = node.inner if "resource" in node.over else _split(node.inner, day)
        return inner and Sum(inner, *(key for key in node.over if key != "resource"))
    parts = [_split(operand, day) for operand in node.operands] if isinstance(node, Add | Negate | Multiply) else []
    if not any(parts):
        return None
    if isinstance(node, Add):
        return Add(*((sign, part) for sign, part in zip(node.signs, parts, strict=True) if part))
    if isinstance(node, Multiply) and all(parts):
        return None
    return type(node)(*(part or operand for part, operand in zip(parts, node.operands, strict=True)))
