from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from qse_shadow.api import Time
from qse_shadow.gui.explain.wrapped_name import SOURCES
from qse_shadow.gui.overrides import OverrideDialog
from qse_shadow.gui.pages.amounts import Line
from qse_shadow.gui.signs import SIGNS
from qse_shadow.words.signs import Signs
from tests.gui.settlement import books
from tests.gui.settlement.books import tree_rows


@pytest.fixture
def explain(window, settle):
    def explain(charge, *time, resource=""):
        window.session.explain(Line("QSE1", charge, Time.of(*time), resource=resource))
        settle()
        return window.dock.panel

    return explain


def amounts(panel):
    return [figure.text() for figure in (panel.summary.expected, panel.summary.stated, panel.summary.variance)]


def test_a_variance_is_traced_to_the_lines_of_both_files(loaded, explain):
    panel = explain("PCRUAMT", books.DAY, 14)
    assert amounts(panel) == ["−$550.00", "−$400.00", "+$150.00"]
    assert panel.summary.reason.text().endswith("ERCOT used 40 MW; we have 55 MW.")
    assert panel.step.formula.text().splitlines()[1:] == ["= −10 × 55", "= −$550.00"]
    assert panel.step.section.text() == "Protocol section 4.6.4.1.1" and panel.step.evidence.text() == "Protocol text"
    assert "statement.csv, line 2" in panel.step.sources.text()
    assert tree_rows(panel.tree)[1:] == [
        ("MCPCRU  DAM", "10.00", "10.00"),
        ("PCRU", "55", "● 40"),
        ("PCRUR  UNIT1", "55", "● 40"),
    ]
    panel.tree.setCurrentItem(list(panel.tree.rows())[-1])
    assert panel.step.sources.text().splitlines()[1:] == [
        "Ours: 55 MW (awards.csv, line 2)",
        "ERCOT's: 40 MW (extract.csv, line 2)",
    ]


def test_the_waterfall_leads_from_expected_to_stated(loaded, explain):
    panel = explain("PCRUAMT", books.DAY, 14)
    panel.views.buttons["waterfall"].click()
    assert panel.waterfall.isVisible()
    assert [panel.waterfall.describe(0, n) for n in range(3)] == [
        "Expected: −$550.00",
        "PCRUR UNIT1: +$150.00",
        "Stated: −$400.00",
    ]


def test_deeper_inputs_arrive_when_they_are_opened(load_texts, explain, settle, qtbot):
    load_texts({"sced.csv": books.SCED})
    panel = explain("RTRUIMBAMT", date(2026, 2, 3), 10, 1)
    assert amounts(panel) == ["−$425.00", "–", "–"] and panel.tree.isColumnHidden(2)
    for _ in range(2):
        qtbot.keyClick(panel.tree, Qt.Key.Key_Down)  # the sum has one resource, so it is open
    qtbot.keyClick(panel.tree, Qt.Key.Key_Right)
    settle()
    for _ in range(2):
        qtbot.keyClick(panel.tree, Qt.Key.Key_Down)
        if not panel.tree.currentItem().isExpanded():
            qtbot.keyClick(panel.tree, Qt.Key.Key_Right)
            settle()
    qtbot.keyClick(panel.tree, Qt.Key.Key_Down)
    assert panel.tree.currentItem().path[-2:] == ("from 09:00:00, 300 s", "RTRUAWDS")
    assert "Ours: 30 MW (sced.csv, line 4)" in panel.step.sources.text()


def test_a_resources_hour_opens_on_its_award_in_ercots_signs(load_texts, explain, settle, monkeypatch):
    """UNIT2 has 8 MW from 09:15 only, when UNIT1 has the larger part."""
    runs = [f"2026-02-03 09:{minute}:00" for minute in (20, 25, 30)]
    more = [f"{run},,,{code},{value}" for run in runs for code, value in (("RTMCPCRUS", 4), ("RTRDPARUS", 0))]
    more += [f"{run},QSE1,UNIT2,RTRUAWDS,8" for run in runs]
    load_texts({"sced.csv": books.SCED + "\n".join(more)})
    monkeypatch.setattr(SIGNS, "current", Signs.REVENUE)
    panel = explain("RTRUIMBAMT", date(2026, 2, 3), 10, resource="unit2")
    row = panel.tree.currentItem()
    assert "RTRUREV  UNIT2" in row.path and row.data(0, SOURCES) == ["sced.csv, line 17"]
    assert panel.tree.viewport().rect().contains(panel.tree.visualItemRect(row).center())
    assert "Ours: 8 MW (sced.csv, line 17)" in panel.step.sources.text()
    assert panel.summary.lines.currentText().startswith("HE 10, int. 2")
    assert "ERCOT's signs" in panel.summary.signs.text() and panel.summary.signs.isVisible()
    panel.summary.lines.activated.emit(0)
    settle()
    assert amounts(panel)[0] == "−$425.00"


def test_what_if_shows_its_effect_and_is_undone(loaded, explain, settle, window, visit):
    overview = visit("overview")
    panel = explain("PCRUAMT", books.DAY, 14)
    panel.what_if.click()  # with nothing selected, it takes the input that differs
    dialog = window.findChild(OverrideDialog)
    dialog.value.setText("40")
    dialog.reason.setText("<i>the notice</i> says 40")
    dialog.ok.click()
    settle()
    assert amounts(panel) == ["−$400.00", "−$400.00", "$0.00"]
    assert panel.banner.text.text() == "With your PCRUR, the expected amount went from −$550.00 to −$400.00."
    assert "Ours: 40 MW (Override: <i>the notice</i> says 40)" in panel.step.sources.text()
    assert "$150.00 short and $100.00 in our favor" in overview.banner.text.text()
    assert window.override_notice.isVisible() and window.override_notice.badge.text() == "1 override in force"
    panel.banner.button.click()
    settle()
    assert amounts(panel)[0] == "−$550.00" and panel.banner.isHidden()
    assert window.session.shadow.data.overrides().empty and window.override_notice.isHidden()


def test_a_day_offers_its_lines_and_starts_with_one_that_is_missing(load_texts, explain, settle):
    load_texts({"awards.csv": books.OWN + "2025-03-04,17,QSE1,UNIT1,PCRUR,55,own\n"})
    panel = explain("PCRUAMT", books.DAY)
    assert panel.summary.lines.count() == 4 and amounts(panel)[0] == "Missing"
    assert (
        panel.summary.reason.text().startswith("To work it out, load Reg-Up")
        and "(MCPCRU)" in panel.summary.reason.text()
    )
    panel.summary.lines.activated.emit(0)
    settle()
    assert amounts(panel)[0] == "−$550.00"


def test_a_charge_without_a_rule_says_so(loaded, explain):
    panel = explain("ODDAMT", books.DAY, 9)
    assert amounts(panel) == ["–", "$75.00", "–"] and "no rule" in panel.summary.reason.text()
    assert not panel.tree.isVisible() and not panel.what_if.isVisible()


def test_a_line_that_is_not_there_gets_a_message(explain):
    panel = explain("ODDAMT", books.DAY, 9)
    assert panel.empty.isVisible() and "ODDAMT" in panel.empty.text.text()


def test_it_is_copied_as_text_and_leads_to_its_rule(loaded, explain, settle, window):
    panel = explain("PCRUAMT", books.DAY, 14)
    panel.copy_button.click()
    settle()
    assert "awards.csv, line 2" in QGuiApplication.clipboard().text()
    panel.step.section.click()
    settle()
    assert window.current_page is window.page("rules")
