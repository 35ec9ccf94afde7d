"""Finds text that is elided or clipped in the widgets that are in sight."""

import pyqtgraph as pg
from PySide6.QtCore import QModelIndex, QPoint, QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPicture
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QDateEdit,
    QHeaderView,
    QLabel,
    QStyle,
    QStyleOptionComboBox,
    QStyleOptionHeader,
    QTabBar,
    QTextEdit,
    QTreeView,
    QWidget,
)

from qse_shadow.gui.shell.page_area import PageArea
from qse_shadow.gui.tables.grid import PADDING, TableView

_ROLE, _OFF = Qt.ItemDataRole, Qt.ScrollBarPolicy.ScrollBarAlwaysOff
_ROWS = 30
_SENTENCE_WORDS = 10


def cut_off(root: QWidget) -> list[str]:
    found = []
    for widget in filter(QWidget.isVisible, [root, *root.findChildren(QWidget)]):
        if check := next((check for kind, check in _CHECKS if isinstance(widget, kind)), None):
            found += [f"{type(widget).__name__}: {text}" for text in check(widget)]
            if name := _overhangs(widget) and (getattr(widget, "text", str)() or widget.accessibleName()):
                found.append(f"{type(widget).__name__} overhangs its panel: {name}")
    return list(dict.fromkeys(found))


def _overhangs(widget):
    """Whether some of it lies outside what holds it, where no scroll bar leads."""
    area, inner = widget.rect(), widget
    while not inner.isWindow():
        area, outer = area.translated(inner.pos()), inner.parentWidget()
        scroller = outer.parentWidget()
        if isinstance(scroller, QAbstractScrollArea) and outer is scroller.viewport():
            return scroller.horizontalScrollBarPolicy() == _OFF and area.right() > outer.rect().right()
        if not outer.rect().adjusted(-1, -1, 1, 1).contains(area):
            return True
        inner = outer
    return False


def _label(label):
    if label.wordWrap():
        longest = max(map(label.fontMetrics().horizontalAdvance, label.text().split()), default=0)
        needed = min(longest, QLabel.minimumSizeHint(label).width()), label.heightForWidth(label.width())
    else:
        needed = QLabel.sizeHint(label).toTuple()
    if label.text() and (needed[0] > label.width() + 1 or needed[1] > label.height() + 1):
        yield label.text()


def _button(button):
    hint = button.sizeHint()
    if button.text() and (hint.width() > button.width() + 1 or button.fontMetrics().height() > button.height()):
        yield button.text()


def _combo(box):
    box.initStyleOption(option := QStyleOptionComboBox())
    field = box.style().subControlRect(
        QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, box
    )
    if box.fontMetrics().horizontalAdvance(box.currentText()) > field.width():
        yield box.currentText()


def _date(edit):
    if edit.fontMetrics().horizontalAdvance(edit.text()) > edit.lineEdit().width():
        yield edit.text()


def _tabs(bar):
    for tab in filter(bar.isTabVisible, range(bar.count())):
        area = bar.tabRect(tab)
        if area.width() < bar.tabSizeHint(tab).width() or area.left() < 0 or area.right() > bar.width():
            yield bar.tabText(tab)


def _header(header):
    across = header.orientation() == Qt.Orientation.Horizontal
    for section in range(min(header.count(), _ROWS)):
        text = str(header.model().headerData(section, header.orientation()) or "")
        size = header.fontMetrics().size(0, text)
        option = QStyleOptionHeader()
        header.initStyleOption(option)
        option.rect = QRect(0, 0, header.sectionSize(section) if across else header.width(), header.height())
        room = header.style().subElementRect(QStyle.SubElement.SE_HeaderLabel, option, header).width()
        if text and not header.isSectionHidden(section) and size.width() > room:
            yield text


