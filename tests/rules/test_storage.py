"""A battery from whatever its owner has: ERCOT's dollars, either site meter, its own meter, or telemetry."""

from datetime import date

import pytest

from qse_shadow.api import Shadow, Time
from tests.readers.ercot.extract_builders import extract, reference, series, tables
from tests.readers.ercot.service_builders import zipped
from tests.reconcile.statements import Books, rows
from tests.rules.kit import EVERY_FIVE, NODAL, RTC, Inputs, hour, quarter

H, Q, NEXT = hour(RTC), quarter(RTC), quarter(RTC, 10, 2)
both_eras = pytest.mark.parametrize("day", [NODAL, RTC])


def battery(day=RTC, kind="Storage", name="E", books=Inputs):
    return books().register(name, kind, point="N").put([hour(day), hour(day, 11)], point="N", RTSPP=20)


def telemetered(inputs, day=RTC, name="E"):
    """12 MW out for ten minutes and 36 MW in for five: 2 MWh and -3 MWh."""
    inputs.runs(quarter(day), [0, 300], qse="Q", resource=name, NETOUT=12)
    return inputs.runs(quarter(day), [600], qse="Q", resource=name, NETOUT=-36)


def energy(inputs, when=Q):
    line = inputs.settle().line("RTEIAMT", when)
    return line.amount, line.estimate


@both_eras
@pytest.mark.parametrize(
    ("meters", "megawatt_hours"),
    [({}, 2 - 3), ({"RTMG": 5}, 5 - 3), ({"RTMG": -4}, -4), ({"WSLAMTTOT": -140}, 2 - 7)],
)
def test_telemetry_stands_in_for_each_meter_that_is_absent(day, meters, megawatt_hours):
    inputs = telemetered(battery(day), day).own(quarter(day), resource="E", point="N", **meters)
    assert energy(inputs, quarter(day)) == (-20 * megawatt_hours, True)


def test_telemetry_fills_no_gap_in_a_meter_and_needs_every_interval_itself():
    metered = telemetered(battery()).own(NEXT, resource="E", point="N", RTMG=-1)
    assert metered.settle().missing("RTEIAMT", Q) == {"RTMG"}
    assert telemetered(battery()).settle().missing("RTEIAMT", NEXT) == {"NETOUT"}


@both_eras
def test_charging_that_nothing_shows_is_missing_beside_a_purchase_and_else_an_estimate(day):
    first, later = quarter(day), quarter(day, 11)
    inputs = battery(day).put([first, later], site="S", bus="B", MEB=1).put([first, later], bus="B", RTRMPR=30)
    lines = inputs.own(first.day, resource="E", point="N", site="S", GSPLITPER=1).own(first.hour, point="N", DAEP=8)
    lines = lines.settle()
    assert lines.missing("RTEIAMT", first) == {"MEBL"}
    assert lines.amount("RTEIAMT", later) == -30
    assert "charging is not loaded" in lines.line("RTEIAMT", later).note


def test_a_net_meter_gives_the_charging_beside_site_revenue_and_does_not_repeat_a_charging_meter():
    net = battery().own(Q, resource="E", point="N", RTMG=-4)
    assert energy(net.without().own(Q, resource="E", point="N", site="S", RESREV=0)) == (80, True)
    assert energy(net.own(Q, resource="E", point="N", WSLAMTTOT=-90)) == (90, True)


def test_before_rtc_the_load_resources_meter_is_the_batterys():
    when = quarter(NODAL)
    inputs = battery(NODAL).own(when, resource="E", point="N", site="S", RESREV=0).own(when.hour, point="N", DAEP=8)
    assert energy(inputs.own(when, resource="E_LD1", point="N", WSLAMTTOT=-50), when) == (50 - 40, False)


def test_another_batterys_meter_is_not():
    inputs = battery().own(Q, resource="E", point="N", RTMG=0).own(H, point="N", DAEP=8)
    assert inputs.own(Q, resource="F", point="N", WSLAMTTOT=-50).settle().missing("RTEIAMT", Q) == {"MEBL"}


@pytest.mark.parametrize(("kind", "doubted"), [("Generator", False), ("", True)])
def test_only_storage_charges(kind, doubted):
    line = telemetered(battery(kind=kind)).settle().line("RTEIAMT", Q)
    assert (line.amount, "negative output is left out" in line.note) == (-40, doubted)


