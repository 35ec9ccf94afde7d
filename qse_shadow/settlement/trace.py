"""How an amount was worked out: a tree of steps, each worked out only when it is looked at."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from qse_shadow.engine import Expr, Flag, Kind, Rule, Term
from qse_shadow.engine.across import Reduction, Rekeyed, Sum
from qse_shadow.engine.cells import describe_marks
from qse_shadow.engine.choices import First, Where, Wrapper
from qse_shadow.engine.conditions import Loaded
from qse_shadow.engine.expr import written
from qse_shadow.engine.periods import DayBefore, HourSum, OverRuns
from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.settlement.inputs import Origin
from qse_shadow.settlement.place import Place, Reading
from qse_shadow.settlement.wording import format_number
from qse_shadow.words import describe_keys

_GROUPS = (Reduction, OverRuns, HourSum)
_MOST_ADDENDS = 8


@dataclass(frozen=True, eq=False)
class Step:
    """A term, or a sum within a formula, for one series at one time."""

    _node: Expr
    _place: Place
    _label: str = ""
    _is_line: bool = False  # the charge that is being explained, which is never taken as given
    _beside: tuple[Expr, ...] = ()  # the weight of a SCED run, whose inputs are shown with it

    @property
    def term(self) -> Term | None:
        return self._node if isinstance(self._node, Term) else None

    @property
    def label(self) -> str:
        """A term's code; else the formula of a sum, or the series or time of one of its parts."""
        return self._label or str(self._node)

    @property
    def title(self) -> str:
        return self.term.title if self.term else ""

    @property
    def unit(self) -> str:
        return self.term.unit if self.term else ""

    @property
    def keys(self) -> dict[str, str]:
        return {key: self._place.names[key] for key in self._node.keys if self._place.names[key]}

    @property
    def grain(self) -> Grain:
        return self._node.grain

    @property
    def start(self) -> int:
        """The instant at which its day, hour, interval or SCED run starts."""
        return self._place.start(self._node)

    @cached_property
    def _reading(self) -> Reading:
        return self._place.read(self._node, by_formula=self._is_line)

    @property
    def value(self) -> float | None:
        """None where it is missing."""
        return self._reading.value

    @cached_property
    def ercot(self) -> float | None:
        """The same from ERCOT's inputs, where those are loaded and give it."""
        theirs = self._place.other_side()
        return theirs.read(self._node).value if theirs else None

    @property
    def differs(self) -> bool:
        return self.ercot is not None and (self.value is None or abs(self.value - self.ercot) > 1e-9)

    def show(self, value: float | None) -> str:
        """One of its values as text."""
        return format_number(value, self.term)

    @property
    def missing(self) -> str:
        return describe_marks(self._reading.marks)[0]

    @property
    def note(self) -> str:
        return describe_marks(self._reading.marks)[1]

    @cached_property
    def origin(self) -> Origin | None:
        """The file and line, for a value that was loaded."""
        if not self.term or self._is_line:
            return None
        borrowed = any(mark == (Flag.BORROWED, self.term.code) for mark in self._reading.marks)
        return self._place.origin(self.term, borrowed)

    @cached_property
    def ercot_origin(self) -> Origin | None:
        theirs = self._place.other_side()
        return theirs.origin(self.term, False) if theirs and self.term else None

    @property
    def source(self) -> str:
        """Where a value that has no formula comes from."""
        if self.origin or self.formula or not self.term:
            return str(self.origin or "")
        return "not loaded" if self.value is None else f"not loaded; counts as {self.show(self.value)}"

    @cached_property
    def rule(self) -> Rule | None:
        """None for a value that was loaded."""
        return self.term.rule_on(self._place.on.day) if self.term and not self.origin else None

    @property
    def _body(self) -> Expr | None:
        return _unwrapped(self.rule.formula) if self.rule else None if self.term else _unwrapped(self._node)

    @property
    def formula(self) -> str:
        return str(self._body or "")

    @cached_property
    def worked(self) -> str:
        """The formula with its numbers."""
        body = self._body
        if body is None:
            return ""
        if not isinstance(body, _GROUPS):
            return _with_numbers(body, self._place)
        if not self.children or len(self.children) > _MOST_ADDENDS or not isinstance(body, Sum | HourSum | OverRuns):
            return ""
        if isinstance(body, OverRuns):
            return _weighted(body, self._place)
        if len(self.children) == 1 and not self.children[0].term:
            return self.children[0].worked
        return " + ".join(_bracketed(child.show(child.value)) for child in self.children)

    @cached_property
    def children(self) -> tuple["Step", ...]:
        body = self._body
        if body is None:
            return ()
        if isinstance(body, _GROUPS):
            return tuple(_parts(body, self._place))
        used = (pair for part in (body, *self._beside) for pair in _inputs(part, self._place))
        steps = {(str(node), tuple(at.names.items()), at.time): Step(node, at) for node, at in used}
        return tuple(steps.values())

    def walk(self, depth: int = 0) -> Iterator[tuple[int, "Step"]]:
        yield depth, self
        for child in self.children:
            yield from child.walk(depth + 1)


