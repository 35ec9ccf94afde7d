"""A finding in one sentence."""

from typing import NamedTuple

import numpy as np

from qse_shadow.engine import Term
from qse_shadow.market.clock import Floats
from qse_shadow.market.services import SERVICES
from qse_shadow.reconcile.layout import FORMULA, Hint, LineStatus
from qse_shadow.records import KEY
from qse_shadow.rules import rulebook
from qse_shadow.rules.adjustments import ADJUSTMENT_OF
from qse_shadow.rules.names import title_of, why_no_rule
from qse_shadow.settlement.wording import format_number
from qse_shadow.words import describe_span, format_dollars, listed, parse_keys, with_unit


class Facts(NamedTuple):
    status: str
    cause: str
    cause_keys: str
    hint: str
    missing: str
    charges: tuple[str, ...]
    start: int
    end: int
    cents: int
    own: Floats
    ercot: Floats
    spread: tuple[str, ...] = ()  # those of its charges that the input moves through a sum over the day or a block
    presumed: str = ""  # the note of lines for which we expect nothing, but only as an estimate


def sentence(facts: Facts) -> str:
    when, charges = describe_span(facts.start, facts.end), listed(facts.charges, 4)
    if facts.status == LineStatus.NOT_SHADOWED:
        title, why = title_of(facts.charges[0]), why_no_rule(facts.charges[0])
        named = f"{charges} ({title})" if title else charges
        return f"There is no rule here for {named}. ERCOT stated {format_dollars(facts.cents)} {when}. {why}".strip()
    if facts.status == LineStatus.MISSING_INPUT:
        needs = listed(facts.missing.split(), 4)
        return f"Load {needs} to check {charges}. ERCOT stated {format_dollars(facts.cents)} {when}."
    outcome = f"{format_dollars(abs(facts.cents))} {'short' if facts.cents > 0 else 'in our favor'}."
    spread = f" {_spreading(facts.spread)}" if facts.spread else ""
    return f"{_what_differs(facts, when)}{spread} {outcome if facts.cents else 'It nets to nothing.'}"


def _spreading(codes: tuple[str, ...]) -> str:
    rules = [rule for code in codes if (charge := rulebook().find(code)) for rule in charge.rules]
    by_block = all(any(getattr(node, "block", None) for node in rule.formula.walk()) for rule in rules)
    period = "block" if rules and by_block else "day"
    return f"That moves the whole {period}'s {listed(codes, 4)}, since the {period} is settled as one."


def _what_differs(facts: Facts, when: str) -> str:
    term, charge = rulebook().find(facts.cause), rulebook().find(facts.charges[0])
    name = f"the {lowered(charge.title)} ({charge.code})" if charge else facts.charges[0]
    if term and term.code in ADJUSTMENT_OF.values():
        return f"ERCOT adjusted {name} by hand {when}: {term.code} is {_values(facts.ercot, term)}."
    if term:
        which, theirs, ours = subject(term, facts.cause_keys), _values(facts.ercot, term), _values(facts.own, term)
        if facts.hint:
            verb = "fits the superseded" if facts.hint == Hint.SUPERSEDED else "implies"
            return f"Hint: ERCOT's amount {verb} {theirs} for {which} {when}; we have {ours}."
        if not (theirs or ours):
            return f"ERCOT's values for {which} {when} differ from ours."
        used = f"ERCOT used {theirs}" if theirs else "ERCOT's inputs have nothing"
        return f"{used} for {which} {when}; we have {ours or 'none'}."
    if facts.hint:
        return f"Hint: ERCOT's amount for {name} {when} {facts.hint}."
    if facts.cause == FORMULA:
        return f"ERCOT's own inputs do not give its amount for {name} {when}."
    if facts.presumed:
        return f"ERCOT has an amount for {name} {when}, and we have none. {facts.presumed}"
    return f"ERCOT's amount for {name} {when} differs from ours; load its extracts to see why."


def subject(term: Term, cause_keys: str) -> str:
    keys, title = parse_keys(cause_keys), lowered(term.title)
    whose = f"{keys['resource']}'s" if "resource" in keys else "our" if "qse" in term.keys else "the"
    words = [
        whose,
        f"{term.code} flag"
        if term.title[0].isdigit()
        else title.replace(", whole market", " of the whole market").removesuffix(" at a bus"),
    ]
    if "sink" in keys:
        words.append(f"from {keys['point']} to {keys['sink']}")
    elif "resource" not in keys and (place := keys.get("point") or keys.get("bus") or keys.get("site")):
        words.append(f"at {place}")
    if keys.get("market", "DAM") != "DAM":
        words.append(f"in {keys['market']}")
    words += [f"({KEY[key].noun} {name})" for key, name in keys.items() if not KEY[key].leading]
    return " ".join(words)


def lowered(title: str) -> str:
    first = title.split()[0]
    is_name = first[1:] != first[1:].lower() or any(first == service.title for service in SERVICES)
    return title if is_name else title[0].lower() + title[1:]


def _values(values: Floats, term: Term) -> str:
    known = values[~np.isnan(values)]
    if not len(known):
        return ""
    ends = dict.fromkeys(format_number(float(value), term) for value in (known.min(), known.max()))
    if term.unit.startswith("$"):
        return " to ".join(with_unit(end, "$") for end in ends) + term.unit[1:]
    return with_unit(" to ".join(ends), term.unit)
