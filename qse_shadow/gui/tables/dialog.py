"""A table in a window of its own."""

from collections.abc import Callable

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from qse_shadow.gui.tables.table import DataTable
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import button, hbox, label, vbox
from qse_shadow.records import Progress


class TableDialog(QDialog):
    def __init__(
        self, parent: QWidget, table: DataTable, read: Callable[[Progress], pd.DataFrame], note: str = ""
    ) -> None:
        super().__init__(parent.window())
        self.table = table
        self.setWindowTitle(table.name)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(900, 460)
        self.setLayout(vbox(table, hbox(label(note, "muted"), None, button("Close", self.accept)), margins=12))
        Task(self).start(read, table.set_frame)
