"""Fractions, so that 0.1 MW and 0.2 MW meet a need of 0.3 MW and equal prices are equal."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

from gmpy2 import mpq

from qse_shadow.words import figure

Exact = Any  # gmpy2.mpq, which has no type stubs
ZERO: Exact = mpq(0)
ONE: Exact = mpq(1)

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


def number(value: float | str) -> Exact:
    """The fraction that a number's shortest decimal text stands for."""
    return mpq(str(value))


def total(values: Iterable[Exact]) -> Exact:
    return sum(values, ZERO)


def pro_rata(amount: Exact, sizes: Sequence[Exact]) -> list[Exact]:
    """Shares of an amount in proportion to the sizes, none above its size."""
    whole = total(sizes)
    return list(sizes) if amount >= whole else [size * max(amount, ZERO) / whole if size else ZERO for size in sizes]


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def megawatts(value: Exact) -> str:
    return f"{figure(value)} MW"


def dollars(value: Exact) -> str:
    """A price, with cents and with up to two more places where it has them."""
    return f"{'-' if value < 0 else ''}${figure(abs(value), least=2)}"
