import pandas as pd

from qse_shadow.api import Decision
from qse_shadow.reports.comparison import Comparison, InvoiceTotals, variances_of
from qse_shadow.reports.summaries import reconciled_by_cause
from tests.gui.settlement import books

UNPRICED = books.INPUTS + "2025-03-04,14,QSE1,UNIT1,PCRUR,55,own\n"


def test_only_lines_on_both_sides_are_compared(shadow_of):
    seen = Comparison(shadow_of(books.FILES).review())
    assert (seen.stated_lines, seen.compared_lines, seen.differing_lines) == (5, 4, 3)
    assert (seen.variances, seen.gross_cents, seen.unchecked_cents) == ((30_000, 10_000), 162_500, 7_500)


def test_a_stated_line_without_inputs_is_unchecked_and_no_variance(shadow_of):
    review = shadow_of({"awards.csv": UNPRICED, "statement.csv": books.statement((14, "PCRUAMT", -550))}).review()
    seen = Comparison(review)
    assert (seen.compared_lines, seen.variances, seen.unchecked_cents) == (0, (0, 0), 55_000)
    assert seen.lacks_stated_inputs


def test_an_unstated_award_that_lacks_a_price_is_counted(shadow_of):
    awards = books.OWN + "2025-03-04,14,QSE1,UNIT1,PCRDR,9,own\n"
    shadow = shadow_of({"awards.csv": awards, "statement.csv": books.statement(*books.RIGHT)})
    assert Comparison(shadow.review()).unchecked_charges == 1


def test_other_resources_without_a_qse_raise_no_alarm(shadow_of):
    awards = books.OWN + "2025-03-04,14,,THEIRS,PCRUR,5,own\n"
    seen = Comparison(shadow_of({"awards.csv": awards, "statement.csv": books.statement(*books.WRONG)}).review())
    assert not seen.lacks_a_qse and seen.differing_lines == 3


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
