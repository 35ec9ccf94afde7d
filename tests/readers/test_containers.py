"""Folders, zips and workbooks, and the limits on them."""

from datetime import date, datetime, time

import pytest
import xlsxwriter

from qse_shadow.readers import ReadContext, limits, read_sources
from qse_shadow.records import Canceled
from tests.readers.reading import read, saved, table, zipped

HEADER = "DeliveryDate,HourEnding,AncillaryType,MCPC,DSTFlag"
PRICES = table(HEADER, "08/23/2024,01:00,RRS,3.5,N")


def test_a_folder_is_read_in_order_and_strangers_are_skipped(tmp_path):
    strangers = ["a.qse", "empty.csv", "letter.docx", "photo.png", "shopping.csv", "site.json", "~$book.xlsx"]
    contents = [
        b"x",
        b"",
        zipped({"[Content_Types].xml": ""}),
        bytes(range(256)),
        "Date,Item\n1/2/2026,tea",
        "{}",
        b"x",
    ]
    for name, content in zip(strangers, contents, strict=True):
        saved(tmp_path, content, name)
    saved(tmp_path, PRICES.replace("3.5", "2"), "b/Later.dat")
    saved(tmp_path, PRICES, "b/earlier")
    reading = read(tmp_path)
    assert (reading.skipped, reading.problems) == (strangers, [])
    assert [values.value[0] for values in reading.values] == [3.5, 2]


def test_a_stranger_named_directly_is_a_problem_that_mentions_mappings(tmp_path):
    assert "column mapping" in read(saved(tmp_path, "Date,Item\n1/2/2026,tea")).problem.cure


def test_a_missing_path_or_an_empty_folder(tmp_path):
    assert "no such file" in read(tmp_path / "gone.csv").problem.cause
    assert "empty" in read(tmp_path).problem.cause


@pytest.mark.parametrize(
    ("header", "lacking"),
    [
        ("DeliveryDate,HourEnding,AncillaryType,DSTFlag", "MCPC"),
        ("DeliveryDate,AncillaryType,MCPC,DSTFlag", "Hour Ending"),
        ("operating_day,hour_ending,qse,determinant", "Value"),
        ("operating_day,hour_ending,qse,statement,version,charge", "Amount"),
        ("Operating Day,Hour Ending,QSE,Service,MW,Counterparty", "Direction"),
    ],
)
def test_nearly_a_format_is_a_problem_even_in_a_folder(tmp_path, header, lacking):
    saved(tmp_path, table(header))
    assert f"no column for {lacking}" in read(tmp_path).problem.cause


def test_our_own_results_in_a_folder_are_skipped(tmp_path):
    saved(tmp_path, table("operating_day,hour_ending,interval,repeated_hour,qse,charge,amount,missing,note"))
    assert read(tmp_path).skipped == ["a.csv"]


def test_problems_in_nested_zips_name_the_whole_way(tmp_path):
    inner = zipped({"in/p.csv": PRICES.replace("3.5", "x"), "readme.txt": "Hello there"})
    reading = read(saved(tmp_path, zipped({"1.zip": inner}), "bulk.zip"))
    assert (reading.problem.file, reading.skipped) == ("bulk.zip/1.zip/in/p.csv", ["bulk.zip/1.zip/readme.txt"])


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-30], lambda data: data[:45] + b"xx" + data[47:], lambda data: b"Oops"]
)
def test_a_damaged_zip_is_refused_by_name(tmp_path, damage):
    saved(tmp_path, damage(zipped({"p.csv": PRICES})), "day.zip")
    problem = read(tmp_path).problem
    assert problem.file.startswith("day.zip")
    assert "damaged" in problem.cause


@pytest.mark.parametrize(
    ("limit", "value"),
    [("FILE_BYTES", 100), ("UNPACKED_BYTES", 5000), ("MEMBERS", 3), ("NESTING", 1), ("RATIO_FROM_BYTES", 1)],
)
def test_limits(tmp_path, monkeypatch, limit, value):
    path = saved(tmp_path, zipped({"1.zip": zipped({"a.csv": PRICES, "b.txt": " " * 10**6}), "2.csv": PRICES}), "a.zip")
    assert read(path).problems == []
    monkeypatch.setattr(limits, limit, value)
    assert "limit" in read(path).problem.cause


