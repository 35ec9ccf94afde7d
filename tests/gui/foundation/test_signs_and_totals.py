import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from qse_shadow.gui.pages.amounts import SIGN_TIP
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.words.signs import Signs

SENTENCE = "ERCOT used an award of 40 MW where ours is 55 MW, which at the hour's price comes to −$1,912.50 in all."
ROWS = pd.DataFrame(
    {
        "name": ["Reg-Up", "Energy", "ECRS", "Fee", "Uplift"],
        "amount": [-1912.5, 0.1, np.nan, 0.0, 0.2],
        "mw": [0.1, 0.2, 0.0, 0.0, 0.0],
        "why": [SENTENCE, "", "", "", ""],
        "point": ["", "HB_WEST", "", "", ""],
    }
)
COLUMNS = [
    Column("name"),
    Column("amount", "Amount ($)", "dollars", blank="–", tip=SIGN_TIP, signed=True, total=True),
    Column("mw", "MW", total=True),
    Column("why", wrap=True),
    Column("point", hidden=True),
]


@pytest.fixture
def table(show):
    table = show(DataTable("Lines", COLUMNS, identity=("name",), single_click=True), 460, 400)
    table.set_frame(ROWS)
    return table


def amounts(table):
    return [table.model.index(row, 1).data() for row in range(table.model.rowCount())]


def test_the_switch_turns_what_the_user_sees_and_not_what_the_page_gets(table):
    SIGNS.choose(Signs.REVENUE)
    assert amounts(table) == ["1,912.50", "−0.10", "–", "0.00", "−0.20"]
    tip = table.model.headerData(1, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)
    assert "Positive: ERCOT pays the QSE" in tip
    table.sort_by("amount")
    table.view.selectAll()
    table.copy()
    copied = [line.split("\t")[1] for line in QGuiApplication.clipboard().text().split("\n")]
    assert copied == ["-0.20", "-0.10", "0.00", "1912.50", ""]
    assert "Amount $1,912.20 (1 empty)" in table.total.text()
    table.set_filter(">1000")
    table.select_where(amount=-1912.5)
    assert table.current_row()["amount"] == -1912.5 and table.selected_frame()["amount"].tolist() == [-1912.5]


def test_totals_follow_the_filter_and_own_up_to_absent_amounts(table):
    assert table.totals_row.isVisible() and table.totals_row.accessibleName() == "Total: Amount ($) −1,912.20, MW 0.3"
    assert table.left_out.text() == "The total leaves out absent amounts: Amount in 1 row"
    table.set_filter("hb_west")  # in a hidden column
    assert (table.view.totals["amount"].text, table.left_out.text()) == ("0.10", "")
    table.set_filter("ecrs")
    assert table.view.totals["amount"].text == "–"


def test_a_sentence_wraps_and_its_row_grows(table):
    lines = table.view.lines(table.model.sheet.columns[3], SENTENCE, table.view.columnWidth(3))
    assert " ".join(lines) == SENTENCE
    assert table.view.rowHeight(0) > len(lines) * table.fontMetrics().height() > table.view.rowHeight(1)


def test_one_click_activates_a_cell_but_not_while_selecting(table, qtbot):
    heard = []
    table.cell_activated.connect(lambda row, key: heard.append((row["name"], key)))
    for row, keys in ((1, Qt.KeyboardModifier.NoModifier), (3, Qt.KeyboardModifier.ShiftModifier)):
        spot = table.view.visualRect(table.model.index(row, 2)).center()
        qtbot.mouseClick(table.view.viewport(), Qt.MouseButton.LeftButton, keys, spot)
    assert heard == [("Energy", "mw")]


def test_the_window_names_the_signs_and_grays_out_what_a_page_does_not_follow(window, visit, click):
    visit("charges")
    click(window.sign_button)
    assert window.sign_button.text() == "Revenue is positive"
    SIGNS.current = Signs.ERCOT
    SIGNS.restore()  # as at the next start
    assert SIGNS.current is Signs.REVENUE
    bar = window.scope_bar
    assert bar.first.isEnabledTo(bar)
    visit("rules")
    assert window.sign_button.text().startswith("ERCOT's signs") and not window.sign_button.isEnabled()
    assert not any(control.isEnabledTo(bar) for control in (bar.qse, bar.first, bar.statement))
