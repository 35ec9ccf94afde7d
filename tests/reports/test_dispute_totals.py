from dataclasses import replace
from datetime import date

import pandas as pd

from qse_shadow.api import Dispute, DisputeStatus, Resolution
from qse_shadow.disputes.tables import dispute_table
from qse_shadow.market.business_days import BusinessDays
from qse_shadow.reports.disputes import DisputeBreakdown, DisputeTotals

OUTCOMES = ["undecided_cents", "granted_cents", "denied_cents"]
MADE, TODAY = date(2025, 3, 10), date(2025, 3, 20)
DRAFT = Dispute(1, MADE, "QSE1", "PCRUAMT", "", "DAM", date(2025, 3, 4), date(2025, 3, 4), cents=10)
PARTLY_GRANTED = replace(
    DRAFT, status=DisputeStatus.ADR, resolution=Resolution.EXCEPTIONS, cents=50_000, awarded=20_000
)
DISPUTES = [
    DRAFT,
    replace(DRAFT, status=DisputeStatus.REJECTED, cents=20),
    replace(DRAFT, status=DisputeStatus.OPEN, charge="PCRRAMT", cents=-7_000, filed=date(2025, 3, 19)),
    PARTLY_GRANTED,
    replace(DRAFT, status=DisputeStatus.CLOSED, charge="PCNSAMT", resolution=Resolution.DENIED, cents=900),
    replace(DRAFT, status=DisputeStatus.WITHDRAWN, cents=1_000_000),
]


def table(disputes):
    return dispute_table(disputes, [None] * len(disputes), TODAY, BusinessDays())


def test_only_what_was_not_granted_still_waits():
    totals = DisputeTotals(table(DISPUTES))
    assert (totals.unfiled, totals.waiting) == ((30, 2), (30_000 - 7_000, 2))
    assert (totals.granted, totals.recovered, totals.denied_cents) == ((20_000, 1), (0, 0), 30_900)


def test_a_withdrawn_dispute_counts_only_by_status():
    sums = DisputeBreakdown(table(DISPUTES), most_charges=2)
    assert sums.by_status.loc["Withdrawn", "undecided_cents"] == 1_000_000
    assert sums.by_month.loc["2025-03", OUTCOMES].tolist() == [-6_970, 20_000, 30_900]
    assert sums.by_charge[OUTCOMES].T.to_dict("list") == {"PCRUAMT": [30, 20_000, 30_000], "2 others": [-7_000, 0, 900]}
    assert sums.by_age["amount_cents"].tolist() == [-7_000, 50_030, 0, 0, 0]


def test_earlier_months_are_one_bar():
    rows = table([replace(DRAFT, first_day=date(2025, month, 1), cents=month) for month in (3, 1, 2)])
    assert DisputeBreakdown(rows, 2).by_month["undecided_cents"].to_dict() == {"Earlier": 3, "2025-03": 3}


def test_with_nothing_standing_there_is_nothing_to_chart():
    sums = DisputeBreakdown(table(DISPUTES[-1:]), most_charges=2)
    assert sums.by_charge.empty and sums.by_month.empty and pd.isna(sums.by_age["amount_cents"]).all()


def test_a_reported_dispute_without_an_amount_or_a_charge_is_still_counted():
    rows = table([replace(DRAFT, id=0, charge="", cents=0, status=DisputeStatus.OPEN), DRAFT])
    assert DisputeTotals(rows).waiting == (0, 0)
    assert DisputeBreakdown(rows, most_charges=2).by_charge["undecided_cents"].to_dict() == {
        "PCRUAMT": 10,
        "Not given": 0,
    }
