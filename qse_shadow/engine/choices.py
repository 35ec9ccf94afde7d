"""Nodes that choose between formulas, or remark on one."""

from typing import TYPE_CHECKING

import numpy as np

from qse_shadow.engine.cells import EVERYWHERE, Cells, Flag, Mark, Matrix, choose, merged, within
from qse_shadow.engine.conditions import Condition
from qse_shadow.engine.expr import CHOICE, LOGIC, Expr, RuleError, Say
from qse_shadow.engine.rows import NO_SUPPORT, Rows, Support, narrowed

if TYPE_CHECKING:
    from qse_shadow.engine.evaluation import Evaluation

_DOES_NOT_APPLY = Mark(Flag.MISSING, "")


class Where(Expr):
    strength = CHOICE

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        test, chosen, other = self.operands
        holds = on.operand(self, test, rows)
        if holds.values.all() or not holds.values.any():
            cells = on.operand(self, chosen if holds.values.all() else other, rows)
        else:
            cells = choose(holds.values, on.operand(self, chosen, rows), on.operand(self, other, rows))
        return Cells(cells.values, merged([holds.marks, within(cells.marks, ~holds.missing)]))

    def write(self, say: Say) -> str:
        test, chosen, other = self.operands
        return f"{say(chosen, LOGIC)} if {say(test, LOGIC)}, else {say(other, CHOICE)}"


class First(Expr):
    """The first alternative that is not missing. If all are, it names the inputs of the one that lacks fewest."""

    def __init__(self, *alternatives: Expr | float) -> None:
        super().__init__(*alternatives)
        self.strength = CHOICE if len(set(map(str, self.operands))) > 1 else self.operands[0].strength

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        best = on.operand(self, self.operands[0], rows)
        for operand in self.operands[1:]:
            if not best.missing.any():
                break
            other = on.operand(self, operand, rows)
            best = choose(_lacking(other) < _lacking(best), other, best)
        return best

    def write(self, say: Say) -> str:
        return ", failing that ".join(dict.fromkeys(say(operand, LOGIC) for operand in self.operands))


def _lacking(cells: Cells) -> Matrix:
    count = np.zeros((1, 1), dtype=np.int16)
    for mark, mask in cells.marks.items():
        if mark.flag is Flag.MISSING:
            count = count + mask * np.int16(1 if mark.text else 100)
    return count


class Wrapper(Expr):
    """Has the value, keys, grain and text of its first operand."""

    def __init__(self, inner: Expr | float, *others: Expr) -> None:
        super().__init__(inner, *others)
        self.inner = self.operands[0]
        if (self.keys, self.grain) != (self.inner.keys, self.inner.grain):
            raise RuleError(f"A condition on {self.inner} has keys or a grain that it lacks.")
        self.strength = self.inner.strength

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        return on.cells(self.inner, rows)

    def _anchors(self) -> list[Expr]:
        return [self.inner]

    def write(self, say: Say) -> str:
        return say(self.inner, CHOICE)


class Remarked(Wrapper):
    def __init__(self, inner: Expr | float, mark: Mark, *when: Condition) -> None:
        super().__init__(inner, *when)
        self.mark = mark

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        cells, where = on.cells(self.inner, rows), EVERYWHERE
        for when in self.operands[1:]:
            holds = on.operand(self, when, rows)
            where = where & holds.values & ~holds.missing
        return cells.marked(self.mark, where & ~cells.missing)


class Needing(Wrapper):
    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        cells, *needs = on.operands(self, rows)
        lacking = ({mark: mask for mark, mask in need.marks.items() if mark.flag is Flag.MISSING} for need in needs)
        return Cells(cells.values, merged([cells.marks, *lacking]))


class Only(Wrapper):
    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        cells, holds = on.operands(self, rows)
        return cells.marked(_DOES_NOT_APPLY, ~holds.values | holds.missing)

    def support(self, on: "Evaluation") -> Support:
        inner = on.support(self.inner)
        if not inner.rows:
            return inner
        holds = on.operand(self, self.operands[1], inner.rows)
        return Support.of(inner.rows, inner.mask & holds.values & ~holds.missing)


class Aside(Wrapper):
    def _anchors(self) -> list[Expr]:
        return []

    def support(self, on: "Evaluation") -> Support:
        return NO_SUPPORT


class Including(Wrapper):
    def support(self, on: "Evaluation") -> Support:
        inner, listed = (on.support_at(operand, self.grain) for operand in self.operands)
        if not inner.rows or not listed.rows:
            return inner
        has_line = inner.projected(self.keys, ("qse",)).at(narrowed(listed.rows, self.keys, ("qse",)))
        return Support.union([inner, Support.of(listed.rows, listed.mask & has_line)])


class Missing(Expr):
    def __init__(self, code: str) -> None:
        super().__init__()
        self.code = code

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        return Cells(on.numbers(np.zeros((1, 1))), {Mark(Flag.MISSING, self.code): EVERYWHERE})

    def write(self, say: Say) -> str:
        return "missing"


def where(test: Condition, chosen: Expr | float, other: Expr | float = 0) -> Expr:
    return Where(test, chosen, other)


def first(*alternatives: Expr | float) -> Expr:
    return First(*alternatives)


def noted(inner: Expr | float, text: str, *when: Condition) -> Expr:
    return Remarked(inner, Mark(Flag.NOTE, text), *when)


def estimate(inner: Expr | float, text: str, *when: Condition) -> Expr:
    return Remarked(inner, Mark(Flag.ESTIMATE, text), *when)


def needing(inner: Expr, *needs: Expr) -> Expr:
    """`inner`, but missing wherever one of `needs` is. The needs make no line."""
    return Needing(inner, *needs)


def only(inner: Expr, test: Condition) -> Expr:
    """`inner` where the test holds. Elsewhere it is no alternative of `first`, no part of a sum, and makes no line."""
    return Only(inner, test)


def aside(inner: Expr) -> Expr:
    """`inner`, whose inputs make no line and add no series to a sum."""
    return Aside(inner)


def including(inner: Expr, listed: Expr) -> Expr:
    """`inner`, with the series of `listed` too wherever their QSE has a line anyway."""
    if listed.keys != inner.keys:
        raise RuleError(f"Mismatched keys between {inner} and {listed}.")
    return Including(inner, listed)


def missing(term: Expr | str) -> Expr:
    return Missing(str(term))
