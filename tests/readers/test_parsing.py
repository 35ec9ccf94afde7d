from datetime import UTC, date, datetime

import pytest

from qse_shadow.readers.parsing import CellError, clean, parse_date, parse_flag, parse_hour, parse_number, parse_stamp


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" 31.61", 31.61), (".98", 0.98), ("-.1", -0.1), ("+5", 5), ("1E-3", 0.001), ("$1,250.00", 1250),
        ("($1,250.50)", -1250.5), ("$(3.10)", -3.1), ("-$4", -4), ("$-4", -4), ("12.5-", -12.5), ("\u22127", -7),
        ("1\u00a0234.5", 1234.5), ("1'234.5", 1234.5), ("1,234,567", 1234567), (" $ -   ", 0), ("'-5", -5),
        ("USD 12", 12), ('="7.5"', 7.5),
    ],
)  # fmt: skip
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text",
    [
        "NaN",
        "inf",
        "-",
        "n/a",
        "1_000",
        "12%",
        "1,23",
        "1,2345.0",
        "1.2.3",
        "--5",
        "(-5)",
        "-5-",
        "1e999",
        "0x1F",
        "1 2",
    ],
)
def test_what_is_no_number(text):
    with pytest.raises(CellError):
        parse_number(text)


def test_a_lone_separator_needs_the_decimal_mark():
    assert [parse_number("1,234", "."), parse_number("1,234", ","), parse_number("1.234,5", "")] == [
        1234,
        1.234,
        1234.5,
    ]
    assert parse_number("0,234", "") == 0.234
    with pytest.raises(CellError, match="ambiguous"):
        parse_number("1,234", "")


@pytest.mark.parametrize(
    "text",
    [
        "2025-02-05", "2025/2/5", "2/5/2025", "02/05/25", "02-05-2025", "05.02.2025", "20250205", "5-Feb-25",
        "Feb 5, 2025", "Wednesday, February 5, 2025", "05FEB2025", "45693", "45693.0", "2025-02-05T00:00:00",
        "2/5/2025 12:00:00 AM", "2025-02-05 00:00:00-06:00",
    ],
)  # fmt: skip
def test_dates(text):
    assert parse_date(text) == date(2025, 2, 5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("25/02/2025", "day first"), ("02/30/2025", "calendar"), ("1899-12-30", "outside"), ("2025-02", "not a date"),
        ("2025-02-05 13:00", "time of day"), ("2025-02-05 24:00", "time of day"), ("#REF!", "Excel error"),
    ],
)  # fmt: skip
def test_what_is_no_date(text, cause):
    with pytest.raises(CellError, match=cause):
        parse_date(text)


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("2026-02-03 13:05:17", None), ("02/03/2026 1:05:17 PM", None), ("2026-02-03T13:05:17.900", None),
        ("46056.54533565", None), ("2026-02-03T13:05:17Z", 0), ("2026-02-03 13:05:17-06:00", -21600),
        ("2026-02-03 13:05:17 CDT", -18000),
    ],
)  # fmt: skip
def test_time_stamps(text, offset):
    assert parse_stamp(text) == (datetime(2026, 2, 3, 13, 5, 17, tzinfo=UTC).timestamp(), offset)


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("1", 1), ("01:00", 1), ("1:00:00 AM", 1), ("HE 01", 1), ("he7", 7), ("100", 1), ("1000", 10), ("2400", 24),
        ("15.0", 15), ("3:00 PM", 15), ("24:00:00", 24), ("1/1/1900 0:00", 24), ("1.0E+01", 10),
    ],
)  # fmt: skip
def test_hours(text, ending):
    assert parse_hour(text) == (ending, False)


def test_a_star_marks_the_repeated_hour():
    assert parse_hour("02*") == (2, True)


@pytest.mark.parametrize("text", ["0", "00:00", "12:00 AM", "26", "1.5", "01:15", "-1", "0.041666667", "13 PM"])
def test_what_is_no_hour_ending(text):
    with pytest.raises(CellError):
        parse_hour(text)


def test_flags():
    assert all(map(parse_flag, ["Y", "yes", "TRUE", "1"]))
    assert not any(map(parse_flag, ["N", " no ", "false", "0", ""]))
    with pytest.raises(CellError):
        parse_flag("maybe")


def test_only_an_apostrophe_that_guards_a_formula_is_taken_off():
    assert [clean(text) for text in ("'=SUM(A1)", "''@x", "'tis")] == ["=SUM(A1)", "'@x", "'tis"]
