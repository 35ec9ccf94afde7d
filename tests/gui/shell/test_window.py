import threading
from datetime import date

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from qse_shadow.api import Shadow, Time
from qse_shadow.gui import settings
from qse_shadow.gui.errors import ErrorReporter, log_path
from qse_shadow.gui.pages import PAGES
from qse_shadow.gui.shell.upkeep import ExportDialog
from qse_shadow.gui.shell.window import MainWindow
from qse_shadow.gui.tables.dialog import TableDialog
from qse_shadow.gui.tasks import JOBS
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import Scope
from tests.gui.data.files import determinants, payments


def drop(window, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    how = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(300, 300), *how))
    QApplication.sendEvent(window, QDropEvent(QPointF(300, 300), *how))


def test_a_new_workspace_is_among_the_recent_ones_next_time(bare_window, answers, settle, show, tmp_path):
    assert bare_window.welcome.isVisible() and not bare_window.menus.actions["Back up"].isEnabled()
    answers.paths.append(tmp_path / "R&D")
    bare_window.welcome.new.click()
    settle()
    assert bare_window.windowTitle() == "R&D – QSE Shadow"
    bare_window.close()
    again = show(MainWindow())
    again.menus.recent.aboutToShow.emit()
    again.menus.recent.actions()[0].trigger()
    settle()
    assert again.session.shadow.path == tmp_path / "R&D.qse"


def test_new_never_replaces_a_workspace(window, load, answers, settle, tmp_path):
    load(determinants(tmp_path))
    window.workspaces.close()
    answers.paths.append(tmp_path / "books.qse")
    window.menus.actions["New workspace"].trigger()
    settle()
    assert payments(window) == [-687.5]


def test_files_dropped_at_first_launch_go_into_an_untitled_workspace(bare_window, settle, tmp_path):
    drop(bare_window, determinants(tmp_path))
    settle()
    assert bare_window.session.shadow.path == settings.documents() / "QSE Shadow" / "Untitled.qse"
    assert payments(bare_window) == [-687.5]


@pytest.mark.parametrize(("new_workspace", "expected"), [(True, [-687.5]), (False, [-55])])
def test_files_dropped_on_the_sample_do_not_mix_with_it_unasked(
    window, answers, settle, tmp_path, new_workspace, expected
):
    (tmp_path / "sample").mkdir()
    sample = Shadow.open(tmp_path / "sample" / "sample.qse", create=True)
    sample.data.override("MCPCRU", Time.of(date(2024, 3, 5), 10), {}, 1, "made up")
    window.session.attach(sample, is_sample=True)
    answers.agree = new_workspace
    drop(window, determinants(tmp_path))
    settle()
    assert "made up" in answers.messages[0] and payments(window) == expected
    assert window.sample_badge.isVisible() is not new_workspace


def test_tab_goes_from_the_sidebar_through_the_page_from_the_top(window, visit):
    panel = visit("data").panel
    window.sidebar.setFocus()
    visited = [window.focusNextChild() and window.focusWidget() for _ in range(3)]
    assert visited == [panel.files, panel.folder, panel.map]


def test_tab_reaches_the_bar_and_comes_back_to_the_sidebar(window, load, visit, tmp_path):
    load(determinants(tmp_path))
    for entry in PAGES:
        page, visited = visit(entry.key), []
        window.sidebar.setFocus()
        while window.focusNextChild() and window.focusWidget() not in visited:
            visited.append(window.focusWidget())
        assert page.isAncestorOf(visited[0]), entry.key
        assert any(map(window.scope_bar.isAncestorOf, visited)) == bool(page.followed()), entry.key
        assert visited[-1] is window.sidebar, entry.key


def test_tab_reaches_the_status_bar(window):
    window.override_notice.show()
    window.sidebar.setFocus()
    assert window.override_notice.link in [window.focusNextChild() and window.focusWidget() for _ in range(9)]


def test_a_file_that_is_no_workspace_leaves_the_open_one_open(window, answers, settle, tmp_path):
    (tmp_path / "other.qse").write_text("not a database")
    drop(window, tmp_path / "other.qse")
    settle()
    assert "other.qse" in answers.messages[0]
    assert window.session.shadow.path.name == "books.qse"