def test_the_digest_follows_the_bytes_and_the_options(tmp_path):
    def digest(name, content, **options):
        return next(read_sources([saved(tmp_path, content, name)], ReadContext(**options))).digest

    assert digest("a.csv", PRICES) == digest("b.csv", PRICES)
    assert len({digest("a.csv", PRICES), digest("a.csv", PRICES + "\n"), digest("a.csv", PRICES, qse="Q")}) == 3


def test_progress_rises_to_its_total_and_can_cancel(tmp_path):
    saved(tmp_path, PRICES)
    saved(tmp_path, zipped({"a.csv": PRICES, "b.csv": PRICES}), "b.zip")
    steps = []
    read(tmp_path, progress=lambda done, total, what: steps.append(done / total))
    assert steps == sorted(steps)
    assert steps[-1] == 1

    def cancel(done, total, what):
        if what == "b.zip/b.csv":
            raise Canceled

    with pytest.raises(Canceled):
        read(tmp_path, progress=cancel)


@pytest.fixture
def book(tmp_path):
    """A workbook whose sheet has its header on row 8, and a first row of typed cells."""
    book = xlsxwriter.Workbook(tmp_path / "a.xlsx")
    book.add_worksheet("About").write(0, 0, "Prices of the year")
    sheet = book.add_worksheet("Aug & Sep")
    sheet.write_row(7, 1, HEADER.split(","))
    sheet.write(8, 1, date(2024, 8, 23), book.add_format({"num_format": "m/d/yy"}))
    sheet.write(8, 2, time(1), book.add_format({"num_format": "h:mm"}))
    sheet.write_row(8, 3, ["RRS", 1.234, False])
    sheet.write_row(9, 1, [45527, 2, "RRS", "$1,250.00", "N"])
    return book


def test_every_sheet_with_typed_cells(book):
    sheet = book.add_worksheet("SCED")
    sheet.write_row(0, 0, ["sced_time", "RTMCPCRUS"])
    sheet.write(1, 0, datetime(2026, 2, 3, 9, 4, 16, 999000), book.add_format({"num_format": "m/d/yy h:mm"}))
    sheet.write(1, 1, 7)
    book.worksheets()[1].write(9, 2, 1, book.add_format({"num_format": "[h]:mm"}))
    book.close()
    reading = read(book.filename)
    assert reading.found() == [
        ("MCPCRR", "2024-08-23 hour 1", "", 1.234),
        ("MCPCRR", "2024-08-23 hour 24", "", 1250),
        ("RTMCPCRUS", "2026-02-03 09:04:17", "", 7),
    ]
    assert reading.skipped == ["a.xlsx [About]"]


@pytest.mark.parametrize(("result", "cause"), [("#N/A", "Excel error #N/A"), ("", "no result")])
def test_a_failed_formula_is_not_an_empty_cell(book, result, cause):
    sheet = book.add_worksheet("Wide")
    sheet.write_row(0, 0, ["operating_day", "hour_ending", "MCPCRU"])
    sheet.write_row(1, 0, ["2026-02-03", 1])
    sheet.write_formula(1, 2, "=VLOOKUP(A2,B:B,1)", None, result)
    book.close()
    problem = read(book.filename).problem
    assert (problem.file, problem.line, problem.column) == ("a.xlsx [Wide]", 2, "MCPCRU")
    assert cause in problem.cause


def test_a_stray_cell_far_away_is_refused_before_it_takes_the_memory(book):
    book.worksheets()[1].write(1_000_000, 16_000, 1)
    book.close()
    assert "limit" in read(book.filename).problem.cause


def test_a_workbook_that_unpacks_too_far(book, monkeypatch):
    book.close()
    monkeypatch.setattr(limits, "IN_MEMORY_BYTES", book.filename.stat().st_size + 1)
    assert "unpacks" in read(book.filename).problem.cause
