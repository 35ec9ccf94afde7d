import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from qse_shadow.api.pivots import SavedLayouts
from qse_shadow.gui.pages.charges.layout_picker import NameDialog
from qse_shadow.gui.signs import SIGNS
from qse_shadow.records import Scope
from qse_shadow.reports.pivot_facts import Mark
from qse_shadow.reports.pivot_layout import Layout
from qse_shadow.words.signs import Signs
from tests.gui.settlement import books
from tests.gui.settlement.books import pivot_rows, shown


@pytest.fixture
def tab(visit):
    return lambda key, **arguments: visit("charges", tab=key, **arguments).views[key]


def test_every_tab_says_what_to_load(tab):
    for key in ("pivot", "lines", "accruals", "prices"):
        view = tab(key)
        assert view.empty.isVisible() and "Import" in view.empty.text.text(), key


def choose(button, text):
    next(action for action in button.menu().actions() if action.text() == text).trigger()


def test_the_pivot_leads_from_a_cell_to_its_lines_and_explain(loaded, load_texts, tab, settle, qtbot, window):
    view = tab("pivot")
    assert pivot_rows(view) == [
        ("Total", "−1,810.00", "−1,810.00"),
        ("Day-ahead ancillary services", "−1,810.00", "−1,810.00"),
        ("Reg-Up day-ahead payment", "−1,710.00", "−1,710.00"),
        ("RRS day-ahead payment", "−100.00", "−100.00"),
    ]
    choose(view.axes.buttons["rows"][0], "Resource")
    settle()
    choose(view.axes.buttons["columns"][0], "Day")
    settle()
    view.grid.setCurrentIndex(view.grid.source.index(1, 1))
    qtbot.keyClick(view.grid, Qt.Key.Key_Minus)
    settle()
    assert [row[0] for row in pivot_rows(view)] == ["Total", "UNIT1", "UNIT2", "RRS day-ahead payment"]
    assert shown(view.lines, "hour_ending", "amount") == [(hour, "−550.00") for hour in ("14", "15", "16")]
    view.lines.select_row(1)
    settle()
    assert (window.dock.panel.line.resource, window.dock.panel.summary.expected.text()) == ("UNIT1", "−$550.00")

    load_texts({"more.csv": books.INPUTS + "2025-03-04,17,QSE1,UNIT1,PCRUR,55,own\n"})
    assert pivot_rows(view)[1:3] == [("UNIT1", "−1,710.00", "−1,650.00", "−60.00"), ("UNIT2", "−100.00", "−100.00", "")]
    assert shown(view.lines, "amount", "basis", "missing")[3] == ("–", "Missing", "Reg-Up clearing price (MCPCRU)")
    assert "Reg-Up clearing price (MCPCRU)" in view.banner.text.text() and view.legend[Mark.MISSING].isVisible()
    view.context_menu().actions()[0].trigger()
    settle()
    assert view.card.title.text() == "Expected ($), only UNIT1" and pivot_rows(view)[0][1] == "−1,710.00"
    view.values.buttons["stated"].click()
    settle()
    assert not view.grid.isVisible() and "for the QSE as a whole" in view.problem.text.text()
    assert ("17", "Load Reg-Up clearing price.") in shown(tab("lines").table, "hour_ending", "remark")


def test_the_pivot_sorts_copies_and_exports_with_the_chosen_signs(loaded, tab, settle, answers, tmp_path):
    view = tab("pivot", day=books.DAY, charge="PCRUAMT")
    assert pivot_rows(view) == [("Total", "−1,650.00"), *((f"Hour {hour}", "−550.00") for hour in (14, 15, 16))]
    view.lay_out(Layout.of(["charge"], ["qse"]))
    SIGNS.choose(Signs.REVENUE)
    settle()
    view.grid.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
    assert [row[1] for row in pivot_rows(view)] == ["1,810.00", "100.00", "1,710.00"]
    view.grid.selectRow(1)
    view.copy()
    assert QGuiApplication.clipboard().text() == "\tTotal\tQSE1\nRRS day-ahead payment (PCRRAMT)\t100.00\t100.00"
    answers.paths.append(tmp_path / "pivot.csv")
    view.ask_export()
    settle()
    saved = (tmp_path / "pivot.csv").read_text("utf-8-sig")
    assert saved.startswith('Charge,"QSE1, revenue is positive","Total expected') and "Total,1810.00,1810.00" in saved
    assert Signs.REVENUE.label in saved


def test_layouts_are_saved_renamed_replaced_and_deleted(loaded, tab, settle, answers, window, monkeypatch):
    view, saved = tab("pivot"), SavedLayouts(window.session.shadow)
    picker, by_qse, by_day = view.picker, Layout.of(["qse"]), Layout.of(["day"])

    def name(layout, button, text):
        view.lay_out(layout)
        settle()
        button.click()
        dialog = next(each for each in window.findChildren(NameDialog) if each.isVisible())
        dialog.name.setText(text)
        dialog.ok.click()
        settle()

    name(by_qse, picker.save, "Mine")
    name(by_qse, picker.rename, "<b>R&D</b>")
    assert picker.choice.currentText() == "<b>R&D</b>" and saved.all() == {"<b>R&D</b>": by_qse}
    name(by_day, picker.save, "<b>r&d</b>")
    assert answers.messages == ["Replace the layout <b>R&D</b>?"] and saved.all() == {"<b>r&d</b>": by_day}
    picker.delete.click()
    settle()
    assert not saved.all() and picker.choice.currentText() == "Not saved" and pivot_rows(view)[1][1] == "−1,750.00"
    monkeypatch.setattr(window.session.shadow.workspace, "read_only", True)
    view.lay_out(by_qse)
    settle()
    assert not picker.save.isEnabled() and pivot_rows(view)[1] == ("QSE1", "−1,810.00")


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
