"""What a finding's row says besides its sentence."""

from datetime import date

import pandas as pd

from qse_shadow.market.runs import StatementKind
from tests.disputes.market import HOURS


def test_findings_that_share_lines_each_show_the_whole_lines_and_what_the_other_explains(market):
    market.short_award(ercot_price=20)
    table = market.shadow.findings.table(market.findings()).set_index("cause")
    ours, ercots = 5 * -55 * 25.5, 5 * -40 * 20
    assert table["resource"].to_dict() == {"PCRUR": "UNIT1", "MCPCRU": ""}
    assert table[["statements", "expected", "stated"]].to_numpy().tolist() == [["DAM", ours, ercots]] * 2
    assert table["other_causes"].tolist() == table["amount"].tolist()[::-1]
    assert table["amount"].sum() == ercots - ours
    assert table["fix_by"].isna().all()


def test_only_lines_of_an_initial_can_be_fixed_on_the_final(market):
    market.high_charge()
    market.high_charge("2025-02-06")
    market.final([765] * len(HOURS), "2025-02-06")
    found = {finding.statements: finding.fix_by for finding in market.findings()}
    # 15 Business Days from the Initial of February 10
    assert found == {(StatementKind.RTM_INITIAL,): date(2025, 3, 3), (StatementKind.RTM_FINAL,): None}


def test_what_cannot_be_checked_has_no_amount_of_ours(market):
    market.statement("NOSUCHAMT", {1: 10, 2: 2.5})
    (row,) = market.shadow.findings.table(market.findings()).itertuples()
    assert pd.isna(row.expected)
    assert (row.stated, row.resource) == (12.5, "")
