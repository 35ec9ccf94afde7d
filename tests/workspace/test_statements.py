from dataclasses import replace
from datetime import date

from qse_shadow.market.clock import Grain
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import CalendarEntry, DisputeReport, InvoiceLine, Scope
from tests.workspace.made import DAY, MIDNIGHT, load, said, stated


def lines(workspace, *scope):
    frame = workspace.stated(Scope(*scope))
    return sorted(zip(frame["start"] - MIDNIGHT, frame["charge"], frame["cents"], strict=True))


def test_a_later_import_wins_line_by_line(workspace):
    load(workspace, stated((0, "A", 1), (3600, "A", 2), (0, "B", 3), statement_id="S1"))
    before = workspace.statement_index()
    report = load(workspace, stated((3600, "A", 20), (7200, "A", 30)))
    assert lines(workspace) == [(0, "A", 1), (0, "B", 3), (3600, "A", 20), (7200, "A", 30)]
    assert report.replaced == 1
    (row,) = workspace.statement_index().itertuples()
    assert (row.qse, row.day, row.cents, row.lines, row.statement_id) == ("QSE1", DAY, 54, 4, "S1")
    assert row.stamp != before["stamp"][0]


def test_a_charge_stated_again_at_another_grain_is_not_counted_twice(workspace):
    load(workspace, stated((0, "A", 40), (3600, "A", 8)))
    load(workspace, stated(*((900 * n, "A", 10) for n in range(4)), grain=Grain.QUARTER))
    assert workspace.statement_index()["cents"].tolist() == [48]


def test_runs_are_kept_apart_and_the_scope_picks_days_and_qse(workspace):
    load(workspace, stated((0, "A", 1), (86400, "A", 2)), stated((0, "A", 3), statement="DAM_RESETTLEMENT", version=2))
    load(workspace, stated((0, "A", 4), qse="OTHER"))
    assert [cents for *_, cents in lines(workspace, "qse1", None, date(2025, 2, 5))] == [1, 3]
    assert lines(workspace, None, date(2025, 2, 6)) == [(86400, "A", 2)]
    assert lines(workspace, "NOBODY") == []


def test_repeats_collapse_and_conflicts_name_both_lines(workspace):
    conflict = load(workspace, stated((0, "A", 100)), stated((0, "a", 250), line=7))
    assert "Lines 2 and 7 give two different amounts of A on 2025-02-05 hour 1: $1.00 and $2.50" in said(
        conflict.problems
    )
    repeat = load(workspace, stated((0, "A", 100)), stated((0, "A", 100), line=7))
    assert lines(workspace) == [(0, "A", 100)]
    assert "such as lines 2 and 7" in said(repeat.notes)


def test_invoices_calendar_and_dispute_reports_come_back_and_the_later_wins(workspace):
    day = date(2025, 2, 5)
    invoice = InvoiceLine("I1", day, None, "QSE1", day, StatementKind.DAM, 1, "S1", -(10**12), 4)
    entry = CalendarEntry(day, StatementKind.RTM_FINAL, None, date(2025, 4, 1), None, 2)
    report = DisputeReport("7", "DAM", "A", day, day, None, "Open", "", None, 500, None, "'; DROP TABLE audit; --", 2)
    load(workspace, invoice, entry, report)
    closed = replace(report, status="Closed", awarded_cents=400)
    load(workspace, closed)
    assert (workspace.invoices(), workspace.calendar(), workspace.dispute_reports()) == (
        (invoice,),
        (entry,),
        (closed,),
    )
    assert workspace.calendar()[0].statement is StatementKind.RTM_FINAL
