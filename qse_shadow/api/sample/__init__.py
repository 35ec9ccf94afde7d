"""Seeded, synthetic weeks of two fictional QSEs, written as files and loaded through the real readers."""

from qse_shadow.api.sample.building import build_sample
from qse_shadow.api.sample.story import Timeline
from qse_shadow.market.clock import today

OPENING_SCOPE = Timeline(today()).opening_scope
