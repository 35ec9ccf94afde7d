"""Starting the window."""

import gc
import os
import sys
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from PySide6.QtCore import QEventLoop, QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from qse_shadow import __version__
from qse_shadow.gui import dialogs, theme
from qse_shadow.gui.errors import ErrorReporter
from qse_shadow.gui.settings import settings
from qse_shadow.gui.shell.window import MainWindow
from qse_shadow.gui.tasks import JOBS, share_interpreter
from qse_shadow.records import ShadowError

_SCREENSHOT_SIZE = (1366, 768)


def run(path: str | Path | None = None) -> int:
    """Open the window, on a workspace if one is named, and return the exit status once it is closed."""
    with main_window() as window:
        if path:
            QTimer.singleShot(0, window, lambda: window.take([Path(path)]))
        return _interact(window)


def run_demo(screenshot: str | Path | None = None) -> int:
    """Open the window on the sample. With `screenshot`, save the Overview there and return."""
    if screenshot is not None and not _has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with main_window() as window:
        if screenshot is None:
            window.workspaces.open_sample()
            return _interact(window)
        _photograph(window, Path(screenshot))
        return 0


def _has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


@contextmanager
def main_window() -> Iterator[MainWindow]:
    """The application and its window, not yet shown. Leaving closes the workspace."""
    if not _has_display():
        raise ShadowError("There is no display to open the window on. Try qse-shadow demo --screenshot FILE.png.")
    application = cast(QApplication, QApplication.instance() or QApplication(sys.argv[:1]))
    application.setApplicationName(dialogs.APP_NAME)
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("qse-shadow")
    theme.THEME.install(str(settings().value("theme", "system")))
    application.setWindowIcon(theme.app_icon())
    window, hook = MainWindow(), sys.excepthook
    share_interpreter(window)
    gc.freeze()  # spares every later collection a walk through the libraries' objects
    try:
        yield window
    finally:
        sys.excepthook = hook
        window.workspaces.close()
        window.hide()
        window.deleteLater()
        gc.enable()


def _interact(window: MainWindow) -> int:
    sys.excepthook = ErrorReporter(window).report
    window.show()
    return QApplication.exec()


def wait_until_settled(window: MainWindow, errors: Sized = ()) -> None:
    """Runs the event loop until nothing is loading, or there is an error."""
    loop, poll, quiet = QEventLoop(), QTimer(interval=20), 0
    poll.timeout.connect(loop.quit)
    poll.start()
    while quiet < 3 and not errors:  # layouts settle a few turns after the data
        loop.exec()
        quiet = quiet + 1 if window.settled else 0


def _photograph(window: MainWindow, path: Path) -> None:
    """Nobody is there to answer a dialog, so any error is raised."""
    from qse_shadow.gui.pictures import save_picture  # it loads the API, which the first window does not wait for

    errors: list[BaseException] = []
    sys.excepthook = lambda _, error, __: errors.append(error)
    qInstallMessageHandler(lambda *_: None)  # the offscreen platform remarks on each thing that it cannot do
    window.showNormal()
    window.resize(*_SCREENSHOT_SIZE)
    window.workspaces.open_sample()
    wait_until_settled(window, errors)
    window.session.navigate("overview")
    wait_until_settled(window, errors)
    JOBS.finish()
    if errors:
        raise errors[0]
    window.sidebar.clearFocus()
    save_picture(window.grab(), path)
