import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import QGuiApplication, QTextDocument

from qse_shadow.gui.tables import STATUS_BADGES, TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.tables import table as table_module

LINES = pd.DataFrame(
    {
        "operating_day": pd.to_datetime(["2026-02-03", "2026-02-04", "2026-02-04", "2026-02-05"]),
        "hour_ending": [10, 2, 24, 1],
        "interval": pd.array([None] * 4, dtype="Int8"),
        "charge": pd.Categorical(["b", "A", "c", "A"], categories=["c", "b", "A"]),
        "amount": [-1912.5, 0.1, np.nan, 0.2],
        "status": ["variance", "match", "missing_input", "match"],
        "note": ["<b>bold</b>", "=1+1", "", "two\tparts"],
        "_private": 1,
    }
)
COLUMNS = [*TIME_COLUMNS, Column("charge"), Column("amount"), Column("status", badges=STATUS_BADGES), Column("note")]
AMOUNT, NOTE = 4, 6


@pytest.fixture(params=["at once", "in the background"])
def table(request, show, settle, monkeypatch):
    if request.param == "in the background":
        monkeypatch.setattr(table_module, "BACKGROUND_ROWS", 0)
    table = show(DataTable("Lines", COLUMNS, identity=("operating_day", "hour_ending")))
    table.set_frame(LINES)
    settle()
    return table


def hours(table):
    return table.frame.take(table.model.rows)["hour_ending"].tolist()


def select(table, top, left, bottom, right):
    block = QItemSelection(table.model.index(top, left), table.model.index(bottom, right))
    table.view.selectionModel().select(block, QItemSelectionModel.SelectionFlag.Select)


def test_cells_as_an_analyst_reads_them(table):
    row = [table.model.index(0, column).data() for column in range(7)]
    assert row == ["2026-02-03", "10", "", "b", "−1,912.50", "Variance", "<b>bold</b>"]
    assert table.model.index(0, AMOUNT).data(Qt.ItemDataRole.TextAlignmentRole) & Qt.AlignmentFlag.AlignRight
    assert table.view.isColumnHidden(2)


def test_a_tooltip_shows_markup_as_text(table):
    tip = QTextDocument()
    tip.setHtml(table.model.index(0, NOTE).data(Qt.ItemDataRole.ToolTipRole))
    assert tip.toPlainText() == "<b>bold</b>"


def test_clicks_on_a_header_sort_up_then_down_then_not_at_all(table, qtbot, settle):
    header, orders = table.view.horizontalHeader(), []
    for _ in range(3):
        spot = QPoint(header.sectionViewportPosition(AMOUNT) + 20, 8)
        qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=spot)
        settle()
        orders.append(hours(table))
    assert orders == [[10, 2, 1, 24], [1, 2, 10, 24], [10, 2, 24, 1]]


def test_text_sorts_by_the_alphabet_whatever_its_case(table, settle):
    table.sort_by("charge")
    settle()
    assert hours(table) == [2, 1, 10, 24]


@pytest.mark.parametrize(
    ("typed", "found"),
    [("MISSING", [24]), ("02-04 match", [2]), ("1,912", [10]), ("-1912.5", [10]), (">0.15", [1]), ("(", [])],
)
def test_filter(table, settle, typed, found):
    table.set_filter(typed)
    settle()
    assert hours(table) == found
    assert table.row_count.text() == f"{len(found)} of 4 rows"


def test_only_rows_with_the_clicked_value(table, settle):
    table.view.setCurrentIndex(table.model.index(1, 3))
    next(action for action in table.context_menu().actions() if action.text().startswith("Only")).trigger()
    settle()
    assert hours(table) == [2, 1]


def test_a_selection_shows_its_sum_and_owns_up_to_empty_cells(table, settle):
    select(table, 1, 1, 3, AMOUNT)
    settle()
    assert table.total.text() == "Sum of 3 rows:  Amount $0.30 (1 empty)"


def test_a_selection_copies_as_excel_reads_it(table, settle, qtbot):
    select(table, 0, AMOUNT, 3, NOTE)
    qtbot.keyClick(table.view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    settle()
    assert QGuiApplication.clipboard().text().split("\n") == [
        "-1912.50\tVariance\t<b>bold</b>",
        "0.10\tMatch\t'=1+1",
        "\tMissing input\t",
        '0.20\tMatch\t"two\tparts"',
    ]


def test_export_holds_what_passes_the_filter_in_its_order(table, settle, answers, tmp_path):
    table.set_filter("match")
    table.sort_by("hour_ending")
    settle()
    answers.paths.append(tmp_path / "lines")
    table.ask_export()
    settle()
    assert (tmp_path / "lines.csv").read_text(encoding="utf-8").splitlines() == [
        '\ufeffDay,Hour,Charge,Amount,Status,Note,"Exported from QSE Shadow: Lines · 2 of 4 rows, filtered by: match"',
        "2026-02-05,1,A,0.20,Match,two\tparts,",
        "2026-02-04,2,A,0.10,Match,'=1+1,",
    ]


def test_the_selected_row_stays_selected_when_the_frame_is_replaced(table, settle):
    chosen = []
    table.row_selected.connect(chosen.append)
    table.select_where(hour_ending=24)
    table.set_frame(LINES.iloc[::-1])
    settle()
    assert table.current_row()["hour_ending"] == 24 and table.view.currentIndex().row() == 1
    assert len(chosen) == 1


@pytest.mark.parametrize("frame", [LINES.iloc[:0], pd.DataFrame()])
def test_no_rows(table, settle, frame):
    table.set_frame(frame)
    table.set_filter("x 1")
    table.sort_by("charge")
    settle()
    assert table.empty.isVisible() and not table.export_button.isEnabled()
