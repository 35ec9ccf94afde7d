"""From a morning's downloads to a variance and its cause, by the command line."""

import csv
import io

import pytest

from qse_shadow.cli import main
from tests.readers.ercot import service_builders as build
from tests.readers.ercot.builders import BANK_DETAILS, charge, details, statement
from tests.readers.ercot.extract_builders import extract, reference, series, tables
from tests.readers.ercot.reading import write
from tests.readers.ercot.service_builders import at, point
from tests.readers.ercot.test_reports import CALENDAR, DISPUTES, INVOICE


def in_hour_10(value):
    return [0] * 9 + [value] + [0] * 14


# We hold 55 MW at $4.10, which is $225.50. ERCOT used 40 MW, which is $164.00.
OWN = {
    "awards.xml": build.envelope(build.award_set(build.service_award("UNIT_1", "Reg-Up", at(9), at(10), 50, 5))),
    "prices.xml": build.rows("MCPCs", "MCPCSchedule", {"time": at(9), "value1": "4.10", "asType": "Reg-Up"}),
}
STATED = statement([charge("PCRUBILLAMT", in_hour_10("-164.00"))], "-164.00")
ERCOTS_AWARD = tables("MKTINPUT", series("PCRUR_123_UNIT_1", in_hour_10(40), QSECODE=123, UIDRESOURCE=71))
ERCOTS_PRICE = tables("MKTINPUT", series("MCPCRU_DAM", [4.1] * 24, UIDASMARKET=1))


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        found = main(list(arguments))
        output = capsys.readouterr()
        assert found == status, output.err
        return list(csv.DictReader(io.StringIO(output.out)))

    return run


def picked(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


def test_a_download_folder_gives_the_variance_and_its_cause(tmp_path, run):
    zips = {
        "code.zip": build.zipped(extract(ERCOTS_AWARD, run="DAM")),
        "mode.zip": build.zipped(extract(ERCOTS_PRICE, "xml", run="DAM", product="MODE")),
        "prde.zip": build.zipped(reference()),
        "statement.zip": build.zipped({"rpt.DAM_STATEMENT_20260203.XML": STATED}),
    }
    write(tmp_path / "in", OWN | zips | {"invoice.xml": INVOICE, "calendar.xml": CALENDAR, "disputes.xml": DISPUTES})
    run("import", "book.qse", "in", "--qse", "QALPHA")
    assert picked(run("reconcile", "book.qse", status=1), "hour_ending", "charge", "expected", "variance", "cause") == [
        ("10", "PCRUAMT", "-225.50", "61.50", "PCRUR")
    ]
    run("export", "book.qse", "out")
    stored = b"".join(path.read_bytes() for path in (tmp_path / "book.qse", *(tmp_path / "out").rglob("*.csv")))
    assert b"STL1001" in stored
    assert not any(detail.encode() in stored for detail in BANK_DETAILS)


def test_the_workspace_remembers_the_account_and_the_lookups(tmp_path, run):
    later = {"later.xml": STATED.replace("02/03/2026", "02/04/2026"), "code.zip": build.zipped(extract(ERCOTS_AWARD))}
    write(tmp_path, {"first.xml": STATED, "prde.zip": build.zipped(reference())} | later)
    run("import", "book.qse", "first.xml", "prde.zip", "--qse", "QALPHA")
    run("import", "book.qse", *later)
    assert set(picked(run("statements", "book.qse"), "operating_day", "qse")) == {
        ("2026-02-03", "QALPHA"),
        ("2026-02-04", "QALPHA"),
    }
    assert set(picked(run("determinants", "book.qse"), "qse", "resource", "side")) == {("QALPHA", "UNIT_1", "ercot")}


@pytest.mark.parametrize(
    ("charges", "total", "variance"), [([], 0, "225.50"), ([charge("PCRUAMT", [], details(-164))], -164, "61.50")]
)
def test_statements_without_intervals_are_still_compared(tmp_path, run, charges, total, variance):
    write(tmp_path, OWN | {"statement.xml": statement(charges, total)})
    rows = run("reconcile", *OWN, "statement.xml", "--qse", "QALPHA", status=1)
    assert picked(rows, "charge", "variance", "status") == [("PCRUAMT", variance, "variance")]


@pytest.mark.parametrize("order", [("Final", "Advisory"), ("Advisory", "Final")])
def test_final_obligations_win_in_either_order(tmp_path, run, order):
    for stage in order:
        reply = build.obligations("Reg-Up", point(at(9), at(10), value1={"Final": 7, "Advisory": 3}[stage]))
        write(tmp_path, {"reply.xml": build.envelope(reply, noun=f"ASObligations{stage}")})
        run("import", "book.qse", "reply.xml")
    assert [float(row["value"]) for row in run("determinants", "book.qse")] == [7]
