"""A pivot as a table to export, and a cell's lines as a table to show."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from qse_shadow.reports.names import named_inputs, respelled, with_code
from qse_shadow.reports.pivot import TOTAL, CannotPivot, Pivot
from qse_shadow.reports.pivot_facts import WORDS, Mark, chosen, doubts
from qse_shadow.reports.pivot_layout import Dimension, Layout, Members, Value
from qse_shadow.reports.sums import largest_first, titles
from qse_shadow.words import listed, time_columns
from qse_shadow.words.signs import Signs

MOST_LINES = 1_000_000


def exported(pivot: Pivot, outline: Sequence[int]) -> pd.DataFrame:
    """The rows in view, with the totals after their parts as in Excel. What is not known is empty, and noted."""
    rows, groups = _totals_last(pivot, outline)
    columns = [*range(1, len(pivot.columns)), TOTAL]
    headers = [", ".join(_names(pivot, members)) for members in pivot.columns]
    levels = [dimension.label for dimension in pivot.layout.rows] or ["Rows"]
    labels = []
    for row in rows:
        *above, own = _names(pivot, pivot.members(row)) or ["Total"]
        names = [*above, f"{own} total" if row in groups and row != TOTAL else own]
        labels.append([*names, *[""] * (len(levels) - len(names))])
    amounts = pd.DataFrame(
        _dollars(pivot, rows, columns, Signs.ERCOT), columns=[*headers[1:], f"Total {pivot.layout.value} ($)"]
    )
    notes = pd.DataFrame({"Note": [_note(pivot.marks[row], headers) for row in rows]})
    return pd.concat([pd.DataFrame(labels, columns=levels), amounts, notes], axis=1)


def copied(pivot: Pivot, rows: Sequence[int], columns: Sequence[int], signs: Signs) -> pd.DataFrame:
    """A block of cells, with the rows' names in its first column."""
    headers = [", ".join(_names(pivot, pivot.columns[column])) or "Total" for column in columns]
    names = pd.DataFrame({"": [", ".join(_names(pivot, pivot.members(row))) or "Total" for row in rows]})
    return pd.concat([names, pd.DataFrame(_dollars(pivot, rows, columns, signs), columns=headers)], axis=1)


def _dollars(pivot: Pivot, rows: Sequence[int], columns: Sequence[int], signs: Signs) -> np.ndarray:
    cells = np.ix_(rows, columns)
    return np.where(pivot.marks[cells] & Mark.KNOWN.value, pivot.cents[cells] * signs.factor / 100, np.nan)


def _totals_last(pivot: Pivot, outline: Sequence[int]) -> tuple[list[int], set[int]]:
    """Also the rows that have their parts in view."""
    rows: list[int] = []
    pending: list[int] = []
    for row in outline:
        while pending and pivot.depth[pending[-1]] >= pivot.depth[row]:
            rows.append(pending.pop())
        pending.append(row)
    return [*rows, *reversed(pending)], set(pivot.parent[list(outline)].tolist())


def _names(pivot: Pivot, members: Members) -> list[str]:
    named = zip(members.items(), pivot.names(members), strict=True)
    return [with_code(str(member)) if dimension is Dimension.CHARGE else name for (dimension, member), name in named]


def _note(marks: np.ndarray, headers: list[str]) -> str:
    notes = []
    for mark in doubts(int(marks[TOTAL])):
        where = [headers[column] for column in np.flatnonzero(marks & mark.value) if column != TOTAL]
        notes.append(WORDS[mark][1] + (f" ({listed(where, None, '')})." if where else "."))
    return " ".join(notes)


def cell_lines(layout: Layout, facts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Of a layout that is narrowed to the cell. A charge that is missing for the whole day is among each hour's."""
    parts: list[pd.DataFrame] = []
    for some in facts:
        parts.append(some[some.index.isin(chosen(some, layout).index)])
        if sum(map(len, parts)) > MOST_LINES:
            raise CannotPivot(f"This cell has more than {MOST_LINES:,} lines, which is the limit. Choose a part of it.")
    lines = pd.concat(parts, ignore_index=True)
    shown = lines["marks"] & Mark.SHOWN.value > 0
    lines = lines[shown] if shown.any() else lines
    times = time_columns(lines["start"].to_numpy(), lines["grain"].to_numpy())
    del times["sced_time"]
    table = lines.filter(["qse", "resource", "point", "charge", "expected_cents", "stated_cents"]).assign(
        **times,
        title=titles(lines["charge"]),
        amount_cents=lines["cents"].astype("Int64").where(lines["marks"] & Mark.KNOWN.value > 0),
        basis=respelled(lines["marks"], lambda marks: next((WORDS[mark][0] for mark in doubts(marks)), "")),
        missing=respelled(lines["missing"], named_inputs),
    )
    return largest_first(table, "amount_cents") if layout.value is Value.VARIANCE else table
