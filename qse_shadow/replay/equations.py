"""Sparse linear equations in fractions."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from qse_shadow.replay.exact import ZERO, Exact, total

Equation = tuple[Mapping[int, Exact], Exact]  # the factor of each unknown, and the right-hand side


def solve_equations(equations: Sequence[Equation], guess: Callable[[int], Exact]) -> dict[int, Exact]:
    """Gaussian elimination, shortest equation first. An unknown that the equations leave open takes its guess."""
    terms = [{unknown: factor for unknown, factor in left.items() if factor} for left, _ in equations]
    sides = [right for _, right in equations]
    uses: dict[int, set[int]] = defaultdict(set)
    for e, left in enumerate(terms):
        for unknown in left:
            uses[unknown].add(e)
    queue = sorted((len(left), e) for e, left in enumerate(terms))
    pivots: dict[int, int] = {}
    while queue:
        size, e = heapq.heappop(queue)
        if e in pivots or size != len(terms[e]) or not size:
            continue
        pivots[e] = pivot = min(terms[e], key=lambda unknown: len(uses[unknown]))
        for unknown in terms[e]:
            uses[unknown].discard(e)
        for other in list(uses[pivot]):
            ratio = terms[other][pivot] / terms[e][pivot]
            sides[other] -= ratio * sides[e]
            for unknown, factor in terms[e].items():
                terms[other][unknown] = terms[other].get(unknown, ZERO) - ratio * factor
                uses[unknown].add(other)
                if not terms[other][unknown]:
                    del terms[other][unknown]
                    uses[unknown].discard(other)
            heapq.heappush(queue, (len(terms[other]), other))
    known = {unknown: guess(unknown) for unknown in uses.keys() - pivots.values()}
    for e, pivot in reversed(pivots.items()):
        rest = total(factor * known[unknown] for unknown, factor in terms[e].items() if unknown != pivot)
        known[pivot] = (sides[e] - rest) / terms[e][pivot]
    return known
