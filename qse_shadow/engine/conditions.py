"""Conditions, which evaluate to true or false."""

from collections.abc import Callable
from enum import IntEnum
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from qse_shadow.engine.cells import Cells, merged, within, without_noise
from qse_shadow.engine.expr import ATOM, COMPARISON, LOGIC, SUM, Expr, Say
from qse_shadow.engine.rows import Rows, Support, in_order
from qse_shadow.engine.supply import loaded_on_days, supplied_support
from qse_shadow.engine.tables import Table
from qse_shadow.market.clock import Grain

if TYPE_CHECKING:
    from qse_shadow.engine.evaluation import Evaluation
    from qse_shadow.engine.terms import Term


class Condition(Expr):
    strength = COMPARISON

    def __and__(self, other: "Condition") -> "Condition":
        return Logic(False, self, other)

    def __or__(self, other: "Condition") -> "Condition":
        return Logic(True, self, other)

    def __invert__(self) -> "Condition":
        return Not(self)


class Logic(Condition):
    """'or' if `decisive` is true, else 'and'. A decisive operand makes the other needless."""

    strength = LOGIC

    def __init__(self, decisive: bool, left: Condition, right: Condition) -> None:
        super().__init__(left, right)
        self.decisive = decisive

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        left, right = on.operands(self, rows)
        by_left, by_right = ((part.values == self.decisive) & ~part.missing for part in (left, right))
        marks = merged([within(left.marks, by_left | ~by_right), within(right.marks, ~by_left)])
        return Cells((by_left | by_right) == self.decisive, marks)

    def write(self, say: Say) -> str:
        def side(operand: Expr) -> str:
            return say(operand, LOGIC if getattr(operand, "decisive", None) == self.decisive else COMPARISON)

        return (" or " if self.decisive else " and ").join(map(side, self.operands))


class Not(Condition):
    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        (part,) = on.operands(self, rows)
        return Cells(~part.values, part.marks)

    def write(self, say: Say) -> str:
        return f"not {say(self.operands[0], ATOM)}"


class Known(Condition):
    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        (part,) = on.operands(self, rows)
        return Cells(part.values & ~part.missing, within(part.marks, ~part.missing))

    def write(self, say: Say) -> str:
        return say(self.operands[0], COMPARISON)


class Compare(Condition):
    def __init__(self, left: Expr, sign: str, right: Expr | float) -> None:
        super().__init__(left, right)
        self.sign = sign

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        left, right = on.operands(self, rows)
        difference = left.values - right.values
        if not on.exact:
            difference = without_noise(difference, np.abs(left.values))
        return Cells(difference > 0 if self.sign == ">" else difference != 0, merged([left.marks, right.marks]))

    def write(self, say: Say) -> str:
        return f"{say(self.operands[0], SUM)} {self.sign} {say(self.operands[1], SUM)}"


class OneOf(Condition):
    def __init__(self, operand: Expr, members: tuple[IntEnum, ...]) -> None:
        super().__init__(operand)
        self.members = members

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        (part,) = on.operands(self, rows)
        return Cells(np.isin(part.values.astype(np.float64), [int(member) for member in self.members]), part.marks)

    def write(self, say: Say) -> str:
        return f"{say(self.operands[0], SUM)} is {'/'.join(member.name for member in self.members)}"


class Named(Condition):
    def __init__(self, key: str, test: Callable[[str], bool], text: str) -> None:
        super().__init__()
        self.keys, self.test, self.text = (key,), test, text

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        return Cells(np.array([self.test(name) for (name,) in rows], dtype=bool)[:, None])

    def write(self, say: Say) -> str:
        return self.text


class Loaded(Condition):
    """Looks at what was loaded, never at a formula, so it closes no cycle and makes no line."""

    def __init__(self, terms: tuple["Term", ...], keys: tuple[str, ...], grain: Grain) -> None:
        super().__init__()
        self.terms, self.keys, self.grain = terms, in_order(keys), grain

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        if self.grain is Grain.DAY:
            return Cells(loaded_on_days(self.terms, self.keys, on).at(rows))
        return Cells(reduce(np.logical_or, (supplied_support(term, on).at(rows) for term in self.terms)))

    def write(self, say: Say) -> str:
        return f"{' or '.join(map(str, self.terms))} is loaded{' that day' if self.grain is Grain.DAY else ''}"


class NegativeThatDay(Condition):
    def __init__(self, term: "Term") -> None:
        super().__init__()
        self.term, self.keys = term, term.keys

    def evaluate(self, on: "Evaluation", rows: Rows) -> Cells:
        tables = filter(None, (on.inputs.table(self.term), on.inputs.table(self.term, stamped=True)))
        negative = (Table(each.rows, each.times, np.where(each.values < 0, 1.0, np.nan)) for each in tables)
        return Cells(Support.union(table.on_days(on.grid.days) for table in negative).at(rows))

    def write(self, say: Say) -> str:
        return f"a negative {self.term} is loaded that day"


def above(left: Expr, right: Expr | float) -> Condition:
    return Compare(left, ">", right)


def nonzero(operand: Expr) -> Condition:
    return Compare(operand, "≠", 0)


def known(test: Condition) -> Condition:
    """False, rather than missing, where its inputs are not loaded."""
    return Known(test)


def one_of(operand: Expr, *members: IntEnum) -> Condition:
    return OneOf(operand, members)


def named(key: str, test: Callable[[str], bool], text: str) -> Condition:
    """True for the series whose name under `key` passes the test; `text` says so in a formula."""
    return Named(key, test, text)


def loaded(term: "Term") -> Condition:
    return Loaded((term,), term.keys, term.grain)


def loaded_that_day(terms: list["Term"], *keys: str) -> Condition:
    return Loaded(tuple(terms), keys, Grain.DAY)


def negative_that_day(term: "Term") -> Condition:
    return NegativeThatDay(term)
