from datetime import UTC, date, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qse_shadow.market import clock


@pytest.mark.parametrize(
    ("day", "endings"),
    [
        (date(2026, 3, 8), [1, 2, *range(4, 25)]),
        (date(2026, 11, 1), [1, 2, 2, *range(3, 25)]),
        (date(2005, 4, 3), [1, 2, *range(4, 25)]),
        (date(2005, 10, 30), [1, 2, 2, *range(3, 25)]),
        (date(2026, 7, 1), list(range(1, 25))),
    ],
)
def test_hours_of_a_day(day, endings):
    number = clock.day_number(day)
    starts = np.arange(clock.day_start(number), clock.day_start(number + 1), 3600)
    named = clock.labels(starts)
    assert named.hour_ending.tolist() == endings
    assert named.repeated.sum() == (len(endings) == 25)
    assert clock.hour_start(named.day, named.hour_ending, named.repeated)[0].tolist() == starts.tolist()


@pytest.mark.parametrize(
    ("day", "ending", "repeated"),
    [
        (date(2026, 3, 8), 3, False),
        (date(2026, 11, 1), 3, True),
        (date(2026, 7, 1), 2, True),
        (date(2026, 7, 1), 25, 0),
    ],
)
def test_hours_that_do_not_exist(day, ending, repeated):
    assert not clock.hour_start(clock.day_number(day), ending, repeated)[1]


@given(st.integers(10**9, 4 * 10**9) | st.integers(1793505600, 1793530000) | st.integers(1772945000, 1772970000))
def test_wall_clock_agrees_with_the_zone_database(instant):
    local = datetime.fromtimestamp(instant, clock.CENTRAL)
    wall = int(local.replace(tzinfo=UTC).timestamp())
    assert clock.to_wall_clock(instant) == wall
    assert clock.labels(instant).repeated == local.fold
    assert clock.from_wall_clock(wall, local.fold) == (instant, True)
