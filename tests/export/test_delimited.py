import csv
import io
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qse_shadow.export import is_dollar_column, write_csv


def written(frames, **options):
    stream = io.BytesIO()
    write_csv(frames, stream, **options)
    return stream.getvalue().decode("utf-8")


def cells(values, name="x", **options):
    return written(pd.DataFrame({name: values}), **options).split("\n")[1:-1]


def test_dollars_have_two_decimals_and_no_negative_zero():
    amounts = [1912.5, -0.0, -0.004, np.nan, 1.005, -2.675, 1234567890.1]
    assert cells(amounts, "amount") == ["1912.50", "0.00", "0.00", "", "1.01", "-2.68", "1234567890.10"]
    assert cells([3.0], "effect", dollars=["effect"]) == ["3.00"]


def test_only_the_last_word_of_a_header_makes_it_dollars():
    assert is_dollar_column("awarded_amount") and is_dollar_column("Variance ($)")
    assert not is_dollar_column("expected_mw") and not is_dollar_column("Price ($/MWh)")


def test_other_numbers_are_short_and_have_no_exponent():
    assert cells([55.0, 0.1, 1e-7, 1e22, -0.0, np.nan]) == ["55", "0.1", "0.0000001", "1" + "0" * 22, "0", ""]
    assert cells(np.array([0.1], dtype=np.float32)) == ["0.1"]
    assert cells(pd.array([4, None], dtype="Int8")) == ["4", ""]
    assert cells(pd.array([0.5, None], dtype="Float64")) == ["0.5", ""]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1))
def test_floats_read_back_exactly(numbers):
    assert [float(text) for text in cells(numbers)] == numbers


def test_days_times_and_flags():
    midnight = pd.to_datetime(["2026-02-03", None])
    assert cells(midnight) == cells(pd.Categorical(midnight)) == ["2026-02-03", ""]
    assert cells(midnight, "sced_time") == ["2026-02-03 00:00:00", ""]
    assert cells(pd.to_datetime(["2026-02-03 10:05:12"])) == ["2026-02-03 10:05:12"]
    assert cells([True, False]) == ["Y", "N"]
    assert cells([date(2026, 2, 3), None, True, 1, -2.0, "a"]) == ["2026-02-03", "", "Y", "1", "-2", "a"]


def test_text_like_a_formula_stays_text_and_negative_numbers_stay_numbers():
    texts = ["=1+1", "+1", "-x", "@a", "\tb", "'=c", "'d", "e=f"]
    assert cells(pd.Categorical(texts)) == ["'=1+1", "'+1", "'-x", "'@a", "'\tb", "''=c", "'d", "e=f"]
    assert written(pd.DataFrame({"=a": [-1.5]})) == "'=a\n-1.5\n"


@given(st.lists(st.text(alphabet='ab é,"\n\r;', min_size=1).map("x".__add__), min_size=1))
def test_any_text_reads_back(texts):
    rows = list(csv.reader(io.StringIO(written(pd.DataFrame({"a": texts, "b": 1})), newline="")))
    assert rows == [["a", "b"], *([text, "1"] for text in texts)]


def test_parts_share_one_header():
    parts = [pd.DataFrame({"a": []}), pd.DataFrame({"a": range(40000)}), pd.DataFrame({"a": [40000]})]
    assert written(iter(parts)).split() == ["a", *map(str, range(40001))]
    assert written(parts[0], bom=True) == "\ufeffa\n"
    with pytest.raises(ValueError, match="different columns"):
        written([parts[0], pd.DataFrame({"b": [1]})])
