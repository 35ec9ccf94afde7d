"""The worked line: from the inputs that bear on the claim to the dollars claimed, adding up to the cent."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

import pandas as pd

from qse_shadow.disputes.evidence import Evidence, by_line
from qse_shadow.disputes.own_codes import CODE, ercot_code, in_ercot_names, is_own, plain_title
from qse_shadow.disputes.packet.causes import Cause, causes_of
from qse_shadow.disputes.packet.formulas import Formula, Formulas, is_fit_to_print
from qse_shadow.disputes.packet.steps import StoredStep, as_number, read_steps
from qse_shadow.disputes.worked import MOST_PARTS, ZERO_DEPTH
from qse_shadow.engine import Term
from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.layout import FORMULA
from qse_shadow.rules import rulebook
from qse_shadow.settlement.inputs import Origin
from qse_shadow.words import MINUS, figure

_ZERO, _CENT = Decimal(0), Decimal("0.01")
_NOISE = Decimal("0.00001")  # the stored figures have six decimals
_WHOLE_LINE = "Σline amounts"
_DEPTH_WITHOUT_CAUSE = 4


class Row(NamedTuple):
    depth: int
    name: str
    unit: str
    ours: str
    ercot: str
    differs: bool = False
    formula: str = ""
    numbers: str = ""  # the formula with our values in it
    our_source: str = ""
    ercot_source: str = ""


class WorkedLine(NamedTuple):
    when: str
    formulas: list[Formula]
    rows: list[Row]
    closing: list[tuple[str, int]]  # from the two amounts to the claim, in cents


def worked_line(evidence: Evidence) -> WorkedLine:
    """Of the first stored example, which is the line with the largest claim."""
    when = evidence.steps["example"].iloc[0]
    lines = evidence.lines[evidence.lines["day"] == clock.day_number(pd.Timestamp(when[:10]).date())]
    parts = lines[[clock.describe(start, Grain(grain)) == when for start, grain in lines[["start", "grain"]].values]]
    line = by_line(parts).iloc[0]
    roots = read_steps(evidence.steps[evidence.steps["example"] == when])
    formulas = Formulas(evidence.rules, int(line["day"]))
    pruning = _Pruning([cause for cause in causes_of(parts) if cause], formulas, line["expected"] == 0)
    gives_stated = sum(as_number(root.ercot) or 0 for root in roots) * 100 == int(line["stated"])
    if not (gives_stated or (parts["cause"] == FORMULA).any()) or (parts["guess"] != "").all():
        pruning.doubt_ercots_side(roots)
    top = roots[0]
    if len(roots) > 1 or as_number(top.own) != Decimal(int(line["expected"])) / 100:
        whole = _text(Decimal(int(line["expected"])) / 100, "$")
        theirs = _text(Decimal(int(line["stated"])) / 100, "$") if gives_stated and all(r.ercot for r in roots) else ""
        top = StoredStep("The whole line", "", "$", whole, theirs, bool(theirs), formula=_WHOLE_LINE, children=roots)
    rows = list(pruning.rows(top, 0, not pruning.causes))
    return WorkedLine(when, formulas.of(roots, pruning.opened), rows, list(_closing(line)))


def _closing(line: pd.Series) -> Iterator[tuple[str, int]]:
    stated, expected, claimed = (int(line[name]) for name in ("stated", "expected", "cents"))
    source = Origin(line["file"], line["line"]) if line["file"] else "it has no such line"
    yield f"ERCOT's {StatementKind(line['statement']).label} statement, version {line['version']} ({source})", stated
    yield "Our amount", expected
    yield "Difference", stated - expected
    if pd.notna(line["previous"]):
        yield "On the statement before", int(line["previous"])
        yield "Change from the statement before, which limits the claim", stated - int(line["previous"])
    if claimed != stated - expected or pd.notna(line["previous"]):
        yield "Claimed in this dispute", claimed


class _Pruning:
    def __init__(self, causes: Sequence[Cause], formulas: Formulas, is_zero: bool) -> None:
        self.causes, self._formulas = causes, formulas
        self._tells_why_zero = is_zero and not causes
        self.opened: list[StoredStep] = []

    def doubt_ercots_side(self, roots: Sequence[StoredStep]) -> None:
        """We hold only some of its inputs, so what they add up to is no figure of ERCOT's."""
        for step in (each for root in roots for each in root.walk() if not each.ercot_source):
            step.ercot, step.differs = "", False

    def rows(self, step: StoredStep, depth: int, all_bear: bool) -> Iterator[Row]:
        """`all_bear` holds where no input below is singled out."""
        step = _collapsed(step)
        if term := _summed_term(step):
            step = replace(step, unit=term.unit)
        all_bear = all_bear or self._is_cause(step)
        again = any(step.title and step.label == each.label and step.own == each.own for each in self.opened)
        if again or not step.children or not self._opens(step, depth, all_bear):
            row = self._row(step, depth)
            yield row._replace(formula="", numbers="") if step.title or step.is_sum else row
            return
        if step.is_sum and not step.title and [each.numbers for each in step.children] == [step.numbers]:
            yield from self.rows(_as_only_part(step), depth, all_bear)
            return
        self.opened.append(step)
        if not step.is_sum:
            yield self._row(step, depth)
            for child in filter(lambda child: self._is_listed(child, step), step.children):
                yield from self.rows(child, depth + 1, all_bear)
            return
        parts = [_as_part(part, step, depth == 0) for part in self._parts(step, depth, all_bear)]
        rest = _rest(step, parts, depth + 1, all_bear or any(map(self._leads, _others(step, parts))))
        addends = [*(part.own for part in parts), *(row.ours for row in rest)]
        numbers = " + ".join(f"({each})" if each.startswith(MINUS) else each for each in addends)
        yield self._row(step, depth)._replace(numbers=numbers if len(addends) > 1 else "")
        for part in parts:
            yield from self.rows(part, depth + 1, all_bear)
        yield from rest if parts else ()

    def _opens(self, step: StoredStep, depth: int, all_bear: bool) -> bool:
        if depth == 0 or step.differs or any(map(self._leads, step.children)):
            return True
        if self._tells_why_zero and not step.is_sum and not as_number(step.own):
            return depth <= ZERO_DEPTH
        if is_own(step.code) or not step.title:  # ERCOT has no figure to check it against
            in_question = all_bear and (depth == 1 or not step.agrees)
            return bool(as_number(step.own)) and (in_question or bool(step.title and not step.is_sum))
        return all_bear and depth < _DEPTH_WITHOUT_CAUSE and not (step.agrees and (step.is_sum or depth > 1))

    def _is_cause(self, step: StoredStep) -> bool:
        unneeded = step.own == "missing" and not step.ercot
        return not (step.agrees or unneeded) and any(
            step.code == term.code and all(step.has_name(name) for key, name in keys.items() if key in term.keys)
            for term, keys in self.causes
        )

    def _leads(self, step: StoredStep) -> bool:
        return any(map(self._is_cause, step.walk()))

    def _parts(self, step: StoredStep, depth: int, all_bear: bool) -> list[StoredStep]:
        names = [keys.get("resource") or keys.get("point") or "" for _, keys in self.causes]
        unsettled = [part for part in step.children if not part.agrees]
        parts = [part for part in unsettled if self._leads(part) or any(map(part.has_name, filter(None, names)))]
        parts = parts or [part for part in unsettled if part.differs]
        most = MOST_PARTS
        if not parts and (all_bear or depth == 0):
            parts, most = step.children, 1 if step.agrees or not all_bear else MOST_PARTS
        largest = sorted(parts, key=lambda part: -abs(as_number(part.own) or _ZERO))[:most]
        return [part for part in parts if part in largest]

    def _is_listed(self, child: StoredStep, parent: StoredStep) -> bool:
        """Not one that is zero or unneeded, nor one that only chose among formulas."""
        named = [each for each in parent.children if _is_named(each, parent)]
        if child not in named:
            return self._leads(child) and not any(map(self._leads, named))
        if self._leads(child) or (child.differs and child.own != "missing"):
            return True
        is_highest = "highest" in parent.expression.split(maxsplit=1)[0]
        tells = self._tells_why_zero and child.own != "missing" and child.children and not child.is_sum
        return bool(as_number(child.own) or tells) and not is_highest

    def _row(self, step: StoredStep, depth: int) -> Row:
        code, which = ercot_code(step.code), step.which
        name = f"{plain_title(step.title)}{f' ({code})' * bool(code)}" if step.title else ""
        if term := _summed_term(step):
            name = (
                f"{plain_title(term.title)}, in all{f' ({in_ercot_names(step.label)})' * bool(ercot_code(term.code))}"
            )
        elif step.is_inner:
            name = in_ercot_names(step.label) if is_fit_to_print(step.label) else "Subtotal"
        formula = step.formula if is_fit_to_print(step.formula) and not self._formulas.prints(step) else ""
        return Row(
            *(depth, ": ".join(filter(None, [name, which])), step.unit),
            *(_shown(step.own, step.unit), _shown(step.ercot, step.unit), step.differs),
            *(in_ercot_names(formula) * (formula != _WHOLE_LINE), step.worked.replace("missing", "n/a")),
            *("" if step.source.startswith(("not loaded", "no such")) else step.source, step.ercot_source),
        )


