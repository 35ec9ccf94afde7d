"""Resources side by side, and one of them in detail."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QTabWidget

from qse_shadow.gui.pages.amounts import show_nothing_loaded
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.resources.detail import Detail
from qse_shadow.gui.pages.resources.side_by_side import SideBySide
from qse_shadow.gui.session import Session
from qse_shadow.records import Progress, Scope
from qse_shadow.reports.resources.fleet import Fleet
from qse_shadow.reports.resources.parts import is_lacking


class ResourcesPage(Page):
    """Its tabs share one `Fleet`, and so are not pages of their own."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tabs, self.fleet, self.detail = QTabWidget(), SideBySide(session), Detail(session)
        self.tabs.addTab(self.fleet, "Side by side")
        self.tabs.addTab(self.detail, "One resource")
        self.body.setContentsMargins(12, 4, 12, 12)
        self.body.setSpacing(6)
        self.body.insertWidget(0, self.tabs, 1)
        self.fleet.opened.connect(self._open)
        self._kept: dict[Scope, Fleet] = {}  # the last one, so that turning the signs costs nothing
        session.data_changed.connect(self._forget)

    def reveal(self, **arguments: Any) -> None:
        """Takes a `resource`, and perhaps its `qse`."""
        if "resource" in arguments:
            self._open(arguments.get("qse"), arguments["resource"])

    def refresh(self) -> None:
        shadow, scope, kept = self.session.shadow, self.session.scope, self._kept.get(self.session.scope)

        def work(progress: Progress) -> Fleet:
            return kept or Fleet(shadow.shares_in_spans(scope, progress), shadow.resources.limits(scope, progress))

        self.detail.set_fleet(None)
        self.load(work, partial(self._show, scope))

    def _forget(self) -> None:
        self._kept = {}

    def _show(self, scope: Scope, fleet: Fleet) -> None:
        self._kept = {scope: fleet}
        if fleet.table.empty:
            text = "Import awards, meters or telemetry, and the prices for their days. No statement is needed."
            show_nothing_loaded(self, "No expected amounts", text, "battery-charging-outline")
            return
        warning = "Totals leave out amounts whose inputs are missing." if is_lacking(fleet.table).any() else ""
        self.banner.say(warning, "warn", ("What is missing", lambda: self.session.navigate("data", tab="needs")))
        self.fleet.set_fleet(fleet)
        self.detail.set_fleet(fleet)

    def _open(self, qse: str | None, resource: str) -> None:
        self.detail.choose(qse, resource)
        self.tabs.setCurrentWidget(self.detail)
