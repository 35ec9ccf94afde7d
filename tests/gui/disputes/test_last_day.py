"""On its last day, a deadline is still to come."""

from datetime import date

import pytest

from qse_shadow.gui.pages.amounts import describe_deadline
from qse_shadow.gui.pages.disputes.words import standing
from tests.disputes.market import Market
from tests.gui.settlement.books import shown

LAST = date(2025, 2, 21)


@pytest.fixture
def market(window, tmp_path):
    market = Market(window.session.shadow, tmp_path)
    market.short_award()
    return market


def test_in_words(market):
    found = market.findings()
    assert describe_deadline(found[0], LAST) == "Dispute by 2025-02-21 (today)"
    dispute = market.dispute()
    assert standing(dispute, LAST) == "File by 2025-02-21."


def test_on_the_calendar(market, visit, monkeypatch):
    monkeypatch.setattr("qse_shadow.gui.pages.disputes.calendar.today", lambda: LAST)
    dates = visit("disputes", tab="calendar", day=date(2025, 2, 5)).calendar.dates
    assert ("2025-02-21", "0") in shown(dates, "date", "business_days_left")


def test_on_the_disputes_page(market, visit, monkeypatch):
    monkeypatch.setattr("qse_shadow.market.clock.today", lambda: LAST)
    assert visit("disputes", dispute=market.dispute().name).cases.cards["deadline"].value.text() == "2025-02-21"
    assert not visit("disputes", tab="charts").views["charts"].deadlines.empty.isVisible()
