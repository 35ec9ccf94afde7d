"""Shapes of input that break other tools. Each folder has the rows to expect, or the words of its refusal."""

import csv
import io
from pathlib import Path

import pytest

from qse_shadow.cli import main

CASES = Path(__file__).parent / "awkward"
_DEFAULTS = {"repeated_hour": "N", "side": "own"}


def cases(having):
    return pytest.mark.parametrize("case", sorted(path.parent.name for path in CASES.glob(f"*/{having}")))


def determinants(case, capsys):
    mapping = CASES / case / "mapping.json"
    status = main(["determinants", str(CASES / case / "input"), *(["--mapping", str(mapping)] * mapping.exists())])
    return status, *capsys.readouterr()


def comparable(rows, columns):
    return sorted(
        ([row[name] or _DEFAULTS.get(name, "") for name in columns if name != "value"], float(row["value"]))
        for row in rows
    )


@cases("expected.csv")
def test_gives_exactly_the_expected_rows(case, capsys):
    expected = list(csv.DictReader(io.StringIO((CASES / case / "expected.csv").read_text(encoding="utf-8"))))
    status, out, err = determinants(case, capsys)
    assert status == 0, err
    codes = {row["determinant"] for row in expected}
    found = [row for row in csv.DictReader(io.StringIO(out)) if row["determinant"] in codes]
    assert comparable(found, expected[0]) == comparable(expected, expected[0])


@cases("refused.txt")
def test_is_refused_with_file_line_and_cause(case, capsys):
    status, out, err = determinants(case, capsys)
    assert (status, out) == (2, "")
    for words in (CASES / case / "refused.txt").read_text(encoding="utf-8").splitlines():
        assert words.lower() in err.lower()
