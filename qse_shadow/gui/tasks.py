"""Work off the GUI thread. Results, failures and progress are all delivered on the GUI thread."""

import gc
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from shiboken6 import isValid

from qse_shadow.records import Canceled, Progress, ShadowError

T = TypeVar("T")


@dataclass(eq=False)
class Job:
    owner: QObject
    work: Callable[[Progress], Any]
    ended: Callable[["Job"], None]
    label: str  # shown in the status bar; a job without one is too brief to mention
    matters: bool = False  # it writes something, so the user is asked before it is stopped
    thread: threading.Thread | None = None
    stopping: bool = False  # asked to stop; it may still finish
    dropped: bool = False  # nobody wants its outcome
    progress: tuple[int, int, str] = (0, 0, "")
    result: Any = field(default=None, repr=False)
    error: BaseException | None = None

    def report(self, done: int, total: int, what: str) -> None:
        if self.stopping:
            raise Canceled
        self.progress = (done, total, what)

    def drop(self) -> None:
        self.stopping = self.dropped = True


class Jobs(QObject):
    """Every job in the process. The jobs of one owner run one after another, in order."""

    changed = Signal()  # a job began or ended, or time has passed while some run
    _finished = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.active: list[Job] = []
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(self.changed)

    @property
    def idle(self) -> bool:
        return not self.active

    def submit(self, job: Job) -> Job:
        ahead = next((other.thread for other in reversed(self.active) if other.owner is job.owner), None)
        job.thread = threading.Thread(target=self._run, args=(job, ahead), name=f"job {job.label}")
        self.active.append(job)
        job.thread.start()
        self._ticker.start()
        self.changed.emit()
        return job

    def finish(self) -> None:
        """Stop every job and wait for its thread. No outcome is delivered."""
        for job in self.active:
            job.drop()
        while self.active:
            job = self.active[0]
            if job.thread:
                job.thread.join()
            self._deliver(job)

    def _run(self, job: Job, ahead: threading.Thread | None) -> None:
        try:
            if ahead:
                ahead.join()
            job.report(0, 0, "")
            job.result = job.work(job.report)
        except BaseException as error:
            job.error = error
        self._finished.emit(job)

    def _deliver(self, job: Job) -> None:
        if job not in self.active:
            return
        if job.thread:
            job.thread.join()
        self.active.remove(job)
        if self.idle:
            self._ticker.stop()
        try:
            if not job.dropped and isValid(job.owner):
                job.ended(job)
        finally:
            self.changed.emit()


JOBS = Jobs()


def conclude(job: Job, done: Callable[[Any], object] | None, failed: Callable[[Exception], object] | None) -> None:
    """Hand over a job's outcome. An error that `failed` does not expect reaches the application's error dialog."""
    if job.error is None:
        if done:
            done(job.result)
        return
    if failed and isinstance(job.error, Exception):
        failed(job.error)
    if not isinstance(job.error, Canceled) and not (failed and isinstance(job.error, ShadowError)):
        raise job.error


def carry_out(
    owner: QObject,
    work: Callable[[Progress], T],
    done: Callable[[T], object] | None = None,
    failed: Callable[[Exception], object] | None = None,
    label: str = "Saving",
) -> Job:
    """Run work that no later request supersedes, such as writing a file."""
    return JOBS.submit(Job(owner, work, lambda job: conclude(job, done, failed), label, matters=True))


class Task(QObject):
    """One view's background work. A new request cancels the old one, whose result never lands."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: Job | None = None

    @property
    def busy(self) -> bool:
        return self._job in JOBS.active

    def start(
        self,
        work: Callable[[Progress], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
        label: str = "",
    ) -> None:
        """Run `work`, which must not touch widgets. `failed` also hears `Canceled` when the user cancels."""
        self.cancel()

        def ended(job: Job) -> None:
            self._job = None
            conclude(job, done, failed)

        self._job = JOBS.submit(Job(self, work, ended, label))

    def cancel(self) -> None:
        if self._job:
            self._job.drop()
            self._job = None


def share_interpreter(parent: QObject) -> None:
    """Set the interpreter up for a GUI thread beside busy workers."""
    # The GUI thread needs the interpreter lock for each of many short calls, and waits this long for it every time.
    sys.setswitchinterval(0.0005)
    # Left to itself, the collector runs on whichever thread allocates, and would destroy Qt objects on a worker.
    gc.disable()

    def collect() -> None:
        due = [
            n for n, (seen, limit) in enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True)) if seen > limit
        ]
        if due:
            gc.collect(max(due))

    timer = QTimer(parent, interval=500)
    timer.timeout.connect(collect)
    timer.start()
