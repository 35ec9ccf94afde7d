import csv
import io
from datetime import date

import pytest

from qse_shadow.api import Decision, Shadow, ShadowError
from qse_shadow.cli import main
from tests.reconcile.statements import Books, rows
from tests.reports.desk import awarded, traded, write_invoice
from tests.rules.kit import NODAL, hour, quarter, shifted

FRIDAY = date(2025, 3, 7)


def listed(shadow, today, *columns):
    table = shadow.inbox(today=today)
    table = table.assign(**{name: table[name].dt.strftime("%m-%d") for name in ("first_day", "last_day", "due")})
    return rows(table, *columns or ("kind", "first_day", "last_day", "statement", "amount", "due"))


def test_the_commands_cover_every_day_and_put_the_soonest_first(tmp_path, capsys):
    books = awarded(awarded(traded()), "2025-09-02", stated=-150).state(quarter(NODAL), "RTM_TRUEUP", 3, RTEIAMT=48300)
    folder = str(books.write(tmp_path))

    def run(*arguments):
        assert main([*arguments, folder]) == 0
        return list(csv.reader(io.StringIO(capsys.readouterr().out)))

    header, *found = run("inbox", "--today", "2025-09-04")
    assert ",".join(header) == "kind,qse,first_day,last_day,statement,amount,due,id,text"
    assert [row[:7] for row in found] == [
        ["finding", "Q", "2025-03-04", "2025-03-04", "RTM_TRUEUP", "48000.00", "2025-09-16"],
        ["finding", "Q", "2025-09-02", "2025-09-02", "DAM", "400.00", "2025-09-18"],
    ]
    assert {row[7] for row in found} == {row[0] for row in run("findings")[1:]}
    header, *tied = run("tie-out", "--today", "2025-09-04", "--to", "2025-03-31")
    assert ",".join(header[:10]) == "operating_day,qse,statement,version,due,state,stated,expected,variance,invoice"
    assert ",".join(tied[-1][:10]) == "2025-03-04,Q,RTM_TRUEUP,3,2025-09-02,differs,48300.00,300.00,48000.00,"


def test_adjoining_gaps_are_one_row_and_what_is_set_aside_covers_only_its_days():
    books = Books()
    for offset in (-1, 0, 1, 2):
        awarded(books, shifted(NODAL, offset), stated=None)
    with books.workspace() as shadow:
        assert listed(shadow, FRIDAY) == [("overdue_statement", "03-03", "03-04", "DAM", None, "03-05")]
        shadow.desk.set_aside(shadow.desk.inbox(today=FRIDAY).items, "No DAM statements that week")
        assert listed(shadow, FRIDAY) == []
        assert listed(shadow, date(2025, 3, 8)) == [("overdue_statement", "03-05", "03-05", "DAM", None, "03-07")]
        shadow.desk.put_back(shadow.desk.inbox(today=FRIDAY).set_aside)
        assert listed(shadow, date(2025, 3, 8), "first_day", "last_day") == [("03-03", "03-05")]


def test_a_day_with_no_data_is_listed_before_its_statement_is_due():
    with awarded(awarded(Books()), shifted(NODAL, 2), stated=None).opened() as shadow:
        assert listed(shadow, FRIDAY) == [("missing_input", "03-05", "03-05", "", None, "03-06")]


def test_dollars_that_cannot_be_checked_are_listed_with_their_deadline_until_accepted():
    books = awarded(Books()).without("MCPCRU")
    stated = Books().state(hour(NODAL, 14), PCRUAMT=-550, ODDAMT=75)
    stated.rows = books.rows
    with stated.workspace() as shadow:
        assert listed(shadow, FRIDAY) == [
            ("missing_input", "03-04", "03-04", "DAM", 550, "03-20"),
            ("finding", "03-04", "03-04", "DAM", None, "03-20"),
        ]
        prices, no_rule = shadow.desk.inbox(today=FRIDAY).items
        assert "NP4-188-CD" in prices.text and "$75.00" in no_rule.text
        with pytest.raises(ShadowError, match="cannot be set aside"):
            shadow.desk.set_aside([no_rule], "Small")
        shadow.findings.decide(shadow.findings.all(), Decision.ACCEPTED)
        assert listed(shadow, FRIDAY) == []


def test_an_invoice_is_listed_while_it_is_due_or_differs_and_a_statement_is_billed_once(tmp_path):
    def invoices(today):
        return [row[1:] for row in listed(shadow, today, "kind", "id", "amount", "due") if row[0] == "invoice"]

    line = ("DAM", "03/04/2025", 1, -550)
    with awarded(Books()).workspace() as shadow:
        shadow.data.import_files(write_invoice(tmp_path, line), "Q")
        assert invoices(date(2025, 3, 10)) == [("STL1001", -550, "03-10")]
        assert invoices(date(2025, 3, 11)) == []

        shadow.data.import_files(write_invoice(tmp_path, line, issued="03/07/2025", due="03/11/2025", name="STL2"), "Q")
        assert invoices(date(2025, 3, 11)) == [("STL2", -550, "03-11")]
        assert invoices(date(2025, 3, 12)) == [("STL2", -550, "03-21")]
        assert rows(shadow.invoice_checks(), "status", "note") == [
            ("match", ""),
            ("variance", "Invoice STL1001 has billed it already."),
        ]


