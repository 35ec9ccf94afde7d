"""Formulas, and their evaluation on whole columns. It knows no ERCOT charge."""

from qse_shadow.engine.across import at, at_sink, highest, linked, sole, total
from qse_shadow.engine.cells import Flag, Mark
from qse_shadow.engine.chapter import ZERO, Chapter, Names
from qse_shadow.engine.choices import aside, estimate, first, including, missing, needing, noted, only, where
from qse_shadow.engine.conditions import (
    Condition,
    above,
    known,
    loaded,
    loaded_that_day,
    named,
    negative_that_day,
    nonzero,
    one_of,
)
from qse_shadow.engine.expr import Expr, RuleError, added, as_expr, greatest, least, ratio_or_zero
from qse_shadow.engine.periods import day_before, five_minute_mean, hour_sum, one_side_of_midnight, time_weighted
from qse_shadow.engine.rulebook import Rulebook
from qse_shadow.engine.terms import Days, Evidence, Kind, Rule, Term, between

__all__ = [
    "ZERO",
    "Chapter",
    "Condition",
    "Days",
    "Evidence",
    "Expr",
    "Flag",
    "Kind",
    "Mark",
    "Names",
    "Rule",
    "RuleError",
    "Rulebook",
    "Term",
    "above",
    "added",
    "as_expr",
    "aside",
    "at",
    "at_sink",
    "between",
    "day_before",
    "estimate",
    "first",
    "five_minute_mean",
    "greatest",
    "highest",
    "hour_sum",
    "including",
    "known",
    "least",
    "linked",
    "loaded",
    "loaded_that_day",
    "missing",
    "named",
    "needing",
    "negative_that_day",
    "nonzero",
    "noted",
    "one_of",
    "one_side_of_midnight",
    "only",
    "ratio_or_zero",
    "sole",
    "time_weighted",
    "total",
    "where",
]  # fmt: skip
