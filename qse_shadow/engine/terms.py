"""Terms, which are the Protocols' named quantities, and the dated rules that derive them."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from enum import IntEnum, StrEnum
from typing import NamedTuple

from qse_shadow.engine import supply
from qse_shadow.engine.cells import Cells
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.expr import Expr, Say
from qse_shadow.engine.rows import Keys, Rows, Support
from qse_shadow.market.clock import FIRST_DAY, LAST_DAY, Grain, day_number, to_date


class Grade(StrEnum):
    """Of the evidence for a rule."""

    PROTOCOL = "protocol"
    TRAINING = "training"
    PROVISIONAL = "provisional"

    @property
    def meaning(self) -> str:
        sources = {Grade.PROTOCOL: "read in the Protocols", Grade.TRAINING: "from an ERCOT course or market notice"}
        return sources.get(self, "not checked against any ERCOT text")


class Kind(StrEnum):
    POSITION = "position"
    READING = "reading"
    PRICE = "price"
    TOTAL = "market total"
    SHARE = "load share"
    FACTOR = "factor"
    WORKING = "intermediate"
    CHARGE = "charge"

    @property
    def may_be_borrowed(self) -> bool:
        """From ERCOT's side. A borrowed position, reading or charge would always match."""
        return self in (Kind.PRICE, Kind.TOTAL, Kind.SHARE, Kind.FACTOR)


@dataclass(frozen=True)
class Days:
    """Operating days as day numbers, both ends included."""

    first: int
    last: int

    def __contains__(self, day: int) -> bool:
        return self.first <= day <= self.last

    def __and__(self, other: "Days") -> "Days":
        return Days(max(self.first, other.first), min(self.last, other.last))

    def __bool__(self) -> bool:
        return self.first <= self.last

    def __str__(self) -> str:
        start = f"from {to_date(self.first)}" if self.first > day_number(FIRST_DAY) else ""
        end = f"through {to_date(self.last)}" if self.last < day_number(LAST_DAY) else ""
        return f"{start} {end}".strip() or "always"


def between(first: str | None, last: str | None = None) -> Days:
    """ISO dates; None leaves that end open."""
    return Days(
        day_number(date.fromisoformat(first) if first else FIRST_DAY),
        day_number(date.fromisoformat(last) if last else LAST_DAY),
    )


class Policy(NamedTuple):
    """What the rulebook lays down for all of its rules."""

    zero_excuses: Callable[[Expr], bool]  # whether a factor that is zero makes the other one needless
    tests_readings: Callable[["Term", int], bool]  # whether, on a day, a term's formula is kept over ERCOT's value
    certain_at_zero: Callable[["Term"], bool]  # whether a zero is no reason to call a line provisional
    advisory: str  # the estimate's text, with {} for the code


@dataclass(frozen=True, eq=False)
class Rule:
    formula: Expr  # with its checks and stand-ins, which its text leaves out
    days: Days
    section: str
    evidence: Grade
    statement: str  # "DAM" or "RTM"
    remark: str = ""

    @property
    def inputs(self) -> list["Term"]:
        return terms_in(self.formula)


@dataclass(eq=False, repr=False)
class Term(Expr):
    code: str
    title: str
    kind: Kind
    unit: str
    grain: Grain
    keys: Keys
    optional_keys: Keys = ()
    absent: Expr | None = None  # what stands in for a value that is neither loaded nor derived; None is "missing"
    published: bool = False  # ERCOT publishes it, so it is asked for by name when none of its own inputs is loaded
    provisional: bool = False
    all_day: bool = False  # a series with one value on a day needs one at every time of that day
    per_run: bool = False  # a time-stamped value belongs to one SCED run, and does not hold until the next value
    beside: "Term | None" = None  # a position reported with this term: none at one of its time stamps means zero
    choices: type[IntEnum] | None = None  # what its numbers stand for
    aliases: tuple[str, ...] = ()
    anchored = remembered = True

    def __post_init__(self) -> None:
        self.operands = ()
        self.rules: list[Rule] = []
        self._beneath: dict[int, list[Term]] = {}

    def rule_on(self, day: int) -> Rule | None:
        return next((rule for rule in self.rules if day in rule.days), None)

    def nodes(self, day: int) -> list[Expr]:
        """Those of its formula that day, and of every formula that it rests on."""
        rules = filter(None, (term.rule_on(day) for term in (self, *self.beneath(day))))
        return [node for rule in rules for node in rule.formula.walk()]

    def beneath(self, day: int) -> list["Term"]:
        """The terms that its formula rests on that day, at any depth. Each comes after those that it rests on."""
        if day not in self._beneath:
            rule = self.rule_on(day)
            used = rule.inputs if rule else []
            self._beneath[day] = list(dict.fromkeys(each for term in used for each in (*term.beneath(day), term)))
        return self._beneath[day]

    def evaluate(self, on: Evaluation, rows: Rows) -> Cells:
        return supply.value(self, on, rows)

    def support(self, on: Evaluation) -> Support:
        return supply.support(self, on)

    def write(self, say: Say) -> str:
        return self.code

    def __repr__(self) -> str:
        return f"<Term {self.code}>"


def terms_in(formula: Expr) -> list[Term]:
    """Those that it names itself, checks included."""
    return list(dict.fromkeys(node for node in formula.walk() if isinstance(node, Term)))
