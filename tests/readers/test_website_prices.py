"""The price tables of ercot.com, saved as a page or pasted."""

from datetime import date

import pytest
import xlsxwriter

from qse_shadow.market import clock
from tests.readers.reading import read, saved, table

AUTUMN, SPRING = date(2025, 11, 2), date(2026, 3, 8)
REAL_TIME, DAY_AHEAD = "Oper Day,Interval Ending,HB_WEST", "Oper Day,Hour Ending,HB_WEST"


def page(*lines):
    rows = "".join("<tr><td>" + line.replace(",", "</td>\n<td>&nbsp;") + "</td></tr>" for line in lines)
    inner = f"<table>{rows.replace('Oper Day', 'Oper<br>Day')}</table>"
    return f"<!-- saved --><!DOCTYPE html><html><title>Prices</title><table><tr><td>{inner}</table></html>"


def quarters(hour, mark=""):
    return [f"{minutes // 60:02d}{minutes % 60:02d}{mark}" for minutes in range(hour * 60 - 45, hour * 60 + 1, 15)]


def hours(hour, mark=""):
    return [f"{hour:02d}{mark}"]


@pytest.mark.parametrize(("header", "labels", "step"), [(REAL_TIME, quarters, 900), (DAY_AHEAD, hours, 3600)])
@pytest.mark.parametrize(
    ("day", "first_hours", "then"),
    [
        (date(2026, 2, 3), [(1,), (2,)], range(3, 25)),
        (SPRING, [(1,), (2,)], range(4, 25)),
        (AUTUMN, [(1,), (2,), (2, "*")], range(3, 25)),
        (AUTUMN, [(1,), (2,), (2, " DST")], range(3, 25)),
        (AUTUMN, [(1,), (2,), (2,)], range(3, 25)),
        (AUTUMN, [(1,), (2,)], range(3, 26)),
    ],
)
@pytest.mark.parametrize("form", [page, table])
def test_a_whole_day_is_read_in_elapsed_time(tmp_path, form, header, labels, step, day, first_hours, then):
    times = [time for hour in [*first_hours, *zip(then)] for time in labels(*hour)]
    rows = [f"{day:%m/%d/%Y},{time},{number}" for number, time in enumerate(times)]
    reading = read(saved(tmp_path, form(header, *rows), "prices"))
    assert reading.problems == []
    (values,) = reading.values
    assert values.code == ("RTSPP" if step == 900 else "DASPP")
    assert values.value.tolist() == list(range(len(times)))
    assert (values.start - clock.day_start(clock.day_number(day))).tolist() == list(range(0, len(times) * step, step))


def test_a_workbook_has_dropped_the_leading_zeros(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 1, "Real-Time Settlement Point Prices")
        for at, row in enumerate([REAL_TIME.split(","), [46056, 15, -1.5], [46056, 100, 2], [46056, 2400, 3]]):
            sheet.write_row(2 + at, 1, row)
    assert [(row.time, row.value) for row in read(tmp_path).found()] == [
        ("2026-02-03 hour 1 interval 1", -1.5),
        ("2026-02-03 hour 1 interval 4", 2),
        ("2026-02-03 hour 24 interval 4", 3),
    ]


def test_capacity_prices(tmp_path):
    reading = read(saved(tmp_path, page("Oper Day,Hour Ending,NON-SPIN,REG-UP", "02/03/2026,01,1,2"), "a.html"))
    assert [(row.code, row.value) for row in reading.found()] == [("MCPCNS", 1), ("MCPCRU", 2)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table(REAL_TIME, "03/08/2026,0215,1"), "no such time"),
        (table(REAL_TIME, "02/03/2026,0115*,1"), "no such time"),
        (table(REAL_TIME, "02/03/2026,0005,1"), "15-minute interval"),
        (table(DAY_AHEAD, "11/02/2025,03,1", "11/02/2025,02,2", "11/02/2025,02,3"), "out of order"),
        (table(f"{DAY_AHEAD},Total MW", "02/03/2026,01,1,2"), "'Total MW' these may not be prices"),
        (page(DAY_AHEAD, "02/03/2026,01,19.5").partition(".5")[0], "cut short"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, content, cause):
    assert cause in read(saved(tmp_path, content, "prices")).problem.cause


def test_the_pages_of_load_are_not_prices(tmp_path):
    saved(tmp_path, page("Oper Day,Hour Ending,NORTH,WEST,TOTAL", "02/03/2026,0100,1,2,3"), "a.html")
    reading = read(tmp_path)
    assert (reading.found(), reading.skipped) == ([], ["a.html"])


def test_columns_may_be_moved_and_remarks_added(tmp_path):
    reading = read(saved(tmp_path, table("Notes,LZ_WEST,Hour Ending,Oper Day", "cold,7,01,02/03/2026")))
    assert reading.found() == [("DASPP", "2026-02-03 hour 1", "LZ_WEST", 7)]
