"""The drop zone, with the options of an import and the watched folder."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QStackedLayout, QWidget

from qse_shadow.api.data import WatchedFolder
from qse_shadow.gui import dialogs, theme
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.session import Session
from qse_shadow.gui.tasks import JOBS, Job
from qse_shadow.gui.templates import fill_template_menu
from qse_shadow.gui.widgets import Caption, button, combo, hbox, label, menu_button, tool_button, vbox
from qse_shadow.gui.widgets.panels import Glyph
from qse_shadow.gui.widgets.progress import JobProgress

_QSE_TIP = "Some files, such as ERCOT's statement XML, name no QSE. Their values are stored under this one."
_OWN_TIP = "From market-wide reports, keep only that QSE and the resources and points under Resources."
_CHANGE = "Change and rescan"


def _describe(qse: str, own_only: bool) -> str:
    return f"{f'the QSE {qse}' if qse else 'no QSE'} and {'only our' if own_only else 'all'} resources"


class DropZone(QFrame):
    """An invitation. The main window takes the drop, wherever it lands."""


class ImportPanel(QWidget):
    paths_chosen = Signal(list)
    rescan_requested = Signal()
    mapping_requested = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._jobs: list[Job] = []
        self.setLayout(vbox(self._build_zone(), self._build_options(), spacing=6))
        if watched := session.shadow.data.watched_folder:
            self.qse_field.setEditText(watched.qse)
            self.own_only.setChecked(watched.own_only)
        self.show_facts((), None)
        JOBS.changed.connect(self._show_progress)

    def _build_zone(self) -> DropZone:
        self.files = button(
            "Choose files…", lambda: self.paths_chosen.emit(dialogs.ask_files(self, "Import files")), role="primary"
        )
        self.folder = button("Folder…", self._ask_folder)
        self.map = button(
            "Map columns…", self.mapping_requested.emit, tip="For a layout of your own, such as a historian's"
        )
        self.templates = menu_button("Templates", {})
        self.templates.menu().aboutToShow.connect(lambda: fill_template_menu(self.templates.menu(), self._session))
        kinds = "CSV, Excel, XML, JSON, Parquet, web pages and zips, just as you downloaded them"
        words = vbox(label("Drop files or folders here", "heading"), label(kinds, "muted", wrap=True), spacing=0)
        invitation, self.progress = QWidget(), JobProgress()
        invitation.setLayout(hbox((words, 1), self.files, self.folder, self.map, self.templates, spacing=6))
        self._stack = QStackedLayout()
        self._stack.addWidget(invitation)
        self._stack.addWidget(self.progress)
        zone = DropZone()
        zone.setLayout(
            hbox(Glyph(26, theme.icon("tray-arrow-down", "accent")), (self._stack, 1), margins=(14, 9, 10, 9))
        )
        return zone

    def _build_options(self) -> QWidget:
        self.qse_field = combo([], "QSE of files that name none")
        self.qse_field.setEditable(True)
        self.qse_field.setFixedWidth(120)
        self.qse_field.setToolTip(tooltip(_QSE_TIP))
        caption = label("If a file &names no QSE", "muted")
        caption.setBuddy(self.qse_field)
        self.own_only = QCheckBox("Only our &resources")
        self.own_only.setToolTip(tooltip(_OWN_TIP))
        self.watched = Caption(role="muted")
        self.watch = button("Watch a folder…", self._ask_watch, role="link", tip="Such as where downloads are saved")
        self.rescan = button("Rescan", self._ask_rescan, "refresh", tip="Import what is new in that folder")
        self.unwatch = tool_button("close", "Stop watching this folder", lambda: self._watch(None))
        options = QWidget()
        watching = hbox(self.watched, self.watch, self.rescan, self.unwatch, spacing=6)
        options.setLayout(hbox(caption, self.qse_field, self.own_only, None, watching, margins=(2, 0, 0, 0)))
        return options

    @property
    def qse(self) -> str:
        return self.qse_field.currentText().strip()

    def show_facts(self, qses: Sequence[str], watched: WatchedFolder | None) -> None:
        typed = self.qse_field.currentText()
        self.qse_field.clear()
        self.qse_field.addItems(["", *qses])
        self.qse_field.setEditText(typed)
        self.watched.setText(f"Watching {watched.path.name or watched.path}" if watched else "")
        self.watched.setToolTip(tooltip(str(watched.path)) if watched else "")
        self.watch.setVisible(watched is None and not self._session.is_sample)
        self.rescan.setVisible(watched is not None)
        self.unwatch.setVisible(watched is not None)

    def follow(self, job: Job) -> None:
        self._jobs.append(job)
        self._show_progress()

    def _show_progress(self) -> None:
        self._jobs = [job for job in self._jobs if job in JOBS.active]
        if self._jobs:
            self.progress.follow(self._jobs[0])
        self._stack.setCurrentIndex(1 if self._jobs else 0)

    def _ask_folder(self) -> None:
        if folder := dialogs.ask_folder(self, "Import a folder"):
            self.paths_chosen.emit([folder])

    def _ask_watch(self) -> None:
        if folder := dialogs.ask_folder(self, "Watch a folder"):
            self._watch(folder)
            self.rescan_requested.emit()

    def _ask_rescan(self) -> None:
        """Other options would read the whole folder anew, and may have been meant for a single file."""
        watched, shown = self._session.shadow.data.watched_folder, (self.qse, self.own_only.isChecked())
        if watched and shown != (kept := (watched.qse, watched.own_only)):
            question = f"This folder is read with {_describe(*kept)}. Read all of it with {_describe(*shown)} instead?"
            answer = dialogs.choose(self, question, _CHANGE, "Rescan as before")
            if answer is None:
                return
            if answer == _CHANGE:
                self._watch(watched.path)
        self.rescan_requested.emit()

    def _watch(self, folder: Path | None) -> None:
        data, qse, own_only = self._session.shadow.data, self.qse, self.own_only.isChecked()
        self._session.change(lambda _: data.watch(folder, qse, own_only))
