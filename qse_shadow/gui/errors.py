"""Errors that nothing else caught: logged to a file and shown, while the application stays up."""

import logging
import sys
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication

from qse_shadow import __version__
from qse_shadow.gui import dialogs
from qse_shadow.gui.settings import home
from qse_shadow.records import Canceled, ShadowError


def log_path() -> Path:
    return home() / "errors.log"


def _log(details: str) -> None:
    with suppress(OSError):  # a full disk must not hide the error itself
        home().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter(f"%(asctime)s QSE Shadow {__version__} on {sys.platform}\n%(message)s"))
        handler.emit(logging.makeLogRecord({"msg": details}))
        handler.close()


class ErrorReporter(QObject):
    """Assign its `report` to `sys.excepthook`."""

    _reported = Signal(str, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._showing = False
        # Queued, because the error may have come from the middle of painting.
        self._reported.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            QApplication.closeAllWindows()
        elif isinstance(error, ShadowError):
            self._reported.emit(str(error), "")
        elif not isinstance(error, Canceled):
            details = "".join(traceback.format_exception(kind, error, trace))
            _log(details)
            if not self._showing:  # an error in painting repeats for as long as its dialog is up
                text = "Something went wrong, and that step was not finished. What you had saved is safe."
                self._reported.emit(f"{text}\n\nThe details are in {log_path()}", details)

    def _show(self, text: str, details: str) -> None:
        if self._showing and details:
            return
        self._showing = True
        try:
            dialogs.show_message(QApplication.activeWindow(), text, details)
        finally:
            self._showing = False
