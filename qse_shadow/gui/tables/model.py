"""The Qt model over a sheet. It spells only the cells that are looked at."""

from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.tables.columns import Column
from qse_shadow.gui.tables.sheet import Sheet
from qse_shadow.market.clock import Ints

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemNeverHasChildren


def alignment(column: Column) -> Qt.AlignmentFlag:
    return Qt.AlignmentFlag.AlignVCenter | (
        Qt.AlignmentFlag.AlignRight if column.numeric else Qt.AlignmentFlag.AlignLeft
    )


class FrameModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.sheet = Sheet(pd.DataFrame())
        self.rows: Ints = np.arange(0)

    def show(self, sheet: Sheet, rows: Ints) -> None:
        self.beginResetModel()
        self.sheet, self.rows = sheet, rows
        self.endResetModel()

    def value(self, row: int, key: str) -> Any:
        return self.sheet.value(self.rows[row], key)

    def text(self, row: int, column: Column) -> str:
        return column.text(self.value(row, column.key))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if not index.isValid():
            return None
        column = self.sheet.columns[index.column()]
        if role in (_ROLE.DisplayRole, _ROLE.AccessibleTextRole):
            return self.text(index.row(), column)
        if role == _ROLE.TextAlignmentRole:
            return alignment(column)
        if role == _ROLE.ToolTipRole and (column.tip_key or column.kind == "text"):
            return tooltip(self.text(index.row(), Column(column.tip_key, kind="text") if column.tip_key else column))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.sheet.columns):
            return None
        column = self.sheet.columns[section]
        if role == _ROLE.DisplayRole:
            return column.title
        if role == _ROLE.TextAlignmentRole:
            return alignment(column)
        return tooltip(self._tip(column)) if role == _ROLE.ToolTipRole else None

    def _tip(self, column: Column) -> str:
        signs = self.sheet.signs
        return (signs.reword(column.tip) or signs.label) if column.signed else column.tip
