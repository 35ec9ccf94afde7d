from qse_shadow.gui.tables.dialog import TableDialog
from tests.gui.settlement.books import shown
from tests.reports.load_only import DAYS, OWN, WAITING, statements

NOTE = f"On 2 days, {WAITING} charges wait for ERCOT's market totals, which come in its MODE extracts."


def test_what_waits_is_one_calm_entry_and_what_is_stated_is_not_hidden(load_texts, visit, window, settle):
    load_texts({"own.csv": OWN, "statements.csv": statements("RTM_INITIAL,1,LARUCAMT,75", days=DAYS[:1])})
    overview = visit("overview")
    assert overview.banner.text.text().endswith("99.8% of the stated dollars are checked.")  # all but 75 of 50,955
    assert overview.waiting.text.text().startswith(NOTE)
    assert overview.glance.grid.charges == [("LARUCAMT",), ("DAEPAMT",), ("RTEIAMT",)]
    overview.waiting.button.click()
    settle()
    dialog = window.findChild(TableDialog)
    days, to_load = {code: rest for code, *rest in shown(dialog.table, "charge", "days", "missing")}["LARUCCBAMT"]
    assert days == "2" and to_load.startswith("Adjusted metered load, whole market (RTAMLTOT) and ")
    dialog.accept()
    needs = visit("data", tab="needs").views["needs"]
    # The totals are asked for on the day of the stated line alone.
    assert shown(needs.table, "reason", "unchecked") == [("Needed for 1 charge", "75.00")] and needs.waiting.isVisible()
