"""Formulas, and their evaluation on whole columns. It knows no ERCOT charge."""

from qse_shadow.engine.across import at, at_sink, highest, linked, total
from qse_shadow.engine.cells import Flag, Mark
from qse_shadow.engine.chapter import Chapter, Terms
from qse_shadow.engine.conditions import where
from qse_shadow.engine.expr import ZERO, Expr, RuleError, added, greatest, least, missing, ratio_or_zero
from qse_shadow.engine.periods import block_sum, day_sum, first_hour, highest_in, hour_sum, hours_in
from qse_shadow.engine.rounding import InCents as in_cents
from qse_shadow.engine.rulebook import Rulebook
from qse_shadow.engine.runs import time_weighted
from qse_shadow.engine.terms import Days, Grade, Kind, Policy, Rule, Term, between
