"""Headers that are not in the catalog, and what the catalog's reports say beyond their numbers."""

import pytest

from qse_shadow.market.resources import ResourceKind
from qse_shadow.records import Rank, Resource
from tests.readers.reading import read, saved, table, zipped

SPAN = "Interval Start,Interval End"
QUARTER = "2026-02-03 00:00:00-06:00,2026-02-03 00:15:00-06:00"


def reading_of(folder, *lines, **options):
    saved(folder, table(*lines))
    return read(folder, **options)


def by_code(reading):
    return {f"{row.code} {row.keys}".strip(): row.value for row in reading.found()}


@pytest.mark.parametrize(
    ("header", "row", "column"),
    [
        ("Date,HE,Source,Sink,Price", "A,B,5", "Sink"),
        ("Date,HE,SASM ID,Service,QSE,Resource,Awarded MW", "1,RRS,Q,U,5", "SASM ID"),
        ("Date,HE,Market ID,Service,Price", "7,RRS,5", "Market ID"),
        ("Date,HE,Settlement Point,Price,Forecast Run", "A,5,2", "Forecast Run"),
        ("Date,HE,Interval,Resource,RegUp Awarded", "2,U,5", "Interval"),
        ("Date,HE,Resource,RRSPFR Awarded,RRSXYZ Awarded", "U,5,6", "RRSXYZ Awarded"),
    ],
)
def test_a_column_that_could_change_the_meaning_is_never_passed_over(tmp_path, header, row, column):
    own = reading_of(tmp_path, header, f"03/04/2025,11,{row}")
    assert (f"'{column}' would not be read" in own.problem.cause, own.values) == (True, [])
    ercots = reading_of(tmp_path, header.replace("Date", "DeliveryDate"), f"03/04/2025,11,{row}")
    assert (ercots.found(), ercots.skipped) == ([], ["a.csv"])


@pytest.mark.parametrize(
    "header",
    [
        "DeliveryDate,HourEnding,SettlementPoint,TotalLoss,DSTFlag",
        "Delivery Date,Hour Ending,Total Self-Arranged AS RegUp",
        "DeliveryDate,HourEnding,REGDN,REGUP,RRS,ECRS,NSPIN,DSTFlag",
        "DeliveryDate,HourEnding,BusName,LMP",
    ],
)
def test_a_report_in_no_known_layout_does_not_refuse_its_folder(tmp_path, header):
    reading = reading_of(tmp_path, header, "03/04/2025,11" + ",1" * (header.count(",") - 1))
    assert (reading.found(), reading.skipped) == ([], ["a.csv"])


def test_a_misspelled_price_is_still_a_problem(tmp_path):
    header = "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrise,DSTFlag"
    assert "no column for" in reading_of(tmp_path, header, "03/04/2025,11,A,5,N").problem.cause


def test_without_its_flag_a_table_by_service_is_prices_only_as_the_yearly_file_spells_it(tmp_path):
    rest = ",REGDN,REGUP,RRS,NSPIN", "03/04/2015,11,1,2,3,4"
    assert by_code(reading_of(tmp_path, "Delivery Date,Hour Ending" + rest[0], rest[1]))["MCPCRU"] == 2
    assert "ambiguous" in reading_of(tmp_path, "DeliveryDate,HourEnding" + rest[0], rest[1]).problem.cause


@pytest.mark.parametrize(("day", "time"), [("Delivery Date", "hour 2 (repeated)"), ("Operating Day", "hour 3")])
def test_only_ercot_s_disclosure_counts_the_autumn_hours(tmp_path, day, time):
    reading = reading_of(tmp_path, f"{day},Hour Ending,Resource Name,RegUp Awarded", "11/02/2025,3,U,5")
    assert reading.value("PCRUR", f"2025-11-02 {time}", "U") == 5


def test_gridstatus_s_weighted_zones_and_buses(tmp_path):
    zones = (
        f"{SPAN},Location,Location Type,Market,SPP",
        f"{QUARTER},LZ_WEST,Load Zone,REAL_TIME_15_MIN,20",
        f"{QUARTER},LZ_WEST_EW,Load Zone Energy Weighted,REAL_TIME_15_MIN,21",
        f"{QUARTER},FAR_RN,Resource Node,REAL_TIME_15_MIN,22",
    )
    assert by_code(reading_of(tmp_path, *zones, own_only=True)) == {"RTSPP LZ_WEST": 20, "RTSPPEW LZ_WEST": 21}
    buses = (f"2026-02-03 00:00:17-06:00,{bus},Electrical Bus,9" for bus in ("B1", "B2"))
    mine = {"own_only": True, "resources": (Resource("U", "Q", bus="B1"),)}
    (values,) = reading_of(tmp_path, "SCED Timestamp,Location,Location Type,LMP", *buses, **mine).values
    assert (values.code, list(values.keys["bus"]), list(values.keys["point"])) == ("RTLMP", ["B1"], [""])


def test_gridstatus_s_times_through_the_autumn_change(tmp_path):
    first, second = "2025-11-02 01:00:00-05:00", "2025-11-02 01:00:00-06:00"
    rows = (f"{first},{second},RRS,1", f"{second},2025-11-02 08:00:00+00:00,RRS,2")
    found = reading_of(tmp_path, f"{SPAN},AS Type,MCPC", *rows).found("MCPCRR")
    assert [(row.time[11:], row.value) for row in found] == [("hour 2", 1), ("hour 2 (repeated)", 2)]
    resampled = reading_of(tmp_path, f"{SPAN},AS Type,MCPC", f"{QUARTER.replace(':15', ':30')},RRS,1")
    assert "15-minute" in resampled.problem.cause


