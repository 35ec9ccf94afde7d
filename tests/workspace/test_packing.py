import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qse_shadow.workspace.packing import pack_floats, pack_ints, pack_steps, unpack_floats, unpack_ints, unpack_steps

decimals = st.builds(
    lambda digits, places: float(f"{digits}e-{places}"), st.integers(-(10**12), 10**12), st.integers(0, 8)
)


@given(st.lists(decimals | st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=80))
def test_floats_come_back_exactly(numbers):
    assert unpack_floats(pack_floats(np.array(numbers))).tolist() == numbers


@given(st.lists(st.integers(-(10**14), 10**14), min_size=5, max_size=80), st.integers(0, 6))
def test_decimals_of_one_scale_come_back_exactly(digits, places):
    numbers = [float(f"{each}e-{places}") for each in digits]
    assert unpack_floats(pack_floats(np.array(numbers))).tolist() == numbers


@given(st.lists(st.integers(-(2**61), 2**61), max_size=40))
def test_whole_numbers_come_back_exactly(numbers):
    assert unpack_ints(pack_ints(np.array(numbers, dtype=np.int64))).tolist() == numbers


@given(st.lists(st.tuples(st.integers(-(10**6), 10**6), st.integers(1, 60)), min_size=1, max_size=9))
def test_evenly_stepping_lines_come_back_exactly(runs):
    lines = np.cumsum([step for step, repeats in runs for _ in range(repeats)])
    assert unpack_steps(pack_steps(lines)).tolist() == lines.tolist()
    assert len(pack_steps(lines)) < 300


def test_one_long_decimal_that_the_sample_misses_is_kept():
    numbers = np.full(1000, 2.5)
    numbers[501] = 2.123456789
    assert unpack_floats(pack_floats(numbers)).tolist() == numbers.tolist()


def test_megawatts_in_tenths_take_two_bytes_each():
    assert len(pack_floats(np.arange(5000) / 10)) < 2 * 5000 + 20
