"""A page made of tabs, each of which is a page that loads only while it is in sight."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QTabWidget

from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.session import Session


class TabbedPage(Page):
    def __init__(self, session: Session, tabs: Mapping[str, tuple[str, Page]]) -> None:
        """`tabs` gives a title and a page for each key that `reveal` takes."""
        super().__init__(session)
        self.tabs = QTabWidget()
        self.views = {key: page for key, (_, page) in tabs.items()}
        for title, page in tabs.values():
            self.tabs.addTab(page, title)
        self.body.setContentsMargins(12, 4, 12, 12)
        self.body.addWidget(self.tabs, 1)

    def followed(self) -> set[str]:
        tab = self.tabs.currentWidget()
        return tab.followed() if isinstance(tab, Page) else super().followed()

    def reveal(self, tab: str = "", **arguments: Any) -> None:
        """The other arguments go to that tab, or to the first."""
        view = self.views[tab or next(iter(self.views))]
        self.tabs.setCurrentWidget(view)
        view.reveal(**arguments)
