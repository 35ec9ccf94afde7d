"""A seeded, synthetic month for a fictional QSE, written as CSV files and loaded through the real readers."""

from qse_shadow.demo.sample import build_sample
from qse_shadow.demo.story import Timeline
from qse_shadow.disputes.calendar import today

OPENING_SCOPE = Timeline(today()).opening_scope
