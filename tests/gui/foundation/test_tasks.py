import threading

import pytest
from PySide6.QtCore import QObject

from qse_shadow.gui.session import Session
from qse_shadow.gui.tasks import JOBS, Task
from qse_shadow.records import Canceled, ShadowError


@pytest.fixture
def task():
    owner = QObject()
    yield Task(owner)
    JOBS.finish()


def until_canceled(progress):
    while True:
        progress(1, 2, "waiting")
        threading.Event().wait(0.001)


def test_work_runs_elsewhere_and_lands_on_the_gui_thread(task, settle):
    seen = []
    task.start(lambda _: threading.current_thread(), lambda worker: seen.extend([worker, threading.current_thread()]))
    settle()
    assert seen[0] is not threading.main_thread() and seen[1] is threading.main_thread()


def test_a_stale_result_never_lands_even_if_its_work_had_finished(task, settle):
    landed = []
    task.start(lambda _: "old", landed.append)
    JOBS.active[0].thread.join()
    task.start(until_canceled, landed.append, landed.append)
    task.start(lambda _: "new", landed.append)
    settle()
    assert landed == ["new"]


def test_the_users_cancel_is_reported(task, settle):
    errors = []
    task.start(until_canceled, failed=errors.append)
    JOBS.active[0].stopping = True
    settle()
    assert [type(error) for error in errors] == [Canceled]


@pytest.mark.parametrize(("error", "escapes"), [(ShadowError("plain"), False), (KeyError("bug"), True)])
def test_only_an_unexpected_error_goes_beyond_its_view(task, settle, qtbot, error, escapes):
    def work(_):
        raise error

    heard = []
    with qtbot.captureExceptions() as escaped:
        task.start(work, failed=heard.append)
        settle()
    assert heard == [error]
    assert bool(escaped) is escapes


def test_changes_run_in_order_and_none_is_dropped(settle):
    session, gate, order, changes = Session(), threading.Event(), [], []
    session.data_changed.connect(lambda: changes.append(1))
    session.change(lambda _: (gate.wait(), order.append("first")))
    session.change(lambda _: order.append("second"))
    gate.set()
    settle()
    assert order == ["first", "second"] and len(changes) == 2


def test_finish_stops_everything_and_delivers_nothing(task, qapp):
    heard = []
    task.start(until_canceled, heard.append, heard.append)
    JOBS.finish()
    qapp.processEvents()
    assert JOBS.idle and not heard
