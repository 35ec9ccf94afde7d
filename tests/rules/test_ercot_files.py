"""Real ERCOT reports, against arithmetic done here on the same files."""

import csv
from bisect import bisect
from collections import Counter
from datetime import datetime
from fractions import Fraction as F

import pytest

from qse_shadow.api import Shadow
from qse_shadow.readers.column_mapping import MappedColumn, Mapping
from tests.rules.kit import Inputs, When, day, hour, hours, rounded, settled, shifted

pytestmark = pytest.mark.ercot_files

_AWARDS = {
    "PCRUAMT": ("RegUp", ["RegUp"]),
    "PCRDAMT": ("RegDown", ["RegDown"]),
    "PCRRAMT": ("RRS", ["RRSPFR", "RRSFFR", "RRSUFR"]),
    "PCECRAMT": ("ECRS", ["ECRSSD"]),
    "PCNSAMT": ("NonSpin", ["NonSpin"]),
}


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def instant(text):
    return int(datetime.fromisoformat(text).timestamp())


def test_time_weighting_reproduces_ten_of_thirteen_published_prices(shared):
    folder, inputs = shared / "ercot-data" / "time-weighting-check", Inputs()
    # With no congestion and no adder, the hub's LMP is the system lambda.
    for row in rows_of(folder / "sced_lambda_2026-08-05.csv"):
        run = When(instant(row["SCED Timestamp"]), "stamp")
        inputs.put(run, point="HB_HUBAVG", RTLMP=row["UncappedSystemLambda"]).put(run, RTRDPA=0)
    for row in rows_of(folder / "hub_rtm_2026-08-05_sample.csv"):
        inputs.put(When(instant(row["ts_utc"]), "quarter"), point="HB_HUBAVG", RTSPP=row["value"])
    with inputs.opened() as shadow:
        checks = shadow.price_checks()
    differing = checks[checks["differs"]]
    assert len(checks) == 13
    # 06:30 was congested; 07:15 and 07:30 would fit an adder.
    assert list(zip(differing["hour_ending"], differing["interval"], strict=True)) == [(7, 3), (8, 2), (8, 3)]


def test_a_60_day_file_gives_a_qses_day_ahead_amounts(shared):
    path = shared / "ercot-data" / "60d_DAM_ESR_Data" / "60d_DAM_ESR_Data-04-FEB-26.csv"
    services, energy = Counter(), Counter()
    for row in rows_of(path):
        at = hour("2025-12-06", int(row["Hour Ending"]))
        for charge, (service, parts) in _AWARDS.items():
            services[charge, at] -= F(row[f"{service} MCPC"]) * sum(F(row[f"{part} Awarded"] or 0) for part in parts)
        award = F(row["Awarded Quantity"] or 0)  # each battery has a point of its own, so each row rounds by itself
        energy["DAESAMT" if award > 0 else "DAEPAMT", at] -= rounded(award * F(row["Energy Settlement Point Price"]))
    expected = {key: rounded(amount) for key, amount in {**services, **energy}.items() if amount}
    with Shadow.of([path]) as shadow:
        lines = settled(shadow)
    assert {(charge, when): line.amount for (charge, _, when), line in lines.items() if line.amount} == expected
    assert {"DAESAMT", "DAEPAMT"} <= {charge for charge, _ in expected}
    assert abs(sum(amount for key, amount in expected.items() if key[0] == "PCRUAMT") + F("3161.46")) < F("0.1")
    assert lines.missing("RTRUIMBAMT", day("2025-12-06"), "QSU100") >= {"RTRUAWDS"}


def test_a_year_of_awards_gives_every_hour(shared, tmp_path):
    path = shared / "ercot-data" / "NP4-181-ER" / "DAMASMCPC_2024.csv"
    Inputs().own([day(shifted("2024-01-01", n)) for n in range(366)], resource="G", PCRUR=12.5).write(tmp_path)
    expected = {}
    for row in rows_of(path):
        text = datetime.strptime(row["Delivery Date"], "%m/%d/%Y").date().isoformat()
        at = hour(text, int(row["Hour Ending"][:2]), row["Repeated Hour Flag"] == "Y")
        expected["PCRUAMT", "Q", at] = rounded(-F("12.5") * F(row["REGUP "]))
    with Shadow.of([tmp_path, path]) as shadow:
        lines = settled(shadow)
    assert len(expected) == 8784
    assert {key: line.amount for key, line in lines.items()} == expected


def test_a_batterys_telemetry_gives_estimated_real_time_energy(shared, tmp_path):
    path = shared / "ercot-data" / "60d_ESR_Data_in_SCED" / "BATC_ESR1_SCED_2026-03-19.csv"
    output = [(instant(row["sced_timestamp_utc"]), F(row["telemetered_net_output"])) for row in rows_of(path)]
    inputs, expected = Inputs().register("BATCAVE_ESR1", "Storage", point="BATCAVE_RN"), {}
    for number, when in enumerate(each for start in hours("2026-03-19") for each in start.quarters):
        price = F(number * 37 % 101 - 20) + F(1, 4)
        inputs.put(when, point="BATCAVE_RN", RTSPP=price)
        # The day's first sample, 19 seconds late, also holds before it.
        held = (output[max(bisect(output, (when.start + second, 1000)) - 1, 0)][1] for second in range(900))
        expected[when] = rounded(-price * sum(held) / 3600)
    # Whoever saved this file renamed its columns and wrote its times in UTC.
    columns = (MappedColumn("telemetered_net_output", "NETOUT"),)
    mapping = Mapping("Battery", columns, time="sced_timestamp_utc", keys={"resource": "resource_name"})
    with Shadow.of([inputs.write(tmp_path)]) as shadow:
        shadow.data.import_files([path], mapping=mapping)
        lines = settled(shadow)
        assert shadow.by_resource().set_index("resource")["amount"]["BATCAVE_ESR1"] == pytest.approx(
            float(sum(expected.values())), abs=0.48
        )
    assert {when: line.amount for (_, _, when), line in lines.items()} == expected
    assert all(line.estimate for line in lines.values())
    assert min(expected.values()) < -100 < 100 < max(expected.values())
