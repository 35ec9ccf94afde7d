from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from qse_shadow.api import Scope
from qse_shadow.gui.pages.disputes.forms import FieldsDialog, NoteDialog, StatusDialog
from tests.disputes.market import CONTACT, DAY, HOURS, Market
from tests.gui.settlement.books import STATEMENT, shown
from tests.reconcile.statements import Books
from tests.rules.kit import RTC, quarter


@pytest.fixture
def market(window, settle, tmp_path):
    """A charge that is $2,550 too high, and a payment that is $1,912.50 short."""
    market = Market(window.session.shadow, tmp_path)
    market.high_charge()
    market.short_award()
    window.session.data_changed.emit()
    settle()
    return market


@pytest.fixture
def cases(market, visit):
    return visit("disputes", dispute=market.dispute().name).cases


def test_from_the_largest_finding_to_a_packet_and_then_its_recovery(
    market, window, visit, click, drop, go_to, answers, tmp_path
):
    answers.paths.append(tmp_path / "packet.pdf")
    click(visit("reconcile").views["findings"].bar.buttons.dispute)
    detail = window.current_page.cases.detail
    click(detail.save_packet)  # the third click is Save, in the file dialog
    assert sorted(path.suffix for path in tmp_path.glob("packet.*")) == [".pdf", ".txt", ".xlsx"]
    assert "$2,550.00 due to the QSE" in (tmp_path / "packet.txt").read_text(encoding="utf-8-sig")

    final = (f"{DAY},{hour},,N,QSE1,RTM_FINAL,2,RUINFQAMT,{765 if hour == 18 else 255}" for hour in HOURS)
    drop(market.write("final", [STATEMENT.strip(), *final]))
    cases = go_to("disputes").cases
    assert shown(cases.table, "dispute", "amount", "recovered") == [("D-1", "2,550.00", "2,040.00")]
    assert cases.cards["recovered"].value.text() == "$2,040.00"
    assert (
        detail.recovery.isVisible() and "$2,040.00 of $2,550.00. $510.00 is outstanding" in detail.recovery.text.text()
    )
    assert not answers.messages


def test_the_search_finds_what_is_not_in_the_list_whatever_days_the_bar_has(cases, market, window, settle):
    disputes = market.shadow.disputes
    when = quarter(RTC)
    books = Books().own(when, resource="GT1", point="FAR_RN", RTMG=5).put(when, point="FAR_RN", RTSPP=20)
    books.state(when, "RTM_INITIAL", RTEIAMT=-120).add_to(market.shadow)
    disputes.make([each for each in market.findings() if each.cents in (191_250, -2000)])
    disputes.update("D-1", tracking_number="1-777", reasons="Derated by the storm", note="Called Pat", **CONTACT)
    window.session.set_scope(Scope(first=date(2020, 1, 1), last=date(2020, 1, 2)))
    window.session.data_changed.emit()
    settle()
    assert shown(cases.table, "name", "amount")[:2] == [
        ("Real-time energy imbalance", "−20.00"),
        ("Reg-Up day-ahead payment", "1,912.50"),
    ]
    wanted = dict.fromkeys(("storm", "pat", "1-777", "ruinfqamt"), "D-1") | {"unit1": "D-2", "far_rn gt1": "D-3"}
    for words, name in wanted.items():
        cases.table.set_filter(words)
        settle()
        assert shown(cases.table, "dispute") == [(name,)], words


def test_an_empty_page_says_what_to_do(visit):
    for tab in ("cases", "charts"):
        assert visit("disputes", tab=tab).views[tab].empty.title.text() == "No disputes yet"


def test_it_is_filled_in_filed_and_denied_through_its_dialogs(cases, click):
    detail = cases.detail
    click(detail.update_status)
    status = detail.window().findChild(StatusDialog)
    status.tracking.setText("1-1001")
    click(status.ok)
    assert "Contact person" in status.banner.text.text()
    assert status.height() >= status.layout().minimumHeightForWidth(status.width())
    click(detail.edit)
    fields = detail.window().findChild(FieldsDialog)
    assert fields.focusWidget() is fields.contact
    fields.contact.setText("Desk")
    fields.information.setText("555")
    fields.amount.setText("$2,500")
    click(fields.ok)
    status.resolution.setCurrentText("Denied")
    click(status.ok)
    assert shown(cases.table, "amount", "status", "resolution") == [("2,500.00", "Open", "Denied")]
    assert "Seek ADR by" in detail.standing.text()


