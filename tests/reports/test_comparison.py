from datetime import date, timedelta

import pandas as pd

from qse_shadow.api import Decision
from qse_shadow.reports.comparison import Comparison, InvoiceTotals, variances_of
from qse_shadow.reports.day_grid import DayGrid
from qse_shadow.reports.summaries import reconciled_by_cause
from tests.gui.settlement import books

UNPRICED = books.INPUTS + "2025-03-04,14,QSE1,UNIT1,PCRUR,55,own\n"


def test_only_lines_on_both_sides_are_compared(shadow_of):
    seen = Comparison(shadow_of(books.FILES).review())
    assert (seen.expected_cents, seen.stated_cents, seen.net_cents) == (-175_000, -155_000, 20_000)
    assert seen.variances == (30_000, 10_000) and seen.rounding_cents == 0
    assert (seen.stated_lines, seen.compared_lines, seen.differing_lines) == (5, 4, 3)
    assert (seen.all_stated_cents, seen.gross_cents, seen.no_rule_cents) == (-147_500, 162_500, 7_500)
    assert (seen.awaited_cents, seen.awaited_days, seen.awaited_markets) == (-6_000, 1, {"DAM"})


def test_a_cent_within_tolerance_is_rounding(shadow_of):
    lines = [(14, "PCRUAMT", -549.99), (15, "PCRUAMT", -500), *books.RIGHT[2:]]
    seen = Comparison(shadow_of({"awards.csv": books.OWN, "statement.csv": books.statement(*lines)}).review())
    assert (seen.net_cents, seen.variances, seen.rounding_cents) == (5_001, (5_000, 0), 1)


def test_a_stated_line_without_inputs_is_unchecked_and_no_variance(shadow_of):
    review = shadow_of({"awards.csv": UNPRICED, "statement.csv": books.statement((14, "PCRUAMT", -550))}).review()
    seen, grid = Comparison(review), DayGrid(review)
    assert (seen.compared_lines, seen.net_cents, seen.no_inputs_cents, seen.unchecked_cents) == (0, 0, 55_000, 55_000)
    assert grid.cell_cents.tolist() == [[None]] and grid.lacks_inputs.tolist() == [[True]]


def test_an_unstated_award_that_lacks_a_price_is_counted(shadow_of):
    awards = books.OWN + "2025-03-04,14,QSE1,UNIT1,PCRDR,9,own\n"
    shadow = shadow_of({"awards.csv": awards, "statement.csv": books.statement(*books.RIGHT)})
    assert Comparison(shadow.review()).unchecked_charges == 1


def test_other_resources_without_a_qse_raise_no_alarm(shadow_of):
    awards = books.OWN + "2025-03-04,14,,THEIRS,PCRUR,5,own\n"
    seen = Comparison(shadow_of({"awards.csv": awards, "statement.csv": books.statement(*books.WRONG)}).review())
    assert not seen.lacks_a_qse and seen.differing_lines == 3


def test_a_day_without_an_amount_is_a_gap_and_not_zero(shadow_of):
    grid = DayGrid(shadow_of(books.FILES).review())
    assert grid.days == [(books.DAY, books.DAY), (books.NEXT_DAY, books.NEXT_DAY)]
    assert grid.expected_cents.tolist() == [-175_000, None] and grid.awaited_cents.tolist() == [None, -6_000]
    assert grid.charges == [("PCRUAMT",), ("PCRRAMT",)]
    assert grid.cell_cents.tolist() == [[30_000, None], [-10_000, None]]


def test_a_statement_of_nothing_but_unknown_charges_has_no_rows(shadow_of):
    grid = DayGrid(shadow_of({"statement.csv": books.statement((9, "ODDAMT", 75))}).review())
    assert grid.cell_cents.shape == grid.lacks_inputs.shape == (0, 1)


def test_many_days_are_taken_by_month(shadow_of):
    days = [date(2025, 1, 1) + timedelta(days=n) for n in range(120)]
    rows = "".join(f"{day},1,QSE1,UNIT1,PCRUR,3,own\n{day},1,,,MCPCRU,2,own\n" for day in days)
    grid = DayGrid(shadow_of({"awards.csv": books.INPUTS + rows}).review())
    assert grid.unit == "month" and grid.awaited_cents.tolist() == [-600 * n for n in (31, 28, 31, 30)]


def test_decided_variances_keep_their_two_ways_apart(shadow_of):
    shadow = shadow_of(books.FILES)
    shadow.findings.decide(shadow.findings.all(), Decision.ACCEPTED)
    findings = shadow.findings.all()
    assert variances_of(findings, Decision.ACCEPTED) == (30_000, 10_000)  # and not the $75 without a rule
    assert variances_of(findings, Decision.OPEN) == (0, 0) and variances_of(findings).net_cents == 20_000
    assert shadow.data.audit()["action"].tolist().count("decide") == 1


def test_lines_by_cause_leave_an_unchecked_variance_empty(shadow_of):
    sums = reconciled_by_cause(shadow_of(books.FILES).reconcile())
    assert sums["variance_cents"].tolist() == [30_000, -10_000, pd.NA] and sums["lines"].tolist() == [2, 1, 1]


def test_invoice_lines_that_cannot_be_checked_are_counted_apart():
    statuses = ["variance", "variance", "match", "no_statement"]
    totals = InvoiceTotals(pd.DataFrame({"variance": [0.1, 0.2, 0, None], "status": statuses}))
    assert vars(totals) == {"checked_lines": 3, "unchecked_lines": 1, "differing_lines": 2, "net_cents": 30}
