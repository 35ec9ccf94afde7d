from tests.gui.settlement.books import shown
from tests.reconcile.statements import Books
from tests.reports.desk import awarded
from tests.rules.kit import NODAL, hour


def test_one_of_three_qses_lacks_a_statement(it_is, window, load, saved, mouse, answers):
    it_is("2025-03-07")
    assert window.current_page.checklist.isVisible()
    load(saved(awarded(awarded(awarded(Books(), qse="A"), qse="B", stated=None), qse="C")))
    today = window.current_page
    assert today.banner.property("tone") == "bad"
    assert shown(today.qses, "qse", "to_do") == [("B", "1 overdue statement"), ("A", "Nothing"), ("C", "Nothing")]

    mouse.cell(today.table, "text", qse="B")
    mouse.on(today.buttons.go)
    statements = window.current_page.views["statements"]
    assert shown(statements.table, "qse", "DAM") == [
        ("A", "−$550.00  ·  matches"),
        ("B", "Overdue since Mar 6"),
        ("C", "−$550.00  ·  matches"),
    ]
    assert shown(statements.detail.table, "charge", "stated", "expected") == [("PCRUAMT", "–", "−550.00")]

    answers.paths.append(list(saved(Books().state(hour(NODAL, 14), qse="B", PCRUAMT=-550)).iterdir()))
    mouse.on(statements.detail.fetch)
    assert mouse.page("today") is today
    assert mouse.clicks <= 5
    assert today.banner.property("tone") == "good" and not len(today.table.frame)
