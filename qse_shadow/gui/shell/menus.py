"""The menu bar and its shortcuts."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl, qVersion
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QApplication, QDockWidget, QLineEdit, QMainWindow, QMenu, QWidget

from qse_shadow import __version__
from qse_shadow.bundled import DOCS
from qse_shadow.gui import dialogs, theme
from qse_shadow.gui.errors import log_path
from qse_shadow.gui.formatting import literal
from qse_shadow.gui.pages import PAGES
from qse_shadow.gui.session import Session
from qse_shadow.gui.settings import recent_workspaces, settings
from qse_shadow.gui.shell import upkeep
from qse_shadow.gui.shell.help import HelpWindow
from qse_shadow.gui.shell.scope_bar import ScopeBar
from qse_shadow.gui.shell.workspaces import Workspaces
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.templates import fill_template_menu
from qse_shadow.words.signs import Signs

_ABOUT = f"""QSE Shadow {__version__}

Recomputes a QSE's ERCOT charges, compares them with ERCOT's statements and explains the differences. \
It works offline and sends nothing anywhere. It is not a product of ERCOT.

Built with Qt {qVersion()} and PySide6, which are used under the GNU LGPL version 3."""
_THEMES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        workspaces: Workspaces,
        dock: QDockWidget,
        scope_bar: ScopeBar,
        take: Callable[[Sequence[Path]], object],
        print_page: Callable[[bool], object],
    ) -> None:
        """`take` opens or imports the paths that the user chose. `print_page` is told whether to make a PDF."""
        self._window, self._workspaces, self._take = window, workspaces, take
        self.actions: dict[str, QAction] = {}  # by their text, without marks
        self._need_workspace: list[QAction] = []
        bar = window.menuBar()
        self._file(bar.addMenu("&File"), session, print_page)
        self._view(bar.addMenu("&View"), session, dock, scope_bar)
        self._help(bar.addMenu("&Help"))

    def enable(self, has_workspace: bool) -> None:
        for action in self._need_workspace:
            action.setEnabled(has_workspace)

    def _add(self, menu: QMenu, text: str, act: Callable[[], object], keys: str = "", always: bool = False) -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: act())
        self.actions[text.replace("&", "").rstrip("…")] = action
        if not always:
            self._need_workspace.append(action)
        return action

    def _file(self, menu: QMenu, session: Session, print_page: Callable[[bool], object]) -> None:
        window, workspaces = self._window, self._workspaces
        self._add(menu, "&New workspace…", workspaces.ask_new, "Ctrl+N", always=True)
        self._add(menu, "&Open workspace…", workspaces.ask_open, "Ctrl+O", always=True)
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self._add(menu, "Open the &sample", workspaces.open_sample, always=True)
        self._add(menu, "&Close workspace", workspaces.ask_close, "Ctrl+W")
        menu.addSeparator()
        self._add(menu, "&Import files…", self.ask_files, "Ctrl+I", always=True)
        self._add(menu, "Import a &folder…", self._ask_folder, "Ctrl+Shift+I", always=True)
        self.templates = menu.addMenu("Save a &template")
        self.templates.aboutToShow.connect(lambda: fill_template_menu(self.templates, session))
        menu.addSeparator()
        self._add(menu, "&Print…", partial(print_page, False), "Ctrl+P")
        self._add(menu, "Save as P&DF…", partial(print_page, True), "Ctrl+Shift+P")
        menu.addSeparator()
        self._add(menu, "&Back up…", partial(upkeep.ask_backup, window, session))
        self._add(menu, "Restore a back&up…", partial(upkeep.ask_restore, window, session, workspaces), always=True)
        self._add(menu, "&Export the workspace…", lambda: upkeep.ExportDialog(window, session).open())
        self._add(menu, "&Audit trail", partial(upkeep.show_audit_trail, window, session))
        menu.addSeparator()
        self._add(menu, "E&xit", window.close, "Ctrl+Q", always=True)

    def _view(self, menu: QMenu, session: Session, dock: QDockWidget, scope_bar: ScopeBar) -> None:
        for position, entry in enumerate(PAGES, 1):
            self._add(menu, entry.title, partial(session.navigate, entry.key), f"Ctrl+{position % 10}")
        menu.addSeparator()
        explain = self.actions["Explain"] = dock.toggleViewAction()
        explain.setShortcut(QKeySequence("Ctrl+E"))
        menu.addAction(explain)
        self._need_workspace.append(explain)
        self._add(menu, "&Filter the table", self._focus_filter, "Ctrl+F")
        self._add(menu, "Earlier days", partial(scope_bar.step, -1), "Alt+PgUp")
        self._add(menu, "Later days", partial(scope_bar.step, 1), "Alt+PgDown")
        self._add(menu, "&Refresh", session.data_changed.emit, "F5")
        menu.addSeparator()
        conventions, group = menu.addMenu("&Signs"), QActionGroup(menu)
        for signs in Signs:
            action = group.addAction(self._add(conventions, signs.label, partial(SIGNS.choose, signs), always=True))
            action.setCheckable(True)
        conventions.aboutToShow.connect(lambda: self.actions[SIGNS.current.label].setChecked(True))
        themes, group = menu.addMenu("&Theme"), QActionGroup(menu)
        for mode, text in _THEMES.items():
            action = group.addAction(self._add(themes, text, partial(_choose_theme, mode), always=True))
            action.setCheckable(True)
            action.setChecked(mode == theme.THEME.mode)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Manual", self._show_manual, "F1", always=True)
        self._add(menu, "&Error log", self._show_log, always=True)
        about = partial(dialogs.show_message, self._window, _ABOUT, problem=False)
        self._add(menu, "&About QSE Shadow", about, always=True)

    def ask_files(self) -> None:
        self._take(dialogs.ask_files(self._window, "Import files"))

    def _ask_folder(self) -> None:
        if folder := dialogs.ask_folder(self._window, "Import a folder"):
            self._take([folder])

    def _focus_filter(self) -> None:
        """Go to the filter of the table that has the focus, or else to the page's first."""
        around: QWidget | None = QApplication.focusWidget() or self._window
        while around:
            if fields := [field for field in around.findChildren(QLineEdit, "filter") if field.isVisible()]:
                fields[0].setFocus()
                fields[0].selectAll()
                return
            around = around.parentWidget()

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_workspaces():
            self.recent.addAction(literal(str(path)), partial(self._workspaces.open, path))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _show_manual(self) -> None:
        manual = self._window.findChild(HelpWindow) or HelpWindow(self._window, DOCS)
        manual.show()
        manual.activateWindow()

    def _show_log(self) -> None:
        if not log_path().exists():
            dialogs.show_message(self._window, "No error has been logged.", problem=False)
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(log_path())):
            dialogs.show_message(self._window, f"The log is {log_path()}", problem=False)


def _choose_theme(mode: str) -> None:
    settings().setValue("theme", mode)
    theme.THEME.install(mode)
