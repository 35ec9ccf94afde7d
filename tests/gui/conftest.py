"""Fixtures for the window. Every test here has settings of its own, and fails if it leaks a thread or a widget."""

import gc
import sys
import threading
from datetime import datetime
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import isValid

from qse_shadow.gui import dialogs, theme
from qse_shadow.gui.pages import PAGES, Page
from qse_shadow.gui.shell.window import MainWindow
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tasks import JOBS
from qse_shadow.market import clock
from qse_shadow.records import ShadowError


class Answers:
    """Stands in for the user at file dialogs and message boxes."""

    def __init__(self):
        self.paths = []  # one is taken for each file dialog; a list gives several files; with none left it is canceled
        self.agree = True
        self.messages = []

    def choose(self, dialog):
        chosen = self.paths.pop(0) if self.paths else []
        return [Path(path) for path in (chosen if isinstance(chosen, list) else [chosen])]

    def read(self, box):
        self.messages.append(box.text())
        return self.agree


@pytest.fixture
def answers(monkeypatch):
    answers = Answers()
    monkeypatch.setattr(dialogs, "run_file_dialog", answers.choose)
    monkeypatch.setattr(dialogs, "run_message_box", answers.read)
    return answers


@pytest.fixture
def it_is(monkeypatch):
    """Call it with an ISO date to make that today."""

    def it_is(day):
        class Stopped(datetime):
            @classmethod
            def now(cls, zone=None):
                return datetime.fromisoformat(f"{day} 08:00").replace(tzinfo=zone)

        monkeypatch.setattr(clock, "datetime", Stopped)

    return it_is


def _delete_pending():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture(scope="session", autouse=True)
def _earlier_results_are_not_garbage():
    """Makes the collection after each test quick, whatever earlier tests have cached."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def isolated(qapp, answers, tmp_path_factory, monkeypatch, copy_sample):
    monkeypatch.setattr("qse_shadow.api.sample.build_sample", copy_sample)
    monkeypatch.setenv("QSE_SHADOW_HOME", str(tmp_path_factory.mktemp("home")))
    theme.THEME.install("light")
    SIGNS.restore()
    threads, widgets = set(threading.enumerate()), set(QApplication.topLevelWidgets())
    gc.disable()  # as in the application: Qt objects must not be collected on a worker thread
    yield
    JOBS.finish()
    _delete_pending()
    gc.enable()
    # pyqtgraph gives each plot a parentless menu, which lives as long as the test's own reference to the plot.
    leaked = [w for w in QApplication.topLevelWidgets() if w not in widgets and (w.isVisible() or _is_ours(w))]
    names = [type(widget).__name__ for widget in leaked]
    for widget in leaked:
        widget.deleteLater()
    _delete_pending()
    assert not names, f"Widgets outlived the test: {names}"
    assert not [thread.name for thread in set(threading.enumerate()) - threads if not thread.daemon]


def _is_ours(widget):
    return type(widget).__module__.startswith("qse_shadow")


def _pages_of(window):
    return [window] if isinstance(window, Page) else window.findChildren(Page)


@pytest.fixture
def settle(qtbot):
    """Call it to wait until no job runs and no page in sight has a refresh due."""

    def quiet():
        return JOBS.idle and all(page.settled for top in QApplication.topLevelWidgets() for page in _pages_of(top))

    def wait():
        QApplication.processEvents()
        qtbot.waitUntil(quiet, timeout=120_000)

    return wait


@pytest.fixture
def show(isolated):
    """Call it with a widget to show it on its own until the test ends."""
    shown = []

    def show(widget: QWidget, width=900, height=500):
        shown.append(widget)
        widget.resize(width, height)
        widget.show()
        QApplication.processEvents()
        return widget

    yield show
    JOBS.finish()
    for widget in filter(isValid, shown):
        widget.close()
        widget.deleteLater()


@pytest.fixture
def bare_window(show, answers):
    """The main window at first launch. Messages meant for the user land in `answers.messages`."""
    unexpected = sys.excepthook

    def report(kind, error, trace):
        if isinstance(error, ShadowError):
            answers.messages.append(str(error))
        else:
            unexpected(kind, error, trace)

    sys.excepthook = report  # pytest-qt puts its own hook back when the test ends
    window = show(MainWindow(), 1366, 768)
    window.showNormal()
    window.resize(1366, 768)
    return window


@pytest.fixture
def window(bare_window, settle, tmp_path):
    """The main window on a new, empty workspace."""
    bare_window.workspaces.open(tmp_path / "books.qse", create=True)
    settle()
    assert bare_window.session.is_open
    return bare_window


@pytest.fixture
def load(window, settle):
    """Call it with paths to import them into the window's workspace, without going to the Data page."""

    def load(*paths, **options):
        report = window.session.shadow.data.import_files(list(paths), **options)
        assert not report.problems
        window.session.data_changed.emit()
        settle()
        return report

    return load


@pytest.fixture
def visit(window, settle):
    """Call it with a page's key, and any arguments for it, to go there and get the page once it has loaded."""

    def visit(key, **arguments):
        window.session.navigate(key, **arguments)
        settle()
        return window.page(key)

    return visit


@pytest.fixture
def drop(window, settle):
    def drop(*paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path) for path in paths])
        how = (
            QPointF(400, 300),
            Qt.DropAction.CopyAction,
            data,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
        for kind in (QDragEnterEvent, QDropEvent):
            QApplication.sendEvent(window, kind(*how))
        settle()

    return drop


@pytest.fixture
def click(qtbot, settle):
    def click(widget, **where):
        assert widget.isVisible()
        qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, **where)
        settle()

    return click


@pytest.fixture
def go_to(window, click):
    def go_to(key):
        item = window.sidebar.item([entry.key for entry in PAGES].index(key))
        click(window.sidebar.viewport(), pos=window.sidebar.visualItemRect(item).center())
        return window.current_page

    return go_to
