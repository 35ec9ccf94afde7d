from datetime import date, timedelta

import pytest
from PySide6.QtCore import Qt

from qse_shadow.disputes.decisions import Decision
from qse_shadow.records import EVERYTHING, Scope
from tests.gui.settlement import books
from tests.gui.settlement.books import shown


def figures(page):
    return [card.value.text() for card in page.cards]


def test_an_empty_workspace_asks_for_files(visit):
    page = visit("overview")
    assert page.empty.isVisible() and page.empty.button.text() == "Import files"


def test_days_without_data_offer_the_way_back(loaded, window, visit, settle):
    window.session.set_scope(Scope(first=date(2025, 6, 1), last=date(2025, 6, 2)))
    page = visit("overview")
    page.empty.button.click()
    settle()
    assert window.session.scope == EVERYTHING and page.content.isVisible()


def test_only_lines_on_both_sides_count_as_variance(loaded, visit):
    page = visit("overview")
    # The $60 of the day without a statement and the $75 without a rule are left out. 1,550 of 1,625 is 95.38%.
    # The DAM statement is issued on 6 March, and ten business days follow.
    assert figures(page) == ["−$1,750.00", "−$1,550.00", "+$200.00", "95.3%", "2025-03-20"]
    assert page.banner.text.text() == (
        "ERCOT differs on 3 of 4 lines: $300.00 short and $100.00 in our favor. "
        "Not compared: 1 day awaiting a statement; $75.00 with no rule."
    )
    assert page.deadline.detail.text() == "In 9 days, for 2 findings"
    assert page.by_day.describe(0, 0).splitlines()[1:3] == ["Expected: −$1,750.00", "Stated: −$1,550.00"]
    assert "Expected, no statement yet: −$60.00" in page.by_day.describe(1, 0)
    assert [page.heat_map.describe(0, row) for row in (0, 1)] == ["PCRUAMT, Mar 4\n$300.00", "PCRRAMT, Mar 4\n−$100.00"]


def test_a_statement_that_matches_says_so(load_texts, visit):
    load_texts({"awards.csv": books.OWN, "statement.csv": books.statement(*books.RIGHT)})
    page = visit("overview")
    assert figures(page)[2:] == ["$0.00", "100%", "–"]
    assert page.banner.text.text().startswith("ERCOT's amounts match ours on all 4 compared lines.")
    assert page.findings.empty.isVisible()


@pytest.mark.parametrize("nameless", ["awards.csv", "statement.csv"])
def test_a_file_without_its_qse_is_not_passed_off_as_a_variance(load_texts, visit, nameless):
    files = {"awards.csv": books.OWN, "statement.csv": books.statement(*books.RIGHT)}
    load_texts(files | {nameless: files[nameless].replace("QSE1", "")})
    assert "a file names no QSE" in visit("overview").banner.text.text()


def test_a_stated_line_that_lacks_a_price_is_no_variance(load_texts, visit):
    awards = books.INPUTS + "2025-03-04,14,QSE1,UNIT1,PCRUR,55,own\n"
    load_texts({"awards.csv": awards, "statement.csv": books.statement((14, "PCRUAMT", -550))})
    page = visit("overview")
    assert figures(page)[:4] == ["–", "−$550.00", "–", "0%"]
    assert "$550.00 with inputs missing" in page.banner.text.text()
    assert page.heat_map.describe(0, 0).endswith("Inputs missing")
    assert "MCPCRU" in page.findings.rows[0].sentence.text() and page.findings.rows[0].dispute.isHidden()


def test_an_unstated_award_that_lacks_a_price_is_not_passed_over(load_texts, visit):
    awards = books.OWN + "2025-03-04,14,QSE1,UNIT1,PCRDR,9,own\n"
    load_texts({"awards.csv": awards, "statement.csv": books.statement(*books.RIGHT)})
    assert "1 unstated charge with inputs missing" in visit("overview").banner.text.text()


def test_before_any_statement_it_shows_what_is_expected(load_texts, visit, window, settle):
    load_texts({"awards.csv": books.OWN})
    page = visit("overview")
    assert figures(page) == ["−$1,810.00", "–", "–", "–", "–"]
    assert "import ERCOT's statements" in page.banner.text.text()
    assert shown(page.by_charge, "charge", "amount")[:2] == [("PCRUAMT", "−1,710.00"), ("PCRRAMT", "−100.00")]
    page.heat_map.pick(1, 0)
    settle()
    assert books.pivot_rows(window.page("charges").views["pivot"])[1] == ("Hour 1", "−60.00")


def test_a_cell_leads_to_its_lines(loaded, visit, window, settle):
    visit("overview").heat_map.pick(0, 0)
    settle()
    lines = window.page("reconcile").views["lines"]
    assert lines.isVisible() and lines.banner.text.text() == "Only PCRUAMT, 2025-03-04."
    assert shown(lines.table, "hour_ending", "variance") == [("14", "150.00"), ("15", "150.00")]
    lines.banner.button.click()
    settle()
    assert len(lines.table.frame) == 4


def test_a_card_works_by_keyboard(loaded, visit, window, settle, qtbot):
    qtbot.keyClick(visit("overview").shadowed, Qt.Key.Key_Return)
    settle()
    assert shown(window.page("reconcile").views["lines"].table, "charge") == [("ODDAMT",)]


def test_findings_are_sentences_that_lead_to_their_lines(loaded, visit, window, settle):
    rows = visit("overview").findings.rows
    assert "40 MW" in rows[0].sentence.text() and "$300.00 short" in rows[0].sentence.text()
    rows[1].lines.click()
    settle()
    assert shown(window.page("reconcile").views["findings"].lines, "charge", "variance") == [("PCRRAMT", "−100.00")]


def test_decided_findings_leave_the_list_but_a_draft_keeps_its_deadline(loaded, visit, window, settle):
    page, shadow = visit("overview"), window.session.shadow
    largest, second, _ = (row.finding for row in page.findings.rows)
    shadow.findings.decide(second, Decision.ACCEPTED)
    shadow.disputes.make([largest], on=date(2025, 3, 11))
    window.session.data_changed.emit()
    settle()
    assert [row.finding.status for row in page.findings.rows] == ["not_shadowed"]
    assert (page.deadline.value.text(), page.deadline.detail.text()) == ("2025-03-20", "In 9 days, for dispute D-1")


def test_many_days_are_charted_by_month(load_texts, visit):
    days = [date(2025, 1, 1) + timedelta(days=n) for n in range(120)]
    rows = "".join(f"{day},1,QSE1,UNIT1,PCRUR,3,own\n{day},1,,,MCPCRU,2,own\n" for day in days)
    load_texts({"awards.csv": books.INPUTS + rows})
    assert visit("overview").by_day.describe(1, 0) == "Feb 2025\nExpected, no statement yet: −$168.00"
