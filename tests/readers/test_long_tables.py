"""Block by block and by the quick way, a table gives what it gives whole and by the careful way."""

import random
from datetime import datetime, timedelta

import pytest

from qse_shadow.readers.tables import bulk, delimited, pool
from tests.readers.reading import read, saved, table

HEADER = "sced_time,repeated_hour,qse,resource,RTRUAWDS,RTRDAWDS"
AWARDS = "Date,HE,QSE,Resource,Service,Awarded MW"


def rows(count, number=lambda at: f"{at % 7}.5"):
    start = datetime(2026, 2, 3)
    return [f"{start + timedelta(seconds=301 * at)},N,Q,U{at % 3},{number(at)}," for at in range(count)]


def outcome(reading):
    values = sorted(
        (each.code, *cells)
        for each in reading.values
        for cells in zip(each.line, each.start, each.value, each.keys["resource"], strict=True)
    )
    return values, reading.problems, reading.notes


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(delimited, "FIRST_BLOCK", 500)
    monkeypatch.setattr(delimited, "BLOCK", 4000)
    monkeypatch.setattr(bulk, "PANDAS_FROM", 0)


STAMP = "2026-03-01 00:00:00,N,Q"


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "odd",
    [
        "", ",,,,,", HEADER, "Total,,,,5,", f"{STAMP},U1,inf,", f"{STAMP},U1,nan,", f"{STAMP},U1,1e13,",
        f"{STAMP},U1,1,TRUE", f'{STAMP},U1,"$1,250.00",(3)', f'{STAMP},"U\n9",1,2', f'{STAMP},"U9", 1 ,-0',
        f"{STAMP},U1,1", f"{STAMP},U1,1,2,3\n{STAMP},U2,1", f"{STAMP},U\0,1,2", f"{STAMP},NA,1,2", f"{STAMP},U1,1, ",
        "2026-02-30 00:00:00,N,Q,U1,1,2", "2026-03-08 02:00:00,N,Q,U1,1,2", "3/13/2026 0:00:01,N,Q,U1,1,2",
        ",N,Q,U1,1,2",
    ],
)  # fmt: skip
def test_the_quick_way_agrees_with_the_careful_one(tmp_path, monkeypatch, request, odd, ending):
    lines = rows(300)
    path = saved(tmp_path, table(HEADER, *lines[:150], odd, *lines[150:]).replace("\n", ending))
    with monkeypatch.context() as careful:
        careful.setattr(delimited, "read_regular_block", lambda *arguments: None)
        expected = outcome(read(path))
    assert len(expected[0]) >= 300
    assert outcome(read(path)) == expected
    request.getfixturevalue("small_blocks")
    assert outcome(read(path)) == expected


def test_floats_are_correctly_rounded(tmp_path, small_blocks):
    chance = random.Random(1)
    texts = [f"{chance.random() * 10 ** chance.randint(-9, 9):.{chance.randint(1, 25)}f}" for _ in range(1500)]
    reading = read(saved(tmp_path, table(HEADER, *rows(len(texts), texts.__getitem__))))
    assert [value for each in reading.values for value in each.value] == list(map(float, texts))
    assert max(map(len, reading.values)) < 100


def test_reading_stops_after_a_hundred_problems(tmp_path, small_blocks):
    assert 100 < len(read(saved(tmp_path, table(HEADER, *rows(1000, lambda at: "x")))).problems) < 300


def awards(service):
    return [f"2026-02-{day:02d},{hour},Q,U,{service},1.5" for day in range(1, 21) for hour in range(1, 25)]


def test_sub_types_add_up_across_blocks_and_spans(tmp_path, small_blocks, monkeypatch):
    monkeypatch.setattr(pool, "MOST_WAITING", 200)
    found = read(saved(tmp_path, table(AWARDS, *awards("RRSPFR"), *awards("RRSFFR")))).found()
    assert [row.value for row in found] == [3] * 480


def test_what_was_handed_on_is_never_left_short(tmp_path, small_blocks, monkeypatch):
    monkeypatch.setattr(pool, "MOST_WAITING", 200)
    assert read(saved(tmp_path, table(AWARDS, *awards("NSPIN")))).count("PCNSR") == 480
    assert "by month" in read(saved(tmp_path, table(AWARDS, *awards("NSPIN"), *awards("NSPNM")))).problem.cure
