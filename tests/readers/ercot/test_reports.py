"""Invoices, the settlement calendar and the dispute status report."""

from datetime import date

import pytest

from qse_shadow.market.runs import StatementKind as Kind
from qse_shadow.records import CalendarEntry, DisputeReport, InvoiceLine
from tests.readers.ercot.builders import BANK_DETAILS, calendar_row, dispute_row, invoice, table_xml
from tests.readers.ercot.reading import line_of, read

GROUPS = {
    "DAM": [("DAM", "02/03/2026", "S-1", "1", "-306.00")],
    "RTM Resettlement": [("Resettlement", "11/03/2025", "S-2", "3", "-1000.10")],
}
INVOICE = invoice(GROUPS, "($1,306.10)")
CALENDAR = table_xml(
    "SETTLEMENT_CALENDAR",
    [
        calendar_row("DAM", "02/03/2026", "2026-02-05", "2026-02-19", "1"),
        calendar_row("RTM_TRUEUP", "2026-02-03", "2026-08-04"),
        calendar_row("CRR AUCTION", "FEB 2026", "2026-01-20"),
    ],
)
DISPUTES = table_xml("MPDISPUTE", [dispute_row()])


def test_invoice_lines(tmp_path):
    outcome = read(tmp_path, INVOICE, memory={"account": {"1234567892000": "QALPHA"}})
    first, second = outcome.accepted(InvoiceLine)
    dates, line = (date(2026, 2, 6), date(2026, 2, 10)), line_of(INVOICE, "<InvoiceDetail>")
    assert first == InvoiceLine("STL1001", *dates, "QALPHA", date(2026, 2, 3), Kind.DAM, 1, "S-1", -30600, line)
    assert (second.statement, second.version, second.cents) == (Kind.RTM_RESETTLEMENT, 3, -100010)
    assert not outcome.notes


def test_invoice_totals_are_checked(tmp_path):
    notes = read(tmp_path, invoice(GROUPS, "-1306.00", subtotal="-306.00")).notes
    assert "is -$306.00, but its lines add up to -$1,000.10" in notes
    assert "is -$1,306.00, but its lines add up to -$1,306.10" in notes


@pytest.mark.parametrize("detail", BANK_DETAILS)
def test_bank_details_reach_no_record_or_message(tmp_path, detail):
    for broken in (detail, f"&{detail};", f"<{detail}", f"<x{detail}>"):
        outcome = read(tmp_path, INVOICE.replace(detail, broken))
        assert bool(outcome.problems) == (broken != detail)
        assert detail.split()[0] not in repr(outcome.records).replace(str(tmp_path), "")


def test_calendar(tmp_path):
    outcome = read(tmp_path, CALENDAR)
    assert outcome.accepted(CalendarEntry) == [
        CalendarEntry(date(2026, 2, 3), Kind.DAM, 1, date(2026, 2, 5), date(2026, 2, 19), 1),
        CalendarEntry(date(2026, 2, 3), Kind.RTM_TRUEUP, None, date(2026, 8, 4), None, 7),
    ]
    assert "'CRR AUCTION'" in outcome.notes


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("SETTLEMENT_CALENDAR.csv", ""),
        ("dates.csv", "SettlementType,OperatingDate,BatchDate,Version,InvoiceDate,X,Y,PostDate,DisputeDate\n"),
    ],
)
def test_calendar_as_csv(tmp_path, name, heading):
    text = heading + "RTM FINAL,02/03/2026,,2,,,,03/31/2026 00:00:00,07/06/2026 00:00:00\n"
    (entry,) = read(tmp_path, {name: text}).accepted(CalendarEntry)
    assert (entry.statement, entry.issued, entry.dispute_by) == (Kind.RTM_FINAL, date(2026, 3, 31), date(2026, 7, 6))


def test_calendar_dates_cannot_precede_their_day(tmp_path):
    assert "before its operating day" in read(tmp_path, CALENDAR.replace("2026-02-19", "2025-02-19")).problems


def test_dispute_status(tmp_path):
    assert read(tmp_path, DISPUTES).accepted(DisputeReport) == [
        DisputeReport(
            "1-4711", "DAM", "PCRUAMT", date(2026, 2, 3), date(2026, 2, 4), date(2026, 2, 9), "Closed",
            "Granted with Exceptions", date(2026, 3, 2), 191250, 150000, "Award of 55 MW settled as 40 MW", 1,
        )
    ]  # fmt: skip


def test_an_open_dispute_has_no_award_rather_than_zero(tmp_path):
    row = dispute_row(STATUS="Open", RESOLUTION_DATE="", AMOUNT_AWARD=None, RESOLUTION_AMOUNT="pending")
    outcome = read(tmp_path, table_xml("MPDISPUTE", [row]))
    (report,) = outcome.accepted(DisputeReport)
    assert (report.resolved, report.awarded_cents) == (None, None)
    assert "'pending', is not a number" in outcome.notes
