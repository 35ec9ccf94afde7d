from datetime import date

import pytest

from qse_shadow.api import Scope, Shadow, ShadowError, StatementKind
from tests.readers.ercot.builders import calendar_row, table_xml
from tests.reconcile.statements import Books, rows
from tests.reports.desk import awarded, traded, write_invoice
from tests.rules.kit import NODAL, RTC, hour, quarter, shifted


def states(shadow, today, *columns, **scope):
    table = shadow.tie_out(Scope(**scope), date.fromisoformat(today))
    table = table.assign(day=table["operating_day"].astype("str"), due=table["due"].astype("str"))
    return rows(table, *columns or ("statement", "state"))


def test_a_statement_is_overdue_from_the_day_after_it_is_due():
    with awarded(Books(), stated=None).opened() as shadow:
        assert states(shadow, "2025-03-06", "statement", "version", "due", "state", "stated", "expected") == [
            ("DAM", None, "2025-03-06", "not_due", None, -550),
            ("RTM_INITIAL", None, "2025-03-10", "not_due", None, None),
            ("RTM_FINAL", None, "2025-04-28", "not_due", None, None),
            ("RTM_TRUEUP", None, "2025-09-02", "not_due", None, None),
        ]
        assert [state for _, state in states(shadow, "2025-03-07")] == ["overdue", "not_due", "not_due", "not_due"]


def test_each_run_is_checked_on_its_own_and_a_skipped_one_is_superseded():
    books = traded().state(quarter(NODAL), "RTM_FINAL", 2, RTEIAMT=310)
    books.state(quarter(NODAL), "RTM_RESETTLEMENT", 3, RTEIAMT=280)
    books.state(quarter(NODAL), "RTM_RESETTLEMENT", 4, RTEIAMT=300)
    with books.opened() as shadow:
        assert set(states(shadow, "2025-09-03", "statement", "version", "state", "stated", "expected", "variance")) == {
            ("DAM", None, "overdue", None, None, None),
            ("RTM_INITIAL", None, "superseded", None, None, None),
            ("RTM_FINAL", 2, "differs", 310, 300, 10),
            ("RTM_RESETTLEMENT", 3, "differs", 280, 300, -20),
            ("RTM_RESETTLEMENT", 4, "matched", 300, 300, 0),
            ("RTM_TRUEUP", None, "overdue", None, 300, None),
        }
        third = shadow.statements.by_charge("Q", date(2025, 3, 4), StatementKind.RTM_RESETTLEMENT, 3)
        assert rows(third, "charge", "stated_cents", "expected_cents", "status") == [
            ("RTEIAMT", 28000, 30000, "variance")
        ]


def test_differences_that_cancel_still_differ_and_unchecked_dollars_stand_apart():
    books = awarded(Books(), stated=-500).put(hour(NODAL, 15), qse="Q", resource="Q_UNIT", PCRUR=10)
    books.put(hour(NODAL, 15), MCPCRU=10).state(hour(NODAL, 15), PCRUAMT=-150)
    awarded(books.state(hour(NODAL), qse="NO_RULE", ODDAMT=75), qse="R").state(hour(NODAL), qse="R", ODDAMT=5)
    with books.opened() as shadow:
        columns = ("qse", "state", "stated", "expected", "variance", "unchecked", "short", "in_favor")
        assert states(shadow, "2025-03-07", *columns, statement=StatementKind.DAM) == [
            ("NO_RULE", "incomplete", 75, None, None, 75, None, None),
            ("Q", "differs", -650, -650, 0, None, 50, 50),
            ("R", "incomplete", -545, -550, 0, 5, None, None),
        ]


def test_a_charge_that_is_neither_stated_nor_computable_keeps_a_statement_from_matching():
    books = awarded(traded(RTC), RTC).state(quarter(RTC), "RTM_INITIAL", RTEIAMT=300)
    with books.opened() as shadow:
        assert states(shadow, "2026-02-10")[:2] == [("DAM", "matched"), ("RTM_INITIAL", "incomplete")]


def test_holes_are_owed_statements_but_the_months_before_the_desk_began_are_not():
    books = Books()
    for offset in (-180, 0, 2):
        awarded(books, shifted(NODAL, offset))
    awarded(books, NODAL, "R")
    with books.opened() as shadow:
        assert states(shadow, "2025-03-11", "day", "qse", "state", statement=StatementKind.DAM) == [
            ("2024-09-05", "Q", "matched"),
            ("2025-03-04", "Q", "matched"),
            ("2025-03-04", "R", "matched"),
            ("2025-03-05", "Q", "overdue"),
            ("2025-03-05", "R", "overdue"),
            ("2025-03-06", "Q", "matched"),
            ("2025-03-06", "R", "overdue"),
        ]


