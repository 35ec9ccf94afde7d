"""ERCOT's worked examples in tests/cases, and ours in tests/rules/cases: every expected row is printed, to the cent."""

import csv
import io
from pathlib import Path

import pytest

from qse_shadow.cli import main

CASES = sorted(path.parent for path in Path(__file__).parents[1].glob("**/cases/*/expected.csv"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_settle_prints_every_expected_row(case, capsys):
    assert main(["settle", str(next(case.glob("input*")))]) == 0
    printed = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    expected = list(csv.DictReader(io.StringIO((case / "expected.csv").read_text(encoding="utf-8"))))
    assert expected
    for row in expected:
        assert row in [{name: line[name] for name in row} for line in printed]
