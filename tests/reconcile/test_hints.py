"""Guesses, where ERCOT's inputs are not loaded."""

import pytest

from tests.reconcile.statements import Books, rows
from tests.rules.kit import RTC, hour, quarter

H = hour(RTC)


def awarded():
    return Books().own(H, resource="G", PCRUR=55).put(H, MCPCRU=25.5)


@pytest.mark.parametrize(
    ("stated", "hint"),
    [
        (1402.5, "is ours with its sign flipped."),
        (-2805, "is twice ours."),
        (0, "is absent or zero."),
        (-1020, "implies a PCRU of 40 MW; we have 55 MW."),
        (-1277.65, "implies a MCPCRU of 23.23 $/MW; we have 25.50 $/MW."),
    ],
)
def test_patterns_in_one_amount(stated, hint):
    assert awarded().state(H, PCRUAMT=stated).reconcile("cause", "hint") == [("", f"Hint: ERCOT's amount {hint}")]


def test_a_shift_by_an_hour():
    books = Books()
    for ending, price in ((10, 11), (11, 17), (12, 29)):
        books.own(hour(RTC, ending), resource="G", PCRUR=10).put(hour(RTC, ending), MCPCRU=price)
        books.state(hour(RTC, ending + 1), PCRUAMT=-10 * price)
    assert books.reconcile("hint") == 4 * [("Hint: ERCOT's amount is ours of an hour earlier.",)]


def test_a_shift_by_an_interval():
    books = Books().own(H, DARUOAWD=4)
    for when, earlier, price in zip(H.quarters, [quarter(RTC, 9, 4), *H.quarters], (11, 17, 29, 31), strict=False):
        books.put(when, RTMCPCRU=price).state(earlier, "RTM_INITIAL", RTRUOAMT=price)
    assert set(books.reconcile("hint")) == {("Hint: ERCOT's amount is ours of an interval later.",)}


def test_a_superseded_price():
    with awarded().state(H, PCRUAMT=-1402.5).workspace() as shadow:
        Books().put(H, MCPCRU=30).add_to(shadow)
        assert rows(shadow.reconcile(), "variance", "hint") == [
            (247.5, "Hint: ERCOT's amount fits the superseded MCPCRU of 25.50 $/MW; we have 30.00 $/MW.")
        ]


def test_the_implied_position_of_an_imbalance():
    runs = [H.after(seconds) for seconds in (0, 600)]
    books = Books().own(H, resource="G", PCRUR=20).put(runs, RTMCPCRUS=8).own(runs, resource="G", RTRUAWDS=30)
    (hint,) = books.state(quarter(RTC), "RTM_INITIAL", RTRUIMBAMT=-10).reconcile("hint")
    assert hint == ("Hint: ERCOT's amount implies a PCRU of 25 MW; we have 20 MW.",)
