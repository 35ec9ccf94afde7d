"""After a change only the days that it touches are worked out again, and nothing stale is shown."""

from datetime import date

import pandas as pd
import pytest

from qse_shadow.api import Shadow, Time
from qse_shadow.market.clock import to_date
from qse_shadow.records import Canceled, Resource
from qse_shadow.settlement.settler import Settler
from tests.reconcile.statements import Books, rows
from tests.rules.kit import RTC, hour, quarter, shifted, stamp

DAYS = [shifted(RTC, n) for n in range(5)]


@pytest.fixture
def worked_out(monkeypatch):
    days, span = [], Settler._span

    def watched(self, selection, qse, span_days, *rest):
        days.extend(to_date(day).isoformat() for day in span_days)
        return span(self, selection, qse, span_days, *rest)

    monkeypatch.setattr(Settler, "_span", watched)
    return days


def week():
    times = [hour(day) for day in DAYS]
    return Books().own(times, resource="G", PCRUR=5).put(times, MCPCRU=10).state(times, PCRUAMT=-40)


def test_one_changed_input_redoes_one_day_and_undoing_it_none(worked_out):
    with week().workspace() as shadow:
        before = shadow.settle()
        worked_out.clear()
        report = shadow.data.override(
            "PCRUR", Time.of(date.fromisoformat(DAYS[2]), 10), {"qse": "Q", "resource": "G"}, 5.5, "what if"
        )
        assert shadow.settle()["amount"].dropna().tolist() == [-50, -50, -55, -50, -50]
        shadow.data.undo(report.import_id)
        pd.testing.assert_frame_equal(shadow.settle(), before)
    assert worked_out == [DAYS[2]]


def test_sced_runs_of_the_neighboring_days_change_a_day():
    first, last = quarter(RTC, 1), quarter(RTC, 24, 4)
    books = Books().own([first.hour, last.hour], DARUOAWD=4).put([first.after(300), first.after(600)], RTMCPCRUS=30)

    def amounts(shadow):
        lines = shadow.settle(detail=True)
        return rows(lines[(lines["charge"] == "RTRUOAMT") & lines["start"].isin([first.start, last.start])], "amount")

    with books.put(last.after(0), RTMCPCRUS=7).workspace() as shadow:
        assert amounts(shadow) == [(None,), (None,)]
        Books().put(stamp(f"{shifted(RTC, -1)} 23:59:00"), RTMCPCRUS=60).add_to(shadow)
        assert amounts(shadow) == [(40,), (None,)]
        Books().put(stamp(f"{shifted(RTC, 1)} 00:01:00"), RTMCPCRUS=1).add_to(shadow)
        assert amounts(shadow) == [(40,), (7,)]


def test_editing_the_register_changes_the_amounts():
    books = Books().own(quarter(RTC), resource="G", RTMG=10)
    with books.put(quarter(RTC), point="A", RTSPP=20).put(quarter(RTC), point="B", RTSPP=30).workspace() as shadow:
        for point, amount in (("A", -200), ("B", -300)):
            shadow.data.save_register([Resource("G", "Q", point=point)])
            assert shadow.settle()["amount"].dropna().tolist() == [amount]


def test_a_saved_review_is_used_again_until_something_changes(tmp_path, worked_out):
    with Shadow.open(tmp_path / "a.qse", create=True) as shadow:
        week().add_to(shadow)
        saved = shadow.review()
    worked_out.clear()
    with Shadow.open(tmp_path / "a.qse") as shadow:
        for table, again in zip(saved, shadow.review(), strict=True):
            pd.testing.assert_frame_equal(table, again)
        assert worked_out == []
        Books().state(hour(DAYS[0]), PCRUAMT=-50).add_to(shadow)
        assert shadow.review().lines["variance"].tolist() == [1000] * 4
        assert worked_out == DAYS[:1]


def test_canceled_work_leaves_no_half_result():
    def cancel(*_):
        raise Canceled

    with week().opened() as shadow:
        with pytest.raises(Canceled):
            shadow.reconcile(progress=cancel)
        assert shadow.reconcile()["variance"].tolist() == [10] * 5
