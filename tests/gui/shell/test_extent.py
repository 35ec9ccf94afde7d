from datetime import date, timedelta

import pytest

from qse_shadow.gui.extent import Extent, scope_showing, stepped
from qse_shadow.records import Scope

YEAR = Extent(("QA",), tuple(date(2025, 1, 1) + timedelta(days=n) for n in range(365)))
JUNE = Scope(None, date(2025, 6, 1), date(2025, 6, 30))


def test_a_year_opens_on_its_last_month_and_a_few_days_open_whole():
    assert YEAR.opening_scope("QA") == Scope("QA", date(2025, 12, 1), date(2025, 12, 31))
    assert Extent(("QA",), YEAR.days[:100:10]).opening_scope("GONE") == Scope()


def test_three_weeks_and_a_true_up_open_on_the_three_weeks():
    extent = Extent(("QA",), (date(2025, 6, 26), *YEAR.days[-22:-1]))
    assert extent.opening_scope() == Scope(None, date(2025, 12, 10), date(2025, 12, 30))
    assert Extent(("QA",), YEAR.days[:31]).opening_scope() == Scope()


def test_days_with_nothing_but_prices_do_not_take_the_view():
    extent = Extent((), YEAR.days, frozenset(day for day in YEAR.days if day.month != 6))
    assert extent.opening_scope() == scope_showing(extent.telling(YEAR.days), Scope(last=date(2025, 1, 1))) == JUNE


def test_stepping():
    assert stepped(date(2024, 3, 1), date(2024, 3, 31), -1) == (date(2024, 2, 1), date(2024, 2, 29))
    assert stepped(date(2024, 3, 4), date(2024, 3, 10), 1) == (date(2024, 3, 11), date(2024, 3, 17))


@pytest.mark.parametrize(
    ("imported", "first", "last"),
    [
        (date(2025, 6, 9), JUNE.first, JUNE.last),
        (date(2025, 7, 1), date(2025, 7, 1), date(2025, 7, 1)),
        (date(2025, 1, 9), date(2025, 1, 9), date(2025, 1, 9)),
    ],
)
def test_imported_days_come_into_view(imported, first, last):
    assert scope_showing([imported], JUNE) == Scope(None, first, last)
