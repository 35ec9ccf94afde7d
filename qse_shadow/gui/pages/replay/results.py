"""One replay on show: its period, figures, chart and tables."""

from typing import NamedTuple

import pandas as pd
from PySide6.QtWidgets import QStackedWidget, QWidget

from qse_shadow.api.replay import Replay
from qse_shadow.api.times import starts_of
from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.pages.replay.columns import columns_of, part_title, title_of
from qse_shadow.gui.pages.replay.pictures import Figure, Picture, Pictures, Stack
from qse_shadow.gui.pages.replay.stack_chart import StackChart
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.widgets import StatCard, ViewSwitch, combo, hbox, set_choices, splitter, vbox
from qse_shadow.market import clock

AGAINST, NOTES = "against", "notes"
_NOT_LISTED = ("stack",)  # the chart shows it
_NOTHING = Picture("Bid stack", [Figure("", "–")] * 3, Stack([], 0, {}))


class Shown(NamedTuple):
    replay: Replay
    pictures: Pictures
    before: Pictures | None  # before any edit
    compared: pd.DataFrame


class ResultsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._shown: Shown | None = None
        self.period = combo([], "Hour", self._fill_parts)
        self.part = combo([], "Service or stack", self._draw)
        self.figures = [StatCard("") for _ in range(3)]
        self.stack, self.bars, self._charts = StackChart(), BarChart("Awards", "MW"), QStackedWidget()
        self.stack.empty.say("No valid bids", "The notes say what was left out.")
        for chart in (self.stack, self.bars):
            self._charts.addWidget(chart)
        self.table = DataTable("Replay", identity=("qse", "bid", "zone"), whole_rows=True)
        self.tabs = ViewSwitch({})
        self.table.tools.addWidget(self.tabs)
        top, side = QWidget(), QWidget()
        side.setLayout(vbox(*self.figures, spacing=6))
        side.setMinimumWidth(190)
        top.setLayout(hbox((self._charts, 1), side))
        self.setLayout(vbox(splitter("replay", (top, 10), (self.table, 11), vertical=True)))
        self.table.selection_changed.connect(self._mark_selected)
        self.stack.clicked.connect(self._select_named)

    @property
    def start(self) -> int:
        return self.period.currentData() or 0

    @property
    def bid(self) -> pd.Series | None:
        """The selected row, while the first table is in view."""
        on_bids = self._shown and self.tabs.current == next(iter(self._shown.replay.tables))
        return self.table.current_row() if on_bids else None

    def show_replay(self, shown: Shown) -> None:
        """Stays on the period, service and table that were in view, where the replay has them."""
        start, same = self.start, self._shown and self._shown.replay.procedure is shown.replay.procedure
        self._shown, tab = shown, self.tabs.current if same else ""
        periods = ((clock.describe(period, shown.pictures.grain), period) for period in shown.pictures.periods)
        set_choices(self.period, periods, start)
        self._replace_tabs(shown, tab)
        self._fill_parts()

    def show_tab(self, name: str) -> None:
        self.tabs.choose(name)
        self._list()

    def _replace_tabs(self, shown: Shown, tab: str) -> None:
        titles = {name: title_of(name) for name, table in shown.replay.tables.items() if name not in _NOT_LISTED}
        titles = {
            name: title for n, (name, title) in enumerate(titles.items()) if not n or len(shown.replay.tables[name])
        }
        differing, notes = (shown.compared["status"] == "differs").sum(), len(shown.replay.notes)
        titles[AGAINST] = f"Against ERCOT ({differing:,})" if differing else "Against ERCOT"
        titles |= {NOTES: f"Notes ({notes:,})"} if notes else {}
        old, self.tabs = self.tabs, ViewSwitch(titles)
        if tab in titles:
            self.tabs.choose(tab)
        self.tabs.changed.connect(lambda _: self._list())
        self.table.tools.replaceWidget(old, self.tabs)
        old.hide()
        old.deleteLater()

    def _fill_parts(self) -> None:
        assert self._shown
        parts = ((part_title(name), name) for name in self._shown.pictures.parts(self.start))
        set_choices(self.part, parts, self.part.currentData())
        self.part.setVisible(bool(self.part.currentText()))
        self._draw()

    def _draw(self) -> None:
        assert self._shown
        place = (self.start, self.part.currentData() or "")
        picture = self._shown.pictures.picture(*place) or _NOTHING
        before = self._shown.before and self._shown.before.picture(*place)
        for card, figure, old in zip(self.figures, picture.figures, (before or picture).figures, strict=True):
            detail = filter(None, [f"was {old.value}" * (old.value != figure.value), figure.detail])
            card.title.setText(figure.title)
            card.set(figure.value, "; ".join(detail), "warn" if figure.short else "neutral")
            card.setAccessibleName(figure.title)
        chart = self.stack if isinstance(picture.chart, Stack) else self.bars
        chart.title.setText(picture.title)
        if isinstance(picture.chart, Stack):
            self.stack.set_stack(picture.chart)
        else:
            colors = [*("blue", "orange")[: len(picture.chart.series) - 1], "gray"]
            bars = [Bars(*series, color) for series, color in zip(picture.chart.series.items(), colors, strict=True)]
            self.bars.set_bars(picture.chart.names, bars, stacked=True)
        self._charts.setCurrentWidget(chart)
        self._list()

    def _list(self) -> None:
        assert self._shown
        shown, name = self._shown, self.tabs.current
        self.table.empty.say("Nothing in this hour")
        if name == NOTES:
            self.table.set_frame(
                pd.DataFrame({"note": shown.replay.notes}), [Column("note", stretch=True, tip_key="note")]
            )
            return
        if name != AGAINST:
            rows = shown.pictures.rows(name, self.start, self.part.currentData() or "")
            rows = rows.sort_values([key for key in ("price", "first_price") if key in rows], kind="stable")
        elif (shown.compared["status"] == "not_loaded").all():
            rows = shown.compared.iloc[:0]
            self.table.empty.say(
                "ERCOT's awards are not loaded", "Import the awards and prices of these days on the Data page."
            )
        else:
            rows = shown.compared[starts_of(shown.compared) == self.start]
        self.table.set_frame(rows, columns_of(rows))

    def _mark_selected(self) -> None:
        bid = self.bid
        span = None if bid is None or "bid" not in bid else self.stack.span_of(f"{bid['qse']} {bid['bid']}".strip())
        self.stack.mark(*(span or (None,)))

    def _select_named(self, name: str) -> None:
        assert self._shown
        self.show_tab(next(iter(self._shown.replay.tables)))
        for qse, bid in self.table.frame[["qse", "bid"]].to_numpy():
            if f"{qse} {bid}".strip() == name:
                self.table.select_where(qse=qse, bid=bid)