def test_an_empty_award_before_there_were_real_time_awards_is_none(tmp_path):
    header = "SCED Timestamp,Resource Name,AS Responsibility for RegUp,AS Awards RegUp"
    assert by_code(reading_of(tmp_path, header, "2025-03-04 10:05:17-06:00,U,7,")) == {"RURESP U": 7}


def test_a_state_of_charge_marks_storage(tmp_path):
    header = "SCED Time Stamp,QSE,Resource Name,Telemetered Resource Status,State of Charge"
    reading = reading_of(tmp_path, header, "02/03/2026 10:05:17,Q,B,ON,4", "02/03/2026 10:05:17,Q,G,ON,")
    assert [(row.keys, row.value) for row in reading.found("RESKIND")] == [("Q B", ResourceKind.STORAGE)]


def test_an_advisory_obligation_stands_in_until_there_is_a_final_one(tmp_path):
    header = "Delivery Date,Hour Ending,QSE Name,RRS Obligation Advisory,RRS Obligation Final"
    reading = reading_of(tmp_path, header, "02/17/2026,1,Q,3,4", "02/17/2026,2,Q,5,")
    assert {values.rank: values.value.tolist() for values in reading.values} == {Rank.NORMAL: [4], Rank.ADVISORY: [5]}


def test_adders_corrected_before_co_optimisation_are_read_once(tmp_path):
    header = "SCEDTimestamp,ResourceName,MeterName,RTORPACorrected,RTRDPACorrected,PriceCorrectionTime"
    rows = (f"03/04/2025 10:05:17,S{at},M{at},3,4,03/06/2025 16:00:00" for at in (1, 2))
    assert [(row.code, row.value) for row in reading_of(tmp_path, header, *rows).found()] == [
        ("RTORDPA", 4),
        ("RTORPA", 3),
    ]


def test_xml_whose_first_row_has_no_price_is_not_taken_for_another_report(tmp_path):
    start = (
        "<R><DeliveryDate>03/04/2025</DeliveryDate><HourEnding>01:00</HourEnding><SettlementPoint>A</SettlementPoint>"
    )
    text = f"<Rs>\n{start}</R>\n{start}<SettlementPointPrice>5</SettlementPointPrice></R></Rs>"
    assert read(saved(tmp_path, text, "a.xml")).problem.line == 2


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("sced_timestamp_utc", "2026-02-03 16:05:17"),
        ("sced_timestamp_utc", "2026-02-03T16:05:17Z"),
        ("SCED Time UTC,SCED Time", "2026-02-03 16:05:17,2026-02-03 10:05:17"),
    ],
)
def test_a_time_is_in_the_zone_that_its_header_names(tmp_path, header, cells):
    assert reading_of(tmp_path, f"{header},Resource,HSL", f"{cells},U,9").value("HSL", "2026-02-03 10:05:17", "U") == 9


def test_columns_that_only_describe_a_price_are_passed_over_with_a_note(tmp_path):
    reading = reading_of(tmp_path, "Date,HE,Settlement Point,Region,Load MW,Price", "2026-02-03,1,A,West,900,5")
    assert (by_code(reading), reading.noted("'Region', 'Load MW'")) == ({"DASPP A": 5}, True)


def test_an_empty_bus_is_named_as_such(tmp_path):
    problem = reading_of(tmp_path, "SCEDTimestamp,ElectricalBus,LMP", "03/04/2025 10:05:17,,5").problem
    assert (problem.column, problem.cause) == ("ElectricalBus", "The cell is empty.")


AWARDS = "Operating Day,Hour Ending,QSE,Resource,Service,Awarded MW,{}\n2025-03-04,11,QA,U1,RRS,10,{}\n"


@pytest.mark.parametrize(
    ("header", "harmless", "telling"),
    [("Status", "Accepted", "Cancelled"), ("Award State", "", "REJECTED"), ("Auction", "DAM", "SASM 1")],
)
def test_an_unread_column_is_harmless_until_a_cell_changes_its_row(tmp_path, header, harmless, telling):
    text = AWARDS.format(header, harmless)
    assert [row.value for row in read(saved(tmp_path, text)).found("PCRRR")] == [10]
    problem = read(saved(tmp_path, text + f"2025-03-04,12,QA,U1,RRS,5,{telling}\n")).problem
    assert (problem.line, problem.column) == (3, header)


@pytest.mark.parametrize("header", ["Trader", "Trader ID"])
def test_a_traders_name_is_no_misspelled_id(tmp_path, header):
    assert [row.value for row in read(saved(tmp_path, AWARDS.format(header, "desk"))).found("PCRRR")] == [10]


def test_a_member_that_names_no_qse_does_not_refuse_a_zip_that_is_cut(tmp_path):
    meters = "Interval Time,Interval Number,Resource Code,Interval Value\n02/03/2026 00:14:59,1,OAK_ESR1,3\n"
    bids = "Delivery Date,Hour Ending,Settlement Point,QSE Name,Energy Only Bid Award in MW,Bid ID\n"
    bids += "02/03/2026,1,HB_WEST,QA,-4,1\n02/03/2026,1,HB_WEST,QB,-9,2\n"
    reading = read(saved(tmp_path, zipped({"m.csv": meters, "b.csv": bids}), "day.zip"), qse="QA", own_only=True)
    assert [row.value for row in reading.found("DAEP", "RTMG")] == [4]
    assert reading.noted("No row was kept")
