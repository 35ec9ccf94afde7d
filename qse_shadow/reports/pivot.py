"""Amounts added up by any rows and columns, with every subtotal, in whole cents."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Ints
from qse_shadow.records import ShadowError
from qse_shadow.reports.names import missing_codes
from qse_shadow.reports.pivot_facts import Mark, chosen
from qse_shadow.reports.pivot_layout import Dimension, Layout, Member, Members, Value
from qse_shadow.reports.pivot_members import in_order, is_whole, members_of, name_of

MOST_COLUMNS, MOST_CELLS = 400, 2_000_000
TOTAL = 0  # the row of the columns' totals, and the column of the rows' totals


class CannotPivot(ShadowError):
    """The layout asks for what cannot be shown."""


class _Axis(NamedTuple):
    """The members of one dimension in their order, and each sum's place among them."""

    members: list[Member]
    place: Ints


class Pivot:
    """Its rows are a tree under the TOTAL, a level for each dimension. `cents` and `marks` are by row and column."""

    def __init__(self, layout: Layout, facts: Iterable[pd.DataFrame]) -> None:
        self.layout = layout
        sums, self.missing = _summed(layout, facts)
        self._rows = [_axis(sums, dimension) for dimension in layout.rows]
        column = self._lay_out_columns(sums)
        rows = self._lay_out_rows(len(sums))
        _check_size(len(self.depth) * len(self.columns))
        self.cents = np.zeros((len(self.depth), len(self.columns)), dtype=np.int64)
        self.marks = np.zeros(self.cents.shape, dtype=np.uint8)
        cents, marks, placed = sums["cents"].to_numpy(), sums["marks"].to_numpy(np.uint8), column > TOTAL
        for row in rows:
            for table, gather, values in ((self.cents, np.add, cents), (self.marks, np.bitwise_or, marks)):
                gather.at(table[:, TOTAL], row, values)
                gather.at(table, (row[placed], column[placed]), values[placed])
        self.is_shown = (self.marks[:, TOTAL] & Mark.SHOWN.value).astype(bool)
        self.is_divisible = self._find_divisible()

    def _lay_out_columns(self, sums: pd.DataFrame) -> Ints:
        """Gives each sum's column, or TOTAL where it has no other."""
        dimensions, column = self.layout.columns, np.zeros(len(sums), dtype=np.int64)
        axes = [_axis(sums, dimension) for dimension in dimensions]
        for axis in axes:
            column = np.unique(column * len(axis.members) + axis.place, return_inverse=True)[1]
        making = np.flatnonzero((sums["marks"].to_numpy() & Mark.SHOWN.value).astype(bool) & bool(axes))
        shown, examples = np.unique(column[making], return_index=True)
        if len(shown) > MOST_COLUMNS:
            raise CannotPivot(
                f"This layout has {len(shown):,} columns, and the limit is {MOST_COLUMNS:,}. "
                "Swap rows and columns, or choose fewer days."
            )
        self.columns: list[Members] = [{}]
        for each in making[examples]:
            self.columns.append({d: axis.members[axis.place[each]] for d, axis in zip(dimensions, axes, strict=True)})
        return pd.Index(shown).get_indexer(pd.Index(column)) + 1

    def _lay_out_rows(self, count: int) -> list[Ints]:
        """Gives each sum's row at each depth. Rows are numbered level by level, so a row's children adjoin."""
        rows = [np.zeros(count, dtype=np.int64)]
        parents, places = [np.array([-1])], [np.array([0])]
        for axis in self._rows:
            width = max(len(axis.members), 1)
            pairs, row = np.unique(rows[-1] * width + axis.place, return_inverse=True)
            rows.append(row + sum(map(len, parents)))
            parents.append(pairs // width)
            places.append(pairs % width)
        self.parent, self._place = np.concatenate(parents), np.concatenate(places)
        self.depth = np.repeat(np.arange(len(parents)), list(map(len, parents)))
        return rows

    def _find_divisible(self) -> np.ndarray:
        """An hour with nothing but hourly lines does not open, only to show 'Whole hour'."""
        divisible = np.zeros(len(self.depth), dtype=bool)
        for depth in range(len(self._rows), 0, -1):
            dimension, rows = self.layout.rows[depth - 1], np.flatnonzero((self.depth == depth) & self.is_shown)
            whole = np.array([is_whole(dimension, each) for each in self._rows[depth - 1].members], dtype=bool)
            divisible[self.parent[rows[~whole[self._place[rows]] | divisible[rows]]]] = True
            divisible |= np.bincount(self.parent[rows], minlength=len(divisible)) > 1
        divisible[TOTAL] = bool(self._rows)
        return divisible

    @property
    def is_empty(self) -> bool:
        return not self.is_shown[TOTAL]

    def members(self, row: int) -> Members:
        """Those of the row and of the rows above it, from the top."""
        if row == TOTAL:
            return {}
        level = self.depth[row] - 1
        return {**self.members(self.parent[row]), self.layout.rows[level]: self._rows[level].members[self._place[row]]}

    def find(self, cell: Members) -> tuple[int, int] | None:
        """The row and column of those members."""
        row, column = TOTAL, {dimension: cell[dimension] for dimension in self.layout.columns if dimension in cell}
        for dimension, axis in zip(self.layout.rows, self._rows, strict=True):
            if dimension in cell:
                found = [each for each in self._children(row) if axis.members[self._place[each]] == cell[dimension]]
                if not found:
                    return None
                row = int(found[0])
        return (row, self.columns.index(column)) if column in self.columns else None

    def _children(self, row: int) -> Ints:
        children = np.arange(*np.searchsorted(self.parent, [row, row + 1]))
        return children[self.is_shown[children]]

    def names(self, members: Members) -> list[str]:
        """Of a row's or a column's members."""
        dimensions = [*self.layout.only, *members]
        return [
            name_of(dimension, member, dimensions[: len(self.layout.only) + level])
            for level, (dimension, member) in enumerate(members.items())
        ]

    def outline(self, is_open: Callable[[int], bool], by: int | None = None, descending: bool = False) -> list[int]:
        """The rows in view, each before its children. Those are in their own order, or in that of the column `by`."""

        def beneath(row: int) -> Iterator[int]:
            yield row
            if self.is_divisible[row] and (row == TOTAL or is_open(row)):
                children = self._children(row)
                if by is not None:
                    cents, unknown = self.cents[children, by], self.marks[children, by] & Mark.KNOWN.value == 0
                    children = children[np.lexsort([-cents if descending else cents, unknown])]
                for child in children.tolist():
                    yield from beneath(child)

        return list(beneath(TOTAL))

    def depth_within(self, rows: int) -> int:
        """The deepest level that can be in view with no more rows than that. The first always is."""
        counts = np.cumsum(np.bincount(self.depth[self.is_shown]))
        return max(int(np.searchsorted(counts, rows, side="right")) - 1, 1)


def _summed(layout: Layout, facts: Iterable[pd.DataFrame]) -> tuple[pd.DataFrame, list[str]]:
    """By the layout's members and by marks, and the codes that the missing amounts need."""
    dimensions: Sequence[Dimension] = (*layout.rows, *layout.columns)
    keys = [*(dimension.value for dimension in dimensions), "marks"]
    sums, missing = pd.DataFrame(), set[str]()
    for some in (chosen(each, layout) for each in facts):
        if layout.value is Value.EXPECTED:
            missing.update(missing_codes(some.loc[some["marks"] & Mark.MISSING.value > 0, "missing"]))
        table = some[["cents", "marks"]].assign(**{each.value: members_of(some, each) for each in dimensions})
        table = table.groupby(keys, observed=True, as_index=False, sort=False).sum()
        sums = pd.concat([sums, table]).groupby(keys, as_index=False, sort=False).sum() if len(sums) else table
        if len(sums) > MOST_CELLS:  # long before all of them would fill the memory
            _check_size(len(sums.drop_duplicates(keys[:-1])))
    return sums, sorted(missing)


def _axis(sums: pd.DataFrame, dimension: Dimension) -> _Axis:
    number, distinct = pd.factorize(sums[dimension.value])
    members = in_order(dimension, distinct)
    return _Axis(members, pd.Index(members).get_indexer(pd.Index(list(distinct)))[number])


def _check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        raise CannotPivot(
            f"This layout has more than {MOST_CELLS:,} cells, which is the limit. "
            "Take a level out of the rows or the columns, or choose fewer days."
        )
