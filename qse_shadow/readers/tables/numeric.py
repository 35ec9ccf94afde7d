"""Columns of numbers, and which decimal mark they use."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from qse_shadow.market.clock import Floats
from qse_shadow.readers.parsing.numbers import LARGEST, readings

_PLAIN = re.compile(r"[-0-9. ]*")
_WITNESSES = 9


def decimal_mark(labels: Iterable[str]) -> str:
    """The mark of the numbers that can be read in only one way, or nothing if there are none."""
    worth = (readings(text) for text in labels if "." in text or "," in text)
    marks = Counter(islice((mark for ways in worth if len(ways) == 1 for mark in ways), _WITNESSES))
    return marks.most_common(1)[0][0] if marks else ""


def plain_numbers(labels: Sequence[str]) -> Floats | None:
    """All the labels at once, if each is empty or digits with a decimal point."""
    if not _PLAIN.fullmatch("".join(labels)):
        return None
    try:
        numbers = np.array([text or "nan" for text in labels], dtype=np.float64)
    except ValueError:
        return None
    return None if (np.abs(numbers) >= LARGEST).any() else numbers + 0.0
