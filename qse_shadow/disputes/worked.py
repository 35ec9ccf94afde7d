"""The trace of one line as rows that can be stored. The packet shows those of them that bear on the claim."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import islice

import pandas as pd

from qse_shadow.disputes.own_codes import is_own
from qse_shadow.market import clock
from qse_shadow.settlement.trace import Step

COLUMNS = [
    "example", "depth", "label", "title", "unit", "own", "ercot", "differs", "formula", "worked", "source",
    "ercot_source",
]  # fmt: skip
MOST_PARTS = 4
ZERO_DEPTH = 4  # down to which zeros are taken apart, where our whole amount is zero
_MOST_ROWS = 600
_AGREED_DEPTH = 3  # below this, a term on which both sides agree is not taken apart


def worked_example(name: str, roots: Iterable[Step], names: Collection[str]) -> pd.DataFrame:
    """`names` are the resources, points and so on that the line's causes name."""
    roots = list(roots)
    if len({root.start for root in roots}) > 1:  # ERCOT stated one amount for several intervals
        roots = [replace(root, when=clock.describe(root.start, root.grain, with_day=False)) for root in roots]
    rows = (row for root in roots for row in _rows(root, 0, names, 1 if root.value else ZERO_DEPTH))
    return pd.DataFrame([(name, *row) for row in islice(rows, _MOST_ROWS)], columns=COLUMNS)


def _rows(step: Step, depth: int, names: Collection[str], zero_depth: int) -> Iterator[tuple[object, ...]]:
    label = f"{step.label} [{step.which}]" if step.which and step.term else step.label
    own, ercot = step.show(step.value), "" if step.ercot is None else step.show(step.ercot)
    formula = "" if step.applied == step.label else step.applied
    worked = "" if step.worked in (own, formula) else step.worked
    sources = step.source, str(step.ercot_origin or "")
    yield depth, label, step.title, step.unit, own, ercot, step.differs, formula, worked, *sources
    agreed = step.ercot is not None and step.term and not is_own(step.label) and depth >= _AGREED_DEPTH
    if step.differs or not (agreed or (depth > zero_depth and not step.value)):
        for part in _telling(step.children, names) if step.is_sum else step.children:
            yield from _rows(part, depth + 1, names, zero_depth)


def _telling(parts: tuple[Step, ...], names: Collection[str]) -> list[Step]:
    """Of a sum, the parts that are named or differ and then the largest, in their own order."""

    def rank(part: Step) -> tuple[bool, bool, float]:
        return not any(name in names for name in part.keys.values()), not part.differs, -abs(part.value or 0)

    chosen = sorted(parts, key=rank)[:MOST_PARTS]
    return [part for part in parts if part in chosen]
