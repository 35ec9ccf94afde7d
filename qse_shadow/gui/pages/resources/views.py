"""The views of one resource's amounts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.pages.resources import figures
from qse_shadow.gui.pages.resources.figures import BASIS, NET_COLUMN, explain_figure, money_column
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.widgets import button, hbox, splitter
from qse_shadow.market.clock import to_date
from qse_shadow.records import Progress, Scope
from qse_shadow.reports.resources.parts import NET, is_lacking
from qse_shadow.reports.resources.products import MARKETS, products
from qse_shadow.reports.resources.revenue import WHOLE_DAY, Revenue, hour_names
from qse_shadow.reports.sums import in_dollars
from qse_shadow.words import counted, day_range

_DAY = TIME_COLUMNS[0]
_HOUR = Column("hour", "Hour", "text", tip="Hour ending", sort_key="period")
_MOST = Column("most", "Mostly", "text")
_BEST_COLUMNS = (_DAY, _HOUR, replace(NET_COLUMN, total=False), BASIS, _MOST)
_LINE_COLUMNS = (
    Column("title", "Charge", "text"),
    Column("charge", "Code", "text"),
    TIME_COLUMNS[2],
    Column("point", "Settlement point", "text", optional=True),
    money_column("amount", "Amount"),
    BASIS,
)
Drawing = Callable[[], None]


@dataclass(frozen=True)
class Shown:
    scope: Scope
    qse: str
    resource: str
    revenue: Revenue

    @classmethod
    def of(cls, scope: Scope, qse: str, resource: str, revenue: Revenue) -> Self:
        """With the scope cut down to the days from its first amount to its last."""
        days = [to_date(day) for day in revenue.days]
        return cls(replace(scope, first=days[0], last=days[-1]) if days else scope, qse, resource, revenue)

    @property
    def days(self) -> str:
        first, last = self.scope.first, self.scope.last
        return day_range(first, last) if first and last else ""

    def name(self, table: str) -> str:
        """For an export, which stands without the page around it."""
        return ", ".join(filter(None, [self.resource or f"{self.qse} {figures.NOBODY}".strip(), self.days, table]))

    def on(self, day: int) -> Self:
        return self.of(self.scope, self.qse, self.resource, self.revenue.within(day=day))


class View(QWidget):
    day_chosen = Signal(object)
    changed = Signal()  # it wants to be drawn again

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.revenue = session, Revenue(pd.DataFrame())

    def prepare(self, shown: Shown, progress: Progress) -> Drawing:
        """Runs in the background, and so touches no widget. It returns what draws its result."""
        raise NotImplementedError


class RevenueView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._key, self._places = "day", [0]
        self.chart = BarChart("By product")
        self.chart.empty.say("No amount is known")
        self.best = DataTable("Best hours", title="Best hours", single_click=True, searchable=False, noun="hour")
        self.setLayout(hbox(splitter("revenue", (self.chart, 3), (self.best, 2))))
        self.chart.clicked.connect(self._bar_clicked)
        self.best.row_activated.connect(self._explain_hour)

    def prepare(self, shown: Shown, progress: Progress) -> Drawing:
        revenue = shown.revenue
        if len(revenue.days) == 1:
            key, noun, table, places = "period", "hour", revenue.by_hour(), revenue.every_hour()
            names = [name.replace(" (repeated)", "*") for name in hour_names(places)]
        else:
            key, noun, table, places = "day", "day", revenue.by_day(), revenue.every_day()
            days = [to_date(day) for day in places]
            with_year = len({day.year for day in days}) > 1
            names = [str(day) if with_year else f"{day:%b} {day.day}" for day in days]
        table, best = in_dollars(table), in_dollars(revenue.best_hours())
        bars = table.set_index(key).reindex(places)
        lacking = int(is_lacking(bars).sum())

        def draw() -> None:
            self.revenue, self._key, self._places = revenue, key, places.tolist()
            self.chart.title.setText(f"By product and {'hour ending' if key == 'period' else 'day'}")
            self.chart.caption.setText(f"{counted(lacking, noun)} incomplete" * bool(lacking))
            figures.stack_products(self.chart, names, bars, table)
            self.best.name = shown.name("best hours")
            self.best.set_frame(best, _BEST_COLUMNS)

        return draw

    def _bar_clicked(self, position: int) -> None:
        within = self.revenue.within(**{self._key: self._places[position]})
        if self._key == "day" and len(within.parts):
            self.day_chosen.emit(self._places[position])
        else:
            explain_figure(self._session, within.parts)

    def _explain_hour(self, row: pd.Series) -> None:
        """The product that the row names, whose lines may each be smaller than another's."""
        product = next((key for key, name in products().items() if name == row["most"]), NET)
        explain_figure(self._session, self.revenue.within(period=row["period"]).parts, product)


