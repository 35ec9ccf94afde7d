"""Asking where a printout goes, and sending it there."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPageLayout, QPageSize, QPdfWriter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter

from qse_shadow.api.files import save_bytes
from qse_shadow.gui import dialogs
from qse_shadow.gui.pages import Page
from qse_shadow.gui.printing.gather import gather
from qse_shadow.gui.printing.parts import Printout
from qse_shadow.gui.printing.typeset import print_on
from qse_shadow.gui.tasks import carry_out
from qse_shadow.records import Canceled, Progress
from qse_shadow.words import counted


def _letter() -> QPageLayout:
    margins = QMarginsF(36, 36, 36, 24)
    return QPageLayout(QPageSize(QPageSize.PageSizeId.Letter), QPageLayout.Orientation.Landscape, margins)


def save_pdf(printout: Printout, path: Path, progress: Progress) -> int:
    content = QBuffer()
    content.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(content)
    writer.setPageLayout(_letter())
    writer.setTitle(printout.title)
    writer.setCreator(dialogs.APP_NAME)
    sheets = print_on(writer, printout, progress)
    save_bytes(bytes(content.data().data()), path)
    return sheets


def ask_pdf(page: Page, title: str) -> None:
    printout, notify = gather(page, title), page.session.notify
    if path := dialogs.ask_save_path(page, "Save as PDF", printout.title.replace(":", ","), {".pdf": "PDF"}):
        work = partial(save_pdf, printout, path)
        carry_out(page, work, lambda sheets: notify(f"Saved {counted(sheets, 'page')} to {path.name}."))


def ask_print(page: Page, title: str) -> None:
    printout, notify, printer = gather(page, title), page.session.notify, QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageLayout(_letter())
    printer.setDocName(printout.title)
    dialog = QPrintDialog(printer, page.window())
    agreed = dialog.exec()
    dialog.deleteLater()

    def work(progress: Progress) -> int:
        def watch(done: int, total: int, what: str) -> None:
            try:
                progress(done, total, what)
            except Canceled:
                printer.abort()  # or the pages so far would still come out
                raise

        return print_on(printer, printout, watch)

    if agreed:
        carry_out(page, work, lambda sheets: notify(f"Sent {counted(sheets, 'page')} to print."), label="Printing")
