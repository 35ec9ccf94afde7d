"""Amounts round to cents, halves away from zero, at their formula's keys. Nothing else is rounded."""

import random
from fractions import Fraction as F

from tests.rules.kit import NODAL, RTC, Inputs, hour, hours, quarter, rounded, shifted

H, Q = hour(RTC), quarter(RTC)


def test_megawatts_times_price_where_floats_round_the_wrong_way():
    draw, inputs, expected, misled = random.Random(5), Inputs(), {}, 0
    for at in (at for days in range(40) for at in hours(shifted(NODAL, days))):
        price, award = F(draw.randint(-9999, 500000), 100), F(draw.randint(1, 400) * 5, 10)
        inputs.put(at, MCPCRU=price).own(at, resource="G", PCRUR=award)
        expected[at] = rounded(-price * award)
        misled += round(-float(price) * float(award), 2) != float(expected[at])
    lines = inputs.settle()
    assert misled > 50
    assert {at: lines.amount("PCRUAMT", at) for at in expected} == expected


def test_a_hair_from_the_half_is_not_a_tie():
    prices = {"0.00499999999999": "0", "0.005": "0.01", "-0.005": "-0.01", "1234567.00499999": "1234567"}
    inputs = Inputs()
    for at, price in zip(hours(RTC), prices, strict=False):
        inputs.put(at, point="P", DASPP=price).own(at, point="P", DAEP=1)
    lines = inputs.settle()
    assert [lines.amount("DAEPAMT", at) for at in hours(RTC)[:4]] == list(map(F, prices.values()))


def test_tiny_and_huge_inputs_stay_exact():
    inputs = Inputs().put(Q, SPDAMTTOT="-1500000000").own(Q, LRS="0.00000000001")
    assert inputs.settle().amount("LASPDAMT", Q) == F("0.02")


def test_a_tie_left_by_large_amounts_that_cancel():
    inputs = Inputs().put(Q, RTEIAMTTOT="98765432.13", RTCCAMTTOT="-98765432.10").own(Q, LRS=0.5)
    assert inputs.settle().amount("LARTRNAMT", Q) == F("-0.02")


def test_points_round_one_by_one_and_resources_do_not():
    inputs = Inputs().put(H, MCPCRU=0.01)
    for name in "ABC":
        inputs.put(H, point=name, DASPP=0.01).own(H, point=name, DAES=0.5)
        inputs.own(H, resource=name, PCRUR=0.5).own(H, resource=name, point="A", DAEP=0.5)
    lines = inputs.settle()
    assert [lines.amount(charge, H) * 100 for charge in ("DAESAMT", "PCRUAMT", "DAEPAMT")] == [-3, -2, 2]


def test_a_later_formula_takes_the_rounded_amount():
    at = hour(NODAL)
    inputs = Inputs().put(at, DARUPR=0.01, PCRUAMTTOT=-1, PCRUTOT=3, SARUQTOT=0).own(at, DARUO=0.5, HLRS=0.025)
    lines = inputs.settle()
    # The cost is 1/3 × 0.075 = 2.5 cents. Less the rounded cent that is a tie again; less half a cent it would not be.
    assert (lines.amount("DARUAMT", at), lines.amount("RTRUAMT", at)) == (F("0.01"), F("0.02"))
    lines = inputs.without("HLRS").own(at, HLRS=0.012).settle()
    assert lines.amount("RTRUAMT", at) == 0  # 1.2 − 1, and not 1.2 − 0.5


def test_a_tie_through_a_price_that_has_no_decimal_form():
    inputs = Inputs().runs(H, [0], RTMCPCRUS=0.02).runs(H, [300, 900], RTMCPCRUS=0)
    inputs.own(H, DARUOAWD=3).own(Q, resource="G", RTRUDQ=9).own(Q, RTRUILD=5, RTEIRD=0, RTASIRD=0)
    lines = inputs.settle()
    assert (lines.amount("RTRUOAMT", Q), lines.amount("RTDASAMT", Q)) == (F("0.01"), F("-0.02"))


def test_a_site_revenue_is_not_rounded():
    inputs = Inputs().put(Q, bus="B", RTRMPR=0.01).put(Q, site="S", bus="B", MEB=0.9)
    inputs.own(Q, resource="G", point="N", site="S", GSPLITPER=0.5)
    assert inputs.settle().amount("RTEIAMT", Q) == 0  # 0.45 cents; half of a rounded cent would be a tie
