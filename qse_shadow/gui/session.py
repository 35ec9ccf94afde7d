"""What the pages share: the open workspace, the scope, and the ways to reach one another."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import QObject, Signal

from qse_shadow.gui.tasks import JOBS, Job, conclude
from qse_shadow.records import EVERYTHING, Progress, Scope, ShadowError

if TYPE_CHECKING:
    from qse_shadow.api import Shadow

T = TypeVar("T")


class Session(QObject):
    workspace_changed = Signal()
    data_changed = Signal()
    scope_changed = Signal()
    navigation_requested = Signal(str, object)
    explanation_requested = Signal(object)
    new_workspace_requested = Signal(object)  # with the arguments for its Data page
    page_shown = Signal()  # a page or a tab came into sight
    notified = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._shadow: Shadow | None = None
        self.scope = EVERYTHING
        self.is_sample = False

    @property
    def is_open(self) -> bool:
        return self._shadow is not None

    @property
    def name(self) -> str:
        path = self.shadow.path if self.is_open else None
        return "Sample" if self.is_sample else path.stem if path else ""

    @property
    def shadow(self) -> "Shadow":
        if self._shadow is None:
            raise ShadowError("No workspace is open. Choose File > New or File > Open.")
        return self._shadow

    def attach(self, shadow: "Shadow | None", scope: Scope = EVERYTHING, is_sample: bool = False) -> None:
        """Take over an open workspace, or none. Work on the previous one is stopped and it is closed."""
        JOBS.finish()
        previous, self._shadow, self.scope, self.is_sample = self._shadow, shadow, scope, is_sample
        try:
            if previous is not None:
                previous.close()
        finally:
            self.workspace_changed.emit()

    def set_scope(self, scope: Scope) -> None:
        if scope != self.scope:
            self.scope = scope
            self.scope_changed.emit()

    def change(
        self,
        work: Callable[[Progress], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
        label: str = "Saving",
    ) -> Job:
        """Write to the workspace in the background. Changes run in order, and none supersedes another."""

        def ended(job: Job) -> None:
            try:
                conclude(job, done, failed)
            finally:
                self.data_changed.emit()  # also after a failure: an import keeps the files it had finished

        return JOBS.submit(Job(self, work, ended, label, matters=True))

    def navigate(self, page: str, **arguments: Any) -> None:
        self.navigation_requested.emit(page, arguments)

    def explain(self, subject: object) -> None:
        """Open the Explain dock on a `Line`, or on anything else that the dock knows how to show."""
        self.explanation_requested.emit(subject)

    def import_files(self, paths: Iterable[Path] = ()) -> None:
        """Import on the Data page, which asks for files when none are given."""
        self.navigate("data", paths=list(paths))

    def notify(self, text: str) -> None:
        """Say in the status bar that something was done."""
        self.notified.emit(text)
