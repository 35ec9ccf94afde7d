"""No label, number or header is cut off on a laptop's screen."""

from unittest.mock import Mock

import pandas as pd
import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtWidgets import QApplication, QLabel, QTabWidget, QTreeWidget, QTreeWidgetItem, QWidget

from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.pages import PAGES
from qse_shadow.gui.pages.amounts import explain_finding
from qse_shadow.gui.shell.explain_dock import WIDTH
from qse_shadow.gui.shell.page_area import PageArea
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.tables.grid import paint_figure
from qse_shadow.gui.tables.tree import Branch, LazyTree
from qse_shadow.gui.widgets import ElidedLabel, StatCard, ViewSwitch, button, combo, label, vbox
from tests.gui.cut_off import cut_off

LONG = "Real-time energy imbalance at a resource node"


def views(page, settle):
    """Brings each tab into sight, and each choice of a switch, and names it."""
    tabs = next((tabs for tabs in page.findChildren(QTabWidget) if tabs.isVisible()), None)
    for tab in range(tabs.count() if tabs else 1):
        name = ""
        if tabs:
            tabs.setCurrentIndex(tab)
            name = tabs.tabText(tab)
        settle()
        yield name
        for switch in page.findChildren(ViewSwitch):
            for choice in switch.buttons.values():
                if choice.isVisible() and not choice.isChecked():
                    choice.click()
                    settle()
                    yield f"{name} {choice.text()}"


def test_every_page_of_the_sample_with_explain_closed_and_open(bare_window, settle):
    window, found = bare_window, {}
    window.workspaces.open_sample()
    settle()
    explain_finding(window.session, window.session.shadow.findings.all()[0])
    for entry in PAGES:
        window.session.navigate(entry.key)
        for view in views(window.current_page, settle):
            for explaining in (True, False):
                window.dock.setVisible(explaining)
                settle()
                for _ in range(3):  # each layout asks the next
                    QApplication.processEvents()
                assert window.size().toTuple() == (1366, 768) and (not explaining or window.dock.width() == WIDTH)
                if cut := cut_off(window):
                    found[entry.key, view, explaining] = cut
            window.dock.show()
    assert not found, "\n".join(f"{place}: {cut}" for place, cut in found.items())


def table(text=LONG, width=None):
    made = DataTable("Lines", [Column("name"), Column("amount", LONG, total=True)], searchable=False)
    made.set_frame(pd.DataFrame({"name": [text], "amount": [-1234567.89]}))
    if width:
        made.view.fit_columns = lambda: made.view.setColumnWidth(1, width)
    return made


def tabs():
    made = QTabWidget()
    for title in ("Lines", LONG):
        made.addTab(QWidget(), title)
    return made


def tree():
    made = QTreeWidget(columnCount=2)
    QTreeWidgetItem(made, [LONG, ""])
    return made


def lazy_tree():
    made = LazyTree("Periods", ["Period", "Amount ($)"], [1])
    made.add(None, [Branch(None, [LONG, "1,234,567.89"], False)])
    return made


def chart():
    made = BarChart("Bars")
    made.set_bars(["One"], [Bars("Amount", [1.0])])
    made.bottom.tickStrings = lambda values, *_: ["On…"] * len(values)
    return made


def page_area():
    made = PageArea()
    made.stack.addWidget(QLabel(LONG))
    return made


def short_label():
    made = label(LONG, wrap=True)
    made.setFixedHeight(18)
    return made


def tile():
    made = StatCard(LONG)
    made.set("$1.00", LONG)
    return made


def overhanging():
    made = QWidget()
    QLabel(LONG, made).adjustSize()
    return made


@pytest.fixture
def squeezed(show):
    def squeezed(widget):
        holder = QWidget()
        holder.setLayout(vbox(widget))
        holder.setFixedSize(190, 240)
        show(holder).grab()
        return "\n".join(cut_off(holder))

    return squeezed


def test_what_is_cut_on_purpose_is_found(squeezed):
    for widget, text in (
        (label(LONG), LONG),
        (short_label(), LONG),
        (ElidedLabel(LONG), LONG),
        (button(LONG), LONG),
        (combo([(LONG, 1)], "Charge"), LONG),
        (overhanging(), LONG),
        (tabs(), LONG),
        (tree(), LONG),
        (table(width=50), f"QHeaderView: {LONG}"),
        (table(width=50), "TableView: −1,234,567.89"),
        (table(width=50), "the total −1,234,567.89"),
        (table(LONG * 6), LONG * 6),
        (chart(), "On…"),
        (page_area(), "the page needs"),
    ):
        assert text in squeezed(widget), widget


def test_the_shared_widgets_wrap_or_scroll_instead(squeezed):
    assert [squeezed(widget) for widget in (tile(), table(), lazy_tree())] == ["", "", ""]


def test_a_number_at_the_edge_of_a_scrolling_table_is_whole_or_is_dots():
    def drawn(width):
        painter, texts = Mock(), []
        painter.boundingRect.return_value = QRect(60, 0, 40, 20)
        painter.drawText = lambda area, align, text: texts.append(text)
        paint_figure(painter, QRect(20, 0, 80, 20), Qt.AlignmentFlag.AlignRight, "1,107,400.00", width)
        return texts

    assert (drawn(100), drawn(90)) == (["1,107,400.00"], ["…"])
