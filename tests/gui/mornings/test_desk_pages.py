"""Statements from a cell to Explain, and Today until it is no longer red."""

from qse_shadow.gui.pages.today.actions import AsideDialog
from qse_shadow.gui.signs import SIGNS
from qse_shadow.words.signs import Signs
from tests.gui.settlement.books import shown
from tests.reconcile.statements import Books
from tests.reports.desk import awarded, write_invoice
from tests.rules.kit import NODAL, hour


def test_an_invoice_leads_to_its_statement_and_that_to_explain_and_a_sign_off(
    it_is, window, load, saved, mouse, answers, tmp_path
):
    it_is("2025-03-07")
    load(saved(awarded(Books(), stated=-400)), write_invoice(tmp_path, ("DAM", "03/04/2025", 1, 100)), qse="Q")
    findings = mouse.page("reconcile").views["findings"]
    assert "Invoice STL1001 charges us $100.00" in findings.invoices.text.text()
    assert "which pays us $400.00. $500.00 short." in findings.invoices.text.text()
    assert "Invoices differ from their statements: $500.00 short." in mouse.page("overview").banner.text.text()
    page = mouse.page("statements")
    grid, invoices, detail = page.views["statements"], page.views["invoices"], page.views["statements"].detail
    assert shown(grid.table, "DAM", "RTM_INITIAL") == [
        ("−$400.00  ·  $150.00 short\nSTL1001 is $500.00 off", "Due on Mar 10")
    ]
    mouse.on(page.tabs.tabBar(), pos=page.tabs.tabBar().tabRect(1).center())
    assert shown(invoices.table, "invoiced", "expected", "variance") == [("100.00", "−400.00", "500.00")]

    mouse.cell(invoices.table, "invoice")
    assert shown(detail.table, "charge", "stated", "expected", "variance") == [
        ("PCRUAMT", "−400.00", "−550.00", "150.00")
    ]
    mouse.cell(detail.table, "title")
    mouse.cell(detail.table, "stated", hour_ending=14)
    assert window.dock.panel.worked.shown.expected == -550

    mouse.on(detail.sign)
    assert "1 open finding of $150.00" in answers.messages.pop()
    who = window.session.shadow.data.audit()["who"].iloc[-1]
    assert shown(grid.table, "DAM")[0][0].endswith(f"✓ {who}") and detail.withdraw.isVisible()
    SIGNS.choose(Signs.REVENUE)
    load(saved(Books().state(hour(NODAL, 14), PCRUAMT=-550)))
    assert shown(grid.table, "DAM") == [("$550.00  ·  matches\nSTL1001 is $650.00 off  ·  sign-off lapsed",)]


def test_today_turns_green_once_all_is_decided_or_set_aside(it_is, window, load, saved, mouse, settle):
    it_is("2025-03-07")
    load(saved(awarded(awarded(Books(), stated=-400), qse="R", stated=None)))
    today = window.current_page
    mouse.cell(today.table, "text", kind="finding")
    mouse.on(today.decisions.accept)
    assert today.banner.property("tone") == "bad"

    mouse.cell(today.table, "text", kind="overdue_statement")
    mouse.on(today.buttons.aside)
    dialog = window.findChild(AsideDialog)
    mouse.on(dialog.ok)
    assert "Give a reason" in dialog.banner.text.text()
    dialog.reason.setText("<b>R</b> left the market")
    mouse.on(dialog.ok)
    assert today.banner.property("tone") == "good" and today.banner.text.text().startswith("All is decided")

    mouse.on(today.lists.buttons["aside"])
    assert shown(today.table, "text")[0][0].endswith(": <b>R</b> left the market")
    mouse.cell(today.table, "text")
    mouse.on(today.buttons.put_back)
    assert shown(today.table, "kind", "left") == [("Statement", "1 day late")]
