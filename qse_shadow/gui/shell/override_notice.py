"""A reminder, on every page, that some figures rest on a what-if."""

from PySide6.QtWidgets import QWidget

from qse_shadow.gui.session import Session
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import button, hbox, label
from qse_shadow.words import counted


class OverrideNotice(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._task = session, Task(self)
        self.badge = label(role="badge", tone="warn")
        self.link = button("Show", lambda: session.navigate("data", tab="overrides"), role="link")
        self.setLayout(hbox(self.badge, self.link, spacing=4, margins=(0, 2, 6, 2)))
        session.workspace_changed.connect(self._reset)
        session.data_changed.connect(self._reload)

    def _reset(self) -> None:
        self.hide()
        self._reload()

    def _reload(self) -> None:
        if self._session.is_open:
            data = self._session.shadow.data
            self._task.start(lambda _: data.overrides()["import"].nunique(), self._show)

    def _show(self, overrides: int) -> None:
        self.badge.setText(f"{counted(overrides, 'override')} in force")
        self.setVisible(overrides > 0)
