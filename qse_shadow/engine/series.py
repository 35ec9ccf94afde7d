"""A node that says which series a formula has, where its own inputs do not list them all."""

from functools import reduce
from typing import TYPE_CHECKING

from qse_shadow.engine.choices import Wrapper
from qse_shadow.engine.expr import Expr, RuleError
from qse_shadow.engine.rows import NO_SUPPORT, Keys, Support, narrowed

if TYPE_CHECKING:
    from qse_shadow.engine.evaluation import Evaluation


class ForEach(Wrapper):
    def __init__(self, inner: Expr, *lists: Expr) -> None:
        super().__init__(inner, *lists)
        self.lists = lists
        self.listed: Keys = tuple(key for each in lists for key in each.keys)
        if sorted(self.listed) != sorted(self.keys) or not all(each.anchored for each in lists):
            raise RuleError(f"Mismatched keys: the lists of {inner} must have each of its keys once.")

    @property
    def anchored(self) -> bool:
        return True

    def support(self, on: "Evaluation") -> Support:
        pairs = reduce(_paired, (on.support_at(each, self.grain) for each in self.lists))
        return Support.union(
            [on.support(self.inner), Support.of(narrowed(pairs.rows, self.listed, self.keys), pairs.mask)]
        )


def _paired(left: Support, right: Support) -> Support:
    if not left.rows or not right.rows:
        return NO_SUPPORT
    rows = tuple(one + other for one in left.rows for other in right.rows)
    return Support(rows, (left.mask[:, None] & right.mask[None]).reshape(len(rows), -1))


def for_each(inner: Expr, *lists: Expr) -> Expr:
    """`inner`, with a series also for each combination of one from each list. It may be missing there."""
    return ForEach(inner, *lists)
