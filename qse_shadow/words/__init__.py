"""Counts, lists, numbers, money, times and keys, as an analyst reads them."""

from qse_shadow.words.counts import counted, line_numbers, listed, plural
from qse_shadow.words.keys import describe_keys, parse_keys
from qse_shadow.words.numbers import MINUS, compact, dollars, figure, format_dollars, money, number, quantity, with_unit
from qse_shadow.words.times import (
    as_dates,
    brief_day,
    brief_days,
    day_range,
    describe_days,
    describe_span,
    stretches,
    time_columns,
    wall_clock,
)