def test_telemetry_with_no_point_is_not_left_out_silently():
    line = telemetered(Inputs().put(H, point="N", RTSPP=20).own(H, point="N", DAES=4)).settle().line("RTEIAMT", Q)
    assert (line.amount, line.estimate, "no settlement point" in line.note) == (20, True, True)


def test_a_configurations_telemetry_is_not_added_to_its_trains_meter():
    inputs = telemetered(battery(kind="Generator", name="X_CC1_2"), name="X_CC1_2")
    assert inputs.own(Q, resource="X_CC1", point="N", RTMG=2).settle().missing("RTEIAMT", Q) == {"RTMG"}


def test_telemetry_stands_in_for_metered_generation_in_the_reserve_imbalance():
    when = quarter(NODAL)
    inputs = Inputs().runs(when, EVERY_FIVE, qse="Q", resource="G", RESSTATUS=1, HSL=100, NETOUT=60)
    line = inputs.put(when, RTRSVPOR=3, RTRSVPOFF=0).settle().line("RTASIAMT", when)
    assert (line.amount, line.estimate) == (-3 * (100 - 60) / 4, True)


@pytest.mark.parametrize("code", ["MEB", "MEBC"])
def test_either_meter_serves_a_sites_only_resource_and_needs_every_interval(code):
    inputs = Inputs().register("G", point="N", site="S").put(H, bus="B", RTRMPR=30)
    lines = inputs.put(Q, site="S", bus="B", **{code: 2}).settle()
    assert (lines.amount("RTEIAMT", Q), lines.missing("RTEIAMT", NEXT)) == (-60, {code})


def test_loaded_revenue_needs_every_interval_and_counts_once_whatever_its_site_is_called():
    inputs = Inputs().register("G", point="N", site="S").put(H.quarters, site="S", bus="B", MEB=2)
    lines = inputs.put(H, bus="B", RTRMPR=30).own(Q, resource="G", point="N", site="ERCOTS", RESREV=61).settle()
    assert (lines.amount("RTEIAMT", Q), lines.missing("RTEIAMT", NEXT)) == (-61, {"RESREV"})


def test_an_extract_gives_the_dollars_and_its_meter_then_needs_no_bus(tmp_path):
    place = {"QSECODE": 19, "UIDRESOURCE": 71, "UIDSETLPOINT": 81}
    amounts = {"WSLAMTTOT": -800, "ESRNWSLAMTTOT": -32, "MEBL": -25}
    made = [series(f"{code}_19_UNIT_1", [value] * 96, 900, **place) for code, value in amounts.items()]
    made.append(series("RESREV_19_UNIT_1", [5] * 96, 900, GENSITECODE="S", **place))
    (tmp_path / "code.zip").write_bytes(zipped(extract(tables("RTMOUTPUT", *made)) | reference()))
    with Shadow.of([tmp_path], qse="Q") as shadow:
        assert shadow.settle(inputs="ercot")["amount"].tolist() == [827] * 96


def test_ercots_dollars_are_the_cause_where_we_have_only_telemetry():
    books = telemetered(battery(books=Books)).state(Q, "RTM_INITIAL", RTEIAMT=70 - 41)
    books.own(Q, side="ercot", resource="E", point="N", site="S", RESREV=41)
    with books.own(Q, side="ercot", resource="E", point="N", WSLAMTTOT=-70).opened() as shadow:
        (line,) = shadow.explain("RTEIAMT", Time.of(date.fromisoformat(RTC), 10, 1))
    assert rows(line.parts, "cause", "amount") == [("WSLAMTTOT", 10), ("RESREV", -1)]


def test_by_resource_gives_each_its_own_energy():
    inputs = telemetered(battery()).own(Q, resource="F", point="N", site="S", RESREV=7)
    with inputs.own(Q, resource="F", point="N", WSLAMTTOT=-2).own(Q, point="N", RTQQES=4).opened() as shadow:
        assert rows(shadow.by_resource(), "resource", "amount") == [("", 20), ("E", 20), ("F", -5)]


@pytest.mark.parametrize("qse", ["Q", ""])
def test_an_exemption_holds_with_or_without_its_qse(qse):
    inputs = Inputs().own(Q, resource="G", point="N", TWTG=50, AASP=10).put(Q, point="N", RTSPP=20)
    assert inputs.put(Q, qse=qse, resource="G", SPDEXEMPTFLAG=1).settle().amount("SPDAMT", Q) == 0
