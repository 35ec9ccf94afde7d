from decimal import ROUND_HALF_UP, Decimal

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qse_shadow.market import money
from qse_shadow.words import format_dollars


@given(st.decimals(-(10**9), 10**9, places=3))
def test_cents_round_halves_away_from_zero(amount):
    expected = int(amount.quantize(Decimal("0.01"), ROUND_HALF_UP) * 100)
    assert money.to_cents(float(amount)) == expected
    assert money.round_exact(amount) == expected


def test_a_tie_that_floats_miss_and_a_near_tie():
    assert money.to_cents([1.005, -1.005, 1.004999999999, 1e-7]).tolist() == [101, -101, 100, 0]


def test_sums_lose_their_float_noise():
    assert money.tidy_sum(np.array([0.1 + 0.2, 0.1 + 0.2 - 0.3]), np.array([0.3, 0.6])).tolist() == [0.3, 0]


def test_dollars_as_text():
    assert [format_dollars(cents) for cents in (191250, -5, 0)] == ["$1,912.50", "-$0.05", "$0.00"]
