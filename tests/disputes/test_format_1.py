"""Decisions and disputes of the first release follow today's rules. format_1/make.py tells each day's story."""

import lzma
from datetime import date
from pathlib import Path

import pytest

from qse_shadow.api import Shadow, ShadowError
from tests.disputes.market import MADE, PRICE, Market
from tests.disputes.packets import read_packet


@pytest.fixture
def market(tmp_path):
    path = tmp_path / "decided.qse"
    path.write_bytes(lzma.decompress((Path(__file__).parent / "format_1" / "decided.qse.xz").read_bytes()))
    with Shadow.open(path) as shadow:
        yield Market(shadow, tmp_path)


def decided(market):
    return {
        each.first_day.day: (each.decision, each.earlier and each.earlier[:2], each.note) for each in market.findings()
    }


def test_decisions(market, disputes):
    assert decided(market) == {
        1: ("Accepted", None, "holds"),
        2: ("Open", ("Accepted", -60_000), ""),
        3: ("Open", ("Our data error", 200), "noted when it had grown"),
        4: ("Open", ("Disputed", 60_000), ""),
        5: ("Disputed", None, ""),
        6: ("Disputed", None, ""),
        7: ("Accepted", None, ""),
    }
    disputes.undo("D-1")
    disputes.update("D-2", status="Closed", on=MADE)
    market.hourly("MCPCRU", PRICE, "2025-02-07", [14])
    assert [decided(market)[day][0] for day in (4, 5, 7)] == ["Disputed", "Open", "Open"]


def test_disputes(market, disputes):
    assert [(each.status, each.cents) for each in disputes.all()] == [
        ("Withdrawn", 60_000),
        ("Open", 60_000),
        ("Draft", 910_000),
    ]
    with pytest.raises(ShadowError, match="Record their rejection"):
        disputes.update("D-2", status="ADR", on=date(2025, 2, 13))
    assert "$100.00 can be claimed and $9,000.00 cannot" in "".join(disputes.reminders("D-3"))
    packet = read_packet(disputes, "D-3", market.folder)
    assert packet.differences("hour_ending", "dollars") == [[14, 9100]] and "RUINFQAMT = " in packet.pdf
    disputes.update("D-3", status="Withdrawn")
    assert market.dispute().cents == 9_100_000  # the error of $2 that grew
    assert disputes.make(market.findings(first=date(2025, 2, 6), last=date(2025, 2, 6)))[0].cents == 10_000
