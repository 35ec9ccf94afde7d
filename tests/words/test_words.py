import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from qse_shadow.words import counted, describe_days, describe_keys, figure, line_numbers, listed, parse_keys

PIECES = st.sampled_from(["; ", ";", " ", "=", "point", "qse=", "; sink=", "\n", "\\", '"']) | st.characters()
NAMES = st.lists(PIECES, min_size=1, max_size=6).map("".join)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.dictionaries(st.sampled_from(["qse", "resource", "point", "start_type"]), NAMES))
@example({"resource": "A; point=B", "point": "C;  point=D;"})
def test_keys_are_read_back_whatever_their_names_hold(keys):
    assert parse_keys(describe_keys(keys)) == keys


def test_keys_are_written_plainly():
    keys = {"qse": "QSE1", "resource": "UNIT; 1=A", "point": ""}
    assert describe_keys(keys) == "qse=QSE1; resource=UNIT; 1=A"
    assert describe_keys(keys, named=False) == "QSE1, UNIT; 1=A"


@pytest.mark.parametrize(
    ("names", "text"), [("", ""), ("A", "A"), ("AB", "A and B"), ("ABC", "A, B and C"), ("ABCDE", "A, B, C and 2 more")]
)
def test_lists(names, text):
    assert listed(names, 3) == text


def test_counts_days_and_figures():
    assert [counted(n, "line") for n in (0, 1, 1204)] == ["0 lines", "1 line", "1,204 lines"]
    assert (line_numbers([4]), line_numbers({1200, 3})) == ("line 4", "lines 3 and 1200")
    assert listed("ABCDEF", None, "or") == "A, B, C, D, E or F"
    assert listed("ABC", conjunction="") == "A, B, C"
    assert describe_days([4, 0, 1, 2, 1]) == "1970-01-01 to 1970-01-03, 1970-01-05"
    assert [figure(1200), figure(-0.00001), figure(1.5, least=2), figure(1 / 3)] == ["1,200", "0", "1.50", "0.3333"]
