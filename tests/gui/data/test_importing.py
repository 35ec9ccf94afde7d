import threading
from datetime import date, timedelta

import pytest

from qse_shadow.api.data import Data
from qse_shadow.gui.pages.data.mapping import MappingDialog
from qse_shadow.records import Scope
from tests.gui.data.files import AWARD, PRICE, determinants, payments

TELEMETRY = "SCED Time,QSE,Resource,Net Output MW\n"
HISTORIAN = "Stamp (UTC);Unit;Cap\n2024-03-05 16:00:07;UNIT1;99,5\n2024-03-05 16:05:11;UNIT1;{}\n"


@pytest.fixture
def page(visit):
    return visit("data")


def test_every_tab_of_an_empty_workspace_says_what_to_do(page, settle):
    assert page.views["needs"].checklist.isVisible() and not page.tabs.isTabVisible(page.tabs.indexOf(page.report))
    for position in range(1, page.tabs.count() - 1):
        page.tabs.setCurrentIndex(position)
        settle()
        tab = page.tabs.currentWidget()
        assert tab.empty.isVisible() and tab.empty.text.text(), page.tabs.tabText(position)


def test_telemetry_alone_is_told_alike_on_data_and_charges_and_its_resources_are_offered(
    window, page, visit, drop, click, tmp_path
):
    (tmp_path / "scada.csv").write_text(TELEMETRY + "".join(f"2026-03-19 09:00:17,QA,B{n},5\n" for n in (1, 2)))
    drop(tmp_path / "scada.csv")
    assert page.report.offer.add.text() == "Add these 2 resources"
    why = visit("charges").tabs.currentWidget().empty.text.text()
    tab = visit("data", tab="needs").views["needs"]
    assert why.startswith("Loaded: Telemetry.") and tab.verdict.text.text() == f"Nothing can be settled yet. {why}"
    click(tab.checklist.offer.add)
    done = {key: row.step.loaded for key, row in tab.checklist.rows.items() if row.step.loaded}
    assert done.keys() == {"resources", "readings"} and done["resources"] == "2 resources, 2 without a settlement point"
    assert not tab.checklist.offer.isVisible()

    market = (f"2026-03-19 09:00:17,Q{n % 10},M{n},5\n" for n in range(30))
    (tmp_path / "market.csv").write_text(TELEMETRY + "".join(market))
    drop(tmp_path / "market.csv")
    offer = page.report.offer
    assert not offer.add.isEnabled()
    offer.qse.setCurrentText("Q3")
    offer.qse.activated.emit(offer.qse.currentIndex())
    click(offer.add)
    assert [each.name for each in window.session.shadow.data.register()] == ["B1", "B2", "M13", "M23", "M3"]


def test_only_the_first_import_moves_the_dates_and_later_ones_offer_to(window, page, drop, click, tmp_path):
    days = [date(2024, 1, 1) + timedelta(days=n) for n in range(60)]
    drop(determinants(tmp_path, *(AWARD.replace("2024-03-05", str(day)) for day in days)))
    february = Scope(None, date(2024, 2, 1), date(2024, 2, 29))
    assert window.session.scope == february and page.report.show_days.isVisible()
    drop(determinants(tmp_path, AWARD, name="march.csv"))
    assert window.session.scope == february
    click(page.report.show_days)
    assert window.session.scope == Scope(None, date(2024, 3, 5), date(2024, 3, 5))
    assert not page.report.show_days.isVisible()


def test_an_import_from_today_stays_there_unless_it_needs_a_look(window, visit, drop, click, tmp_path):
    today = visit("today")
    drop(determinants(tmp_path))
    assert window.page("data").report.isVisible()  # which offers the new resource
    visit("today")
    drop(determinants(tmp_path, AWARD.replace("55", "56"), name="again.csv"))
    assert window.current_page is today and window.status.message.text().startswith("1 file stored: 1 value")
    drop(determinants(tmp_path, AWARD.replace("55", "x"), name="bad.csv"))
    report = window.page("data").report
    assert report.isVisible() and "refused" in report.summary.text.text()
    click(report.today)
    assert window.current_page is today


def test_the_report_lists_every_problem_and_good_files_are_stored(window, page, answers, settle, tmp_path):
    bad = determinants(tmp_path, "2024-02-30,1,QA,U,PCRUR,5", AWARD, "2024-03-05,2,QA,U,PCRUR,<b>x</b>", name="bad.csv")
    answers.paths.append([bad, determinants(tmp_path)])
    page.panel.files.click()
    settle()
    assert page.report.summary.text.text().startswith("1 file stored, 1 refused")
    problems = page.report.table.frame.query("kind == 'problem'")
    assert problems[["file", "line", "column"]].values.tolist() == [
        ["bad.csv", 2, "operating_day"],
        ["bad.csv", 4, "value"],
    ]
    page.report.views.buttons["files"].click()
    assert page.report.table.frame["outcome"].tolist() == ["refused", "stored"]
    assert payments(window) == [-687.5]


