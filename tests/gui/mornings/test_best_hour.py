from qse_shadow.api import Shadow
from tests.gui.mornings.clicks import Mouse
from tests.gui.settlement.books import shown

PRICES = """operating_day,hour_ending,MCPCRU,MCPCRR
2025-03-03,18,30,4
2025-03-04,7,5,4
2025-03-04,19,12,90
"""
AWARDS = """operating_day,hour_ending,qse,resource,PCRUR,PCRRR
2025-03-03,18,Q,BIG_GT1,400,
2025-03-03,18,Q,BATT_ESR1,20,
2025-03-04,7,Q,BATT_ESR1,50,10
2025-03-04,19,Q,BIG_GT1,,300
2025-03-04,19,Q,BATT_ESR1,10,25
"""


def test_a_batterys_best_hour_is_traced_to_an_awards_file_and_line(bare_window, click, settle, tmp_path):
    for name, text in (("prices.csv", PRICES), ("awards.csv", AWARDS)):
        (tmp_path / name).write_text(text, encoding="utf-8")
    with Shadow.open(tmp_path / "books.qse", create=True) as shadow:
        assert not shadow.data.import_files([tmp_path / "prices.csv", tmp_path / "awards.csv"]).problems
    bare_window.workspaces.open(tmp_path / "books.qse")
    settle()
    mouse = Mouse(bare_window, click)

    page = mouse.page("resources")
    assert shown(page.fleet.table, "resource", "net") == [("BIG_GT1", "−39,000.00"), ("BATT_ESR1", "−3,260.00")]
    mouse.cell(page.fleet.table, "resource", resource="BATT_ESR1")
    best = page.detail.revenue.best
    assert shown(best, "operating_day", "hour", "net", "most")[0] == ("2025-03-04", "19", "−2,370.00", "RRS")
    mouse.cell(best, "net")

    panel = bare_window.dock.panel
    award = panel.tree.currentItem()
    assert (award.node.step.label, award.node.step.keys["resource"], award.node.ours) == ("PCRRR", "BATT_ESR1", "25")
    assert "awards.csv, line 6" in award.node.source
    assert panel.tree.isVisible() and panel.tree.viewport().rect().contains(panel.tree.visualItemRect(award).center())
    assert mouse.clicks <= 5
