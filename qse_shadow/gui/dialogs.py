"""Questions and messages. All of them pass through `run_file_dialog`, `run_message_box` or `FormDialog`."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QFormLayout, QMessageBox, QWidget
from shiboken6 import isValid

from qse_shadow.gui.session import Session
from qse_shadow.gui.settings import documents, settings
from qse_shadow.gui.widgets import Banner, button, hbox, label, vbox
from qse_shadow.gui.widgets.focus import tab_in_reading_order
from qse_shadow.records import Progress, Refusal, ShadowError

APP_NAME = "QSE Shadow"
TABLE_KINDS = {".csv": "CSV", ".xlsx": "Excel workbook"}
_MESSAGE_LINES = 8


def run_file_dialog(dialog: QFileDialog) -> list[Path]:
    return [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []


def run_message_box(box: QMessageBox) -> bool:
    """Whether the user agreed."""
    box.exec()
    return box.buttonRole(box.clickedButton()) == QMessageBox.ButtonRole.AcceptRole


def _file_dialog(parent: QWidget, title: str, mode: QFileDialog.FileMode, name_filter: str = "") -> QFileDialog:
    dialog = QFileDialog(parent.window(), title, str(settings().value("folder", str(documents()))), name_filter)
    dialog.setFileMode(mode)
    return dialog


def _chosen_paths(dialog: QFileDialog) -> list[Path]:
    paths = run_file_dialog(dialog)
    dialog.deleteLater()
    if paths:
        settings().setValue("folder", str(paths[0].parent))
    return paths


def ask_files(parent: QWidget, title: str, name_filter: str = "", several: bool = True) -> list[Path]:
    mode = QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile
    return _chosen_paths(_file_dialog(parent, title, mode, name_filter))


def ask_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return next(iter(_chosen_paths(dialog)), None)


def ask_save_path(
    parent: QWidget, title: str, name: str, kinds: Mapping[str, str], replace: bool = True
) -> Path | None:
    """`kinds` gives a description for each ending, such as {".csv": "CSV"}. The path has one of those endings."""
    endings = {f"{description} (*{ending})": ending for ending, description in kinds.items()}
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.AnyFile, ";;".join(endings))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replace)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(endings[chosen]))
    dialog.selectFile("".join("-" if character in '\\/:*?"<>|' else character for character in name))
    path = next(iter(_chosen_paths(dialog)), None)
    if path is None or path.suffix.lower() in kinds:
        return path
    path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
    declined = replace and path.exists() and not confirm(parent, f"{path.name} exists. Replace it?", "Replace")
    return None if declined else path


def _message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, APP_NAME, "", parent=parent.window() if parent else None)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def _run(box: QMessageBox) -> bool:
    agreed = run_message_box(box)
    box.deleteLater()
    return agreed


def confirm(parent: QWidget, question: str, verb: str) -> bool:
    box = _message_box(parent, QMessageBox.Icon.Question, question)
    box.addButton(verb, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    return _run(box)


def choose(parent: QWidget, question: str, usual: str, other: str) -> str | None:
    """The verb that the user picked, or None for Cancel."""
    box = _message_box(parent, QMessageBox.Icon.Question, question)
    box.setDefaultButton(box.addButton(usual, QMessageBox.ButtonRole.AcceptRole))
    box.addButton(other, QMessageBox.ButtonRole.ActionRole)
    cancel = box.addButton(QMessageBox.StandardButton.Cancel)
    return usual if _run(box) else None if box.clickedButton() is cancel else other


def show_message(parent: QWidget | None, text: str, details: str = "", problem: bool = True) -> None:
    lines = text.splitlines()
    if len(lines) > _MESSAGE_LINES:
        text, details = "\n".join([*lines[:_MESSAGE_LINES], "…"]), f"{text}\n\n{details}".strip()
    box = _message_box(parent, QMessageBox.Icon.Warning if problem else QMessageBox.Icon.Information, text)
    box.setDetailedText(details)
    box.addButton(QMessageBox.StandardButton.Ok)
    _run(box)


class FormDialog(QDialog):
    """A few fields and one verb. Add rows to `form`, override `submit`, and show it with `open()`."""

    def __init__(self, parent: QWidget, title: str, verb: str, intro: str = "") -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(440)
        self.form, self.banner = QFormLayout(horizontalSpacing=14, verticalSpacing=8), Banner()
        self.ok = button(verb, self._try_submit, role="primary")
        self.ok.setDefault(True)
        self.buttons = hbox(None, self.ok, button("Cancel", self.reject), spacing=8)
        self.body = vbox(*([label(intro, "muted", wrap=True)] if intro else []), self.form)
        self._rows = vbox((self.body, 1), self.banner, self.buttons, spacing=12, margins=16)
        self.setLayout(self._rows)
        self.start_on: QWidget | None = None  # the field that has the focus at first, if not the top one

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        first = next(control for control in tab_in_reading_order(self) if control.isVisibleTo(self))
        (self.start_on or first).setFocus()

    def event(self, event: QEvent) -> bool:
        # Qt does not grow a window for text that wraps, so a message would squeeze the fields.
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self.resize(self.width(), max(self.height(), self._rows.minimumHeightForWidth(self.width())))
        return super().event(event)

    def submit(self) -> None:
        """Act on the fields and call `accept`, now or later. A ShadowError is shown and keeps the dialog open."""
        self.accept()

    def save(self, session: Session, work: Callable[[Progress], Any], news: str | Callable[[Any], str] = "") -> None:
        """Change the workspace in the background, then close; or stay open and say why that failed."""

        def done(result: object) -> None:
            session.notify(news if isinstance(news, str) else news(result))
            if isValid(self):
                self.accept()

        def failed(error: Exception) -> None:
            if isValid(self):
                self.complain(error)
            elif isinstance(error, ShadowError):
                raise error  # the dialog was closed meanwhile, so the application shows it

        self.ok.setEnabled(False)
        session.change(work, done, failed)

    def complain(self, error: Exception) -> None:
        """Show why the fields cannot be accepted. Fits the `failed` of background work."""
        self.ok.setEnabled(True)
        # A refusal names files and lines, which mean nothing in a form.
        causes = [f"{problem.cause} {problem.cure}" for problem in error.problems] if isinstance(error, Refusal) else []
        self.banner.say("\n".join(causes[:_MESSAGE_LINES]) or str(error), "bad")

    def _try_submit(self) -> None:
        try:
            self.submit()
        except ShadowError as error:
            self.complain(error)
