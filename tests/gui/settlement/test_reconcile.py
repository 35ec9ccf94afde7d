import pandas as pd
import pytest
from PySide6.QtCore import Qt

from qse_shadow.api import Scope, Time
from qse_shadow.gui.pages.deciding import NoteDialog
from tests.gui.settlement import books
from tests.gui.settlement.books import shown


@pytest.fixture
def tab(visit):
    return lambda key, **arguments: visit("reconcile", tab=key, **arguments).views[key]


def test_every_tab_says_what_to_load(tab):
    for key in ("findings", "lines", "runs"):
        view = tab(key)
        assert view.empty.isVisible() and "Import" in view.empty.text.text(), key


def test_no_statement_is_not_taken_for_no_problem(load_texts, tab):
    load_texts({"awards.csv": books.OWN})
    assert [tab(key).empty.title.text() for key in ("findings", "lines")] == ["No statement to compare with"] * 2


def test_problems_come_largest_first_and_all_lines_on_request(loaded, tab):
    view = tab("lines")
    assert shown(view.table, "charge", "variance", "status") == [
        ("PCRUAMT", "150.00", "Variance"),
        ("PCRUAMT", "150.00", "Variance"),
        ("PCRRAMT", "−100.00", "Variance"),
        ("ODDAMT", "–", "Not shadowed"),
    ]
    assert shown(view.table, "why")[0] == ("Reg-Up day-ahead award: UNIT1",)
    assert shown(tab("lines", show="all").table, "status")[4:] == [("Match",), ("No statement",)]


def test_the_chart_and_the_table_follow_each_other(loaded, tab, settle, window):
    view, hour_15 = tab("lines"), Time.of(books.DAY, 15).start
    assert view.chart.describe(hour_15 + 60, 0).splitlines()[1:] == ["Stated: −$400.00", "Expected: −$550.00"]
    view.chart.pick(hour_15 + 60, 0)
    settle()
    assert view.table.current_row()["hour_ending"] == 15 and "hour 15" in window.dock.panel.summary.place.text()
    view.table.select_where(charge="PCRRAMT")
    settle()
    assert view.chart.title.text().endswith("(PCRRAMT)")


def test_the_tolerance_holds_for_lines_findings_and_explanations(loaded, tab, settle, window, qtbot):
    view = tab("lines")
    qtbot.keyClicks(window.page("reconcile").tolerance.field, "-12x0\r")
    settle()
    assert shown(view.table, "charge") == [("PCRUAMT",), ("PCRUAMT",), ("ODDAMT",)]
    assert shown(tab("findings").table, "variance") == [("300.00",), ("–",)]
    tab("lines", show="match").table.select_where(charge="PCRRAMT")
    settle()
    assert window.dock.panel.summary.status.text() == "Match"


def test_findings_are_a_table_that_is_searched_by_reason_resource_and_note(loaded, tab, window):
    findings = window.session.shadow.findings
    award, doubled, _ = findings.all()
    findings.decide(doubled, "Accepted", "Asked the desk")
    view = tab("findings")
    keys = ("first_day", "statements", "charge_name", "resource", "expected", "stated", "variance", "deadline")
    # The DAM statement is issued on March 6, and ten Business Days follow.
    assert shown(view.table, *keys)[:2] == [
        ("2025-03-04", "DAM", "Reg-Up day-ahead payment", "UNIT1", "−1,100.00", "−800.00", "300.00", "2025-03-20"),
        ("2025-03-04", "DAM", "ODDAMT", "", "Not known", "75.00", "–", "2025-03-20"),
    ]
    for words, variance in {
        "unit1": "300.00",
        "ercot used": "300.00",
        "asked": "−100.00",
        "pcrramt": "−100.00",
    }.items():
        view.table.set_filter(words)
        assert shown(view.table, "variance") == [(variance,)]
    view.hide_decided.click()
    window.session.set_scope(Scope(first=books.NEXT_DAY))
    for finding in (doubled, award):
        assert tab("findings", finding=finding.id).selected()[0].id == finding.id


