"""Expected lines split by resource and point."""

from collections import Counter

import pytest

from qse_shadow.api import Shadow
from tests.reconcile.statements import Books, rows
from tests.rules.kit import RTC, hour, quarter

H, Q = hour(RTC), quarter(RTC)


def first_shares(books, charge):
    with books.opened() as shadow:
        shares = shadow.shares()
    first = shares[(shares["charge"] == charge) & (shares["start"] == Q.start)]
    return rows(first, "resource", "point", "amount_cents")


def selling(point="N"):
    """8 MW sold day-ahead at $30 without a resource's name; E makes 3 MWh, and real time is $50."""
    books = Books().own(H, point=point, DAES=8).put(H, point=point, DASPP=30).put(H.quarters, point=point, RTSPP=50)
    return books.own(H.quarters, resource="E", point=point, RTMG=3)


def test_a_nodes_only_resource_has_the_sale_and_its_buy_back():
    assert first_shares(selling(), "DAESAMT") == [("E", "N", -24000)]
    assert first_shares(selling(), "RTEIAMT") == [("E", "N", -15000 + 10000)]


@pytest.mark.parametrize(
    ("books", "point"),
    [(selling().register("L", "Controllable load", point="N"), "N"), (selling("LZ_WEST"), "LZ_WEST")],
    ids=["a second resource", "a zone"],
)
def test_elsewhere_a_sale_without_a_name_and_its_buy_back_are_nobodys(books, point):
    assert first_shares(books, "DAESAMT") == [("", point, -24000)]
    assert first_shares(books, "RTEIAMT") == [("", point, 10000), ("E", point, -15000)]


def test_odd_cents_stay_with_the_resources_at_their_own_points():
    books = Books().put(H, MCPCRU=0.01).register("A", "Storage", point="N")
    for name, mw in (("A", 10.4), ("B", 20.3), ("C", 30.3)):
        books.own(H, resource=name, PCRUR=mw)
    assert first_shares(books, "PCRUAMT") == [("A", "N", -11), ("B", "", -20), ("C", "", -30)]


def test_a_missing_line_has_no_share_that_is_known():
    books = selling().own(H, resource="F", point="M", DAES=1).put(H, point="M", DASPP=30)
    assert first_shares(books, "RTEIAMT") == [("E", "N", None), ("F", "M", None)]


def test_the_rest_of_a_missing_line_is_missing_only_if_something_names_no_resource():
    books = Books().own(H, resource="A", PCRUR=20).put([Q.after(0), Q.after(600)], RTMCPCRUS=12)
    assert first_shares(books, "RTRUIMBAMT") == [("A", "", None)]
    assert first_shares(books.own(H, RUTS=4), "RTRUIMBAMT") == [("", "", None), ("A", "", None)]


def test_paths_from_one_source_are_one_share():
    books = Books().put(H, point="A", DASPP=10).put(H, point="B", DASPP=12).put(H, point="C", DASPP=15)
    books.own(H, point="A", sink="B", RTOBL=1).own(H, point="A", sink="C", RTOBL=2)
    assert first_shares(books, "DARTOBLAMT") == [("", "A", 200 + 1000)]


@pytest.mark.ercot_files
@pytest.mark.parametrize(
    "case", ["cases/reserve-imbalance", "cases/sasm-award", "cases-remaining/rmr-unit", "cases/energy-hedge-2026"]
)
def test_shares_add_up_to_each_line_of_a_worked_example(shared, case):
    with Shadow.of([shared / case / "input.csv"]) as shadow:
        lines, shares = shadow.settle(detail=True), shadow.shares()
    keys, sums = ("start", "grain", "qse", "charge"), Counter()
    for *key, cents in rows(shares, *keys, "amount_cents"):
        sums[*key] += cents or 0
    assert sums == dict(zip(rows(lines, *keys), (lines["amount"].fillna(0) * 100).round(), strict=True))
    assert len(sums) == len(lines) > 0
