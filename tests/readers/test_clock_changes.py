import pytest

from qse_shadow.readers.tables import delimited
from tests.readers.reading import read, saved, table

HOURLY = "operating_day,hour_ending,determinant,value"
STAMPED = "sced_time,repeated_hour,RTMCPCRUS"


def hours(day, endings):
    return table(HOURLY, *(f"{day},{ending},MCPCRU,{at}" for at, ending in enumerate(endings, 1)))


def test_hour_25_in_a_later_block_renumbers_the_earlier_ones(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "FIRST_BLOCK", 60)
    reading = read(saved(tmp_path, hours("2025-11-02", range(1, 26))))
    assert reading.value("MCPCRU", "2025-11-02 hour 2 (repeated)") == 3
    assert reading.value("MCPCRU", "2025-11-02 hour 24") == 25


def test_a_spring_day_counted_from_1_to_23(tmp_path):
    reading = read(saved(tmp_path, hours("2026-03-08", range(1, 24))))
    assert reading.value("MCPCRU", "2026-03-08 hour 4") == 3
    assert reading.noted("1 to 23")


def test_hour_2_twice_without_a_flag_is_ambiguous_even_at_one_price(tmp_path):
    problem = read(saved(tmp_path, table(HOURLY, "2025-11-02,2,MCPCRU,5", "2025-11-02,2,MCPCRU,5"))).problem
    assert problem.line == 3
    assert "line 2" in problem.cause
    assert "Repeated Hour" in problem.cure


def test_hour_2_once_without_a_flag_is_the_first(tmp_path):
    reading = read(saved(tmp_path, hours("2025-11-02", [2])))
    assert reading.value("MCPCRU", "2025-11-02 hour 2") == 1
    assert reading.noted("comes twice")


def test_a_star_does_for_a_flag(tmp_path):
    assert (
        read(saved(tmp_path, hours("2025-11-02", ["02", "02*"]))).value("MCPCRU", "2025-11-02 hour 2 (repeated)") == 2
    )


def test_stamps_in_the_repeated_hour(tmp_path):
    rows = ("2025-11-02 01:10:00,N,1", "2025-11-02 01:10:00,Y,2", "2025-11-02T07:20:00Z,,3")
    assert [(row.time, row.value) for row in read(saved(tmp_path, table(STAMPED, *rows))).found()] == [
        ("2025-11-02 01:10:00", 1),
        ("2025-11-02 01:10:00 (repeated)", 2),
        ("2025-11-02 01:20:00 (repeated)", 3),
    ]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ((STAMPED, "2026-03-08 02:30:00,N,1"), "does not exist"),
        ((STAMPED, "2025-11-02 02:30:00,Y,1"), "not in a repeated hour"),
        (("sced_time,RTMCPCRUS", "2025-11-02 01:30:00,1"), "ambiguous"),
    ],
)
def test_impossible_or_ambiguous_stamps(tmp_path, lines, cause):
    assert cause in read(saved(tmp_path, table(*lines))).problem.cause


def test_stamps_that_lost_their_seconds_are_noted(tmp_path):
    assert read(saved(tmp_path, table(STAMPED, "2/13/2026 9:05,N,1"))).noted("no seconds")


def test_metered_energy_follows_the_interval_count_through_the_change(tmp_path):
    rows = [("01:14:59", 5), ("01:14:59", 9), ("02:14:59", 13), ("23:59:59", 100)]
    header = "Interval Time,Interval Number,Resource Code,Interval Value"
    reading = read(saved(tmp_path, table(header, *(f"11/02/2025 {time},{n},U1,{n}" for time, n in rows))))
    assert {row.value: row.time[11:] for row in reading.found()} == {
        5: "hour 2 interval 1",
        9: "hour 2 (repeated) interval 1",
        13: "hour 3 interval 1",
        100: "hour 24 interval 4",
    }
