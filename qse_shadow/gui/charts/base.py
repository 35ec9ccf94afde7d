"""What all charts share: the card, legend, hover, click and export."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRect, QSize, Qt
from PySide6.QtGui import QCursor, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QStackedLayout, QToolTip, QWidget

from qse_shadow.gui import dialogs, theme
from qse_shadow.gui.charts.axes import Axis, small_font
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.pictures import save_picture
from qse_shadow.gui.widgets import Card, EmptyState, label, tool_button

_EXPORT_SCALE = 2
_SWATCH, _SPACE = 14, 12


def series_color(token: str, position: int) -> str:
    return token or theme.SERIES[position % len(theme.SERIES)]


class Legend(QWidget):
    """Names with their colors, wrapping onto further lines where they must."""

    def __init__(self) -> None:
        super().__init__()
        self.setFont(small_font())
        self.entries: list[tuple[str, str]] = []

    def set_entries(self, entries: Sequence[tuple[str, str]]) -> None:
        self.entries = list(entries)
        self.setAccessibleName(", ".join(name for name, _ in entries))
        self.setVisible(bool(entries))
        self.updateGeometry()
        self.update()

    def _places(self, width: int) -> list[QRect]:
        places, left, top, height = [], 0, 0, self.fontMetrics().height() + 1
        for name, _ in self.entries:
            needed = _SWATCH + self.fontMetrics().horizontalAdvance(name) + 2
            if left and left + needed > width:
                left, top = 0, top + height
            places.append(QRect(left, top, needed, height))
            left += needed + _SPACE
        return places

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return max((place.bottom() + 1 for place in self._places(width)), default=0)

    def sizeHint(self) -> QSize:
        return QSize(100, self.heightForWidth(self.width()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(theme.color("muted"))
            for (name, token), place in zip(self.entries, self._places(self.width()), strict=True):
                painter.fillRect(place.left(), place.center().y() - 4, 9, 9, theme.color(token))
                painter.drawText(place.adjusted(_SWATCH, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, name)


class _Plot(pg.PlotWidget):
    def sizeHint(self) -> QSize:
        return QSize(320, 180)


class Chart(Card):
    """Subclasses keep their data and override `draw`, `describe` and `pick`."""

    def __init__(self, title: str, unit: str, bottom: Axis, left: Axis) -> None:
        super().__init__(title)
        self.unit, self.bottom, self.left = unit, bottom, left
        self.caption = label("" if unit in ("count", "$") else unit, "muted")
        self.legend, self.empty = Legend(), EmptyState("Nothing to chart")
        self.save_button = tool_button("image-outline", "Save as a picture", self.ask_save)
        self.plot = _Plot(axisItems={"bottom": bottom, "left": left}, enableMenu=False)
        self.plot.setMinimumSize(120, 70)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setAccessibleName(title)
        self.plot.hideButtons()
        self.plot.getPlotItem().layout.setContentsMargins(0, 7, 4, 0)
        self.box = self.plot.getViewBox()
        self.box.setMouseEnabled(False, False)
        self.box.disableAutoRange()
        for axis in (bottom, left):
            axis.setZValue(-1000)  # grid lines go behind the data
        self.header.setStretch(0, 0)
        self.header.addWidget(self.caption)
        self.header.addStretch(1)
        self.header.addWidget(self.save_button)
        self._stack = QStackedLayout()
        self._stack.addWidget(self.empty)
        self._stack.addWidget(self.plot)
        self.body.setSpacing(2)
        self.body.setContentsMargins(10, 5, 6, 6)
        self.body.addWidget(self.legend)
        self.body.addLayout(self._stack, 1)
        self.legend.hide()
        self.save_button.setEnabled(False)
        self.plot.scene().sigMouseMoved.connect(self._hovered)
        self.plot.scene().sigMouseClicked.connect(self._clicked)
        theme.THEME.changed.connect(self.redraw)

    @property
    def is_empty(self) -> bool:
        return self._stack.currentWidget() is self.empty

    def legend_into_header(self) -> None:
        """Where height is scarce."""
        self.body.removeWidget(self.legend)
        place = self.header.indexOf(self.caption) + 1
        self.header.insertWidget(place, self.legend, 100, Qt.AlignmentFlag.AlignVCenter)
        self.header.insertSpacing(place, _SPACE)

    def draw(self) -> bool:
        """Add the items to `plot`, and say whether there was anything to draw."""
        raise NotImplementedError

    def describe(self, x: float, y: float) -> str:
        """The values at a point, for hovering."""
        raise NotImplementedError

    def pick(self, x: float, y: float) -> None:
        """Act on a click."""
        raise NotImplementedError

    def reset_view(self) -> None:
        """Undo any zooming."""

    def redraw(self) -> None:
        self.plot.clear()
        self.plot.setBackground(theme.color("surface"))
        self.bottom.recolor()
        self.left.recolor()
        self.legend.set_entries([])
        drawn = self.draw()
        self.save_button.setEnabled(drawn)
        self._stack.setCurrentWidget(self.plot if drawn else self.empty)

    def ask_save(self) -> None:
        if path := dialogs.ask_save_path(self, "Save chart", self.title.text() or "Chart", {".png": "PNG picture"}):
            self.save_png(path)

    def save_png(self, path: Path) -> None:
        picture = QPixmap(self.size() * _EXPORT_SCALE)
        picture.setDevicePixelRatio(_EXPORT_SCALE)
        picture.fill(theme.color("surface"))
        self.render(picture)
        with QPainter(picture) as painter:
            painter.fillRect(self.save_button.geometry(), theme.color("surface"))
        save_picture(picture, path)

    def _data_point(self, position: QPointF) -> tuple[float, float] | None:
        if self.is_empty or not self.box.sceneBoundingRect().contains(position):
            return None
        point = self.box.mapSceneToView(position)
        return point.x(), point.y()

    def _hovered(self, position: QPointF) -> None:
        point = self._data_point(position)
        QToolTip.showText(QCursor.pos(), tooltip(self.describe(*point)) if point else "", self.plot)

    def _clicked(self, event: Any) -> None:
        point = self._data_point(event.scenePos())
        if point and event.button() == Qt.MouseButton.LeftButton:
            if event.double():
                self.reset_view()
            else:
                self.pick(*point)
