"""Reads what a page shows from its widgets, in the order of their layouts. A new page need do nothing to be printed.

A view may offer its own `listing()`. A widget whose property "screen_only" is set is left out.
"""

from collections.abc import Iterator
from datetime import datetime
from functools import reduce
from itertools import groupby

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage, QRegion, QTextCursor
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QGraphicsView,
    QLabel,
    QLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QSplitter,
    QTabBar,
    QTabWidget,
    QTextEdit,
    QWidget,
)

from qse_shadow.gui import theme
from qse_shadow.gui.captions import origin
from qse_shadow.gui.charts.base import Chart
from qse_shadow.gui.pages import Page
from qse_shadow.gui.printing.parts import Part, Picture, Printout, Tile, Words
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import DataTable
from qse_shadow.gui.tables.listing import Listing
from qse_shadow.gui.tasks import Task
from qse_shadow.gui.widgets import Banner, StatCard, ViewSwitch
from qse_shadow.gui.widgets.panels import Glyph
from qse_shadow.market.clock import CENTRAL
from qse_shadow.records import ShadowError
from qse_shadow.words.signs import Signs

_SHARPNESS = 2.5  # a picture's pixels for each on the screen
_BETWEEN = "  ·  "


def gather(page: Page, title: str) -> Printout:
    if not page.settled or any(task.busy for task in page.findChildren(Task)):
        raise ShadowError("This page is still being worked out. Try again when it is ready.")
    tabs = [_plain(tabs.tabText(tabs.currentIndex())) for tabs in page.findChildren(QTabWidget) if tabs.isVisible()]
    signs = SIGNS.current if page.follows_signs else Signs.ERCOT
    printed = f"Printed {datetime.now(CENTRAL):%Y-%m-%d %H:%M} Central"
    return Printout(
        ": ".join(dict.fromkeys([title, *tabs[:1]])), [*origin(page), signs.label], printed, list(_parts(page))
    )


def _plain(text: str) -> str:
    return "&".join(part.replace("&", "") for part in text.split("&&"))


def _laid_out(layout: QLayout) -> Iterator[QWidget]:
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        if widget := item.widget():
            yield widget
        elif inner := item.layout():
            yield from _laid_out(inner)


def _children(widget: QWidget) -> list[QWidget]:
    if isinstance(widget, QScrollArea):
        children = [widget.widget()]
    elif isinstance(widget, QTabWidget):
        children = [widget.currentWidget()]
    elif isinstance(widget, QSplitter):
        children = [widget.widget(position) for position in range(widget.count())]
    elif layout := widget.layout():
        children = list(_laid_out(layout))
    else:
        children = list(widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly))
    return [child for child in children if child and child.isVisible() and not child.isWindow()]


def _words(widget: QWidget) -> Words | None:
    """Of a label, or of a control whose setting bears on the figures."""
    if isinstance(widget, QLabel):
        text = _plain(widget.text()) if widget.buddy() else widget.text()
        return Words(text, widget.property("role") or "", widget.property("tone") or "")
    if isinstance(widget, QComboBox):
        return Words(widget.currentText(), "muted")
    if isinstance(widget, QLineEdit | QAbstractSpinBox):
        return Words(widget.text(), "muted")
    if isinstance(widget, ViewSwitch):
        return _words(widget.buttons[widget.current])
    if isinstance(widget, QTabBar):
        return Words(_plain(widget.tabText(widget.currentIndex())), "muted")
    if isinstance(widget, QAbstractButton):
        return Words(_plain(widget.text()) * widget.isChecked(), "muted")
    return None


def _line(widgets: list[QWidget]) -> str:
    said = (_words(widget) for widget in widgets if widget.isVisible())
    return _BETWEEN.join(words.text for words in said if words and words.text)


def _in_turn(widgets: list[QWidget]) -> Iterator[Part]:
    """Words that stand side by side on the screen share a line."""
    line: list[Words] = []
    last = QRect()
    for widget in widgets:
        if widget.property("screen_only"):
            continue
        words = _words(widget)
        if words and not words.text:
            continue
        if line and (words is None or not last.top() <= widget.geometry().center().y() <= last.bottom()):
            yield line[0]._replace(text=_BETWEEN.join(each.text for each in line))
            line = []
        if words:
            line, last = [*line, words], widget.geometry()
        else:
            yield from _parts(widget)
    if line:
        yield line[0]._replace(text=_BETWEEN.join(each.text for each in line))


def _parts(widget: QWidget) -> Iterator[Part]:
    if isinstance(widget, StatCard):
        yield Tile(
            widget.title.text(),
            Words(widget.value.text(), "figure", widget.value.property("tone")),
            widget.detail.text(),
        )
    elif isinstance(widget, Banner):
        yield Words(widget.text.text(), "", widget.property("tone"))
    elif isinstance(widget, DataTable):
        yield Words(_line([widget.title, *_laid_out(widget.tools)]) or widget.name, "heading")
        yield from [widget.listing()] if len(widget.frame) else _parts(widget.empty)
    elif isinstance(widget, QAbstractItemView):
        yield widget.listing() if hasattr(widget, "listing") else Listing.of_view(widget)
    elif isinstance(widget, Chart) and not widget.is_empty:
        yield from _chart(widget)
    elif isinstance(widget, QTextEdit | QPlainTextEdit):
        yield from _paragraphs(widget)
    elif children := _children(widget):
        yield from _in_turn(children)
    elif _paints_itself(widget):
        yield Picture("", _image([widget]))


def _paints_itself(widget: QWidget) -> bool:
    kind = type(widget)
    return "paintEvent" in vars(kind) and kind.__module__.startswith("qse_shadow") and kind is not Glyph


def _chart(chart: Chart) -> Iterator[Part]:
    header = list(_laid_out(chart.header))
    children = _children(chart)
    drawn = [widget for widget in children if isinstance(widget, QGraphicsView) or _paints_itself(widget)]
    if theme.THEME.dark:
        with theme.light_colors():
            chart.redraw()
    image = _image(drawn)
    if theme.THEME.dark:
        chart.redraw()
    yield Picture(_line(header), image)
    yield from _in_turn([widget for widget in children if widget not in drawn + header])


def _paragraphs(editor: QTextEdit | QPlainTextEdit) -> Iterator[Words]:
    """A table's row makes one."""
    document = editor.document()

    def place(number: int) -> object:
        cursor = QTextCursor(document.findBlockByNumber(number))
        table = cursor.currentTable()
        return (table.firstPosition(), table.cellAt(cursor).row()) if table else number

    for _, numbers in groupby(range(document.blockCount()), place):
        texts = (document.findBlockByNumber(number).text().replace("\u2028", "\n") for number in numbers)
        if text := _BETWEEN.join(filter(None, texts)):
            yield Words(text)


def _image(siblings: list[QWidget]) -> QImage:
    area = reduce(QRect.united, (widget.geometry() for widget in siblings), QRect())
    image = QImage(area.size() * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    image.fill(Qt.GlobalColor.white)
    with theme.light_colors():
        for widget in siblings:
            QWidget.render(widget, image, widget.pos() - area.topLeft(), QRegion(), QWidget.RenderFlag.DrawChildren)
    return image