class PeriodsView(View):
    """Days, a day's hours, or an hour's lines. A period's name leads down, and a figure to Explain."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._period: int | None = None
        self.table = DataTable("Revenue by product", title="By day", single_click=True, searchable=False)
        self.all_hours = button("All hours", partial(self._open_hour, None), role="link")
        self.table.tools.addWidget(self.all_hours)
        self.setLayout(hbox(self.table))
        self.table.cell_activated.connect(self._activated)

    def prepare(self, shown: Shown, progress: Progress) -> Drawing:
        revenue, period = shown.revenue, self._period
        is_day = len(revenue.days) == 1
        if is_day and period is not None and period in revenue.parts["period"].to_numpy():
            (hour,) = hour_names(np.array([period]))
            title = "Lines of the whole day" if hour == WHOLE_DAY else f"Lines of hour {hour}"
            rows, columns = in_dollars(revenue.within(period=period).lines()), list(_LINE_COLUMNS)
        else:
            title, period = "By hour" if is_day else "By day", None
            rows = in_dollars(revenue.by_hour() if is_day else revenue.by_day())
            columns = [_HOUR if is_day else _DAY, NET_COLUMN, BASIS]
            columns += [*figures.product_columns(rows), *figures.market_columns(rows)]

        def draw() -> None:
            self.revenue, self._period = revenue, period
            self.table.title.setText(title)
            self.table.name = shown.name(title.lower())
            self.all_hours.setVisible(period is not None)
            self.table.set_frame(rows, columns)

        return draw

    def _open_hour(self, period: int | None) -> None:
        self._period = period
        self.changed.emit()

    def _activated(self, row: pd.Series, column: str) -> None:
        if column == _DAY.key:
            self.day_chosen.emit(int(row["day"]))
        elif column == _HOUR.key:
            self._open_hour(int(row["period"]))
        else:
            keys = {key: row[key] for key in ("day", "period", "start", "charge", "point") if key in row}
            explain_figure(self._session, self.revenue.within(**keys).parts, column)


class MarketsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._products: list[str] = []
        name = "Day-ahead and real-time"
        self.table = DataTable(name, title="By product", single_click=True, searchable=False, noun="product")
        self.chart = BarChart("Day-ahead against real-time")
        self.chart.caption.setText("which includes the buy-back of day-ahead awards")
        self.chart.empty.say("No amount is known")
        self.setLayout(hbox(splitter("markets", (self.table, 5), (self.chart, 4), vertical=True)))
        self.table.cell_activated.connect(lambda row, column: self._explain(row["product"], column))
        self.chart.clicked.connect(lambda position: self._explain(self._products[position], NET))

    def prepare(self, shown: Shown, progress: Progress) -> Drawing:
        return partial(self._draw, shown, in_dollars(shown.revenue.by_product()))

    def _draw(self, shown: Shown, rows: pd.DataFrame) -> None:
        self.revenue, self._products = shown.revenue, rows["product"].tolist()
        self.table.name = shown.name("by product")
        product = Column("name", "Product", "text")
        self.table.set_frame(rows, [product, *figures.market_columns(rows), NET_COLUMN, BASIS])
        markets = figures.used(MARKETS, rows).items()
        series = [Bars(name, rows[key] * SIGNS.factor, figures.MARKET_COLORS[key]) for key, name in markets]
        self.chart.set_bars(rows["name"].tolist(), series)
        self.chart.legend.set_entries([(bars.name, bars.color) for bars in series])

    def _explain(self, product: str, column: str) -> None:
        explain_figure(self._session, self.revenue.within(product=product).parts, column)
