"""Exact money. Amounts are integer cents; halves round away from zero."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import ArrayLike, NDArray

from qse_shadow.market.clock import Bools, Floats, Ints

# A float result this close to half a cent could round either way, so it is worked out again in fractions. The guard
# is ten times the spacing of floats at a billion dollars.
_GUARD_CENTS = 2e-4
_GUARD_RELATIVE = 1e-13


def exact(values: ArrayLike) -> NDArray[Any]:
    """Floats as the fractions that their shortest decimal text stands for: 0.1 becomes 1/10."""
    array = np.asarray(values, dtype=np.float64)
    distinct, position = np.unique(array, return_inverse=True)
    fractions = np.empty(len(distinct), dtype=object)
    fractions[:] = [mpq(repr(value)) for value in distinct.tolist()]
    return fractions[position.ravel()].reshape(array.shape)


def round_exact(dollars: Any) -> int:
    """Cents of one exact number: a fraction, a Decimal or an integer."""
    if isinstance(dollars, Decimal):
        dollars = Fraction(dollars)
    cents = int((abs(dollars) * 200 + 1) // 2)
    return -cents if dollars < 0 else cents


def near_tie(dollars: Floats) -> Bools:
    cents = np.abs(dollars) * 100
    return np.abs(cents - np.floor(cents) - 0.5) < _GUARD_CENTS + cents * _GUARD_RELATIVE


def to_cents(dollars: ArrayLike) -> Ints:
    """Cents of amounts that were read from decimal text, or that are whole cents already."""
    amounts = np.atleast_1d(np.asarray(dollars, dtype=np.float64))
    cents = np.rint(amounts * 100).astype(np.int64)
    doubtful = near_tie(amounts)
    cents[doubtful] = [round_exact(amount) for amount in exact(amounts[doubtful])]
    return cents.reshape(np.shape(dollars))


def tidy_sum(totals: Floats, magnitudes: Floats) -> Floats:
    """Remove float noise from sums of decimal inputs, given the sums of their absolute values: 0.1 + 0.2 is 0.3."""
    digits = 14 - np.floor(np.log10(np.maximum(magnitudes, 1e-7)))
    scale = 10.0 ** np.maximum(digits, 0)
    return np.rint(totals * scale) / scale
