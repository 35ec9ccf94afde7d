"""Replies of the Public API that come in pages."""

import gzip
import json
from itertools import permutations

import pytest

from qse_shadow.readers import read_sources
from tests.readers.reading import read, saved, zipped

BIDS = ("deliveryDate", "hourEnding", "settlementPointName", "qseName", "energyOnlyBidAwardInMW", "bidId")
PRICES = ("deliveryDate", "hourEnding", "ancillaryType", "MCPC", "DSTFlag")


def page(number, pages, fields, row, query=None, records=None):
    about = {"totalRecords": records or pages, "pageSize": 1, "totalPages": pages, "currentPage": number}
    if query:
        about["query"] = {"parameters": {"deliveryDateFrom": query, "page": str(number)}}
    return json.dumps({"_meta": about, "fields": [{"name": name} for name in fields], "data": [row]})


def bids(*megawatts, day="2025-03-04", **more):
    rows = [[day, 11, "HB_NORTH", "QA", mw, f"B{at}"] for at, mw in enumerate(megawatts)]
    return [page(at, len(rows), BIDS, row, **more) for at, row in enumerate(rows, 1)]


def save_all(folder, pages, stem="p"):
    return [saved(folder, text, f"{stem}{at}.json") for at, text in enumerate(pages, 1)]


def bought(reading):
    return [row.value for row in reading.found("DAEP")]


def test_bids_add_up_over_pages_however_they_arrive(tmp_path):
    pages = bids(-30, -20, -5)
    paths = save_all(tmp_path / "loose", pages)
    digests = set()
    for order in permutations(paths):
        assert bought(read(*order)) == [55]
        digests |= {file.digest for file in read_sources(order)}
    assert len(digests) == 1
    members = {"z.json": pages[0], "y.json.gz": gzip.compress(pages[1].encode()), "x": pages[2]}
    assert bought(read(saved(tmp_path, zipped(members), "all.zip"))) == [55]
    saved(tmp_path / "loose", pages[1], "p2 (copy).json")
    assert bought(read(tmp_path / "loose")) == [55]


def test_pages_of_different_queries_are_not_mixed(tmp_path):
    first, second = bids(-30, -20, query="2025-03-04"), bids(-1, -2, query="2025-03-01")
    save_all(tmp_path, [first[0], second[1]])
    assert len(read(tmp_path).problems) == 2
    save_all(tmp_path, [first[0], second[1], second[0], first[1]])
    assert bought(read(tmp_path)) == [3, 50]


@pytest.mark.parametrize("stems", [("old/p", "new/p"), ("monday_", "tuesday_")])
def test_two_downloads_of_one_query_are_told_apart_by_their_names(tmp_path, stems):
    save_all(tmp_path, bids(-30, -20), stems[0])
    save_all(tmp_path, bids(-31, -22), stems[1])
    assert bought(read(tmp_path)) == [50, 53]


def test_a_missing_page_refuses_bids_and_is_noted_for_prices(tmp_path):
    save_all(tmp_path / "bids", bids(-30, -20, -5)[::2])
    assert "Page 2 of 3 is missing" in read(tmp_path / "bids").problem.cause
    save_all(tmp_path / "prices", [page(n, 4, PRICES, ["2025-03-04", n, "RRS", n, False]) for n in (1, 4)])
    reading = read(tmp_path / "prices")
    assert reading.count("MCPCRR") == 2
    assert reading.noted("Pages 2, 3 of 4 are missing")


def test_rows_that_no_page_holds_are_missing_too(tmp_path):
    save_all(tmp_path, bids(-30, -20, records=3))
    assert "2 of the reply's 3 rows" in read(tmp_path).problem.cause


def test_a_problem_names_its_own_page(tmp_path):
    save_all(tmp_path, bids(-30, "many", -5))
    problem = read(tmp_path).problem
    assert (problem.file, problem.line) == ("p2.json", 1)


@pytest.mark.parametrize(
    "error",
    [
        json.dumps({"statusCode": 401, "message": "Access denied"}),
        json.dumps({"timestamp": "", "code": 403, "status": "FORBIDDEN", "message": "Access denied", "data": {}}),
        "<!DOCTYPE html><html><head><title>Access denied</title></head><body></body></html>",
    ],
)
@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.zip"])
def test_a_saved_error_is_refused_with_its_words_even_in_a_folder(tmp_path, error, name):
    saved(tmp_path, error, name)
    assert "Access denied" in read(tmp_path).problem.cause
