from datetime import date

import pytest

from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables.dialog import TableDialog
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import EVERYTHING, Scope
from qse_shadow.words.signs import Signs
from tests.gui.settlement import books
from tests.gui.settlement.books import shown

REG_UP = "Reg-Up day-ahead payment"


@pytest.fixture(autouse=True)
def _before_more_is_due(_a_week_later, it_is):
    it_is("2025-03-07")


@pytest.fixture
def follow(visit, click, window):
    """Call it with words of a step of the bridge to click on it."""

    def follow(words):
        bridge = visit("overview").bridge
        (row,) = (row for row, (step,) in enumerate(shown(bridge, "step")) if words in step)
        click(bridge.view.viewport(), pos=bridge.view.visualRect(bridge.model.index(row, 0)).center())
        return window.current_page

    return follow


def test_without_data_it_asks_for_files_or_offers_the_way_back(visit, load_texts, window, settle):
    page = visit("overview")
    assert page.empty.isVisible() and page.empty.button.text() == "Import files"
    load_texts(books.FILES)
    window.session.set_scope(Scope(first=date(2025, 6, 1), last=date(2025, 6, 2)))
    settle()
    page.empty.button.click()
    settle()
    assert window.session.scope == EVERYTHING and page.content.isVisible()


def test_the_verdict_the_bridge_and_the_charts_under_either_sign(loaded, visit, settle):
    page = visit("overview")
    # 1,550 of 1,625 is 95.38%.
    assert page.banner.text.text() == (
        "ERCOT differs on 3 of 4 lines: $300.00 short and $100.00 in our favor. "
        "95.3% of the stated dollars are checked."
    )
    amounts = [change or total for change, total in shown(page.bridge, "change", "total")]
    assert amounts == ["−1,810.00", "60.00", "−1,750.00", "300.00", "−100.00", "75.00", "−1,475.00"]
    assert page.bars.describe(0, 0).splitlines()[1:3] == ["Short: $300.00", "In our favor: −$100.00"]
    assert "$" not in page.bars.describe(1, 0)
    assert page.heat_map.describe(0, 0) == f"{REG_UP}, Mar 4\n$300.00"
    assert page.heat_map.describe(1, 2) == "Not complete, Mar 5\nAwaiting a statement"
    SIGNS.choose(Signs.REVENUE)
    settle()
    assert shown(page.bridge, "total")[0] == ("1,810.00",) and "Short: −$300.00" in page.bars.describe(0, 0)
    assert page.heat_map.describe(0, 0).endswith("−$300.00") and page.heat_map.legend.entries[0] == ("− Short", "red")


def test_steps_and_cells_lead_to_their_lines(loaded, follow, visit, window, settle):
    lines = follow("awaits").views["lines"]
    assert shown(lines.table, "expected") == [("−60.00",)]
    assert shown(follow("in our favor").views["lines"].table, "variance") == [("−100.00",)]
    assert follow("Expected in all") is window.page("charges")
    visit("overview").heat_map.pick(0, 0)
    settle()
    assert lines.isVisible() and lines.banner.text.text() == f"Only {REG_UP}, 2025-03-04."
    assert shown(lines.table, "hour_ending", "variance") == [("14", "150.00"), ("15", "150.00")]
    lines.banner.button.click()
    settle()
    assert len(lines.table.frame) == 4

    window.session.set_scope(Scope(None, books.NEXT_DAY))
    assert (
        visit("overview")
        .banner.text.text()
        .endswith("On other days, Today has $300.00 short and $100.00 in our favor.")
    )
    window.session.set_scope(Scope(None, books.DAY, books.DAY))
    page = visit("overview")
    page.bars.pick(14, 0)
    settle()
    assert shown(lines.table, "hour_ending", "variance") == [("15", "150.00")]

    window.session.set_scope(Scope(None, books.DAY, books.DAY, StatementKind.RTM_FINAL))
    follow("other market")
    dialog = window.findChild(TableDialog)
    assert (REG_UP, "1,650.00") in shown(dialog.table, "charge_name", "change")
    dialog.accept()


def test_it_is_green_only_while_nothing_is_lacking(load_texts, visit, window, settle):
    load_texts({"awards.csv": books.OWN, "statement.csv": books.statement(*books.RIGHT)})
    page = visit("overview")
    assert page.banner.text.text() == "ERCOT's amounts match ours on all 4 compared lines."
    assert page.banner.property("tone") == "good" and page.gaps.isHidden()
    load_texts({"second.csv": books.INPUTS + "2025-03-04,14,QSE2,UNIT3,PCRUR,3,own\n"})
    assert page.banner.property("tone") == "warn" and "match" not in page.banner.text.text()
    assert "QSE2's DAM for 2025-03-04" in page.gaps.text.text() and "$" not in page.bars.describe(0, 0)
    page.gaps.button.click()
    settle()
    assert "QSE2" in window.current_page.tabs.currentWidget().detail.table.title.text()
    window.session.set_scope(Scope("QSE1", date(2025, 3, 3), books.DAY))
    visit("overview")
    assert page.banner.property("tone") == "warn" and page.gaps.text.text() == "1 day has no data: 2025-03-03."
    assert page.heat_map.describe(0, 2).endswith("Days without data")
    window.session.set_scope(Scope("QSE1"))
    load_texts({"unpriced.csv": books.INPUTS + "2025-03-04,14,QSE1,UNIT1,PCRDR,9,own\n"})
    assert page.banner.property("tone") == "warn" and "1 unstated charge with inputs missing" in page.banner.text.text()


@pytest.mark.parametrize("nameless", ["awards.csv", "statement.csv"])
def test_a_file_without_its_qse_is_not_passed_off_as_a_variance(load_texts, visit, nameless):
    files = {"awards.csv": books.OWN, "statement.csv": books.statement(*books.RIGHT)}
    load_texts(files | {nameless: files[nameless].replace("QSE1", "")})
    assert "a file names no QSE" in visit("overview").banner.text.text()


def test_before_any_statement_it_shows_what_is_expected(load_texts, visit, window, settle):
    load_texts({"awards.csv": books.OWN})
    page = visit("overview")
    assert "import ERCOT's statements" in page.banner.text.text()
    assert [page.bars.describe(n, 0) for n in (0, 1)] == ["Mar 4\nExpected: −$1,750.00", "Mar 5\nExpected: −$60.00"]
    page.heat_map.pick(1, 0)
    settle()
    assert books.pivot_rows(window.page("charges").views["pivot"])[1] == ("Hour 1", "−60.00")
