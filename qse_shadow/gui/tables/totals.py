"""The row of totals under a table, which stays in sight while the rows scroll."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from qse_shadow.gui import theme
from qse_shadow.gui.tables.grid import PADDING, TableView, paint_figure
from qse_shadow.gui.tables.model import alignment


class TotalsRow(QWidget):
    def __init__(self, view: TableView) -> None:
        super().__init__()
        self._view = view
        self.setFixedHeight(view.verticalHeader().defaultSectionSize() + 1)
        self.hide()
        view.horizontalScrollBar().valueChanged.connect(lambda _: self.update())
        view.horizontalHeader().sectionResized.connect(lambda *_: self.update())

    def refresh(self) -> None:
        totals = self._view.totals
        said = [f"{column.title} {totals[column.key].text}" for column in self._view.shown if column.key in totals]
        self.setAccessibleName(f"Total: {', '.join(said)}")
        self.setVisible(bool(said) and self._view.source.rowCount() > 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        view = self._view
        name_under = next((column for column in view.shown if column.key not in view.totals), None)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.color("sunken"))
            painter.fillRect(0, 0, self.width(), 1, theme.color("border"))
            painter.setFont(view.bold_figures)
            for position, column in enumerate(view.source.sheet.columns):
                cell = QRect(view.columnViewportPosition(position), 1, view.columnWidth(position), self.height() - 1)
                area = cell.adjusted(PADDING, 0, -PADDING, 0)
                if (total := view.totals.get(column.key)) and view.is_shown(column):
                    fits = painter.fontMetrics().horizontalAdvance(total.text) <= area.width()
                    painter.setPen(theme.color("warn" if total.absent else "text"))
                    paint_figure(painter, area, alignment(column), total.text if fits else "###", self.width())
                elif column is name_under:
                    painter.setPen(theme.color("text"))
                    painter.drawText(area, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, "Total")