def test_a_dispute_is_listed_only_while_the_next_step_is_ours():
    def disputes(today):
        return [row[1:] for row in listed(shadow, today, "kind", "id", "due") if row[0] in ("dispute", "finding")]

    with awarded(Books(), stated=-400).workspace() as shadow:
        shadow.disputes.make(shadow.findings.all(), on=FRIDAY)
        assert disputes(FRIDAY) == [("D-1", "03-20")]
        shadow.disputes.update(1, contact="Desk", contact_information="555", tracking_number="T1", on=FRIDAY)
        assert disputes(FRIDAY) == []
        shadow.disputes.update(1, data_requested=date(2025, 3, 10), on=date(2025, 3, 10))
        assert disputes(date(2025, 3, 10)) == [("D-1", "03-17")]


def test_arrivals_give_the_dollars_that_statements_and_inputs_moved():
    def arrived(since):
        return [(each.what[:17], each.moved_cents, each.variance_cents) for each in shadow.desk.arrivals(since)]

    with awarded(traded()).state(quarter(NODAL), "RTM_INITIAL", RTEIAMT=300).workspace() as shadow:
        looked = shadow.workspace.revision
        assert arrived(looked) == []
        morning = Books().state(quarter(NODAL), "RTM_FINAL", 2, RTEIAMT=320).put(hour(NODAL, 14), MCPCRU=12)
        morning.state(quarter("2025-01-02"), "RTM_TRUEUP", 3, ODDAMT=9).add_to(shadow)
        assert shadow.desk.before_latest_import() == looked
        assert arrived(looked) == [
            ("RTM Final stateme", 2000, 2000),
            ("Our inputs", -11000, None),
            ("RTM True-Up state", None, None),
        ]


def test_days_that_nothing_is_loaded_for_are_named(tmp_path):
    with awarded(awarded(Books()), "2025-01-02").opened() as shadow:
        inbox = shadow.desk.inbox(today=date(2025, 3, 12))
    assert inbox.blind_spots == [
        "Nothing is loaded for Jan 3 to Mar 3, so nothing is checked there.",
        "Nothing is loaded after Mar 4, and ERCOT has settled the DAM to Mar 9.",
    ]
    with Shadow.open(tmp_path / "a.qse", create=True) as shadow:
        assert shadow.inbox().shape == (0, 9) and shadow.desk.arrivals(0) == []


def test_what_a_total_bills_beyond_its_lines_is_a_difference(tmp_path):
    with awarded(Books()).workspace() as shadow:
        shadow.data.import_files(write_invoice(tmp_path, ("DAM", "03/04/2025", 1, -550), total=-50), "Q")
        (item,) = shadow.desk.inbox(today=FRIDAY).items
        assert item.cents == 50000 and "charges us $500.00 more in its total" in item.text
        assert "The whole invoice pays us $50.00" in item.text
        assert shadow.tie_out()["invoice_variance"].iloc[0] == 500

        looked = shadow.workspace.revision
        shadow.data.import_files(write_invoice(tmp_path, ("DAM", "03/04/2025", 1, -550)), "Q")
        assert [(each.moved_cents, each.variance_cents) for each in shadow.desk.arrivals(looked)] == [(-50000, 0)]


def test_an_invoice_without_a_qse_is_placed_by_its_amounts_or_else_named_as_unchecked(tmp_path):
    fits, off = ("DAM", "03/04/2025", 1, -550), ("DAM", "03/05/2025", 1, -50)
    with awarded(awarded(Books()), shifted(NODAL, 1)).workspace() as shadow:
        (file,) = shadow.data.import_files(write_invoice(tmp_path, off, due="03/06/2025")).files
        assert listed(shadow, FRIDAY, "kind", "qse", "amount") == [("missing_input", "", 50)]
        shadow.data.undo(file.import_id)
        shadow.data.import_files(write_invoice(tmp_path, fits, off, due="03/06/2025"))
        assert listed(shadow, FRIDAY, "kind", "qse", "amount") == [("invoice", "Q", 500)]


def test_an_invoice_dates_a_resettlement_and_so_its_deadline(tmp_path):
    with awarded(Books()).state(hour(NODAL, 14), "DAM_RESETTLEMENT", 2, PCRUAMT=-500).workspace() as shadow:
        line = ("DAM Resettlement", "03/04/2025", 2, 50)
        shadow.data.import_files(write_invoice(tmp_path, line, issued="04/07/2025"), "Q")
        assert ("finding", "04-21") in listed(shadow, date(2025, 4, 8), "kind", "due")


def test_awards_that_follow_their_prices_move_their_dollars():
    with Books().put(hour(NODAL), MCPCRU=10).workspace() as shadow:
        looked = shadow.workspace.revision
        Books().own(hour(NODAL), resource="U", PCRUR=55).add_to(shadow)
        assert [(each.qse, each.moved_cents) for each in shadow.desk.arrivals(looked)] == [("Q", -55000)]
