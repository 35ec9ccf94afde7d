"""Which resources are at which settlement points, on each day of a span."""

import re
from collections import defaultdict
from functools import cached_property

import numpy as np

from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.rows import Row, Rows, Support, narrowed, positions
from qse_shadow.market.clock import Bools, Ints
from qse_shadow.market.resources import RESOURCE_NODE
from qse_shadow.settlement.packed import Vocabulary
from qse_shadow.settlement.selection import Selection

AT_NODE = ("qse", "resource", "point")
_NODE = ("qse", "point")


class Whereabouts:
    """Names are numbers of the vocabulary, in a column for each day."""

    def __init__(self, selection: Selection, on: Evaluation, words: Vocabulary) -> None:
        self._selection, self._on, self._days, self.words = selection, on, on.grid.days, words

    @cached_property
    def _registered(self) -> Support:
        """As entered or learned. The QSE may be unknown."""
        days: dict[Row, Bools] = defaultdict(lambda: np.zeros(len(self._days), dtype=bool))
        for column, day in enumerate(self._days.tolist()):
            for _, each in self._selection.register.known(day):
                days[each.qse, each.name, each.point][column] = bool(each.point)
        return Support.of(list(days), np.array(list(days.values())).reshape(len(days), len(self._days)))

    @cached_property
    def residents(self) -> Support:
        """By QSE, resource and point: where the register, or any input of that day, puts it."""
        terms = self._selection.book.terms.values()
        placing = [term for term in terms if set(AT_NODE) <= set(term.keys) and not term.of_owner]
        found = Support.union([self._registered, self._on.loaded_on_days(placing, AT_NODE)])
        return Support.of(found.rows, found.mask & np.array([bool(row[1]) for row in found.rows], dtype=bool)[:, None])

    def sole_residents(self, places: Rows) -> Ints:
        """For each QSE and point, its one resource there. Hubs and zones have none."""
        count, sole = (np.zeros((len(places), len(self._days)), dtype=np.int64) for _ in range(2))
        at = positions(narrowed(self.residents.rows, AT_NODE, _NODE), places)
        for (qse, resource, point), place, there in zip(self.residents.rows, at, self.residents.mask, strict=True):
            if place >= 0 and re.fullmatch(RESOURCE_NODE, point):
                count[place] += there
                sole[place, there] = self.words.number(resource)
            elif not qse:  # it may be any QSE's
                for other in (number for number, (_, name) in enumerate(places) if name == point):
                    count[other] += there & ~self.residents.at(((places[other][0], resource, point),))[0]
        has_load = self._on.loaded_on_days([self._selection.book["RTAML"]], _NODE).at(places)
        return np.where((count == 1) & ~has_load, sole, 0)

    def points(self, resources: Ints) -> Ints:
        """The own point of each, where it is known."""
        points = np.zeros_like(resources)
        for (_, resource, point), there in zip(self._registered.rows, self._registered.mask, strict=True):
            points[(resources == self.words.number(resource)) & there] = self.words.number(point)
        return points