def _is_told_elsewhere(view, index, text):
    """A sentence may be elided if it has a tip, and choosing its row shows it whole."""
    if len(text.split()) < _SENTENCE_WORDS or not index.data(_ROLE.ToolTipRole):
        return False
    view.setCurrentIndex(index)
    QApplication.processEvents()
    panes = [pane for kind in (QLabel, QTextEdit) for pane in view.window().findChildren(kind) if pane.isVisible()]
    return any(text in (pane.text() if isinstance(pane, QLabel) else pane.toPlainText()) for pane in panes)


def _table(view):
    for position, column in enumerate(view.source.sheet.columns):
        if view.isColumnHidden(position):
            continue
        width, total = view.columnWidth(position), view.totals.get(column.key)
        if total and QFontMetrics(view.bold_figures).horizontalAdvance(total.text) > width - 2 * PADDING:
            yield f"the total {total.text}"
        has_pane = False
        for row in range(min(view.source.rowCount(), _ROWS)):
            text = view.source.text(row, column)
            lines = view.lines(column, text, width - (10 if column.badges else 0))
            whole = "".join("".join(lines).split()) == "".join(text.split())
            fits = len(lines) * view.fontMetrics().height() <= view.rowHeight(row)
            if not (whole and fits) and not (has_pane and len(text.split()) >= _SENTENCE_WORDS):
                has_pane = _is_told_elsewhere(view, view.source.index(row, position), text)
                if not has_pane:
                    yield text


def _indexes(view):
    model, index = view.model(), view.model().index(0, 0, QModelIndex())
    columns = view.header().count() if isinstance(view, QTreeView) else 1
    if hasattr(view, "horizontalHeader"):
        columns = view.horizontalHeader().count()
    for _ in range(_ROWS):
        if index.isValid():
            yield from (model.index(index.row(), column, index.parent()) for column in range(columns))
            index = view.indexBelow(index) if isinstance(view, QTreeView) else index.siblingAtRow(index.row() + 1)


def _items(view):
    """Lists, trees and tables that Qt paints."""
    for index in _indexes(view):
        text, cell = str(index.data() or ""), view.visualRect(index)
        if not text or not cell.width():
            continue
        metrics = QFontMetrics((index.data(_ROLE.FontRole) or view.font()).resolve(view.font()))
        room = cell.width() - 8 - (20 if index.data(_ROLE.DecorationRole) else 0)
        needed = metrics.boundingRect(QRect(0, 0, room, 0), Qt.TextFlag.TextWordWrap if view.wordWrap() else 0, text)
        beyond = view.horizontalScrollBarPolicy() == _OFF and cell.right() > view.viewport().width()
        if (beyond or needed.width() > room or needed.height() > cell.height()) and not _is_told_elsewhere(
            view, index, text
        ):
            yield text


def _plot(plot):
    for axis in plot.scene().items():
        if isinstance(axis, pg.AxisItem) and axis.isVisible():
            with QPainter(picture := QPicture()) as painter:
                painter.setFont(axis.style["tickFont"] or plot.font())
                specs = axis.generateDrawSpecs(painter)
            del picture
            drawn = specs[2] if specs else []
            for area, _, text in drawn:
                place = plot.mapFromScene(axis.mapRectToScene(area)).boundingRect()
                ink = QRect(QPoint(), QFontMetrics(axis.style["tickFont"] or plot.font()).size(0, text))
                ink.moveCenter(place.center())
                if "…" in text or not plot.viewport().rect().adjusted(-3, -3, 3, 3).contains(ink):
                    yield text
            if axis.orientation == "left" and len(drawn) < len(getattr(axis, "names", ())):
                yield f"only {len(drawn)} of {len(axis.names)} rows are named"


def _page_area(area):
    if area.horizontalScrollBar().maximum() or area.verticalScrollBar().maximum():
        yield f"the page needs {area.widget().size().toTuple()}, and has {area.size().toTuple()}"


_CHECKS = (
    (QLabel, _label),
    (QAbstractButton, _button),
    (QComboBox, _combo),
    (QDateEdit, _date),
    (QTabBar, _tabs),
    (QHeaderView, _header),
    (TableView, _table),
    (QAbstractItemView, _items),
    (pg.GraphicsView, _plot),
    (PageArea, _page_area),
)
