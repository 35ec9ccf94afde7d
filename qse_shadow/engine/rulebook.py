"""The set of terms and rules, checked as a whole."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from qse_shadow.engine.expr import RuleError
from qse_shadow.engine.periods import DayBefore
from qse_shadow.engine.terms import Days, Kind, Policy, Rule, Term, terms_in
from qse_shadow.market.clock import FIRST_DAY, Bools, Ints, day_number


class Rulebook:
    def __init__(self, policy: Policy) -> None:
        self.policy = policy
        self.terms: dict[str, Term] = {}
        self.topics: dict[str, str] = {}  # by code, the topic that declares it
        self._spellings: dict[str, Term] = {}
        self._named: set[Term] = set()  # in any formula; only those can close a cycle
        self._used: dict[int, set[str]] = {}

    def add(self, term: Term) -> Term:
        for spelling in dict.fromkeys((term.code, *term.aliases)):
            if spelling in self._spellings:
                raise RuleError(f"{spelling} is declared twice.")
            self._spellings[spelling] = term
        self.terms[term.code] = term
        return term

    def add_rule(self, term: Term, rule: Rule) -> None:
        if rule.formula.keys != term.keys or rule.formula.grain > term.grain:
            raise RuleError(f"Mismatched keys or grain: {term.code} is not of the shape of {rule.formula}.")
        if any(rule.days & other.days for other in term.rules):
            raise RuleError(f"Two rules for {term.code} overlap {rule.days}.")
        if not rule.days:
            return
        self._named.update(rule.needs_first)
        if term in self._named and _reaches(rule, term, rule.days):
            raise RuleError(f"{term.code} depends on itself: a cycle.")
        term.rules.append(rule)
        term.rules.sort(key=lambda each: each.days.first)

    def __getitem__(self, code: str) -> Term:
        if code not in self._spellings:
            raise RuleError(f"Unknown code {code}: declare it before it is used.")
        return self._spellings[code]

    def find(self, text: str) -> Term | None:
        return self._spellings.get(text.strip().upper())

    def rules(self) -> Iterator[tuple[Term, Rule]]:
        return ((term, rule) for term in self.terms.values() for rule in term.rules)

    def charges_on(self, day: int) -> list[Term]:
        return [term for term in self.terms.values() if term.kind is Kind.CHARGE and term.rule_on(day)]

    @cached_property
    def changes(self) -> Ints:
        """The first day of each period in which no rule changes."""
        edges = {edge for _, rule in self.rules() for edge in (rule.days.first, rule.days.last + 1)}
        return np.array(sorted({day_number(FIRST_DAY), *edges}))

    def period_of(self, days: ArrayLike) -> Ints:
        return np.maximum(np.searchsorted(self.changes, np.asarray(days), side="right") - 1, 0)

    def used_on(self, code: str, days: ArrayLike) -> Bools:
        """Whether any charge rests on a term, for each of these day numbers."""
        periods = self.period_of(days)
        return np.isin(periods, [period for period in np.unique(periods) if code in self._used_in(int(period))])

    def _used_in(self, period: int) -> set[str]:
        if period not in self._used:
            day = int(self.changes[period])
            self._used[period] = {term.code for each in self.charges_on(day) for term in (each, *each.beneath(day))}
        return self._used[period]

    def marks_runs(self, code: str) -> bool:
        """Whether other terms go by this one's time stamps, as awards go by those of their price."""
        term = self.terms.get(code)
        if term is None or term.per_run:
            return False
        return term.kind is Kind.PRICE or any(other.beside is term for other in self.terms.values())

    @cached_property
    def needed_next_day(self) -> set[str]:
        """Codes whose values a rule may take from the day before."""
        looks = [node for _, rule in self.rules() for node in rule.formula.walk() if isinstance(node, DayBefore)]
        return {term.code for look in looks for term in terms_in(look)}


def _reaches(rule: Rule, target: Term, days: Days) -> bool:
    """Whether a formula rests on the target on any of these days."""
    used = rule.needs_first
    deeper = (other for term in used for other in term.rules if other.days & days)
    return target in used or any(_reaches(other, target, other.days & days) for other in deeper)
