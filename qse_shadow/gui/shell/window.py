"""The main window: sidebar, scope bar, pages and the Explain dock."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QToolBar, QWidget

from qse_shadow.gui import dialogs, theme
from qse_shadow.gui.pages import PAGES, Page
from qse_shadow.gui.session import Session
from qse_shadow.gui.settings import settings
from qse_shadow.gui.shell import explain_dock
from qse_shadow.gui.shell.menus import Menus
from qse_shadow.gui.shell.notices import notices
from qse_shadow.gui.shell.page_area import PageArea
from qse_shadow.gui.shell.scope_bar import ScopeBar
from qse_shadow.gui.shell.sidebar import Sidebar
from qse_shadow.gui.shell.sign_button import SignButton
from qse_shadow.gui.shell.status_bar import StatusBar
from qse_shadow.gui.shell.welcome import Welcome
from qse_shadow.gui.shell.workspaces import SUFFIX, Workspaces
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tasks import JOBS
from qse_shadow.gui.widgets import ElidedLabel, button, hbox, label, tool_button
from qse_shadow.gui.widgets.focus import step_focus
from qse_shadow.records import ShadowError

_SIDEBAR_WIDTH = 148
_NARROWEST, _ROOMY_WIDTH = 680, 1120
_SHOW_WHAT_ARRIVES = ("today", "statements")  # so an import leaves the user there
_FIRST_SIZE = QSize(1366, 768)
_SAMPLE_NOTE = "The sample's QSEs, prices and statements are made up. Changes to it are discarded when it closes."


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        SIGNS.restore()
        self.session = Session(self)
        self.workspaces = Workspaces(self.session, self)
        self.pages: dict[str, Page] = {}
        self.sidebar = Sidebar(((theme.icon(entry.icon), entry.title) for entry in PAGES), _SIDEBAR_WIDTH)
        self.scope_bar, self.status = ScopeBar(self.session), StatusBar()
        self.welcome, self.dock = Welcome(self.workspaces), explain_dock.ExplainDock(self.session)
        self.page_area = PageArea()
        self._stack = self.page_area.stack
        self._stack.addWidget(self.welcome)
        center = QWidget()
        center.setLayout(hbox(self.sidebar, (self.page_area, 1), spacing=0))
        self.setCentralWidget(center)
        self.override_notice, self.reading_notice = notices(self.session)
        for notice in (self.override_notice, self.reading_notice):
            self.status.addPermanentWidget(notice)
            notice.hide()
        self.sign_button = SignButton()
        self.status.addPermanentWidget(self.sign_button)
        self.setStatusBar(self.status)
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self.menus = Menus(self, self.session, self.workspaces, self.dock, self.scope_bar, self.take, self._print)
        self.addToolBar(self._build_top_bar())
        self.setWindowIcon(theme.app_icon())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setAcceptDrops(True)
        self.sidebar.currentRowChanged.connect(self._row_chosen)
        self.session.workspace_changed.connect(self._workspace_changed)
        self.session.navigation_requested.connect(self._navigate)
        self.session.explanation_requested.connect(self.dock.explain)
        self.session.new_workspace_requested.connect(self._import_into_untitled)
        self.session.notified.connect(self.status.say)
        self.session.page_shown.connect(self._follow_page)
        self._stack.currentChanged.connect(self._follow_page)
        self._restore_layout()
        self._workspace_changed()

    def _build_top_bar(self) -> QToolBar:
        self._name, self.sample_badge = ElidedLabel(role="title"), label("Synthetic data", "badge", "warn")
        self.sample_badge.setToolTip(_SAMPLE_NOTE)
        self._name.setMaximumWidth(320)
        explain = tool_button("dock-right", "Show or hide Explain (Ctrl+E)", self.dock.toggleViewAction().trigger)
        importing = self.import_button = button(
            "Import", self.menus.ask_files, "tray-arrow-down", tip="Import files (Ctrl+I)"
        )
        row = hbox(self._name, self.sample_badge, None, self.scope_bar, importing, explain, margins=(16, 6, 8, 6))
        row.setAlignment(self.sample_badge, Qt.AlignmentFlag.AlignVCenter)
        content = QWidget()
        content.setLayout(row)
        content.setMinimumWidth(_NARROWEST)  # squeezed, rather than pushing the window off a small screen
        self._top_bar = QToolBar(movable=False)
        self._top_bar.setObjectName("scope")
        self._top_bar.addWidget(content)
        return self._top_bar

    @property
    def current_page(self) -> Page | None:
        shown = self._stack.currentWidget()
        return shown if isinstance(shown, Page) else None

    @property
    def settled(self) -> bool:
        """Whether nothing is loading or about to."""
        return JOBS.idle and all(page.settled for page in self.findChildren(Page))

    def page(self, key: str) -> Page:
        if key not in self.pages:
            self.pages[key] = next(entry for entry in PAGES if entry.key == key).load()(self.session)
            self._stack.addWidget(self.pages[key])
        return self.pages[key]

    def take(self, paths: Sequence[Path]) -> None:
        """Open a workspace, or import anything else."""
        if any(path.suffix.lower() == SUFFIX for path in paths):
            if len(paths) > 1:
                raise ShadowError("A workspace is opened, not imported. Drop it on its own, and then the other files.")
            self.workspaces.open(paths[0])
        elif paths and self.session.is_open:
            self.session.import_files(paths)
        elif paths:
            self._import_into_untitled({"paths": paths})

    def _print(self, as_pdf: bool) -> None:
        from qse_shadow.gui import printing  # the first window does not wait for it

        if page := self.current_page:
            explaining = self.dock.isVisible()
            self.dock.hide()  # the page is printed as it is with all of its room
            for _ in range(3):  # each layout asks the next
                QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            try:
                (printing.ask_pdf if as_pdf else printing.ask_print)(page, PAGES[self.sidebar.currentRow()].title)
            finally:
                self.dock.setVisible(explaining)

    def _import_into_untitled(self, arguments: dict[str, Any]) -> None:
        self.workspaces.open_untitled(then=lambda: self.session.navigate("data", **arguments))

    def _navigate(self, key: str, arguments: dict[str, Any]) -> None:
        if not self.session.is_open:
            return
        if "paths" in arguments and (left := PAGES[self.sidebar.currentRow()].key) in _SHOW_WHAT_ARRIVES:
            arguments = arguments | {"back_to": left}
        self.sidebar.setCurrentRow([entry.key for entry in PAGES].index(key))
        if arguments:
            self.page(key).reveal(**arguments)

    def _row_chosen(self, row: int) -> None:
        if row >= 0 and self.session.is_open:
            if (focused := self.focusWidget()) and self._stack.isAncestorOf(focused):
                self.sidebar.setFocus()  # or it would be lost with the page that is left
            self._stack.setCurrentWidget(self.page(PAGES[row].key))

    def _follow_page(self) -> None:
        if page := self.current_page:
            self.scope_bar.follow(page.followed())
            self.sign_button.follow(page.follows_signs)

    def _workspace_changed(self) -> None:
        session = self.session
        self._stack.setCurrentWidget(self.welcome)
        self.sidebar.setCurrentRow(-1)
        while self.pages:
            _, page = self.pages.popitem()
            self._stack.removeWidget(page)
            page.deleteLater()
        self.dock.clear()
        self.dock.hide()
        path = session.shadow.path if session.is_open else None
        name = session.name
        self._name.setText(name)
        self.setWindowTitle(
            " – ".join(filter(None, ["Sample (synthetic)" if session.is_sample else name, dialogs.APP_NAME]))
        )
        self.status.rest_on(_SAMPLE_NOTE if session.is_sample else str(path or ""))
        self.sample_badge.setVisible(session.is_sample)
        self.sign_button.setVisible(session.is_open)
        self.sidebar.setVisible(session.is_open)
        self._top_bar.setVisible(session.is_open)
        self.menus.enable(session.is_open)
        if session.is_open:
            self.sidebar.setCurrentRow(0)
        (self.sidebar if session.is_open else self.welcome.sample).setFocus()

    def _restore_layout(self) -> None:
        stored = settings()
        if not (stored.contains("geometry") and self.restoreGeometry(stored.value("geometry"))):
            room = self.screen().availableSize()
            self.resize(_FIRST_SIZE.boundedTo(room))
            if room.width() <= _FIRST_SIZE.width():
                self.setWindowState(Qt.WindowState.WindowMaximized)
        if not (stored.contains("layout") and self.restoreState(stored.value("layout"))):
            self.resizeDocks([self.dock], [explain_dock.WIDTH], Qt.Orientation.Horizontal)

    def focusNextPrevChild(self, next: bool) -> bool:
        dock = None if self.dock.isFloating() else self.dock
        parts = (self.sidebar, self._stack.currentWidget(), dock, self.status, self._top_bar)
        return step_focus(next, *parts) or super().focusNextPrevChild(next)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.scope_bar.show_captions(self.width() >= _ROOMY_WIDTH)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)  # never a move, after which the source would delete them
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.take([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.workspaces.may_interrupt():
            event.ignore()
            return
        stored = settings()
        stored.setValue("geometry", self.saveGeometry())
        stored.setValue("layout", self.saveState())
        self.hide()
        self.workspaces.close()
        event.accept()
