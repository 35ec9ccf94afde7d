"""The sample shows each planted error, and nothing else."""

from datetime import date, timedelta

import pytest

from qse_shadow.api import Shadow
from qse_shadow.api.sample import build_sample
from qse_shadow.api.sample.errors import mistakes
from qse_shadow.api.sample.invoices import payment_day
from qse_shadow.api.sample.story import CRR_OWNER, DAM, FINAL, INITIAL, QSE, SECOND_QSE, TRUE_UP, Timeline
from qse_shadow.market.clock import to_date
from qse_shadow.market.deadlines import Schedule

TODAY = date(2026, 11, 15)  # a Sunday, whose three weeks hold the autumn clock change
TIMELINE = Timeline(TODAY)
RUNS = (DAM, INITIAL, FINAL, TRUE_UP)


@pytest.fixture(scope="module")
def shadow(tmp_path_factory):
    with Shadow.open(build_sample(tmp_path_factory.mktemp("sample"), today=TODAY)) as shadow:
        yield shadow


def test_the_findings_are_the_planted_errors(shadow):
    findings, disputes = shadow.findings.all(today=TODAY), shadow.disputes.table(today=TODAY)
    assert shadow.review().lines["status"].isin(["variance", "not_shadowed"]).all()
    assert set(shadow.price_checks()["differs"]) == {False}
    planted = [(fault.code, to_date(fault.day)) for fault in mistakes(TIMELINE) if fault.runs != (INITIAL,)]
    planted.append(("FORMULA", to_date(TIMELINE.stated - 4)))
    assert sorted((f.cause, f.first_day) for f in findings if f.cause and not f.is_hint) == sorted(planted)
    assert sum(finding.is_hint for finding in findings) == 2
    assert {finding.qse for finding in findings} == {QSE, SECOND_QSE}
    assert next(f for f in findings if f.cause == "RTMG").charges == ("RUCMWAMT",)
    assert not any("whole day" in f.sentence for f in findings if f.cause != "RTMG")
    true_up = findings[0]  # issued on Friday the 13th; the ten Business Days leave out Thanksgiving
    assert (true_up.first_day, true_up.cents, true_up.deadline) == (date(2026, 5, 17), 4_800_000, date(2026, 12, 1))

    assert {"DAMWAMT", "LADAMWAMT", "LARUCAMT", "LABSSAMT"} <= set(shadow.review().totals.query("gross > 0")["charge"])
    assert set(disputes["status"]) == {"Closed", "Open", "Not Started", "Draft"}
    assert disputes["recovered"].max() == disputes.query("resolution == 'Granted'")["amount"].item()
    assert all("synthetic" in path.name for path in shadow.path.parent.rglob("*.*"))


def test_one_statement_one_invoice_and_one_report_are_amiss(shadow):
    index = shadow.workspace.statement_index()
    loaded = set(zip(index["qse"], map(to_date, index["day"]), index["statement"], strict=True))
    recent = list(map(to_date, TIMELINE.recent))
    owed = {QSE: (shadow.data.days(), RUNS), SECOND_QSE: (recent, RUNS), CRR_OWNER: (recent, [DAM])}
    issued = {
        (qse, day, run.kind.value)
        for qse, (days, runs) in owed.items()
        for day in days
        for run in runs
        if Schedule(day).issued(run.kind) <= TODAY
    }
    assert loaded == issued - {(SECOND_QSE, date(2026, 11, 10), "DAM")} != issued

    invoices = shadow.invoice_checks()
    assert len(invoices) == len(loaded)
    assert invoices.query("status != 'match'")[["qse", "variance"]].to_numpy().tolist() == [[QSE, 500]]
    assert invoices["due_date"].max().date() == date(2026, 11, 17)

    gaps = shadow.gaps().query("not waiting")
    assert set(zip(gaps["operating_day"].dt.day, gaps["code"], strict=True)) == {(12, "RTSPP"), (12, "RTSPPEW")}
    history = shadow.data.history()
    newest = history.loc[history["entry"] == history["entry"].max(), "file"]
    assert all("2026-11-13" in name or "STL261113" in name for name in newest)
    assert newest.str.contains("True-Up").any()


def test_the_story_holds_on_every_day_of_a_year():
    for today in (date(2026, 10, 1) + timedelta(days=n) for n in range(365)):
        timeline = Timeline(today)
        for run in RUNS:
            issued = [day for day in timeline.days if Schedule(to_date(day)).issued(run.kind) <= today]
            assert list(timeline.days_with(run)) == issued
        true_up = Schedule(to_date(timeline.true_up_day))
        assert today - timedelta(days=4) <= true_up.issued(TRUE_UP.kind) <= today < true_up.dispute_by(TRUE_UP.kind)
        assert Schedule(to_date(timeline.overdue_day)).issued(DAM.kind) < today < payment_day(timeline.morning, 2)
        assert timeline.recent[0] <= timeline.overdue_day < timeline.latest(DAM) < timeline.last
        assert timeline.stated < min(timeline.day_without_prices, timeline.latest(DAM))


@pytest.mark.parametrize(
    ("invoiced", "due"),
    [
        (date(2026, 10, 9), date(2026, 10, 14)),  # the banks close on Columbus Day, and ERCOT does not
        (date(2026, 11, 24), date(2026, 11, 30)),  # ERCOT closes on the day after Thanksgiving, and the banks do not
        (date(2026, 7, 2), date(2026, 7, 6)),  # the banks open on Friday the 3rd
    ],
)
def test_an_invoice_is_due_on_the_second_bank_business_day(invoiced, due):
    assert payment_day(invoiced, 2) == due