def test_what_was_granted_is_not_awaited_in_adr(cases, market, window, settle):
    market.shadow.disputes.update("D-1", contact="Desk", contact_information="555", tracking_number="1-1001")
    market.shadow.disputes.update("D-1", resolution="Granted with Exceptions", awarded=550, exceptions="rejected")
    market.shadow.disputes.update("D-1", resolution="Granted with Exceptions")
    market.shadow.disputes.update("D-1", status="ADR")
    window.session.data_changed.emit()
    settle()
    assert [cases.cards[key].value.text() for key in ("waiting", "granted")] == ["$2,000.00", "$550.00"]


def test_exceptions_are_rejected_and_upheld_through_the_dialog(cases, market, window, click, settle):
    market.shadow.disputes.update("D-1", tracking_number="1-1001", **CONTACT)
    market.shadow.disputes.update("D-1", resolution="Granted with Exceptions", awarded=550)
    window.session.data_changed.emit()
    settle()
    steps = [("exceptions", "We rejected them", "looking again", "$2,000.00")]
    steps += [("resolution", "Granted with Exceptions (second answer)", "Seek ADR by", "$0.00")]
    for field, choice, said, waiting in steps:
        click(cases.detail.update_status)
        dialog = window.findChildren(StatusDialog)[-1]
        getattr(dialog, field).setCurrentText(choice)
        click(dialog.ok)
        assert said in cases.detail.standing.text() and cases.cards["waiting"].value.text() == waiting


def test_a_request_for_data_and_a_disclosure_are_recorded_through_the_dialogs(cases, market, window, click):
    click(cases.detail.edit)
    fields = window.findChild(FieldsDialog)
    fields.disclosed.given.click()
    fields.disclosed.edit.day = date(2025, 7, 1)
    click(fields.ok)
    assert shown(cases.table, "deadline") == [("2025-08-30",)]
    filed = market.shadow.disputes.update("D-1", tracking_number="1-1001", on=date(2025, 7, 7), **CONTACT)
    status = StatusDialog(window, window.session, filed)
    status.open()
    status.data_requested.given.click()
    status.data_requested.edit.day = date(2025, 7, 8)
    click(status.ok)
    assert "The last day to send the requested data was 2025-07-15." in cases.detail.standing.text()


def test_a_lapsed_decision_and_what_cannot_be_claimed_are_in_sight(market, visit, window, click):
    market.shadow.findings.decide(market.findings()[0], "Accepted")
    market.hourly("RUINFQ", 40, qse="QSE1", side="ercot")
    market.final([1020] * 5, kind="RTM_TRUEUP")
    window.session.data_changed.emit()
    view = visit("reconcile", tab="findings").views["findings"]
    assert shown(view.table, "variance", "unclaimable_amount", "earlier_decision")[0] == (
        "3,825.00",
        "2,550.00",
        "Accepted",
    )
    warning = view.bar.warning.text()
    assert "Accepted at +$2,550.00" in warning and "$1,275.00 can be claimed" in warning
    click(view.bar.buttons.dispute)
    assert "Another $2,550.00" in window.current_page.cases.detail.standing.text()
    decided = "Disputed: $3,825.00 short. Of what is disputed, $2,550.00 cannot be claimed."
    assert decided in visit("overview").banner.text.text()


def test_a_note_and_a_field_stay_text(cases, market, click):
    detail, tricky = cases.detail, "<b>=1+1</b>"
    market.shadow.disputes.update("D-1", entity=tricky)
    detail.more.menu().actions()[1].trigger()
    dialog = detail.window().findChild(NoteDialog)
    dialog.note.setPlainText(tricky)
    click(dialog.ok)
    for text in (detail.history, detail.fields.values["Disputing entity"]):
        assert tricky in text.text() and text.textFormat() == Qt.TextFormat.PlainText
    detail.more.menu().actions()[0].trigger()
    assert f"Disputing entity:\n{tricky}" in QGuiApplication.clipboard().text()


def test_disputing_the_same_lines_again_leads_to_their_dispute(market, visit, click, window):
    bar = visit("reconcile").views["findings"].bar
    market.dispute()
    click(bar.buttons.dispute)
    assert "already disputed in D-1" in window.current_page.cases.news.text.text()


def test_a_removed_holiday_moves_the_calendar(visit, click):
    view = visit("disputes", tab="calendar", day=date(2026, 11, 25)).calendar
    view.year.setValue(2026)
    visit("disputes", tab="calendar")
    assert shown(view.dates, "date")[0] == ("2026-12-01",)
    view.holidays.select_where(name=view.holidays.model.sheet.frame["name"].iloc[6])
    click(view.remove)
    assert shown(view.dates, "date")[0] == ("2026-11-30",)
