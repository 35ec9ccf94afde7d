"""A finding in one sentence."""

from typing import NamedTuple

import numpy as np

from qse_shadow.engine import Term
from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, Floats
from qse_shadow.market.money import format_dollars
from qse_shadow.market.services import SERVICES
from qse_shadow.reconcile.layout import FORMULA, Hint, Status
from qse_shadow.rules import rulebook
from qse_shadow.settlement.wording import format_number, parse_keys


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


def sentence(facts: Facts) -> str:
    when, charges = describe_span(facts.start, facts.end), _listed(facts.charges)
    if facts.status == Status.NOT_SHADOWED:
        return f"There is no rule here for {charges}. ERCOT stated {format_dollars(facts.cents)} {when}."
    if facts.status == Status.MISSING_INPUT:
        needs = _listed(tuple(facts.missing.split()))
        return f"Load {needs} to check {charges}. ERCOT stated {format_dollars(facts.cents)} {when}."
    outcome = f"{format_dollars(abs(facts.cents))} {'short' if facts.cents > 0 else 'in our favour'}."
    return f"{_what_differs(facts, when)} {outcome if facts.cents else 'It nets to nothing.'}"


def _what_differs(facts: Facts, when: str) -> str:
    term, charge = rulebook().find(facts.cause), rulebook().find(facts.charges[0])
    name = f"the {_lowered(charge.title)} ({charge.code})" if charge else facts.charges[0]
    if term:
        subject, theirs, ours = _subject(term, facts.cause_keys), _values(facts.ercot, term), _values(facts.own, term)
        if facts.hint:
            verb = "fits the superseded" if facts.hint == Hint.SUPERSEDED else "implies"
            return f"Hint: ERCOT's amount {verb} {theirs} for {subject} {when}; we have {ours}."
        if not (theirs or ours):
            return f"ERCOT's values for {subject} {when} differ from ours."
        used = f"ERCOT used {theirs}" if theirs else "ERCOT's inputs have nothing"
        return f"{used} for {subject} {when}; we have {ours or 'none'}."
    if facts.hint:
        return f"Hint: ERCOT's amount for {name} {when} {facts.hint}."
    if facts.cause == FORMULA:
        return f"ERCOT's own inputs do not give its amount for {name} {when}."
    return f"ERCOT's amount for {name} {when} differs from ours; load its extracts to see why."


def _subject(term: Term, cause_keys: str) -> str:
    keys, title = parse_keys(cause_keys), _lowered(term.title)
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
    return " ".join(words)


def _lowered(title: str) -> str:
    first = title.split()[0]
    is_name = first[1:] != first[1:].lower() or any(first == service.title for service in SERVICES)
    return title if is_name else title[0].lower() + title[1:]


def _values(values: Floats, term: Term) -> str:
    known = values[~np.isnan(values)]
    if not len(known):
        return ""
    ends = dict.fromkeys(format_number(float(value), term) for value in (known.min(), known.max()))
    if term.unit.startswith("$"):
        return " to ".join(f"${end}".replace("$−", "−$") for end in ends) + term.unit[1:]
    return f"{' to '.join(ends)} {term.unit}".strip()


def _listed(codes: tuple[str, ...]) -> str:
    if len(codes) > 4:
        codes = (*codes[:3], f"{len(codes) - 3} more")
    return " and ".join(filter(None, [", ".join(codes[:-1]), *codes[-1:]]))


def describe_span(start: int, end: int) -> str:
    """Such as 'on 2026-02-03 in hours 14 to 18'."""
    named = clock.labels([start, end - 1, end])
    first, last = (clock.to_date(day) for day in named.day[:2])
    if first != last:
        return f"from {first} to {last}"
    if start == clock.day_start(named.day[0]) and named.day[2] != named.day[1]:
        return f"on {first}"
    hours = [
        f"{hour}{' (repeated)' * bool(again)}" for hour, again in zip(named.hour_ending, named.repeated, strict=True)
    ]
    if start % HOUR == 0 and end % HOUR == 0:
        return f"on {first} in " + (f"hour {hours[0]}" if end - start == HOUR else f"hours {hours[0]} to {hours[1]}")
    opening, closing = named.interval[:2]
    if hours[0] != hours[1]:
        return f"on {first} from hour {hours[0]} interval {opening} to hour {hours[1]} interval {closing}"
    return f"on {first} in hour {hours[0]} " + (
        f"interval {opening}" if opening == closing else f"intervals {opening} to {closing}"
    )