def test_the_qse_for_files_that_name_none(window, page, settle, tmp_path):
    page.panel.qse_field.setEditText("QNEW")
    window.take([determinants(tmp_path, AWARD.replace("QA", ""), PRICE)])
    settle()
    assert window.scope_bar.extent.qses == ("QNEW",)


def test_cancel_stops_an_import_and_stores_nothing(window, page, settle, tmp_path, monkeypatch):
    gate, real = threading.Event(), Data.import_files
    monkeypatch.setattr(Data, "import_files", lambda *given, **options: gate.wait() and real(*given, **options))
    window.take([determinants(tmp_path)])
    assert page.panel.progress.isVisible()
    page.panel.progress.cancel.click()
    gate.set()
    settle()
    assert "canceled" in page.banner.text.text() and page.panel.files.isVisible()
    assert window.session.shadow.data.history().empty


def test_undo_and_redo(window, load, visit, settle, tmp_path):
    load(determinants(tmp_path))
    load(determinants(tmp_path, AWARD.replace("55", "40"), name="later.csv"))
    history = visit("data", tab="history").views["history"]
    history.table.select_where(file="later.csv")
    history.undo.click()
    settle()
    assert payments(window) == [-687.5] and not history.undo.isEnabled()
    history.redo.click()
    settle()
    assert payments(window) == [-500]


def test_a_watched_folder_gives_what_is_new(window, page, answers, settle, tmp_path):
    downloads = tmp_path / "downloads"
    downloads.mkdir()
    determinants(downloads, AWARD)
    answers.paths.append(downloads)
    page.panel.watch.click()
    settle()
    determinants(downloads, PRICE, name="prices.csv")
    page.panel.rescan.click()
    settle()
    assert page.report.summary.text.text().startswith("1 file stored, 1 already stored")
    assert payments(window) == [-687.5]


def test_a_rescan_takes_a_qse_that_is_named_later_and_keeps_it(window, page, visit, answers, settle, tmp_path):
    (downloads := tmp_path / "downloads").mkdir()
    determinants(downloads, AWARD.replace("QA", ""), PRICE)
    answers.paths.append(downloads)
    page.panel.watch.click()
    settle()
    assert "--qse" not in "".join(page.report.table.frame["message"])
    page.panel.qse_field.setEditText("QNEW")
    page.panel.rescan.click()
    settle()
    assert "QNEW" in answers.messages[0] and window.scope_bar.extent.qses == ("QNEW",)
    assert payments(window) == [-687.5]
    window.workspaces.close()
    window.workspaces.open(tmp_path / "books.qse")
    settle()
    assert visit("data").panel.qse == "QNEW"


def test_an_unknown_layout_is_mapped_once_and_then_read_by_itself(window, page, settle, qtbot, tmp_path):
    (tmp_path / "monday.csv").write_text(HISTORIAN.format("98,25"))
    window.take([tmp_path / "monday.csv"])
    settle()
    page.report.map.click()
    settle()
    dialog = window.findChild(MappingDialog)
    assert not dialog.ok.isEnabled() and "at least one column" in dialog.banner.text.text()
    dialog.values.rows[0].column.setCurrentText("Cap")
    dialog.values.rows[0].input.setEditText("hsl")
    dialog.names.fields["qse"].setEditText("QA")
    qtbot.waitUntil(dialog.ok.isEnabled)
    assert dialog.result_table.frame[["time", "qse", "resource", "value"]].values.tolist() == [
        ["2024-03-05 10:00:07", "QA", "UNIT1", 99.5],
        ["2024-03-05 10:05:11", "QA", "UNIT1", 98.25],
    ]
    dialog.ok.click()
    settle()
    (tmp_path / "tuesday.csv").write_text(HISTORIAN.format("7,5").replace("03-05", "03-06"))
    window.take([tmp_path / "tuesday.csv"])
    settle()
    assert window.session.shadow.data.determinants()["value"].tolist() == [99.5, 98.25, 99.5, 7.5]


def test_a_file_with_no_table_cannot_be_mapped(window, page, settle, tmp_path):
    (tmp_path / "empty.csv").touch()
    page.map_columns(tmp_path / "empty.csv")
    settle()
    dialog = window.findChild(MappingDialog)
    assert not dialog.ok.isEnabled() and dialog.banner.isVisible()
