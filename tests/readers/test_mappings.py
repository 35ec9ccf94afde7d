from dataclasses import replace

import pytest

from qse_shadow.readers.column_mapping import TOPIC, MappedColumn, Mapping, TimeMarks
from qse_shadow.readers.mapping import guess, preview, try_mapping
from qse_shadow.records import Refusal, ShadowError
from tests.readers.reading import read, saved, table, zipped

METER = Mapping(
    "Meter", (MappedColumn("Power", "RTMG", "MW"),), time="When", marks=TimeMarks.END, constants={"resource": "U1"}
)


def mapped(tmp_path, mapping, *rows, header="When,Power"):
    return read(saved(tmp_path, table(header, *rows)), mapping=mapping)


def by_time(reading):
    return {row.time: row.value for row in reading.found()}


def test_megawatts_at_interval_ends_become_megawatt_hours(tmp_path):
    reading = mapped(tmp_path, METER, "2026-02-03 00:15,10.1", "2026-02-03 24:00,8", "2026-03-08 03:00,4")
    assert by_time(reading) == {
        "2026-02-03 hour 1 interval 1": 2.525,
        "2026-02-03 hour 24 interval 4": 2,
        "2026-03-08 hour 2 interval 4": 1,
    }
    assert reading.found()[0].keys == "U1"


@pytest.mark.parametrize(
    ("zone", "hour"), [("UTC", 7), ("Etc/GMT+6", 13), ("America/New_York", 11), ("America/Chicago", 12)]
)
def test_time_zones(tmp_path, zone, hour):
    reading = mapped(tmp_path, replace(METER, time_zone=zone, marks=TimeMarks.START), "2026-07-01 11:00,4")
    assert by_time(reading) == {f"2026-07-01 hour {hour} interval 1": 1}


@pytest.mark.parametrize(
    ("zone", "time", "cause"),
    [
        ("America/Chicago", "2025-11-02 01:30", "ambiguous"),
        ("America/New_York", "2025-11-02 01:30", "ambiguous"),
        ("UTC", "2026-02-03 00:20", "not the end of a 15-minute"),
    ],
)
def test_times_that_do_not_fit(tmp_path, zone, time, cause):
    assert cause in mapped(tmp_path, replace(METER, time_zone=zone), f"{time},4").problem.cause


@pytest.mark.parametrize(("unit", "negate", "energy"), [("MW", False, 0.5), ("MWh", True, -6), ("kWh", False, 0.006)])
def test_five_minute_rows_are_joined_and_an_incomplete_interval_is_left_out(tmp_path, unit, negate, energy):
    mapping = replace(METER, minutes=5, values=(MappedColumn("Power", "RTMG", unit, negate),))
    reading = mapped(tmp_path, mapping, *(f"2026-02-03 00:{5 * at:02d},{at}" for at in (1, 2, 3, 4)))
    assert by_time(reading) == {"2026-02-03 hour 1 interval 1": energy}
    assert reading.noted("line 5")


def test_tags_with_their_own_resources_and_a_day_first_date(tmp_path):
    values = tuple(MappedColumn("V", "HSL", tag=f"{name}.hsl", constants={"resource": name}) for name in ("A", "B"))
    mapping = Mapping("Tags", values, time="T", day="D", tag="Tag", day_first=True)
    rows = ("A.HSL,03/02/2026,9:00:17,5", "B.HSL,03/02/2026,9:00:17,6", "B.Mode,03/02/2026,9:00:17,Auto")
    reading = mapped(tmp_path, mapping, *rows, header="Tag,D,T,V")
    assert reading.found() == [("HSL", "2026-02-03 09:00:17", "A", 5), ("HSL", "2026-02-03 09:00:17", "B", 6)]
    assert reading.noted("B.Mode")


def test_days_and_hours_ending(tmp_path):
    mapping = Mapping("Hours", (MappedColumn("Owed", "DARUO"),), day="D", hour="H")
    assert by_time(mapped(tmp_path, mapping, "2/13/2026,HE05,3", header="D,H,Owed")) == {"2026-02-13 hour 5": 3}


