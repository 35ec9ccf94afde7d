"""A seeded market that invents each input when a reference formula first asks for it."""

import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

from tests.rules.kit import Inputs, When, rounded

QSES = ("QA", "QB", "QC")


class Market(Inputs):
    """`hours` follow one another. A coarse market has few digits and round SCED stamps, so that ties are common."""

    def __init__(self, seed, hours, coarse=True):
        super().__init__()
        self.random, self.hours, self.coarse = random.Random(seed), hours, coarse
        self.quarters = [quarter for hour in hours for quarter in hour.quarters]
        self.runs = self._draw_runs()
        self.expected, self.ties = {}, Counter()
        self._drawn, self._choices, self._touched = {}, {}, False

    def _draw_runs(self):
        runs = [self.hours[0].after(-self.random.choice([0, 45, 180]))]
        while runs[-1].start < self.hours[-1].start + 3600:
            step = self.random.choice([90, 225, 225, 450, 450]) if self.coarse else self.random.randint(1, 500)
            runs.append(runs[-1].after(step))
        return runs

    def seconds(self, quarter):
        """TLMP of each run that covers part of the interval."""
        spans = {a: min(b.start, quarter.start + 900) - max(a.start, quarter.start) for a, b in pairwise(self.runs)}
        return {run: seconds for run, seconds in spans.items() if seconds > 0}

    def weighted(self, quarter, value, weight=lambda run: 1):
        weights = {run: Fraction(weight(run) * seconds) for run, seconds in self.seconds(quarter).items()}
        value(self.runs[-1])  # a series needs a later run to close its last interval
        return sum(value(run) * each for run, each in weights.items()) / sum(weights.values())

    def choice(self, *name, chance=0.5):
        """Yes or no, and the same whenever it is asked again."""
        return self._choices.setdefault(name, self.random.random() < chance)

    def draw(self, code, when, low, high, step, chance=1.0, **keys):
        """A multiple of `step`. With a `chance` under 1 the row may be left out, which counts as zero."""
        name = (code, when, *sorted(keys.items()))
        if name not in self._drawn:
            step = Fraction(step)
            value = self.random.randint(int(low / step), int(high / step)) * step
            self._drawn[name] = value if self.random.random() < chance else None
            if self._drawn[name] is not None:
                self.put(when, **keys, **{code: value})
        self._touched |= "qse" in keys and self._drawn[name] is not None
        return self._drawn[name] or Fraction(0)

    def price(self, code, when, low=-40, high=200, **keys):
        return self.draw(code, when, low, high, "0.05" if self.coarse else "0.01", **keys)

    def reading(self, code, when, low=0, high=60, chance=1.0, **keys):
        return self.draw(code, when, low, high, "0.5" if self.coarse else "0.001", chance, **keys)

    def position(self, code, when, high=60, chance=0.7, **keys):
        return self.draw(code, when, 0, high, "0.1", chance, **keys)

    def dollars(self, code, when, low=-90_000, high=90_000, chance=1.0, **keys):
        return self.draw(code, when, low, high, "0.25" if self.coarse else "0.01", chance, **keys)

    def share(self, code, when, qse):
        return self.draw(code, when, 0, Fraction(3, 10), "0.02" if self.coarse else "0.0000001", qse=qse)

    def expect(self, charge, qse, when, formula, *arguments):
        """`formula` gives the amount at each of its own keys. The line exists if it met a value of the QSE's."""
        self._touched = False
        amounts = formula(self, qse, when, *arguments)
        amounts = amounts if isinstance(amounts, list) else [amounts]
        if self._touched:
            self.expected[charge, qse, when] = sum(map(rounded, amounts))
            self.ties[formula.__name__] += sum(amount * 100 % 1 == Fraction(1, 2) for amount in amounts)

    def covers(self, when: When):
        return when.grain != "day" and when.hour in self.hours
