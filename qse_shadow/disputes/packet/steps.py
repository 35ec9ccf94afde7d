"""The stored steps of a dispute's worked line, as a tree again. Every release has stored them as text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation

import pandas as pd

_INNERMOST = re.compile(r"\([^()]*\)")
_SUM = re.compile(r"(Σ\S+ )+\S+")


@dataclass(eq=False)
class StoredStep:
    label: str
    title: str = ""  # only a term has one
    unit: str = ""
    own: str = ""
    ercot: str = ""
    differs: bool = False
    formula: str = ""
    worked: str = ""
    source: str = ""
    ercot_source: str = ""
    children: list["StoredStep"] = field(default_factory=list)

    @property
    def code(self) -> str:
        return self.label.split()[0] if self.title else ""

    @property
    def is_inner(self) -> bool:
        """A sum or mean within a formula. Its label is its own formula."""
        return not self.title and not self.formula

    @property
    def expression(self) -> str:
        return self.label if self.is_inner else self.formula

    @property
    def which(self) -> str:
        """Its names and time, such as 'UNIT1, NODE1'."""
        if not self.title:
            return "" if self.is_inner else self.label
        return re.sub(r"^\[(.*)\] ?", r"\1, ", self.label.removeprefix(self.code).strip()).removesuffix(", ")

    @property
    def is_sum(self) -> bool:
        """Whether the steps beneath it are its addends. A formula that only chose a sum has that sum beneath it."""
        return bool(_SUM.fullmatch(_outermost(self.expression))) and not any(each.is_inner for each in self.children)

    @property
    def numbers(self) -> tuple[Decimal | None, Decimal | None]:
        return as_number(self.own), as_number(self.ercot)

    @property
    def agrees(self) -> bool:
        return bool(self.ercot) and not self.differs

    def has_name(self, name: str) -> bool:
        return f", {name}, " in f", {self.which}, "

    def walk(self) -> Iterator["StoredStep"]:
        yield self
        for child in self.children:
            yield from child.walk()


def _outermost(formula: str) -> str:
    """With a mark in place of whatever is in parentheses."""
    while (shorter := _INNERMOST.sub("#", formula)) != formula:
        formula = shorter
    return formula


def _bare(formula: str) -> str:
    return _bare(formula[1:-1]) if _outermost(formula) == "#" else formula


def read_steps(rows: pd.DataFrame) -> list[StoredStep]:
    """Of one example. Earlier releases also stored remarks, which have no value of ours."""
    path = [StoredStep("")]
    for row in rows[rows["own"] != ""].drop(columns="example").to_dict("records"):
        del path[row.pop("depth") + 1 :]
        row.update({name: _bare(row[name]) for name in ("formula", "worked")})
        step = StoredStep(**{str(name): value for name, value in row.items()})
        path[-1].children.append(step)
        path.append(step)
    return path[0].children


def as_number(text: str) -> Decimal | None:
    try:
        return Decimal(text.replace(",", "").replace("−", "-"))
    except InvalidOperation:
        return None
