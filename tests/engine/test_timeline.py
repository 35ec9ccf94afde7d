"""The SCED timeline against a walk through every second."""

from bisect import bisect_right

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qse_shadow.engine.sced import Segments, held_values
from qse_shadow.engine.tables import Table

START = 1_770_130_800  # 2026-02-03 09:00 Central
QUARTERS = START + 900 * np.array([0, 1, 2, 5])
_GAPS = st.sampled_from([1, 59, 60, 61, 240, 300, 360, 361, 540, 900, 1800, 1801]) | st.integers(1, 2000)
_STAMPS = st.builds(
    lambda first, gaps: (START + first + np.cumsum([0, *gaps])).tolist(),
    st.sampled_from([-900, -1, 0, 1, 60, 61]),
    st.lists(_GAPS, max_size=14),
)


def by_the_second(stamps, start):
    """The time stamp that holds in each second of an interval; None for the whole where one lacks it."""

    def holding(second):
        place = bisect_right(stamps, second)
        if place and second - stamps[place - 1] < 1800:
            return stamps[place - 1]
        return stamps[place] if place < len(stamps) and stamps[place] <= start + 60 else None

    held = [holding(second) for second in range(start, start + 900)]
    if None in held or stamps[-1] < start + 540:
        return None
    # A run that is stretched back takes all the seconds before it.
    stretched = next((stamp for second, stamp in enumerate(held, start) if stamp > second), 0)
    return [max(stamp, stretched) for stamp in held]


@settings(max_examples=150)
@given(_STAMPS, _STAMPS)
def test_each_series_holds_on_its_own_stamps(one, other):
    times, rows = np.union1d(one, other), (("A",), ("B",))
    values = np.array([np.where(np.isin(times, stamps), times, np.nan) for stamps in (one, other)])
    segments = Segments.cut("X", times, QUARTERS)
    held_by_run = held_values("X", Table(rows, times, values), rows, segments)
    for stamps, found in zip((one, other), held_by_run.values, strict=True):
        seconds = np.repeat(found, segments.end - segments.start).reshape(-1, 900)
        for start, held in zip(QUARTERS.tolist(), seconds, strict=True):
            assert (None if np.isnan(held).all() else held.tolist()) == by_the_second(stamps, start)


@pytest.mark.parametrize("most_runs", [4, 40])
def test_large_matrices_sum_by_interval_as_small_ones_do(most_runs):
    chance, quarters = np.random.default_rng(3), np.arange(200) * 900
    stamps = np.unique(np.concatenate([q + chance.integers(0, 900, chance.integers(most_runs)) for q in quarters]))
    segments = Segments.cut("", stamps, quarters)
    values = chance.integers(-9, 9, (60, len(segments.start))).astype(float)
    within = segments.quarter[:, None] == np.arange(len(quarters))
    assert (segments.by_interval(np.add, values) == values @ within).all()
    assert (segments.by_interval(np.logical_or, values > 6) == ((values > 6) @ within)).all()
