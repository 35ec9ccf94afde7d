"""Shapes of input that break other tools. Each folder has the rows to expect, or the words of its refusal."""

import csv
from pathlib import Path

import pytest

from qse_shadow.readers import read_sources
from qse_shadow.workspace import Workspace, store
from tests.readers.reading import Found, read

CASES = Path(__file__).parent / "awkward"


def cases(having):
    return pytest.mark.parametrize("case", sorted(path.parent.name for path in CASES.glob(f"*/{having}")))


def expected(row):
    again = " (repeated)" * (row["repeated_hour"] == "Y")
    interval = f" interval {row['interval']}" * bool(row["interval"])
    time = row["sced_time"] or f"{row['operating_day']} hour {row['hour_ending']}"
    return Found(row["determinant"], time + again + interval, row["point"], float(row["value"]))


@cases("expected.csv")
def test_gives_exactly_the_expected_rows(case):
    with (CASES / case / "expected.csv").open(encoding="utf-8") as rows:
        assert read(CASES / case / "input").found() == sorted(map(expected, csv.DictReader(rows)))


@cases("refused.txt")
def test_is_refused_with_file_line_and_cause(case):
    with Workspace.scratch() as workspace:
        message = "\n".join(map(str, store(workspace, read_sources([CASES / case / "input"])).problems)).lower()
        assert workspace.index().empty
    for words in (CASES / case / "refused.txt").read_text(encoding="utf-8").splitlines():
        assert words.lower() in message
