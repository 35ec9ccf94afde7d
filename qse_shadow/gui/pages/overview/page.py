"""The Overview page. It rests on daily totals, which a saved workspace has at hand."""

from functools import partial
from typing import NamedTuple

from qse_shadow.api import Scope, Shadow
from qse_shadow.gui.charts import BarChart, HeatMap
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import show_nothing_loaded
from qse_shadow.gui.pages.overview.bridge_table import BridgeTable
from qse_shadow.gui.pages.overview.charts import draw_bars, draw_map
from qse_shadow.gui.pages.overview.verdict import beyond_the_lines, verdict
from qse_shadow.gui.pages.waiting import WaitingNote
from qse_shadow.gui.session import Session
from qse_shadow.gui.theme import Tone
from qse_shadow.gui.widgets import Banner, splitter
from qse_shadow.gui.widgets.controls import Action
from qse_shadow.market.clock import today
from qse_shadow.records import Progress
from qse_shadow.reports.bridge import Bridge
from qse_shadow.reports.comparison import Comparison
from qse_shadow.reports.gaps_in_view import GapsInView
from qse_shadow.reports.variance_grid import VarianceGrid
from qse_shadow.reports.waiting import Waiting


class Glance(NamedTuple):
    comparison: Comparison
    verdict: tuple[str, Tone]
    gaps: GapsInView
    grid: VarianceGrid
    bridge: Bridge
    waiting: Waiting


def glance(shadow: Shadow, scope: Scope, progress: Progress) -> Glance | None:
    review, schedule = shadow.review(scope, progress=progress), shadow.statements.schedule(scope, today(), progress)
    if review.totals.empty and schedule.empty:
        return None
    seen, gaps = Comparison(review), GapsInView(review, schedule, scope, today())
    if len(gaps.days) == 1:
        lines = shadow.reconcile(scope, all_lines=True, detail=True, progress=progress)
        grid = VarianceGrid.by_hour(review, lines, gaps.days[0])
    else:
        grid = VarianceGrid.by_day(review, gaps.days)
    text, tone = verdict(seen, shadow.findings.all(scope, today(), progress=progress), bool(gaps.sentences))
    if elsewhere := beyond_the_lines(shadow.desk.inbox(scope.qse, today(), progress), scope):
        text, tone = f"{text} {elsewhere}", "warn" if tone == "good" else tone
    return Glance(seen, (text, tone), gaps, grid, shadow.bridge(scope, progress), Waiting(review.waiting))


class OverviewPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.glance: Glance | None = None
        self.gaps, self.waiting = Banner(), WaitingNote()
        self.bridge = BridgeTable(session)
        self.bars, self.heat_map = BarChart("Variance"), HeatMap("Variance")
        for chart in (self.bars, self.heat_map):
            chart.empty.say("Nothing to chart", "Data > What to get says what to load.")
        above = splitter("overview totals", (self.bars, 1), (self.bridge, 1))
        self.body.setSpacing(6)
        self.body.addWidget(self.gaps)
        self.body.addWidget(splitter("overview rows", (above, 5), (self.heat_map, 4), vertical=True), 1)
        self.body.addWidget(self.waiting)
        self.bars.clicked.connect(partial(self._follow, None))
        self.heat_map.clicked.connect(self._follow)

    def refresh(self) -> None:
        self.load(partial(glance, self.session.shadow, self.session.scope), self._show, "Reconciling")

    def _show(self, seen: Glance | None) -> None:
        self.glance = seen
        if seen is None:
            text = "Drop files on this window: your awards, ERCOT's prices, and the statements to check."
            show_nothing_loaded(self, "Nothing to settle yet", text, "tray-arrow-down")
            return
        self.banner.say(*seen.verdict, self._next_step(seen.comparison))
        to_statements = partial(self.session.navigate, "statements", **seen.gaps.first_overdue())
        self.gaps.say(seen.gaps.sentences, "warn", ("Statements", to_statements))
        self.waiting.tell(seen.waiting)
        self.bridge.show_bridge(seen.bridge)
        draw_bars(self.bars, seen.grid, seen.gaps)
        draw_map(self.heat_map, seen.grid, seen.gaps)

    def _next_step(self, seen: Comparison) -> tuple[str, Action] | None:
        navigate = self.session.navigate
        if seen.lacks_a_qse:
            return "Go to Data", partial(navigate, "data", tab="history")
        if seen.differing_lines:
            return "Findings", partial(navigate, "reconcile", tab="findings")
        if seen.lacks_stated_inputs or seen.awaited_missing_lines:
            return "What is missing", partial(navigate, "data", tab="needs")
        return None if seen.stated_lines else ("Import files", self.session.import_files)

    def _follow(self, row: int | None, column: int) -> None:
        """To the problems behind a cell or a bar; failing those to all its lines, or to the expected charges."""
        if self.glance is None:
            return
        grid, navigate = self.glance.grid, self.session.navigate
        period = grid.periods[column]
        if row == len(grid.charges):
            navigate("statements", **self.glance.gaps.first_overdue(*period.days))
            return
        charges = () if row is None else grid.charges[row]
        if grid.has_stated_lines[column]:
            troubled = grid.has_lines_to_look_at[column] if row is None else grid.cells_to_look_at[row, column]
            show = "problems" if troubled else "all"
            navigate("reconcile", tab="lines", days=period.days, part=period.part, charges=charges, show=show)
        else:
            navigate("charges", day=period.days[0], charge=charges[0] if len(charges) == 1 else "")
