"""Backup, restore, export of the whole workspace, and the audit trail."""

from datetime import datetime

from PySide6.QtWidgets import QWidget

from qse_shadow.gui import dialogs
from qse_shadow.gui.session import Session
from qse_shadow.gui.shell.workspaces import FILTER, KINDS, SUFFIX, Workspaces
from qse_shadow.gui.tasks import carry_out
from qse_shadow.gui.widgets import combo
from qse_shadow.words import counted


def _dated_name(session: Session, what: str) -> str:
    path = session.shadow.path
    return f"{path.stem if path else 'Workspace'} {what} {datetime.now():%Y-%m-%d %H%M}"


def ask_backup(window: QWidget, session: Session) -> None:
    data = session.shadow.data
    if path := dialogs.ask_save_path(window, "Back up", _dated_name(session, "backup") + SUFFIX, KINDS):
        carry_out(
            session,
            lambda _: data.backup(path, overwrite=True),
            lambda _: session.notify(f"Backed up to {path}"),
            label="Backing up",
        )


def ask_restore(window: QWidget, session: Session, workspaces: Workspaces) -> None:
    for backup in dialogs.ask_files(window, "Choose the backup to restore", FILTER, several=False):
        target = session.shadow.path if session.is_open and not session.is_sample else None
        if target is None:
            target = dialogs.ask_save_path(window, "Restore as", f"{backup.stem} restored{SUFFIX}", KINDS)
        elif not dialogs.confirm(
            window,
            f"Replace {target.name} with {backup.name}? What it holds now is kept in a file beside it.",
            "Restore",
        ):
            return
        if target:
            workspaces.restore(backup, target)


class ExportDialog(dialogs.FormDialog):
    def __init__(self, window: QWidget, session: Session) -> None:
        intro = "Writes all inputs, statements and history as tables, into a new folder inside the one you choose."
        super().__init__(window, "Export the workspace", "Choose a folder…", intro)
        self._session = session
        self.kind = combo([("CSV, which Excel opens", "csv"), ("Parquet, which is smaller", "parquet")], "Format")
        self.form.addRow("&Format", self.kind)

    def submit(self) -> None:
        if parent := dialogs.ask_folder(self, "Export the workspace"):
            session, data, kind = self._session, self._session.shadow.data, self.kind.currentData()
            folder = parent / _dated_name(session, kind)
            carry_out(
                session,
                lambda progress: data.export(folder, kind, progress),
                lambda files: session.notify(f"Wrote {counted(len(files), 'file')} to {folder}"),
                label="Exporting the workspace",
            )
            self.accept()


def show_audit_trail(window: QWidget, session: Session) -> None:
    from qse_shadow.gui.tables import Column, DataTable  # tables load the API, so not before the window is up
    from qse_shadow.gui.tables.dialog import TableDialog

    columns = (
        Column("entry", kind="ordinal", tip="The commands take this number after --as-of, to reproduce a past result"),
        Column("made_at", "When (Central)", "time"),
        Column("who"),
        Column("action"),
        Column("detail", stretch=True),
    )
    data = session.shadow.data
    table = DataTable("Audit trail", columns, title="Who changed what, and when", noun="change")
    note = "Entries are never edited or removed. An undo is an entry of its own."
    TableDialog(window, table, lambda _: data.audit().iloc[::-1], note).open()