def test_an_invoice_ties_to_its_statements_and_announces_those_not_loaded(tmp_path):
    lines = [("DAM", "03/04/2025", 1, -50), ("RTM Resettlement", "01/02/2025", 3, 7)]
    with awarded(Books()).workspace() as shadow:
        assert not shadow.data.import_files(write_invoice(tmp_path, *lines), "Q").problems
        assert states(shadow, "2025-03-07", "day", "statement", "state", "invoice", "invoice_variance")[:3] == [
            ("2025-01-02", "RTM_RESETTLEMENT", "overdue", "STL1001", None),
            ("2025-03-04", "DAM", "matched", "STL1001", 500),
            ("2025-03-04", "RTM_INITIAL", "not_due", "", None),
        ]


def test_a_sign_off_lapses_when_either_side_changes_and_only_then():
    def sign_off():
        (found,) = rows(shadow.tie_out(dam), "sign_off", "signed_by")
        return found

    dam = Scope(statement=StatementKind.DAM, last=date(2025, 3, 4))
    with awarded(Books()).workspace() as shadow:
        with pytest.raises(ShadowError, match="RTM Initial statement of 2025-03-04 for Q is not loaded"):
            shadow.statements.sign_off(shadow.statements.rows())
        assert sign_off() == ("", "")
        shadow.statements.sign_off(shadow.statements.rows(dam))
        signed = ("signed", shadow.data.audit()["who"].iloc[-1])
        assert sign_off() == signed
        awarded(awarded(Books()), shifted(NODAL, 1)).add_to(shadow)
        assert sign_off() == signed

        moved = Books().state(hour(NODAL, 14), PCRUAMT=0).state(hour(NODAL, 15), PCRUAMT=-550).add_to(shadow)
        assert sign_off() == ("lapsed: ERCOT's amounts changed", "")
        shadow.data.undo(*(each.import_id for each in moved.files))
        assert sign_off() == signed
        Books().put(hour(NODAL, 14), MCPCRU=10.01).add_to(shadow)
        assert sign_off() == ("lapsed: our amounts changed", "")
        shadow.statements.sign_off(shadow.statements.rows(dam), signed=False)
        assert sign_off() == ("", "")


def test_an_empty_workspace_has_no_rows(tmp_path):
    with Shadow.open(tmp_path / "a.qse", create=True) as shadow:
        assert shadow.tie_out().shape == (0, 18)


def test_filters_only_pick_rows():
    books = awarded(awarded(awarded(Books()), shifted(NODAL, 2)), qse="R")
    with books.opened() as shadow:
        whole = states(shadow, "2025-03-11", "day", "qse", "statement", "state")
        for qse in ("Q", "R"):
            hole = {"qse": qse, "first": date(2025, 3, 5), "last": date(2025, 3, 5)}
            picked = states(shadow, "2025-03-11", "day", "qse", "statement", "state", **hole)
            assert picked == [row for row in whole if row[:2] == ("2025-03-05", qse)]
            assert picked[0][2:] == ("DAM", "overdue")


def test_an_awaited_run_is_expected_at_the_latest_prices(tmp_path):
    # 40 MW for a quarter of an hour: $300 at the Initial's price, and $500 at the Final's.
    header = "operating_day,hour_ending,interval,point,RTSPP,side,statement,version\n"
    for name, price in (("RTM_INITIAL,1", 30), ("RTM_FINAL,2", 50)):
        (tmp_path / f"{price}.csv").write_text(f"{header}{NODAL},10,1,HB_NORTH,{price},ercot,{name}\n")
    books = Books().own(quarter(NODAL), point="HB_NORTH", RTQQES=40).state(quarter(NODAL), "RTM_INITIAL", RTEIAMT=300)
    with Shadow.of(books.write(tmp_path)) as shadow:
        assert states(shadow, "2025-04-30", "state", "expected")[1:3] == [("matched", 300), ("overdue", 500)]


def test_a_sign_off_lapses_when_we_gain_a_charge_that_lacks_its_price():
    with awarded(Books()).workspace() as shadow:
        shadow.statements.sign_off(shadow.statements.rows(Scope(statement=StatementKind.DAM)))
        Books().own(hour(NODAL), resource="Q_UNIT", PCRDR=20).add_to(shadow)
        assert rows(shadow.tie_out(), "state", "sign_off")[0] == ("incomplete", "lapsed: our amounts changed")


def test_a_resettlement_of_the_calendar_is_superseded_by_a_run_that_came_after_it(tmp_path):
    posted = [calendar_row("RTM Resettlement", "03/04/2025", "2025-05-20")]
    (tmp_path / "calendar.xml").write_text(table_xml("SETTLEMENT_CALENDAR", posted))
    with traded().state(quarter(NODAL), "RTM_FINAL", 2, RTEIAMT=300).workspace() as shadow:
        assert not shadow.data.import_files(tmp_path / "calendar.xml").problems
        assert ("RTM_RESETTLEMENT", "overdue") in states(shadow, "2025-09-10")
        Books().state(quarter(NODAL), "RTM_TRUEUP", 4, RTEIAMT=300).add_to(shadow)
        assert ("RTM_RESETTLEMENT", "superseded") in states(shadow, "2025-09-10")