def _is_named(child: StoredStep, parent: StoredStep) -> bool:
    if child.is_inner:
        return child.label in parent.expression
    return not child.title or child.code in CODE.findall(parent.expression)


def _summed_term(step: StoredStep) -> Term | None:
    """The term in a step such as 'Σr DAES'."""
    found = re.fullmatch(r"(?:Σ\S+ )+(\w+)", step.label) if step.is_inner else None
    return rulebook().find(found[1]) if found else None


def _collapsed(step: StoredStep) -> StoredStep:
    """A SCED run or a part that is just one term is shown as that term."""
    is_term = step.formula and not step.title and [child.code for child in step.children] == [step.formula]
    return _as_only_part(step) if is_term else step


def _as_only_part(step: StoredStep) -> StoredStep:
    (child,) = step.children
    which = ", ".join(dict.fromkeys(filter(None, [child.which, step.which])))
    label = f"{child.code} [{which}]" if child.title else which
    return replace(child, label=label, unit=child.unit or step.unit, own=step.own, ercot=step.ercot)


def _as_part(part: StoredStep, whole: StoredStep, of_charge: bool) -> StoredStep:
    """In its sum's unit. A charge's parts are rounded before they are added."""

    def rounded(text: str) -> str:
        number = as_number(text)
        return _text(number.quantize(_CENT, ROUND_HALF_UP), "$") if of_charge and number is not None else text

    return replace(part, unit=part.unit or whole.unit, own=rounded(part.own), ercot=rounded(part.ercot))


