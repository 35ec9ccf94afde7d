"""Run against run, ERCOT's inputs by run, and invoices."""

from datetime import date

import pytest

from qse_shadow.api import Scope, Shadow, StatementKind
from qse_shadow.records import InvoiceLine
from tests.reconcile.statements import Books, rows
from tests.rules.kit import NODAL, hour
from tests.workspace.made import load

EXTRACTS = f"""operating_day,hour_ending,qse,determinant,value,side,statement,version
{NODAL},10,,MCPCRU,10,ercot,DAM,1
{NODAL},10,Q,RUINFQ,8,ercot,RTM_INITIAL,1
{NODAL},11,Q,RUINFQ,1,ercot,RTM_INITIAL,1
{NODAL},11,,MCPCRU,10,ercot,DAM,1
{NODAL},10,Q,RUINFQ,6,ercot,RTM_FINAL,2
"""


@pytest.fixture
def shadow(tmp_path):
    books = Books().own(hour(NODAL), RUINFQ=5).put([hour(NODAL), hour(NODAL, 11)], MCPCRU=10)
    books.state(hour(NODAL), "RTM_INITIAL", RUINFQAMT=80).state(hour(NODAL, 11), "RTM_INITIAL", RUINFQAMT=10)
    books.state(hour(NODAL), "RTM_FINAL", 2, RUINFQAMT=60).state(hour(NODAL), "RTM_TRUEUP", 3, RUINFQAMT=55)
    (tmp_path / "extracts.csv").write_text(EXTRACTS, encoding="utf-8")
    with Shadow.of([books.write(tmp_path)]) as opened:
        yield opened


def test_changes_by_charge(shadow):
    assert rows(shadow.runs(), "from_statement", "to_statement", "before", "after", "change", "lines") == [
        ("RTM_INITIAL", "RTM_FINAL", 90, 60, -30, 2),
        ("RTM_FINAL", "RTM_TRUEUP", 60, 55, -5, 1),
    ]


def test_changes_by_input_where_ercots_inputs_of_both_runs_are_loaded(shadow):
    assert rows(shadow.runs(by="input"), "to_statement", "input", "before", "after", "change") == [
        ("RTM_FINAL", "RUINFQ", 8, 6, -30),
        ("RTM_TRUEUP", "", None, None, -5),
    ]


def test_a_position_that_a_later_run_lacks_is_gone(shadow):
    assert rows(shadow.settle(inputs="ercot"), "hour_ending", "amount") == [(10, 60)]
    initial = Scope(statement=StatementKind.RTM_INITIAL)
    assert rows(shadow.settle(initial, "ercot"), "hour_ending", "amount") == [(10, 80), (11, 10)]


def test_an_earlier_statement_is_explained_by_its_own_runs_inputs(shadow):
    parts = shadow.review(Scope(statement=StatementKind.RTM_INITIAL)).parts
    assert rows(parts, "cause", "own", "ercot", "cents") == [("RUINFQ", 5, 8, 3000), ("RUINFQ", 0, 1, 1000)]


def test_an_invoice_line_is_the_change_from_the_previous_run(shadow):
    def line(kind, version, cents):
        return InvoiceLine("STL1", date(2025, 9, 2), None, "Q", date.fromisoformat(NODAL), kind, version, "", cents, 1)

    kinds = StatementKind
    load(shadow.workspace, line(kinds.RTM_FINAL, 2, -3000), line(kinds.RTM_TRUEUP, 3, 5500), line(kinds.DAM, 1, 7))
    assert rows(shadow.invoice_checks(), "statement", "expected", "variance", "status") == [
        ("DAM", None, None, "no_statement"),
        ("RTM_FINAL", -30, 0, "match"),
        ("RTM_TRUEUP", -5, 60, "variance"),
    ]
