import random
from collections import Counter

import pandas as pd

from qse_shadow.reports.expected import PeriodTotals, expected_by_charge
from qse_shadow.reports.summaries import by_resource_and_charge, net_by, settled_by_charge
from tests.gui.settlement import books


def totals_of(shadow):
    return PeriodTotals(shadow.settle(detail=True))


def parts_of(totals, *path):
    period = totals.whole
    for name in path:
        (period,) = (part for part in totals.parts(period) if part.name == name)
    return {part.name: part.cents for part in totals.parts(period)}


def test_every_view_of_random_awards_has_the_same_cents(shadow_of):
    chance, rows, by_month, by_resource = random.Random(7), [], Counter(), Counter()
    for month, day in (("March 2025", "2025-03-30"), ("March 2025", "2025-03-31"), ("April 2025", "2025-04-01")):
        for hour in range(1, 25):
            price_cents = chance.randrange(1, 99_999)
            rows.append(f"{day},{hour},,,MCPCRU,{price_cents / 100},own\n")
            for resource in ("UNIT1", "UNIT2"):
                mw = chance.randrange(1, 500)
                rows.append(f"{day},{hour},QSE1,{resource},PCRUR,{mw},own\n")
                by_month[month] -= mw * price_cents
                by_resource[resource] -= mw * price_cents
    shadow = shadow_of({"awards.csv": books.INPUTS + "".join(rows)})
    totals, daily = totals_of(shadow), shadow.by_resource()
    assert parts_of(totals) == by_month
    for table in (totals.by_charge(totals.whole), expected_by_charge(shadow.review()), settled_by_charge(totals.lines)):
        assert table["amount_cents"].tolist() == [by_month.total()]
    assert list(net_by(daily, "resource", "amount")["amount_cents"].items()) == by_resource.most_common()[::-1]
    assert by_resource_and_charge(daily)["amount_cents"].tolist() == [by_resource["UNIT1"], by_resource["UNIT2"]]


def test_a_missing_amount_is_never_zero(shadow_of):
    unpriced = "2025-03-04,17,QSE1,UNIT1,PCRUR,55,own\n2025-03-04,17,QSE1,UNIT1,PCRDR,5,own\n"
    shadow = shadow_of({"awards.csv": books.OWN + unpriced})
    totals = totals_of(shadow)
    assert (totals.whole.cents, totals.whole.missing) == (-181_000, 2)
    assert parts_of(totals, "March 2025", "2025-03-04 Tue")["Hour 17"] is None
    for table in (totals.by_charge(totals.whole), expected_by_charge(shadow.review())):
        assert table["amount_cents"].tolist() == [-171_000, -10_000, pd.NA]
        assert table["basis"].tolist() == ["incomplete", "", "missing"]
    assert settled_by_charge(totals.lines)["missing"].tolist() == ["MCPCRD", "", "MCPCRU"]


def test_hourly_and_interval_amounts_add_up_to_their_hour(shadow_of):
    hourly = books.INPUTS + "2026-02-03,10,QSE1,UNIT1,PCRUR,0,own\n2026-02-03,10,,,MCPCRU,2,own\n"
    totals = totals_of(shadow_of({"sced.csv": books.SCED, "hourly.csv": hourly}))
    parts = parts_of(totals, "February 2026", "2026-02-03 Tue", "Hour 10")
    assert list(parts.items())[:2] == [("Whole hour", 0), ("Interval 1", -42_500)]


def test_the_repeated_hour_is_a_period_of_its_own(shadow_of):
    rows = "2,N,QSE1,UNIT1,PCRUR,1", "2,Y,QSE1,UNIT1,PCRUR,2", "2,N,,,MCPCRU,7", "2,Y,,,MCPCRU,7"
    header = "operating_day,hour_ending,repeated_hour,qse,resource,determinant,value\n"
    totals = totals_of(shadow_of({"autumn.csv": header + "".join(f"2024-11-03,{row}\n" for row in rows)}))
    assert parts_of(totals, "November 2024", "2024-11-03 Sun") == {"Hour 2": -700, "Hour 2 (repeated)": -1_400}
