"""Reminders, on every page, that some figures rest on a what-if or on an older version's reading."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from qse_shadow.gui.session import Session
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import button, hbox, label
from qse_shadow.words import counted

if TYPE_CHECKING:
    from qse_shadow.api.data import Data


class Notice(QWidget):
    """Shown while `count` is not zero, with a link to a tab of the Data page."""

    def __init__(self, session: Session, noun: str, text: str, tab: str, count: Callable[["Data"], int]) -> None:
        super().__init__()
        self._session, self._task, self._words, self._count = session, Task(self), (noun, text), count
        self.badge = label(role="badge", tone="warn")
        self.link = button("Show", lambda: session.navigate("data", tab=tab), role="link")
        self.setLayout(hbox(self.badge, self.link, spacing=4, margins=(0, 2, 6, 2)))
        session.workspace_changed.connect(self.hide)
        session.workspace_changed.connect(self._reload)
        session.data_changed.connect(self._reload)

    def _reload(self) -> None:
        if self._session.is_open:
            data = self._session.shadow.data
            self._task.start(lambda _: self._count(data), self._show)

    def _show(self, count: int) -> None:
        self.badge.setText(f"{counted(count, self._words[0])} {self._words[1]}")
        self.setVisible(count > 0)


def notices(session: Session) -> tuple[Notice, Notice]:
    again = "read by version 1.0: import again"
    return (
        Notice(session, "override", "in force", "overrides", lambda data: data.overrides()["import"].nunique()),
        Notice(session, "price file", again, "history", lambda data: len(data.possibly_misread())),
    )
