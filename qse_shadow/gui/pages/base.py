"""What every page has in common."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from qse_shadow.gui import dialogs
from qse_shadow.gui.session import Session
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tasks import Task, carry_out
from qse_shadow.gui.widgets import Banner, EmptyState, vbox
from qse_shadow.gui.widgets.controls import Action
from qse_shadow.records import Canceled, Progress, ShadowError

T = TypeVar("T")

_PATIENCE_MS = 400


class Page(QWidget):
    """A view of the session, refreshed only while it is in sight. It lives no longer than one workspace.

    Subclasses fill `body` in their constructor and override `refresh`. A page can also be a tab of another page.
    """

    follows_scope = True  # the bar at the top, or with False no part of it
    follows_days = True
    follows_statement = True
    follows_signs = True  # False where its amounts always have ERCOT's signs, or it has none
    loaded = Signal()

    def __init__(self, session: Session, margin: int = 12) -> None:
        super().__init__()
        self.session = session
        self.task = Task(self)
        self.banner, self.empty, self.content = Banner(), EmptyState(), QWidget()
        self.body = vbox(self.banner, margins=margin)
        self.content.setLayout(self.body)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.content)
        self._stack.addWidget(self.empty)
        self._stale, self._outdated, self._scope = True, True, session.scope
        # Several changes in one turn of the event loop cause one refresh.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._refresh_if_stale)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._show_working)
        session.data_changed.connect(self.invalidate)
        session.scope_changed.connect(self._scope_changed)
        SIGNS.changed.connect(self.invalidate)

    @property
    def settled(self) -> bool:
        """Whether it has nothing left to load."""
        return not self.task.busy and not (self._stale and self.isVisible())

    def followed(self) -> set[str]:
        """The fields of the scope that what is in sight depends on. The bar grays out the others."""
        return self._own_fields()

    def _own_fields(self) -> set[str]:
        days = self.follows_days
        fields = {"qse": True, "first": days, "last": days, "statement": self.follows_statement}
        return {field for field, follows in fields.items() if follows and self.follows_scope}

    def refresh(self) -> None:
        """Show the session's data, usually through `load`."""

    def reveal(self, **arguments: Any) -> None:
        """Take the arguments of `Session.navigate`. Any refresh that is due comes afterward."""

    def load(self, work: Callable[[Progress], T], show: Callable[[T], object], label: str = "Calculating") -> None:
        """Run `work` in the background and give its result to `show`, which may call `show_empty`."""

        def done(result: T) -> None:
            self._outdated = False
            self.show_content()
            show(result)
            self.loaded.emit()

        # Figures from another scope must not stand for long under a bar that says otherwise.
        if self._outdated:
            self._patience.start()
        self.task.start(work, done, self._failed, label)

    def save_as(
        self, title: str, name: str, write: Callable[[Path], object], kinds: Mapping[str, str] = dialogs.TABLE_KINDS
    ) -> None:
        """Ask for a file's name, and `write` it in the background."""
        if path := dialogs.ask_save_path(self, title, name, kinds):
            carry_out(self, lambda _: write(path), lambda _: self.session.notify(f"Saved {path.name}."))

    def invalidate(self) -> None:
        """Refresh now if in sight, or else when next shown."""
        self._stale = True
        self.task.cancel()
        self._soon.start()

    def show_content(self) -> None:
        self._patience.stop()
        self._stack.setCurrentWidget(self.content)

    def show_empty(self, title: str, text: str = "", action: tuple[str, Action] | None = None, icon: str = "") -> None:
        self._patience.stop()
        self.empty.say(title, text, action, icon or "tray-arrow-down")
        self._stack.setCurrentWidget(self.empty)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.session.page_shown.emit()
        self._soon.start()

    def _scope_changed(self) -> None:
        before, self._scope = self._scope, self.session.scope
        if any(getattr(before, field) != getattr(self._scope, field) for field in self._own_fields()):
            self._outdated = True
            self.invalidate()

    def _refresh_if_stale(self) -> None:
        if self._stale and self.isVisible() and self.session.is_open:
            self._stale = False
            self.refresh()

    def _show_working(self) -> None:
        if self.task.busy:
            self.show_empty("Working…", icon="timer-sand")

    def _failed(self, error: Exception) -> None:
        again = ("Try again", self.invalidate)
        if isinstance(error, Canceled):
            self.show_empty("Canceled", "Fewer days in the bar above take less time.", again, "cancel")
        else:
            cause = str(error) if isinstance(error, ShadowError) else "Something went wrong. Help > Error log has more."
            self.show_empty("This cannot be shown", cause, again, "alert-circle-outline")
