"""A total that stands on two pages is the same on both, or the Overview's bridge leads from the one to the other."""

from dataclasses import replace

import pytest

from qse_shadow.api import Scope
from qse_shadow.gui.signs import SIGNS
from qse_shadow.reports.bridge import Step
from qse_shadow.reports.pivot import TOTAL
from qse_shadow.reports.pivot_layout import Value
from qse_shadow.words.signs import Signs


def cents(dollars):
    return int((dollars.fillna(0) * 100).round().sum())


def column(table, key, where=slice(None)):
    """The sum of what the table shows."""
    return cents(table.model.sheet.shown.loc[where, key])


@pytest.mark.parametrize(("qse", "signs"), [(None, Signs.ERCOT), ("SAMPLE_STORAGE", Signs.REVENUE)])
def test_on_the_sample(bare_window, settle, qse, signs):
    def visit(key, tab=""):
        window.session.navigate(key, **({"tab": tab} if tab else {}))
        settle()
        return window.current_page.views[tab] if tab else window.current_page

    def pivot(value):
        tab = visit("charges", "pivot")
        tab.lay_out(replace(tab.wanted, value=value))
        settle()
        return int(tab.grid.source.pivot.cents[TOTAL, TOTAL]) * signs.factor

    window = bare_window
    window.workspaces.open_sample()
    settle()
    SIGNS.choose(signs)
    window.session.set_scope(Scope(qse))

    steps = visit("overview").bridge.model.sheet.shown
    bridge = {step: cents(rows["change"]) + cents(rows["total"]) for step, rows in steps.groupby("step")}
    for total in (Step.COMPARED, Step.STATED):
        assert bridge[Step.EXPECTED] + cents(steps.loc[: steps["step"].eq(total).idxmax(), "change"]) == bridge[total]
    variance = bridge[Step.SHORT] + bridge.get(Step.IN_FAVOR, 0)
    assert bridge[Step.EXPECTED] != bridge[Step.STATED] and variance

    assert pivot(Value.EXPECTED) == bridge[Step.EXPECTED]
    assert column(visit("charges", "lines").table, "amount") == bridge[Step.EXPECTED]
    assert column(visit("resources").fleet.table, "net") == bridge[Step.EXPECTED]
    assert pivot(Value.STATED) == bridge[Step.STATED]
    assert pivot(Value.VARIANCE) == variance + bridge.get(Step.ROUNDING, 0)
    accruals = visit("charges", "accruals").table
    assert column(accruals, "stated") == bridge[Step.STATED]
    assert column(accruals, "estimated") == -bridge[Step.AWAITED] - bridge.get(Step.INVOICED, 0)

    statements = visit("statements", "statements")
    statements.views.buttons["list"].click()
    settle()
    latest = statements.rows.index[statements.rows["runs_back"] == 0]
    assert column(statements.table, "stated", latest) == bridge[Step.STATED]
    assert column(statements.table, "expected", latest) == bridge[Step.COMPARED]
    assert column(statements.table, "variance", latest) == variance + bridge.get(Step.ROUNDING, 0)
    invoices = visit("statements", "invoices").table
    misbilled = column(invoices, "variance")
    assert column(statements.table, "invoice_variance") == misbilled
    assert column(invoices, "invoiced") - misbilled == bridge[Step.STATED]

    assert column(visit("reconcile", "lines").table, "variance") == variance
    findings = visit("reconcile", "findings").table
    assert column(findings, "variance") == variance
    still_open = column(findings, "variance", findings.frame["decision"] == "Open")

    today = visit("today")
    listed, by_qse = today.table.frame, today.qses.frame
    own = listed["qse"].eq(qse) | (qse is None)
    assert column(today.table, "amount", own & (listed["kind"] == "finding")) == still_open
    assert column(today.table, "amount", own & (listed["kind"] == "invoice")) == misbilled
    by_qse = by_qse[by_qse["qse"].eq(qse) | (qse is None)]
    assert (cents(by_qse["short"]) - cents(by_qse["in_favor"])) * signs.factor == still_open + misbilled
    overdue = statements.rows["state"].eq("overdue").sum()
    assert overdue == (own & (listed["kind"] == "overdue_statement")).sum() == 1