def trace(charge: Term, place: Place) -> Step:
    assert charge.kind is Kind.CHARGE
    return Step(charge, place, _is_line=True)


def _unwrapped(node: Expr) -> Expr:
    return _unwrapped(node.inner) if isinstance(node, Wrapper) else node


def _chosen(node: Where | First, place: Place) -> list[Expr]:
    """The operands that decide the value here. Where nothing does, all that might."""
    if isinstance(node, Where):
        holds = place.read(node.operands[0]).value
        return [node.operands[0]] if holds is None else [node.operands[0], node.operands[1 if holds else 2]]
    usable = [operand for operand in node.operands if place.read(operand).value is not None]
    return usable[:1] or list(node.operands)


def _inputs(node: Expr, place: Place) -> Iterator[tuple[Expr, Place]]:
    if isinstance(node, (Term, *_GROUPS)):
        yield node, place
    elif isinstance(node, Rekeyed | DayBefore):
        yield from _inputs(node.inner, place.within(node))
    elif isinstance(node, Wrapper):
        yield from _inputs(node.inner, place)
    else:
        for operand in _chosen(node, place) if isinstance(node, Where | First) else node.operands:
            yield from _inputs(operand, place)


def _with_numbers(body: Expr, place: Place) -> str:
    def instead(node: Expr) -> str | None:
        if isinstance(node, (Term, Rekeyed, DayBefore, *_GROUPS)):
            return format_number(place.read(node).value, node if isinstance(node, Term) else None)
        if isinstance(node, Loaded):
            return "yes" if place.read(node).value else "no"
        if isinstance(node, Where | First) and place.read(node).value is not None:
            chosen = _unwrapped(_chosen(node, place)[-1])
            text = written(chosen, instead)
            return f"({text})" if node is not body and " " in text else text
        return None

    return written(body, instead)


def _parts(group: Expr, place: Place) -> Iterator[Step]:
    assert isinstance(group, _GROUPS)
    inner = group.inner
    for part in place.parts(group):
        if isinstance(group, Reduction):
            label = describe_keys({key: part.names[key] for key in group.over}, named=False) or "(unnamed)"
        elif isinstance(group, HourSum):
            label = f"interval {clock.labels(part.time).interval}"
        else:
            label = f"from {clock.describe(part.time, Grain.SCED, with_day=False)}, {part.seconds} s"
        is_term = isinstance(_unwrapped(inner), Term) and not isinstance(group, OverRuns)
        yield (
            Step(_unwrapped(inner), part)
            if is_term
            else Step(Wrapper(inner), part, label, _beside=group.operands[1:] if isinstance(group, OverRuns) else ())
        )


def _weighted(group: OverRuns, place: Place) -> str:
    runs = list(place.parts(group))
    weights = [f"{format_number(run.read(group.weight).value)} × " if group.weight else "" for run in runs]
    weights = [f"{weight}{run.seconds}" for weight, run in zip(weights, runs, strict=True)]
    values = [_bracketed(format_number(run.read(group.inner).value)) for run in runs]
    top = " + ".join(f"{weight} × {value}" for weight, value in zip(weights, values, strict=True))
    return f"({top}) / " + (f"({' + '.join(weights)})" if group.weight else str(clock.QUARTER))


def _bracketed(number: str) -> str:
    return f"({number})" if number.startswith("−") else number
