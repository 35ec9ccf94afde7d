"""The progress of one job, with Cancel."""

from PySide6.QtWidgets import QProgressBar, QWidget

from qse_shadow.gui.tasks import Job
from qse_shadow.gui.widgets.controls import ElidedLabel, button, hbox


class JobProgress(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text, self.bar = ElidedLabel(role="muted"), QProgressBar(textVisible=False)
        self.bar.setFixedWidth(160)
        self.cancel = button("Cancel", self._cancel, role="link")
        self._job: Job | None = None
        self.setLayout(hbox((self.text, 1), self.bar, self.cancel))

    def follow(self, job: Job) -> None:
        self._job = job
        done, total, what = job.progress
        self.text.setText("Stopping…" if job.stopping else f"{job.label}: {what}" if what else f"{job.label}…")
        self.bar.setRange(0, 1000 if total else 0)
        self.bar.setValue(1000 * min(done, total) // total if total else 0)
        self.cancel.setEnabled(not job.stopping)

    def _cancel(self) -> None:
        if self._job:
            self._job.stopping = True
            self.follow(self._job)
