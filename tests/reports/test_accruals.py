from datetime import date

import pytest

from qse_shadow.api import Scope
from qse_shadow.reports.accruals import Accruals, describe_part_months
from tests.gui.settlement import books
from tests.reports.load_only import STATEMENT

UNPRICED = books.INPUTS + "2025-03-04,14,QSE1,UNIT1,PCRUR,55,own\n"
COVER = ["basis", "days_stated", "days_with_statement", "days_in_month"]


def stated(qse, charge, days, kind="DAM", month="2026-02"):
    return "".join(f"{month}-{day:02},{qse},{kind},1,{charge},-10\n" for day in days)


def months_of(shadow, qse=None):
    accruals = Accruals(shadow.review(Scope(qse)), shadow.latest_statements(Scope(qse)))
    return accruals.by_month(accruals.by_charge())


@pytest.mark.parametrize(
    ("files", "month"),
    [
        (books.FILES, [-153_500, "part estimate", -147_500, -6_000, 1, 2]),
        ({"awards.csv": books.OWN}, [-181_000, "estimate", None, -181_000, 0, 2]),
        ({"awards.csv": UNPRICED}, [None, "incomplete", None, None, 0, 1]),
    ],
)
def test_a_month_accrues_its_statements_and_else_our_estimates(shadow_of, files, month):
    (row,) = months_of(shadow_of(files)).drop(columns="lacks").to_dict("records")
    assert [row.pop("amount_cents"), row.pop("basis"), *row.values()] == [*month[:2], "2025-03", *month[2:], 31]


def test_a_month_is_stated_only_when_each_day_has_its_statement_for_that_qse_and_market(shadow_of):
    february = range(1, 29)
    lines = stated("A", "PCRUAMT", february) + stated("A", "PCRRAMT", [3]) + stated("B", "PCRUAMT", february[:8])
    lines += stated("C", "PCRUAMT", february) + stated("C", "RTEIAMT", february[1:], "RTM_INITIAL")
    shadow = shadow_of({"statements.csv": STATEMENT + lines})
    table = shadow.accruals()
    assert set(table["basis"]) == {"statement"}
    in_window = Accruals(shadow.review(), shadow.latest_statements(Scope())).by_charge()
    assert in_window[["qse", "charge", *COVER]].to_numpy().tolist() == [
        ["A", "PCRRAMT", "statement", 1, 28, 28],
        ["A", "PCRUAMT", "statement", 28, 28, 28],
        ["B", "PCRUAMT", "part month", 8, 8, 28],
        ["C", "PCRUAMT", "statement", 28, 28, 28],
        ["C", "RTEIAMT", "part month", 27, 27, 28],
    ]
    assert describe_part_months(table) == ["2026-02 is not whole: some of its rows cover only 8 to 27 of 28 days."]
    cut = shadow.accruals(Scope("a", date(2026, 2, 10)))
    assert cut[COVER].to_numpy().tolist() == [["statement", 19, 19, 28]]
    assert months_of(shadow, "A")[["basis", "lacks"]].to_numpy().tolist() == [["statement", ""]]
    assert months_of(shadow)[["basis", "days_with_statement", "lacks"]].to_numpy().tolist() == [
        ["part month", 7, "B DAM for 20 days and C RTM for 1 day"]
    ]
    assert shadow.accruals(Scope("nobody")).empty and months_of(shadow, "nobody").empty


def test_a_qse_whose_statements_stop_is_missed_in_the_next_month(shadow_of):
    lines = stated("A", "PCRUAMT", range(1, 29)) + stated("B", "PCRUAMT", [31], month="2026-01")
    months = months_of(shadow_of({"statements.csv": STATEMENT + lines}))
    assert months["lacks"].tolist() == ["DAM for 30 days", "B DAM for 28 days"]
    assert months["basis"].tolist() == ["part month"] * 2
