"""Draws a variance grid as bars and as a heat map."""

import numpy as np

from qse_shadow.gui.charts import BarChart, Bars, HeatMap, Mark
from qse_shadow.gui.signs import SIGNS
from qse_shadow.market.clock import Floats
from qse_shadow.reports.gaps_in_view import GapsInView
from qse_shadow.reports.names import charge_name
from qse_shadow.reports.variance_grid import VarianceGrid

_VARIANCES = ("Short", "In our favor", "Matches")
_AMOUNTS = ("We pay", "ERCOT pays", "Zero")
_LACKING, _OFFSET = Mark("?", "Inputs missing"), Mark("±", "Differs, and nets to zero")
_OVERDUE = Mark("!", "Statement overdue")
_AWAITED = Mark("…", "Awaiting a statement", "info_soft")
_EMPTY = Mark("×", "Days without data", "sunken")


def draw_bars(chart: BarChart, grid: VarianceGrid, gaps: GapsInView) -> None:
    if grid.is_stated:
        zeros = np.where(grid.matches, 0.0, np.nan)
        if grid.unit != "hour":
            zeros[grid.columns_of(gaps.overdue_days)] = np.nan
        series = [
            Bars("Short", _dollars(grid.short_cents) * SIGNS.factor, "red"),
            Bars("In our favor", _dollars(grid.in_favor_cents) * SIGNS.factor, "blue"),
            Bars("Compared, no variance", zeros, "gray", dots=True),
        ]
    else:
        series = [Bars("Expected", _dollars(grid.expected_cents) * SIGNS.factor, "blue")]
    chart.title.setText(_title(grid))
    chart.set_bars([period.name for period in grid.periods], series, stacked=True)


def draw_map(chart: HeatMap, grid: VarianceGrid, gaps: GapsInView) -> None:
    """A row for each of the grid's, and under them one for the days that are not complete."""
    names = [charge_name(codes[0]) if len(codes) == 1 else f"{len(codes)} other charges" for codes in grid.charges]
    values = _dollars(grid.cell_cents)
    marked = {_LACKING: grid.lacks_inputs, _OFFSET: grid.nets_to_zero}
    marks = {(row, column): mark for mark, cells in marked.items() for row, column in np.argwhere(cells).tolist()}
    if grid.unit != "hour" and (incomplete := _incomplete(grid, gaps)):
        marks |= {(len(names), column): mark for column, mark in incomplete.items()}
        names, values = [*names, "Not complete"], np.vstack([values, np.full(len(grid.periods), np.nan)])
    chart.title.setText(f"{_title(grid)} and charge")
    chart.meanings, chart.factor = _VARIANCES if grid.is_stated else _AMOUNTS, SIGNS.factor
    chart.set_cells(names, [period.name for period in grid.periods], values, marks)


def _incomplete(grid: VarianceGrid, gaps: GapsInView) -> dict[int, Mark]:
    """Where several apply to a column, the later one."""
    columns = {
        _AWAITED: np.flatnonzero(grid.awaits).tolist(),
        _EMPTY: grid.columns_of(gaps.empty_days),
        _OVERDUE: grid.columns_of(gaps.overdue_days),
    }
    return {column: mark for mark in columns for column in columns[mark]}


def _title(grid: VarianceGrid) -> str:
    return f"{'Variance' if grid.is_stated else 'Expected'} by {grid.unit}{' ending' * (grid.unit == 'hour')}"


def _dollars(cents: np.ma.MaskedArray) -> Floats:
    return (cents / 100).filled(np.nan)