def _others(step: StoredStep, parts: Sequence[StoredStep]) -> list[StoredStep]:
    return [child for child in step.children if child.label not in {part.label for part in parts}]


def _rest(step: StoredStep, parts: Sequence[StoredStep], depth: int, disputed: bool) -> list[Row]:
    """One row without names for all that a sum has beyond the parts shown."""

    def left(side: str) -> Decimal | None:
        numbers = [as_number(getattr(each, side)) for each in (step, *parts)]
        whole, *shown = (number or _ZERO for number in numbers)
        return None if None in numbers else whole - sum(shown)

    ours, theirs = left("own"), left("ercot")
    if max(abs(ours or _ZERO), abs(theirs or _ZERO)) < _NOISE:
        return []
    differs = ours is not None and theirs is not None and abs(ours - theirs) >= _NOISE
    by_time = step.expression.split()[0] in ("Σd", "Σi", "Σblock", "Σline")
    name = "The other hours or intervals" if by_time else "Rest of the QSE's position"
    name += ", not shown here" if disputed or differs else ", not in dispute"
    return [
        Row(
            depth,
            name,
            step.unit or parts[0].unit if parts else "",
            _text(ours, step.unit),
            _text(theirs, step.unit),
            differs,
        )
    ]


def _text(number: Decimal | None, unit: str) -> str:
    return "" if number is None else figure(float(number), 9, 2 * unit.startswith("$")).replace("-", MINUS)


def _shown(text: str, unit: str) -> str:
    number = as_number(text)
    return _text(number, unit) if number is not None else text.replace("missing", "none")
