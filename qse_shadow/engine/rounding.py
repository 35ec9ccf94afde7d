"""Rounding to cents, exactly: floats decide, except near half a cent, where fractions do."""

import numpy as np

from qse_shadow.engine.cells import Cells
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.expr import Wrapper
from qse_shadow.engine.rows import Rows
from qse_shadow.market import money

_round_each = np.frompyfunc(money.round_exact, 1, 1)


class Rounded(Wrapper):
    def evaluate(self, on: Evaluation, rows: Rows) -> Cells:
        cells = on.cells(self.inner, rows)
        if on.exact:
            return Cells(_round_each(cells.values) * on.numbers(np.full((1, 1), 0.01)), cells.marks)
        times = on.times(self.grain)
        dollars = np.broadcast_to(cells.values, (len(rows), len(times)))
        cents = np.rint(dollars * 100)
        doubtful = money.near_tie(dollars) & ~cells.missing
        if doubtful.any():
            series, columns = np.flatnonzero(doubtful.any(axis=1)), np.flatnonzero(doubtful.any(axis=0))
            fractions = on.exactly(times[columns]).cells(self.inner, tuple(rows[number] for number in series)).values
            among = doubtful[np.ix_(series, columns)]
            cents[doubtful] = _round_each(np.broadcast_to(fractions, among.shape)[among])
        return Cells(cents / 100, cells.marks)


class InCents(Rounded):
    """For an amount that a later formula needs by resource, or by any other key."""

    words = "It is rounded to cents."
