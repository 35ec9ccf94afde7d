import pandas as pd
import pytest
from PySide6.QtCore import Qt

from qse_shadow.records import Scope
from tests.gui.settlement import books
from tests.gui.settlement.books import shown, tree_rows

MARCH_4 = ("Total", "March 2025", "2025-03-04 Tue")


@pytest.fixture
def tab(visit):
    return lambda key, **arguments: visit("charges", tab=key, **arguments).views[key]


def test_every_tab_says_what_to_load(tab):
    for key in ("periods", "lines", "resources", "accruals", "prices"):
        view = tab(key)
        assert view.empty.isVisible() and "Import" in view.empty.text.text(), key


def test_months_open_down_to_hours_by_keyboard(loaded, tab, settle, qtbot, window):
    view = tab("periods")
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Right, Qt.Key.Key_Down):
        qtbot.keyClick(view.tree, key)
    settle()
    assert [row[:2] for row in tree_rows(view.tree)] == [
        ("Total", "−1,810.00"),
        ("March 2025", "−1,810.00"),
        ("2025-03-04 Tue", "−1,750.00"),
        ("Hour 14", "−650.00"),
        ("Hour 15", "−550.00"),
        ("Hour 16", "−550.00"),
        ("2025-03-05 Wed", "−60.00"),
    ]
    assert shown(view.table, "charge", "amount") == [("PCRUAMT", "−550.00"), ("PCRRAMT", "−100.00")]
    view.table.select_row(1)
    settle()
    assert window.dock.panel.summary.expected.text() == "−$100.00"


def test_a_total_owns_up_to_missing_amounts(load_texts, tab, settle, answers, tmp_path):
    load_texts({"awards.csv": books.OWN + "2025-03-04,17,QSE1,UNIT1,PCRUR,55,own\n"})
    view = tab("periods", day=books.DAY)
    rows = {name: rest for name, *rest in tree_rows(view.tree)}
    assert rows["2025-03-04 Tue"] == ["−1,750.00", "1 missing"]
    assert rows["Hour 17"] == ["missing", "1 missing"] and rows["2025-03-05 Wed"] == ["−60.00", ""]
    assert "Load MCPCRU" in view.banner.text.text()
    assert shown(view.table, "charge", "basis") == [("PCRUAMT", "Incomplete"), ("PCRRAMT", "")]
    answers.paths.append(tmp_path / "periods.csv")
    view.export_button.click()
    settle()
    saved = pd.read_csv(tmp_path / "periods.csv", encoding="utf-8-sig").set_index("period")
    assert saved.loc["Total", "amount"] == -1810 and "1 missing amount" in saved.loc["Total", "note"]
    assert pd.isna(saved.loc["2025-03-04 Tue, hour 17", "amount"])
    assert ("17", "–", "Missing", "Reg-Up clearing price (MCPCRU)") in shown(
        tab("lines").table, "hour_ending", "amount", "basis", "missing"
    )


def test_a_bar_selects_its_period_which_stays_selected_after_an_import(loaded, load_texts, tab, settle):
    view = tab("periods")
    view.chart.pick(0, 0)
    assert view.tree.currentItem().path == MARCH_4
    load_texts({"price.csv": books.INPUTS + "2025-03-04,14,,,MCPCRR,6,own\n"})
    assert (view.tree.currentItem().path, view.tree.currentItem().text(1)) == (MARCH_4, "−1,770.00")
    view.table.row_activated.emit(pd.Series({"charge": "PCRRAMT"}))
    settle()
    assert view.charge.currentData() == "PCRRAMT" and tree_rows(view.tree)[0][1] == "−120.00"


def test_charges_by_resource(loaded, tab, settle):
    view = tab("resources")
    assert shown(view.table, "resource", "amount") == [("UNIT1", "−1,710.00"), ("UNIT2", "−100.00")]
    view.daily.click()
    settle()
    view.chart.pick(0, 0)
    assert shown(view.table, "operating_day", "amount") == [("2025-03-04", "−1,650.00"), ("2025-03-05", "−60.00")]


def test_accruals_cover_the_whole_month_and_mark_the_estimate(loaded, tab, window):
    window.session.set_scope(Scope(first=books.DAY, last=books.DAY))
    view = tab("accruals")
    assert shown(view.months, "month", "amount", "basis", "stated", "estimated") == [
        ("2025-03", "−1,535.00", "Part estimate", "−1,475.00", "−60.00")
    ]
    assert ("PCRRAMT", "−200.00", "1 of 31 days") in shown(view.table, "charge", "amount", "basis")


def test_a_published_price_is_checked_against_sced_data(load_texts, tab):
    # (300 s × $10 + 600 s × $40) / 900 s is $30.
    published = "operating_day,hour_ending,interval,determinant,value\n2026-02-03,10,1,RTMCPCRU,31\n"
    published += "2026-02-03,10,1,RTMCPCRD,4\n"
    load_texts({"sced.csv": books.SCED, "published.csv": published})
    view = tab("prices")
    assert shown(view.table, "price", "published", "derived", "differs") == [
        ("RTMCPCRU", "31.00", "30.0000", "Differs")
    ]
    assert view.chart.title.text().endswith("(RTMCPCRU)") and not view.chart.is_empty
    assert view.banner.text.text().startswith("1 of 1 prices differ. 1 more could not be checked.")
    assert view.gaps.isVisible() and "(RTMCPCRD)" in view.gaps.text() and "NP6-323-CD" in view.gaps.text()
