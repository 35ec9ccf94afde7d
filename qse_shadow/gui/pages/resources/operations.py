"""A resource's awards and output above their prices and amounts, on one time axis."""

from functools import partial

import pandas as pd

from qse_shadow.api.resources import Operations
from qse_shadow.gui.charts import TimeChart, Trace
from qse_shadow.gui.charts.lines import share_time
from qse_shadow.gui.pages.resources import figures
from qse_shadow.gui.pages.resources.views import Drawing, Shown, View
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.widgets import combo, set_choices, vbox
from qse_shadow.market.clock import HOUR, QUARTER
from qse_shadow.market.services import SERVICES
from qse_shadow.records import Progress
from qse_shadow.reports.resources.products import ENERGY, MARKETS, products
from qse_shadow.reports.sums import in_dollars

# By the first word of a series' name, so that an award has the color of its price.
_COLORS = {"Day-ahead": "blue", "Award": "blue", "Real-time": "orange", "Responsibility": "orange"}
_COLORS |= {"Supplemental": "purple", "Metered": "teal", "Telemetered": "gray", "Consumption": "gray"}


class OperationsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._chosen = ""  # by the user; until then, the product that earned most
        self.product = combo([], "Product", self._product_chosen)
        self.megawatts, self.prices = TimeChart("Awards and output", "MW"), TimeChart("Prices", "$/MWh")
        self.amounts = TimeChart("Amounts by hour", "$")
        self.megawatts.header.insertWidget(0, self.product)
        charts = (self.megawatts, self.prices, self.amounts)
        share_time(charts)
        self.setLayout(vbox(*((chart, 1) for chart in charts), spacing=6))
        for chart in charts:
            chart.clicked.connect(self._explain)

    def prepare(self, shown: Shown, progress: Progress) -> Drawing:
        services = {ENERGY: None, **{service.code: service for service in SERVICES}}
        earned = shown.revenue.by_product().sort_values("net_cents", kind="stable")["product"]
        offered = [*(key for key in earned if key in services), ENERGY]
        product = self._chosen if self._chosen in offered else offered[0]
        resources = self._session.shadow.resources
        found = resources.operations(shown.scope, shown.qse, shown.resource, services[product], progress)
        # At the times of the others, so that all three have one extent.
        hours = in_dollars(shown.revenue.within(product=product).by_hour()).set_index("period")
        amounts = hours.reindex(found.prices.index[::4])[list(figures.used(MARKETS, hours))]
        return partial(self._draw, shown, [key for key in services if key in offered], product, found, amounts)

    def _draw(self, shown: Shown, offered: list[str], product: str, found: Operations, amounts: pd.DataFrame) -> None:
        self.revenue = shown.revenue
        set_choices(self.product, [(products()[key], key) for key in offered], product)
        self.megawatts.empty.say("No award or output is loaded" if shown.resource else "Only a resource has these")
        self.prices.empty.say("No price is known" + " at a point of its own" * (product == ENERGY))
        self.amounts.empty.say("No amount is known")
        self.prices.set_unit("$/MWh" if product == ENERGY else "$/MW")
        for chart, table in zip((self.megawatts, self.prices), found, strict=True):
            chart.set_traces(
                [Trace(name, table.index, table[name], QUARTER, _COLORS[name.split()[0]]) for name in table.columns]
            )
        turned, colors = amounts * SIGNS.factor, figures.MARKET_COLORS
        self.amounts.set_traces(
            [Trace(MARKETS[key], turned.index, turned[key], HOUR, colors[key]) for key in turned.columns]
        )

    def _product_chosen(self) -> None:
        self._chosen = self.product.currentData()
        self.changed.emit()

    def _explain(self, instant: float) -> None:
        hour = self.revenue.within(period=int(instant) // HOUR * HOUR)
        figures.explain_figure(self._session, hour.parts, self.product.currentData())