def test_backup_and_restore(window, load, answers, settle, tmp_path):
    load(determinants(tmp_path))
    answers.paths += [tmp_path / "saved.qse"] * 2
    window.menus.actions["Back up"].trigger()
    settle()
    load(determinants(tmp_path, "2024-03-05,10,QA,UNIT1,PCRUR,10", name="later.csv"))
    assert payments(window) == [-125]
    window.menus.actions["Restore a backup"].trigger()
    settle()
    assert payments(window) == [-687.5]
    assert "books.before-restore.qse" in window.status.message.text()


def test_a_failed_restore_opens_the_workspace_again(window, load, answers, settle, tmp_path):
    load(determinants(tmp_path))
    (tmp_path / "junk.qse").write_text("junk")
    answers.paths.append(tmp_path / "junk.qse")
    window.menus.actions["Restore a backup"].trigger()
    settle()
    assert "junk.qse" in answers.messages[-1] and payments(window) == [-687.5]


def test_export_audit_trail_and_template(window, load, answers, settle, tmp_path):
    load(determinants(tmp_path))
    answers.paths += [tmp_path, tmp_path / "awards.csv"]
    window.menus.actions["Export the workspace"].trigger()
    window.findChild(ExportDialog).ok.click()
    window.menus.templates.aboutToShow.emit()
    window.menus.templates.actions()[0].trigger()
    window.menus.actions["Audit trail"].trigger()
    settle()
    assert any("PCRUR" in path.read_text(encoding="utf-8") for path in tmp_path.glob("books csv*/*.csv"))
    assert "inputs.csv" in window.findChild(TableDialog).table.frame["detail"].iloc[0]
    assert load(tmp_path / "awards.csv").files[0].values


def test_closing_during_a_change_asks_and_then_lets_go_of_the_file(window, answers, tmp_path):
    def endless(progress):
        while not threading.Event().wait(0.001):
            progress(0, 0, "")

    window.session.change(endless, label="Importing")
    answers.agree = False
    assert not window.close() and not JOBS.idle
    answers.agree = True
    assert window.close() and JOBS.idle
    Shadow.open(tmp_path / "books.qse").close()


def test_the_bar_sets_the_scope(window, load, visit, qtbot, tmp_path):
    load(determinants(tmp_path, "2024-02-05,1,QA,U1,PCRUR,1", "2024-03-05,1,QB,U2,PCRUR,1"))
    visit("charges")
    bar = window.scope_bar
    next(action for action in bar.presets.menu().actions() if action.text() == "March 2024").trigger()
    bar.earlier.click()
    qtbot.keyClicks(bar.qse, "QB")
    qtbot.keyClicks(bar.statement, "D")
    assert window.session.scope == Scope("QB", date(2024, 2, 1), date(2024, 2, 29), StatementKind.DAM)
    with qtbot.waitSignal(window.session.scope_changed):
        bar.first.day = date(2024, 3, 5)
    assert window.session.scope.first == window.session.scope.last == date(2024, 3, 5)


@pytest.mark.parametrize("key", [entry.key for entry in PAGES])
def test_every_page_fits_a_laptop_beside_the_dock(window, load, visit, settle, tmp_path, key):
    window.resize(1366, 700)
    window.dock.show()
    visit(key)
    load(determinants(tmp_path))
    area, needed = window.page_area.viewport().size(), window.page(key).minimumSizeHint()
    assert needed.width() <= area.width() and needed.height() <= area.height()
    assert (window.width(), window.height()) == (1366, 700)


def test_an_unexpected_error_is_logged_and_shown(bare_window, answers, qtbot):
    reporter = ErrorReporter(bare_window)
    reporter.report(KeyError, KeyError("<b>lost</b>"), None)
    qtbot.waitUntil(lambda: bool(answers.messages))
    assert "KeyError: '<b>lost</b>'" in log_path().read_text(encoding="utf-8")
    assert str(log_path()) in answers.messages[0] and bare_window.isVisible()
