"""The pages, in the sidebar's order. Each is imported and built when it is first shown."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.session import Session


class Entry(NamedTuple):
    key: str  # also the name of its package here
    title: str
    icon: str
    class_name: str

    def load(self) -> Callable[[Session], Page]:
        return getattr(import_module(f"{__name__}.{self.key}"), self.class_name)


PAGES: list[Entry] = [
    Entry("today", "Today", "inbox-outline", "TodayPage"),
    Entry("statements", "Statements", "file-check-outline", "StatementsPage"),
    Entry("overview", "Overview", "view-dashboard-outline", "OverviewPage"),
    Entry("resources", "Resources", "battery-charging-outline", "ResourcesPage"),
    Entry("charges", "Charges", "calculator-variant-outline", "ChargesPage"),
    Entry("reconcile", "Reconcile", "scale-balance", "ReconcilePage"),
    Entry("disputes", "Disputes", "gavel", "DisputesPage"),
    Entry("data", "Data", "database-outline", "DataPage"),
    Entry("rules", "Rules", "function-variant", "RulesPage"),
    Entry("replay", "Replay", "replay", "ReplayPage"),
]