def test_a_guess_is_marked_as_a_hint(load_texts, tab):
    load_texts({"awards.csv": books.OWN, "statement.csv": books.statement(*books.RIGHT[:3], (14, "PCRRAMT", -200))})
    view = tab("findings")
    assert shown(view.table, "hint") == [("Hint",)] and "Hint" in view.bar.facts.text()


def test_a_finding_is_accepted_hidden_and_reopened(loaded, tab, settle):
    view = tab("findings")
    assert shown(view.lines, "hour_ending", "variance") == [("14", "150.00"), ("15", "150.00")]
    view.hide_decided.click()
    view.bar.buttons.accept.click()
    settle()
    assert shown(view.table, "variance") == [("−100.00",), ("–",)]
    assert view.table.current_row()["variance"] == -100
    view.hide_decided.click()
    view.table.select_where(decision="Accepted")
    assert view.bar.buttons.accept.isHidden()
    view.bar.buttons.reopen.click()
    settle()
    assert shown(view.table, "variance", "decision")[0] == ("300.00", "Open")


def test_several_findings_are_decided_at_once(loaded, tab, settle, qtbot):
    view = tab("findings")
    qtbot.keyClick(view.table.view, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    assert view.bar.sentence.text() == "3 findings, with a net variance of +$200.00."
    view.bar.buttons.own_error.click()
    settle()
    assert shown(view.table, "decision") == [("Our data error",)] * 3


def test_a_note_stays_text_on_screen_and_in_the_export(loaded, tab, settle, window, tmp_path):
    view, note = tab("findings"), "=1+1 <b>ask the desk</b>"
    view.bar.buttons.note.click()
    dialog = window.findChild(NoteDialog)
    dialog.note.setText(note)
    dialog.ok.click()
    settle()
    assert view.bar.sentence.text().endswith(note) and view.bar.sentence.textFormat() == Qt.TextFormat.PlainText
    for key in ("note", "unchecked_amount"):
        view.table.view.show_column(key, True)
    view.table.export(tmp_path / "findings.csv")
    settle()
    saved = pd.read_csv(tmp_path / "findings.csv", encoding="utf-8-sig")
    assert saved["Note"][0] == f"'{note}"
    assert saved.iloc[-1][["Day", "Variance ($)", "Not checked ($)"]].tolist() == ["Total", 200, 75]


def test_only_a_variance_can_be_disputed(loaded, tab, settle, window):
    view = tab("findings")
    view.table.select_row(2)
    assert not view.bar.buttons.dispute.isEnabled()
    view.table.select_row(0)
    view.bar.buttons.dispute.click()
    settle()
    assert [dispute.cents for dispute in window.session.shadow.disputes.all()] == [30000]
    assert window.current_page is window.page("disputes")


def test_run_against_run_by_charge_and_by_input(load_texts, tab, settle):
    header = books.INPUTS.replace("side", "side,statement,version")
    runs = {"DAM,1": 40, "DAM_RESETTLEMENT,2": 55}
    inputs = (
        f"2025-03-04,14,QSE1,UNIT1,PCRUR,{mw},ercot,{run}\n2025-03-04,14,,,MCPCRU,10,ercot,{run}\n"
        for run, mw in runs.items()
    )
    first = books.statement((14, "PCRUAMT", -400), (9, "ODDAMT", 75))
    second = books.statement((14, "PCRUAMT", -550), (9, "ODDAMT", 75), kind="DAM_RESETTLEMENT", version=2)
    load_texts({"extracts.csv": header + "".join(inputs), "first.csv": first, "second.csv": second})
    view = tab("runs")
    assert shown(view.table, "to_statement", "charge", "change") == [("DAM Resettlement", "PCRUAMT", "−150.00")]
    view.only_changed.click()
    settle()
    assert shown(view.table, "charge", "change")[1:] == [("ODDAMT", "0.00")]
    view.by.buttons["input"].click()
    settle()
    assert shown(view.table, "input_name", "before", "after", "change") == [
        ("Reg-Up day-ahead award: UNIT1", "40", "55", "−150.00")
    ]
