"""Progress of background work, with Cancel, and short confirmations."""

from PySide6.QtCore import QElapsedTimer, QTimer
from PySide6.QtWidgets import QStatusBar

from qse_shadow.gui.tasks import JOBS
from qse_shadow.gui.widgets import ElidedLabel
from qse_shadow.gui.widgets.progress import JobProgress

_SHOW_AFTER_MS = 250  # quicker work would only flicker
_MESSAGE_MS = 8000


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__(sizeGripEnabled=False)
        self.message, self.progress = ElidedLabel(role="muted"), JobProgress()
        self.message.setContentsMargins(8, 0, 0, 0)
        self.message.setMinimumHeight(self.progress.sizeHint().height())
        self.progress.setMaximumWidth(680)
        self._resting = ""
        self._busy_for = QElapsedTimer()
        self._expiry = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._expiry.timeout.connect(lambda: self.message.setText(self._resting))
        self.addWidget(self.message, 1)
        self.addPermanentWidget(self.progress)
        self.progress.hide()
        JOBS.changed.connect(self._follow_jobs)

    def rest_on(self, text: str) -> None:
        """What to show while there is nothing else to say."""
        self._resting = text
        self.message.setText(text)

    def say(self, text: str) -> None:
        self.message.setText(text)
        self._expiry.start()

    def _follow_jobs(self) -> None:
        job = next((job for job in JOBS.active if job.label and not job.dropped), None)
        if job is None:
            self._busy_for.invalidate()
            self.progress.hide()
            return
        if not self._busy_for.isValid():
            self._busy_for.start()
        self.progress.follow(job)
        self.progress.setVisible(self._busy_for.elapsed() >= _SHOW_AFTER_MS)
