"""The columns and colors that the page's views share, and the way from a figure to Explain."""

from dataclasses import replace
from itertools import cycle

import pandas as pd

from qse_shadow.api import Time
from qse_shadow.gui import theme
from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.pages import amounts
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import Column
from qse_shadow.market.clock import Grain
from qse_shadow.reports.resources.parts import NET, largest_line
from qse_shadow.reports.resources.products import DAY_AHEAD, INVOICED, MARKETS, REAL_TIME, ZONAL, products

MARKET_COLORS = {DAY_AHEAD: "blue", REAL_TIME: "orange", ZONAL: "blue", INVOICED: "gray"}
NOBODY = "(QSE as a whole)"
BASIS = replace(
    amounts.BASIS,
    tip_key="note",
    tip="Missing: an input is not loaded. Incomplete: the figures leave out amounts that are missing.\n"
    "Waiting: they leave out amounts that need ERCOT's own figures. Estimate: some rest on a stand-in for an input.",
)
_MARKET_TIPS = {
    DAY_AHEAD: "On the DAM statement.",
    REAL_TIME: "On the RTM statement, after day-ahead awards are bought back.",
    ZONAL: "The zonal market had one statement for everything.",
    INVOICED: "On an invoice, and on no statement.",
}


def money_column(key: str, title: str, tip: str = "", total: bool = True) -> Column:
    """A dash stands for nothing at all, as in a ledger."""
    tip = f"{tip} {amounts.SIGN_TIP}".strip()
    column = Column(key, f"{title} ($)", "dollars", labels={0: "–"}, blank="missing", tip=tip, signed=True, total=total)
    return replace(column, partial_key=f"_lacks {key}")


NET_COLUMN = money_column(NET, "Net")


def used(names: dict[str, str], table: pd.DataFrame) -> dict[str, str]:
    """The products or markets under which the table has something, if only something missing."""
    return {key: name for key, name in names.items() if (table[key] != 0).any()}


def market_columns(table: pd.DataFrame) -> list[Column]:
    return [money_column(key, name, _MARKET_TIPS[key]) for key, name in used(MARKETS, table).items()]


def product_columns(table: pd.DataFrame) -> list[Column]:
    return [money_column(key, name) for key, name in used(products(), table).items()]


def stack_products(chart: BarChart, names: list[str], bars: pd.DataFrame, amounts: pd.DataFrame) -> None:
    """`bars` has a row for each name: those of `amounts`, and any gaps. A product keeps its color everywhere."""
    colors = dict(zip(products(), cycle(theme.SERIES), strict=False))
    series = [Bars(name, bars[key] * SIGNS.factor, colors[key]) for key, name in used(products(), amounts).items()]
    chart.set_bars(names, series or [Bars("Net", bars[NET])], stacked=True)
    if len(series) == 1:  # which the chart would not name
        chart.legend.set_entries([(series[0].name, series[0].color)])


def explain_figure(session: Session, parts: pd.DataFrame, column: str = NET) -> None:
    """Opens the largest line behind the figure in that column, or else behind the net."""
    line = largest_line(parts, column if column in (*MARKETS, *products()) else NET)
    if line is None:
        session.notify("No line lies behind that figure.")
        return
    time, statement = Time(int(line["start"]), Grain(line["grain"])), session.scope.statement
    session.explain(amounts.Line(line["qse"], line["charge"], time, statement, resource=line["resource"]))
