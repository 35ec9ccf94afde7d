"""How an amount was worked out: a tree of steps, each worked out only when it is looked at."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from qse_shadow.engine import ZERO, Expr, Flag, Kind, Mark, Rule, Term
from qse_shadow.engine.across import Reduction, Rekeyed, Sum
from qse_shadow.engine.cells import describe_marks
from qse_shadow.engine.checks import Adds, Instead, Only, StandIn
from qse_shadow.engine.conditions import Loaded, Where
from qse_shadow.engine.expr import ATOM, Wrapper, written
from qse_shadow.engine.periods import DayBefore, FirstHour, OverPeriod
from qse_shadow.engine.runs import OverRuns
from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.rules.reference import checks_of
from qse_shadow.settlement.inputs import Origin
from qse_shadow.settlement.place import Place, Reading
from qse_shadow.settlement.wording import format_number
from qse_shadow.words import describe_keys

_GROUPS = (Reduction, OverRuns, OverPeriod)
_MOST_ADDENDS = 8


@dataclass(frozen=True, eq=False)
class Step:
    """A term, or a sum within a formula, for one series at one time."""

    _node: Expr
    _place: Place
    _label: str = ""
    _is_line: bool = False  # the charge that is being explained, which is never taken as given
    _beside: tuple[Expr, ...] = ()  # the weight of a SCED run, whose inputs are shown with it
    when: str = ""  # for a term that is one of a period's values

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
    def names(self) -> str:
        """Its keys but for the QSE, such as 'UNIT1, NODE1'."""
        return describe_keys(self.keys | {"qse": ""}, named=False)

    @property
    def which(self) -> str:
        """Its names, and its time where it is one of several."""
        return ", ".join(filter(None, [self.names, self.when]))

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
        theirs = self._place.other_side(self._node)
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
        return self._place.origin(self.term, Mark(Flag.BORROWED, self.term.code) in self._reading.marks)

    @cached_property
    def ercot_origin(self) -> Origin | None:
        theirs = self._place.other_side(self._node)
        return theirs.origin(self.term, False) if theirs and self.term else None

    @property
    def source(self) -> str:
        """Where a value that has no formula comes from."""
        if self.origin or self.formula or not self.term:
            return str(self.origin or "")
        absent = "no such line" if self.term.kind is Kind.PART else "not loaded"
        return absent if self.value is None else f"{absent}; counts as {self.show(self.value)}"

    @cached_property
    def rule(self) -> Rule | None:
        """None for a value that was loaded."""
        if not self.term or self.origin or (self.term.kind is Kind.PART and not self._place.has(self.term)):
            return None
        return self.term.rule_on(self._place.on.day)

    @property
    def checks(self) -> list[str]:
        """In plain words, its checks, and the stand-ins that apply here."""
        if not self.term:
            return []
        formula = self.rule.formula if self.rule else ZERO
        idle = {node.words for node in formula.walk() if isinstance(node, StandIn | Adds)}
        idle -= {node.words for node in _stand_ins_used(formula, self._place)}
        return [text for text in checks_of(self.term, self.rule) if text not in idle]

    @cached_property
    def _body(self) -> Expr | None:
        formula = self.rule.formula if self.rule else None if self.term else self._node
        return formula and _in_use(formula, self._place)

    @property
    def formula(self) -> str:
        return str(self._body or "")

    @cached_property
    def applied(self) -> str:
        """The formula with only the cases that apply here."""
        return _as_it_applies(self._body, self._place, numbers=False) if self._body else ""

    @property
    def is_sum(self) -> bool:
        return isinstance(self._body, Sum) or getattr(self._body, "operation", "") == "sum"

    @cached_property
    def worked(self) -> str:
        """The formula with its numbers."""
        body = self._body
        if body is None:
            return ""
        if not isinstance(body, _GROUPS):
            return _as_it_applies(body, self._place, numbers=True)
        if not 0 < len(self.children) <= _MOST_ADDENDS:
            return ""
        if isinstance(body, OverRuns):
            return _weighted(body, self._place)
        if not self.is_sum:
            return ""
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
        """A term that recurs has its own steps beneath it only the first time."""
        seen, waiting = set(), [(depth, self)]
        while waiting:
            depth, step = waiting.pop()
            yield depth, step
            identity = (step._node, *step.keys.items(), step.start) if step.term else step
            if identity not in seen:
                seen.add(identity)
                waiting += [(depth + 1, child) for child in reversed(step.children)]


def _in_use(node: Expr, place: Place) -> Expr:
    """The formula that gives the value here: the written one, or what a stand-in makes of it."""
    if not isinstance(node, Wrapper):
        return node
    if isinstance(node, Only) and not place.read(node.test).value:
        return node.choice
    if isinstance(node, StandIn) and _applies(node, place):
        return _in_use(node.other, place)
    if isinstance(node, Adds) and _applies(node, place):
        return _in_use(node.inner, place) + node.other
    return _in_use(node.inner, place)


def _applies(node: StandIn | Adds, place: Place) -> bool:
    if isinstance(node, Instead):
        return bool(node.when and place.read(node.when).value)
    return place.read(node) != place.read(node.inner)


def _stand_ins_used(node: Expr, place: Place) -> Iterator[Expr]:
    if not any(isinstance(each, StandIn | Adds) for each in node.walk()):
        return
    if isinstance(node, StandIn | Adds) and _applies(node, place):
        yield node
        below = [(each, place) for each in ((node.inner, node.other) if isinstance(node, Adds) else (node.other,))]
    elif isinstance(node, _GROUPS):
        below = [(node.inner, part) for part in place.parts(node)]
    elif isinstance(node, Rekeyed | DayBefore):
        below = [(node.inner, place.within(node))]
    elif isinstance(node, Wrapper):
        below = [(node.choice if isinstance(node, Only) else node.inner, place)]
    else:
        below = [(each, place) for each in (_chosen(node, place) if isinstance(node, Where) else node.operands)]
    for each, at in below:
        yield from _stand_ins_used(each, at)


def _chosen(node: Where, place: Place) -> tuple[Expr, ...]:
    """The test, and the branch that it picks if it is known."""
    test, chosen, other = node.operands
    holds = place.read(test).value
    return (test,) if holds is None else (test, chosen if holds else other)


def _inputs(node: Expr, place: Place) -> Iterator[tuple[Expr, Place]]:
    node = _in_use(node, place)
    if isinstance(node, Reduction) and node.empty is not ZERO and len(parts := list(place.parts(node))) == 1:
        inner = _in_use(node.inner, parts[0])  # such as the meter at a resource's one point, which needs no step
        yield (inner, parts[0]) if isinstance(inner, Term) else (node, place)
    elif isinstance(node, (Term, *_GROUPS)):
        yield node, place
    elif isinstance(node, Rekeyed | DayBefore):
        yield from _inputs(node.inner, place.within(node))
    elif not isinstance(node, FirstHour):
        for operand in _chosen(node, place) if isinstance(node, Where) else node.operands:
            yield from _inputs(operand, place)


def _as_it_applies(body: Expr, place: Place, numbers: bool) -> str:
    def instead(node: Expr) -> str | None:
        if isinstance(node, (Term, Rekeyed, DayBefore, *_GROUPS)):
            if not numbers:
                return f"({node})" if node is not body and node.strength < ATOM else str(node)
            return format_number(place.read(node).value, node if isinstance(node, Term) else None)
        if isinstance(node, Loaded):
            return "yes" if place.read(node).value else "no"
        chosen = _in_use(node, place)
        if isinstance(node, Where) and place.read(node).value is not None:
            chosen = _chosen(node, place)[-1]
        if chosen is node:
            return None
        text = written(chosen, instead)
        return f"({text})" if node is not body and " " in text and chosen.strength < ATOM else text

    return written(body, instead)


def _parts(group: Reduction | OverRuns | OverPeriod, place: Place) -> Iterator[Step]:
    for part in place.parts(group):
        if isinstance(group, OverPeriod):
            when = clock.describe(part.time, group.step, with_day=False)
            if isinstance(inner := _in_use(group.inner, part), Term):
                yield Step(inner, part, when=when)
            else:
                yield Step(Wrapper(group.inner), part, when)
        elif isinstance(group, OverRuns):
            label = f"from {clock.describe(part.time, Grain.SCED, with_day=False)}, {part.seconds} s"
            yield Step(Wrapper(group.inner), part, label, _beside=group.operands[1:])
        elif isinstance(inner := _in_use(group.inner, part), Term):
            yield Step(inner, part)
        else:
            label = describe_keys({key: part.names[key] for key in group.over}, named=False)
            yield Step(Wrapper(group.inner), part, label or "(unnamed)")


def _weighted(group: OverRuns, place: Place) -> str:
    runs = list(place.parts(group))
    weights = [f"{format_number(run.read(group.weight).value)} × " if group.weight else "" for run in runs]
    weights = [f"{weight}{run.seconds}" for weight, run in zip(weights, runs, strict=True)]
    values = [_bracketed(format_number(run.read(group.inner).value)) for run in runs]
    top = " + ".join(f"{weight} × {value}" for weight, value in zip(weights, values, strict=True))
    return f"({top}) / " + (f"({' + '.join(weights)})" if group.weight else str(clock.QUARTER))


def _bracketed(number: str) -> str:
    return f"({number})" if number.startswith("−") else number