def test_a_used_mapping_is_remembered_and_applies_itself(tmp_path):
    (memo,) = mapped(tmp_path, METER, "2026-02-03 00:15,4,x", header="When,Power,Quality").others
    memory = {memo.topic: {memo.key: memo.value, "damaged": "{"}}
    reading = read(saved(tmp_path, table("quality,POWER,when", "x,8,2026-02-04 00:15")), memory=memory)
    assert by_time(reading) == {"2026-02-04 hour 1 interval 1": 2}
    assert reading.noted("saved mapping 'Meter', as resource U1")
    assert read(saved(tmp_path, table("When,Power,Other", "2026-02-04 00:15,8,x")), memory=memory).problems
    memory[TOPIC]["Twin"] = memo.value
    assert "Several" in read(saved(tmp_path, table("When,Power,Quality")), memory=memory).problem.cause


def test_a_mapping_leaves_known_formats_alone_and_says_when_it_does_not_fit(tmp_path):
    assert mapped(tmp_path, METER, "2026-02-03,1,5", header="operating_day,hour_ending,MCPCRU").count("MCPCRU") == 1
    assert "When, Power" in mapped(tmp_path, METER, "1,2", header="Then,Power").problem.cause


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"marks": TimeMarks.INSTANT}, "starts or ends"),
        ({"minutes": 60}, "cannot be divided"),
        ({"constants": {}}, "needs a resource"),
        ({"time_zone": "Texas"}, "not a time zone"),
        ({"values": (MappedColumn("Power", "RTMGG"),)}, "Did you mean RTMG?"),
        ({"values": (MappedColumn("Power", "MCPCRU"),)}, "shorter"),
    ],
)
def test_an_unsound_mapping_is_refused(tmp_path, change, words):
    assert words in mapped(tmp_path, replace(METER, **change), "2026-02-03 01:00,4").problem.cure


def test_json():
    assert Mapping.from_json(METER.to_json()) == METER
    for text in (
        "",
        "[]",
        "{}",
        '{"name": 1}',
        '{"name": "a", "zone": ""}',
        '{"name": "a", "values": [{"column": "x"}]}',
    ):
        with pytest.raises(ShadowError):
            Mapping.from_json(text)


def test_preview_guess_and_trial(tmp_path):
    text = table(
        "Plant export", "Unit;Interval End (UTC);Energy kWh", "U1;2026-02-03 06:15;1500,5", "U1;2026-02-03 06:30;x"
    )
    (top,) = preview(saved(tmp_path, zipped({"plant_2026-02-03.csv": text}), "a.zip"))
    mapping = guess(top)
    assert (mapping.name, mapping.time_zone, mapping.marks, mapping.minutes) == ("plant", "UTC", "end", 15)
    trial = try_mapping(top, mapping)
    assert trial.values[["line", "time", "resource", "determinant", "value"]].to_numpy().tolist() == [
        [3, "2026-02-03 hour 1 interval 1", "U1", "RTMG", 1.5005]
    ]
    assert "line 4" in trial.problems[0]


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04", b"just words"])
def test_nothing_to_preview(tmp_path, content):
    with pytest.raises(Refusal):
        preview(saved(tmp_path, content))


@pytest.mark.ercot_files
def test_a_real_export_in_utc_needs_no_more_than_the_guess(shared):
    path = shared / "ercot-data/60d_ESR_Data_in_SCED/BATC_ESR1_SCED_2026-03-19.csv"
    assert read(path).value("NETOUT", "2026-03-19 00:05:18", "BATCAVE_ESR1") == -18.455
    reading = read(path, mapping=guess(preview(path)[0]))
    assert reading.value("NETOUT", "2026-03-19 00:05:18", "BATCAVE_ESR1") == -18.455
    assert reading.count("RESSTATUS") == len(path.read_text(encoding="utf-8").splitlines()) - 1


@pytest.mark.parametrize("midnight", ["00:00", "0:00:00", "12:00 AM", "24:00", "00:00-05:00"])
def test_an_end_at_midnight_closes_the_day_on_its_row(tmp_path, midnight):
    def times(marks):
        values = (MappedColumn("MWh", "RTMG"),)
        mapping = Mapping("m", day="On", time="At", marks=marks, minutes=15, constants={"resource": "U"}, values=values)
        path = saved(tmp_path, table("On,At,MWh", "05/16/2026,12:00 PM,1", f"05/16/2026,{midnight},2"))
        return {row.value: row.time for row in read(path, mapping=mapping).found()}

    assert times("end") == {1: "2026-05-16 hour 12 interval 4", 2: "2026-05-16 hour 24 interval 4"}
    assert midnight == "24:00" or times("start")[2] == "2026-05-16 hour 1 interval 1"
