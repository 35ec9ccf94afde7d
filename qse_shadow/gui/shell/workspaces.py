"""Creating, opening and closing workspaces."""

from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from qse_shadow.gui import dialogs, settings
from qse_shadow.gui.extent import Extent
from qse_shadow.gui.session import Session
from qse_shadow.gui.tasks import JOBS, Task, carry_out
from qse_shadow.records import Progress, Scope, ShadowError

if TYPE_CHECKING:
    from qse_shadow.api import Shadow

SUFFIX = ".qse"
KINDS = {SUFFIX: "QSE Shadow workspace"}
FILTER = f"QSE Shadow workspaces (*{SUFFIX})"


def _open_shadow(path: Path, create: bool = False) -> "Shadow":
    from qse_shadow.api import Shadow  # the rulebook and the database load after the window is up
    from qse_shadow.api.files import make_folder

    if create:
        make_folder(path.parent)
    return Shadow.open(path, create=create)


class Workspaces(QObject):
    opening = Signal(str)  # what is being opened; empty once that has ended
    recent_changed = Signal()

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window, self._task = session, window, Task(self)
        self._opened: list[Shadow] = []  # by the background work, and not yet the session's
        self._sample_folders: list[TemporaryDirectory[str]] = []

    def ask_new(self) -> None:
        path = dialogs.ask_save_path(self._window, "New workspace", f"Settlements{SUFFIX}", KINDS, replace=False)
        if path and path.exists():
            if dialogs.confirm(self._window, f"{path.name} exists, and is never replaced. Open it instead?", "Open"):
                self.open(path)
        elif path:
            self.open(path, create=True)

    def ask_open(self) -> None:
        for path in dialogs.ask_files(self._window, "Open workspace", FILTER, several=False):
            self.open(path)

    def ask_close(self) -> None:
        if self.may_interrupt():
            self.close()

    def open_untitled(self, then: Callable[[], object]) -> None:
        """A new workspace among the user's documents, for files that were dropped with none open."""
        folder = settings.documents() / dialogs.APP_NAME
        names = (folder / f"Untitled{f' {n}' if n > 1 else ''}{SUFFIX}" for n in count(1))
        self.open(next(path for path in names if not path.exists()), create=True, then=then)

    def open(self, path: Path, create: bool = False, then: Callable[[], object] | None = None) -> None:
        path = path.absolute()
        if self._session.is_open and self._session.shadow.path == path:
            return
        qse = settings.settings().value("qse")

        def work(progress: Progress) -> Scope:
            self._opened.append(shadow := _open_shadow(path, create))
            return Extent.of(shadow).opening_scope(str(qse))

        def opened() -> None:
            settings.remember_workspace(path)
            self.recent_changed.emit()
            if then:
                then()

        if not create and not path.exists():
            settings.forget_workspace(path)
            self.recent_changed.emit()
        self._start(f"Opening {path.name}", work, opened)

    def open_sample(self) -> None:
        def work(progress: Progress) -> Scope:
            from qse_shadow.api import sample

            self._sample_folders.append(folder := TemporaryDirectory(prefix="qse-sample-", ignore_cleanup_errors=True))
            self._opened.append(_open_shadow(sample.build_sample(Path(folder.name), progress)))
            return sample.OPENING_SCOPE

        self._start("Preparing the sample", work, None, is_sample=True)

    def restore(self, backup: Path, target: Path) -> None:
        """Put a backup in the place of `target` and open it. If that fails, what was open is opened again."""
        if not self.may_interrupt():
            return
        was_open = self._session.is_open and self._session.shadow.path == target
        if was_open:
            self.close()

        def work(progress: Progress) -> Path | None:
            from qse_shadow.api.data import Data

            return Data.restore(backup, target)

        def restored(kept: Path | None) -> None:
            news = f"Restored {backup.name}." + (f" What it replaced is kept as {kept.name}." if kept else "")
            self.open(target, then=partial(self._session.notify, news))

        def failed(error: Exception) -> None:
            if was_open:
                self.open(target)
            if isinstance(error, ShadowError):
                raise error  # for the application to show

        carry_out(self, work, restored, failed, "Restoring")

    def may_interrupt(self) -> bool:
        """Ask before stopping an import or an export that is under way."""
        job = next((job for job in JOBS.active if job.matters and not job.stopping), None)
        return job is None or dialogs.confirm(self._window, f"Work is under way ({job.label}). Stop it?", "Stop")

    def close(self) -> None:
        self._remember_qse()
        self._session.attach(None)
        self._tidy(keep_sample=False)
        self.opening.emit("")

    def _start(
        self, what: str, work: Callable[[Progress], Scope], then: Callable[[], object] | None, is_sample: bool = False
    ) -> None:
        if not self.may_interrupt():
            return

        def done(scope: Scope) -> None:
            self._remember_qse()
            self._session.attach(self._opened.pop(), scope, is_sample)
            self._tidy(keep_sample=is_sample)
            self.opening.emit("")
            if then:
                then()

        def failed(error: Exception) -> None:
            self._close_strays()
            self.opening.emit("")
            if isinstance(error, ShadowError):
                raise error  # for the application to show

        self.opening.emit(f"{what}…")
        self._task.start(work, done, failed, what)

    def _remember_qse(self) -> None:
        if self._session.is_open and not self._session.is_sample:
            settings.settings().setValue("qse", self._session.scope.qse or "")

    def _close_strays(self) -> None:
        while self._opened:
            self._opened.pop().close()

    def _tidy(self, keep_sample: bool) -> None:
        self._close_strays()
        while len(self._sample_folders) > keep_sample:
            self._sample_folders.pop(0).cleanup()
