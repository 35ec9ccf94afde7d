"""An explanation worked out into plain values. This runs in the background, so that widgets only read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qse_shadow import words
from qse_shadow.api import Explanation, Scope, Shadow, ShadowError, Time
from qse_shadow.api.reference import Kind, Step
from qse_shadow.gui.pages.amounts import Line
from qse_shadow.market import clock
from qse_shadow.market.clock import Grain

_MOST_FOLLOWED = 2  # of the differing or missing inputs of one step
_MOST_OPENED = 8
_MOST_SEARCHED = 8  # of a period's lines, for one in which a resource has a part


@dataclass(eq=False)
class Node:
    """One step. What widgets read from `step` has been worked out here already, and the step remembers it."""

    step: Step
    name: str
    time: Time
    ours: str
    ercot: str
    worked: str
    source: str
    ercot_source: str
    checks: list[str]
    inputs: tuple[Step, ...]
    children: "list[Node] | None" = None

    @property
    def can_override(self) -> bool:
        term = self.step.term
        return term is not None and term.kind is not Kind.CHARGE and (not self.inputs or term.published)

    def open(self) -> "list[Node]":
        if self.children is None:
            several_times = len({step.start for step in self.inputs if step.label == self.inputs[0].label}) > 1
            self.children = [_node(step, several_times, self.step.keys) for step in self.inputs]
            for child in self.children:
                if (
                    len(child.inputs) == 1 and child.step.value != 0
                ):  # there is nothing to choose, so it is not worth a click
                    child.open()
        return self.children


def with_unit(figure: str, unit: str) -> str:
    return figure if figure == "missing" else words.with_unit(figure, unit)


def short_time(when: str) -> str:
    return when.replace("hour ", "HE ").replace(" interval ", ", int. ")


class Worked(NamedTuple):
    choices: list[Explanation]  # all the lines of the period asked about
    shown: Explanation
    roots: list[Node]
    path: tuple[str, ...]  # the names down to the row to select


def work_out(shadow: Shadow, line: Line, viewed: Scope, chosen: Time | None = None, path: Sequence[str] = ()) -> Worked:
    """With the way open to what differs or is missing, and along `path` or else to the resource's award."""
    # With one QSE it is all the same, and the pages' own choice finds the day reconciled already.
    qse = None if viewed.qse is None and shadow.data.qses() == (line.qse,) else line.qse or None
    found = shadow.explain(
        line.charge, line.time, Scope(qse, statement=line.statement, version=line.version), "own", line.tolerance
    )
    choices = [each for each in found if each.qse.casefold() == line.qse.casefold()]
    if not choices:
        raise ShadowError(f"There is no {line.charge} line on {line.time} any more.")
    ranked = sorted(choices, key=_interest, reverse=True)
    ranked = [each for each in ranked if each.time == chosen] or ranked
    ways = ((each, _way_to_award(each.steps, line.resource)) for each in ranked[:_MOST_SEARCHED] if line.resource)
    shown, way = next((pair for pair in ways if pair[1]), (ranked[0], ()))
    roots = [_node(step, len({each.start for each in shown.steps}) > 1, {}) for step in shown.steps]
    if len(roots) == 1:
        roots[0].open()
    if not way:
        _open_trouble(roots)
    to_award = _open_way(roots, way)
    _open_path(roots, path)
    return Worked(choices, shown, roots, tuple(path) or to_award)


def _interest(line: Explanation) -> tuple[float, bool, float]:
    return abs(line.variance or 0), line.expected is None, abs(line.expected or 0)


def _way_to_award(steps: Sequence[Step], resource: str, within: bool = False) -> tuple[Step, ...]:
    """Down to the first of the resource's loaded MW or MWh that is not zero. A price's own inputs are no part of it."""
    for step in steps:
        owner = step.keys.get("resource", "")
        mine = owner.casefold() == resource.casefold() if owner else within
        if (owner and not mine) or (mine and step.value == 0) or step.unit.startswith("$/MW"):
            continue
        if mine and step.unit in ("MW", "MWh") and step.origin:
            return (step,)
        if rest := _way_to_award(step.children, resource, mine):
            return (step, *rest)
    return ()


def _open_way(nodes: list[Node], way: Sequence[Step]) -> tuple[str, ...]:
    names = []
    for step in way:
        node = next(node for node in nodes if node.step is step)
        names.append(node.name)
        nodes = node.open()
    return tuple(names)


def _node(step: Step, with_time: bool, above: Mapping[str, str]) -> Node:
    keys = words.describe_keys(
        {key: name for key, name in step.keys.items() if key != "qse" and above.get(key) != name}, named=False
    )
    time = Time(step.start, step.grain)
    when = clock.describe(*time, with_day=False) if with_time and step.term and step.grain is not Grain.DAY else ""
    name = "  ".join(filter(None, [step.label, keys if step.term else "", when]))
    if step.when:  # the sum above it has its code, and deep rows have little room
        name = short_time(step.when)
    ercot = "" if step.ercot is None else step.show(step.ercot)
    sources = step.source, str(step.ercot_origin or "")
    return Node(step, name, time, step.show(step.value), ercot, step.worked, *sources, step.checks, step.children)


def _open_trouble(roots: list[Node]) -> None:
    waiting, opened = _in_trouble(roots), 0
    while waiting and opened < _MOST_OPENED:
        waiting = _in_trouble(waiting[0].open()) + waiting[1:]
        opened += 1


def _in_trouble(nodes: list[Node]) -> list[Node]:
    """Those whose inputs tell more. A published price that is missing is to be loaded, not derived."""
    return [
        node
        for node in nodes
        if node.inputs and (node.step.differs or (node.step.value is None and node.step.label != node.step.missing))
    ][:_MOST_FOLLOWED]


def _open_path(nodes: list[Node], path: Sequence[str]) -> None:
    for name in path[:-1]:
        nodes = next((node.open() for node in nodes if node.name == name), [])
