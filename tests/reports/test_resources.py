"""What each resource earned, against arithmetic done here."""

import pytest

from qse_shadow.market.services import find_service
from qse_shadow.records import EVERYTHING
from qse_shadow.reports.resources.fleet import Fleet
from qse_shadow.reports.resources.parts import largest_line
from qse_shadow.reports.resources.revenue import Revenue
from tests.reconcile.statements import Books, rows
from tests.rules.kit import hour

FALL, NEXT, IDLE = "2026-11-01", "2026-11-02", "2026-11-03"
FIRST, AGAIN, UNPRICED = hour(FALL, 2), hour(FALL, 2, repeated=True), hour(NEXT, 9)


@pytest.fixture(scope="module")
def shadow():
    books = Books()
    # In both hours 2, E sells 10 MW of Reg-Up day-ahead and is awarded 6 in real time. The QSE sells 1 MW by trade.
    for when, price in ((FIRST, 20), (AGAIN, 50)):
        books.put(when, MCPCRU=price).own(when, resource="E", PCRUR=10).own(when, RUTS=1)
    runs = [when.after(seconds) for when in (FIRST, AGAIN) for seconds in range(0, 3600, 300)]
    runs.append(AGAIN.after(3600))
    books.put(runs, RTMCPCRUS=8).own(runs[:-1], resource="E", RTRUAWDS=6)
    books.put(UNPRICED, MCPCRU=1).own(UNPRICED, resource="E", PCRUR=7).own(UNPRICED, resource="F", PCRUR=2)
    books.own(FIRST, resource="E", COPHSL=10).own(hour(IDLE), resource="E", COPHSL=20)
    with books.opened() as shadow:
        yield shadow


@pytest.fixture(scope="module")
def fleet(shadow):
    return Fleet(shadow.shares_in_spans(), shadow.resources.limits(EVERYTHING))


@pytest.fixture(scope="module")
def revenue(shadow):
    return Revenue.of(shadow.shares_in_spans(resource="E"), "Q")


def test_resources_and_the_rest_add_up_to_what_is_settled(shadow, fleet):
    assert rows(fleet.table, "resource", "net_cents", "DAM_cents", "RTM_cents", "RU_cents", "basis") == [
        ("E", -64300, -70700, 2 * 4 * 800, -64300, "incomplete"),
        ("F", -200, -200, None, -200, "incomplete"),
        ("", 1600, 0, 1600, 1600, ""),
    ]
    assert shadow.settle()["amount"].sum() == -643 - 2 + 16
    assert "amounts of Reg-Up that belong to no resource" in fleet.left_out("Q", "E")


def test_dollars_per_kw_month_count_an_idle_day_and_not_an_incomplete_one(fleet):
    battery, other, _ = fleet.table.to_dict("records")
    assert battery["rate"] == pytest.approx(-636 / 20_000 / 2 * 365 / 12)
    assert battery["rate_note"].startswith("Earned $0.48 per kW-month over 2 days, leaving out 1 incomplete.")
    assert "20 MW" in battery["rate_note"] and "(COPHSL) of 2 days" in battery["rate_note"]
    assert rows(fleet.table, "rate")[1:] == [(None,), (None,)] and "no capacity" in other["rate_note"]


def test_the_two_hours_2_stay_apart_and_the_better_one_leads(revenue):
    assert rows(revenue.best_hours(), "hour", "net_cents", "most", "basis") == [
        ("2 (repeated)", -50000 + 3200, "Reg-Up", ""),
        ("2", -20000 + 3200, "Reg-Up", ""),
        ("9", -700, "Reg-Up", "incomplete"),
    ]
    assert len(revenue.within(day=revenue.days[0]).every_hour()) == 25
    assert revenue.headline() == "Earned $643.00 net in the amounts that are known. Inputs are missing for Reg-Up."


def test_what_a_whole_day_lacks_is_missing_in_its_hours_and_not_zero(revenue):
    day = revenue.within(day=revenue.days[1])
    assert rows(day.by_hour(), "hour", "DAM_cents", "RTM_cents") == [("Whole day", 0, None), ("9", -700, None)]
    assert day.headline().startswith("Earned $7.00 net, before real-time amounts and any buy-back, which are missing.")


def test_a_sum_leads_to_its_largest_line_or_to_a_missing_one(fleet):
    def line(resource, column):
        found = largest_line(fleet.parts_for("Q", resource), column)
        return found if found is None else (found["charge"], found["start"])

    assert line("E", "net") == ("PCRUAMT", AGAIN.start)
    assert line("E", "RTM") == ("RTRUIMBAMT", FIRST.start)
    assert line("F", "RTM")[0] == "RTRUIMBAMT"
    assert line("E", "energy") is None


def test_awards_and_prices_have_gaps_where_nothing_is_loaded(shadow):
    megawatts, prices = shadow.resources.operations(EVERYTHING, "Q", "E", find_service("RU"))
    times = [AGAIN.start, hour(FALL, 5).start, hour(IDLE).start]
    assert rows(megawatts.loc[times], "Day-ahead award", "Real-time award") == [(10, 6), (0, None), (None, None)]
    assert rows(prices.loc[times], "Day-ahead price", "Real-time price") == [(50, 8), (None, None), (None, None)]


def test_a_batterys_output_is_net_of_charging_and_its_nodes_sale_is_its_award():
    when = hour(NEXT)
    books = Books().own(when, point="N", DAES=8).put(when, point="N", DASPP=30).put(when.quarters, point="N", RTSPP=50)
    books.own(when.quarters, resource="E", point="N", RTMG=3).own(
        when.quarters, resource="E", point="N", bus="B", MEBL=-1
    )
    with books.opened() as shadow:
        megawatts, prices = shadow.resources.operations(EVERYTHING, "Q", "E", None)
    assert megawatts.loc[when.start].to_dict() == {"Day-ahead award": 8, "Metered output": 4 * (3 - 1)}
    assert prices.loc[when.start].to_dict() == {"Day-ahead price at N": 30, "Real-time price at N": 50}


def test_a_zonal_award_is_in_neither_nodal_market():
    when = hour("2008-03-04")
    with Books().put(when, MCPCRU=5).own(when, resource="G", market="DAM", CRU=3).opened() as shadow:
        fleet = Fleet(shadow.shares_in_spans(), shadow.resources.limits(EVERYTHING))
        megawatts, _ = shadow.resources.operations(EVERYTHING, "Q", "G", find_service("RU"))
    assert rows(fleet.table, "resource", "zonal_cents", "RTM_cents", "RU_cents") == [("G", -1500, 0, -1500)]
    assert megawatts.loc[when.start, "Award"] == 3
