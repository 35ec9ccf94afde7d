from datetime import date, timedelta

import pytest

from qse_shadow.api import Scope
from qse_shadow.market.clock import day_number
from qse_shadow.reports.gaps_in_view import GapsInView
from qse_shadow.reports.variance_grid import VarianceGrid
from tests.gui.settlement import books

FIRST = day_number(books.DAY)


def by_day(shadow, days=1):
    return VarianceGrid.by_day(shadow.review(), range(FIRST, FIRST + days))


def test_a_day_without_a_statement_or_data_keeps_its_place_and_is_not_zero(shadow_of):
    grid = VarianceGrid.by_day(shadow_of(books.FILES).review(), range(FIRST - 1, FIRST + 3))
    assert [period.name for period in grid.periods] == ["Mar 3", "Mar 4", "Mar 5", "Mar 6"]
    assert grid.charges == [("PCRUAMT",), ("PCRRAMT",)]
    assert grid.cell_cents.tolist() == [[None, 30_000, None, None], [None, -10_000, None, None]]
    assert (grid.short_cents.tolist(), grid.in_favor_cents.tolist()) == tuple(grid.cell_cents.tolist())
    assert grid.awaits.tolist() == [False, False, True, False] and not grid.matches.any()


def test_differences_that_cancel_and_lines_that_lack_inputs_do_not_pass_for_a_match(shadow_of):
    awards = books.OWN + "2025-03-04,14,QSE1,UNIT1,PCRDR,9,own\n"
    lines = [(14, "PCRUAMT", -500), (15, "PCRUAMT", -600), *books.RIGHT[2:], (14, "PCRDAMT", -18)]
    grid = by_day(shadow_of({"awards.csv": awards, "statement.csv": books.statement(*lines)}), 2)
    assert grid.charges == [("PCRUAMT",), ("PCRDAMT",), ("PCRRAMT",)]
    assert grid.cell_cents[:, 0].tolist() == [0, None, 0] and not grid.matches[0]
    assert (grid.nets_to_zero[:, 0].tolist(), grid.lacks_inputs[:, 0].tolist()) == ([1, 0, 0], [0, 1, 0])


def test_a_statement_of_nothing_but_unknown_charges_has_no_rows(shadow_of):
    grid = by_day(shadow_of({"statement.csv": books.statement((9, "ODDAMT", 75))}))
    assert grid.cell_cents.shape == grid.lacks_inputs.shape == (0, 1)


def test_many_days_are_taken_by_month_with_the_months_between(shadow_of):
    days = [books.DAY + timedelta(days=n) for n in (0, 1, 110)]
    rows = "".join(f"{day},1,QSE1,UNIT1,PCRUR,3,own\n{day},1,,,MCPCRU,2,own\n" for day in days)
    grid = by_day(shadow_of({"awards.csv": books.INPUTS + rows}), 111)
    assert grid.unit == "month" and grid.expected_cents.tolist() == [-1200, None, None, -600]
    assert (grid.periods[0].days, grid.periods[-1].days) == (
        (books.DAY, date(2025, 3, 31)),
        (date(2025, 6, 1), days[-1]),
    )


@pytest.mark.parametrize(
    ("day", "hour", "hours"),
    [("2025-03-09", "4,N", ["1", "2", "4", "5"]), ("2024-11-03", "2,Y", ["1", "2", "2*", "3"])],
)
def test_one_day_has_its_own_hours(shadow_of, day, hour, hours):
    head = "operating_day,hour_ending,repeated_hour,qse,"
    own = f"{head}resource,determinant,value\n{day},{hour},QSE1,UNIT1,PCRUR,3\n{day},{hour},,,MCPCRU,2\n"
    stated = f"{head}statement,charge,amount\n{day},{hour},QSE1,DAM,PCRUAMT,-5\n{day},,,QSE1,DAM,PCNSAMT,4\n"
    shadow = shadow_of({"own.csv": own, "statement.csv": stated})
    lines = shadow.reconcile(all_lines=True, detail=True)
    grid = VarianceGrid.by_hour(shadow.review(), lines, day_number(date.fromisoformat(day)))
    names = [period.name for period in grid.periods]
    assert names[:4] == hours and names[-2:] == ["24", "Day"] and len(names) == (26 if "2*" in hours else 24)
    assert grid.short_cents.tolist() == [None, None, 100, *[None] * (len(names) - 4), 400]


def test_gaps_name_the_qse_and_the_day_once_they_are_due(shadow_of):
    awards = books.OWN + "2025-03-04,14,QSE2,UNIT3,PCRUR,3,own\n"
    shadow = shadow_of({"awards.csv": awards, "statement.csv": books.statement(*books.RIGHT)})

    def gaps(today, first, last):
        scope, today = Scope(None, date(2025, 3, first), date(2025, 3, last)), date(2025, 3, today)
        return GapsInView(shadow.review(scope), shadow.statements.schedule(scope, today), scope, today).sentences

    # The DAM statements of March 4 are issued on the 6th.
    assert gaps(6, 4, 31) == ""
    assert gaps(7, 2, 31) == (
        "1 statement is overdue, on 1 day: QSE2's DAM for 2025-03-04. "
        "3 days have no data: 2025-03-02 to 2025-03-03 and 2025-03-06."
    )
    assert gaps(12, 4, 4) == (
        "3 statements are overdue, on 1 day: "
        "QSE1's RTM Initial for 2025-03-04; QSE2's DAM and RTM Initial for 2025-03-04."
    )
