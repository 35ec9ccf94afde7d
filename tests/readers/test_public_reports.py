"""Reports of which no real file is at hand, and the cut to the QSE's own rows."""

import json
from datetime import UTC, datetime

from qse_shadow.records import Rank, Resource
from tests.readers.reading import read, saved, table

DAM = table(
    "Delivery Date,Hour Ending,QSE,Resource Name,Resource Type,Awarded Quantity,Settlement Point Name,"
    "Energy Settlement Point Price,RRS Awarded,RRS MCPC",
    "03/04/2025,1,QA,A1,WIND,10,A_RN,20,,",
    "03/04/2025,1,QB,B1,SCGT90,30,B_RN,21,5,7",
)
LOADS = table("Delivery Date,Hour Ending,Load Resource Name,RRS Awarded", "03/04/2025,1,A2,3", "03/04/2025,1,B2,4")
FIELDS = ["deliveryDate", "hourEnding", "ancillaryType", "MCPC", "DSTFlag"]


def by_code(reading):
    return {f"{row.code} {row.keys}".strip(): row.value for row in reading.found()}


def test_each_correction_is_kept_with_its_time_and_outranks_the_price(tmp_path):
    text = table(
        "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,SPPOriginal,SPPCorrected,"
        "PriceCorrectionTime,DSTFlag",
        "03/04/2025,1,1,LZ_WEST,LZEW,21,22,03/06/2025 15:00:00,N",
        "03/04/2025,1,1,LZ_WEST,LZEW,20,21,03/05/2025 15:00:00,N",
    )
    reading = read(saved(tmp_path, text))
    first, second = sorted(reading.values, key=lambda values: values.posted)
    assert (first.code, first.value.tolist(), second.value.tolist()) == ("RTSPPEW", [21], [22])
    assert second.posted == datetime(2025, 3, 6, 21, tzinfo=UTC).timestamp()
    assert first.rank is second.rank is Rank.CORRECTION


def test_a_capacity_price_correction(tmp_path):
    text = table("DeliveryDate,DeliveryHour,ASType,MCPCOriginal,MCPCCorrected,DSTFlag", "03/04/2025,1,REGUP,5,6,N")
    assert by_code(read(saved(tmp_path, text))) == {"MCPCRU": 6}


def test_yearly_real_time_capacity_prices_take_the_capped_one(tmp_path):
    text = table("SCED Timestamp,AS Type,Repeated Hour Flag,CAPPED_MCPC,UNCAPPED_MCPC", "08/27/2026 00:00:19,RRS,N,5,6")
    assert by_code(read(saved(tmp_path, text))) == {"RTMCPCRRS": 5}


def test_sced_resources_before_co_optimisation(tmp_path):
    start = "SCED Time Stamp,Repeated Hour Flag,QSE,Resource Name,Telemetered Resource Status"
    saved(
        tmp_path,
        table(
            f"{start},Ancillary Service RRS,Ancillary Service RRSFFR,Ancillary Service NSRS",
            "03/04/2025 00:00:12,N,Q,G,NA,4,1,2",
        ),
        "g.csv",
    )
    saved(
        tmp_path,
        table(
            f"{start},Low Power Consumption,Real Power Consumption,AS Responsibility for RRS",
            "03/04/2025 00:00:12,N,Q,L,ONRL,1,9,8",
        ),
        "l.csv",
    )
    reading = read(tmp_path)
    assert by_code(reading) == {
        "RRRESP Q G": 5, "NSRESP Q G": 2, "RESSTATUS Q L": 27, "LPC Q L": 1, "NPC Q L": 9, "RRRESP Q L": 8
    }  # fmt: skip
    assert reading.noted("'NA'")


def test_sasm_awards_are_named_by_their_time(tmp_path):
    header = "SASM ID,Delivery Date,Hour Ending,Resource Name,ECRSS Awarded,OFFEC Awarded,ECRS MCPC"
    reading = read(saved(tmp_path, table(header, "03/04/2025 09:30:00,03/04/2025,13,G,2,3,40")))
    assert by_code(reading) == {"RTPCECR G SASM930": 5, "MCPCECR SASM930": 40}


def test_offers_and_bids_add_up(tmp_path):
    as_only = "Delivery Date,Hour Ending,QSE Name,AS Type,Offer ID,Total Award,MCPC"
    bids = "Delivery Date,Hour Ending,Settlement Point,QSE Name,Energy Only Bid Award in MW,Bid ID"
    saved(tmp_path, table(as_only, "07/09/2026,1,Q,RRSPFR,1,10,2", "07/09/2026,1,Q,RRSPFR,2,10,2"), "a.csv")
    saved(tmp_path, table(bids, "07/09/2026,1,HB_WEST,Q,-5,1", "07/09/2026,1,HB_WEST,Q,-5,2"), "b.csv")
    assert by_code(read(tmp_path)) == {"DARROAWD Q": 20, "MCPCRR": 2, "DAEP Q HB_WEST": 10}


def test_prices_that_ride_along_and_disagree_are_left_out(tmp_path):
    reading = read(saved(tmp_path, DAM + "03/04/2025,1,QB,B3,SCGT90,,B_RN,21,1,8\n"))
    assert (reading.count("MCPCRR"), reading.count("DASPP")) == (0, 2)
    assert reading.noted("lines 3 and 4")


def test_cut_to_the_qse_keeps_the_market_s_prices(tmp_path):
    kept = by_code(read(saved(tmp_path, DAM), qse="qa", own_only=True))
    assert kept == {"DAES QA A1 A_RN": 10, "DASPP A_RN": 20, "MCPCRR": 7, "RESKIND QA A1 A_RN": 5}


def test_cut_prices_keep_hubs_zones_and_the_register_s_points(tmp_path):
    rows = (f"03/04/2025,1,{point},9" for point in ("A_RN", "B_RN", "HB_WEST", "LZ_WEST"))
    path = saved(tmp_path, table("DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice", *rows))
    reading = read(path, own_only=True, resources=(Resource("A1", "QA", point="A_RN"),))
    assert [row.keys for row in reading.found()] == ["A_RN", "HB_WEST", "LZ_WEST"]


def test_a_report_without_qses_is_cut_by_a_register_that_comes_with_it(tmp_path):
    assert "register" in read(saved(tmp_path, LOADS), qse="QA", own_only=True).problem.cure
    assert read(tmp_path, qse="QA").noted("whole market")
    saved(tmp_path, table("Resource,QSE", "A2,QA"), "z.csv")
    assert by_code(read(tmp_path, own_only=True)) == {"PCRRR A2": 3}


def test_public_api_pages_and_lists_of_objects(tmp_path):
    row = ["2026-09-03", "01:00", "RRS", 1.234, False]
    page = {"_meta": {"totalPages": 3, "currentPage": 1}, "fields": [{"name": name} for name in FIELDS], "data": [row]}
    reading = read(saved(tmp_path, json.dumps(page), "a.json"))
    assert by_code(reading) == {"MCPCRR": 1.234}
    assert reading.noted("page 1 of 3")
    assert by_code(read(saved(tmp_path, json.dumps([dict(zip(FIELDS, row, strict=True))])))) == {"MCPCRR": 1.234}
    assert "damaged" in read(saved(tmp_path, json.dumps(page)[:-9], "a.json")).problem.cause


def test_a_report_s_xml_twin(tmp_path):
    def report(price):
        cells = zip(FIELDS, ("09/03/2026", "01:00", "RRS", price, "N"), strict=True)
        row = "".join(f"<{name}>{text}</{name}>" for name, text in cells)
        return saved(tmp_path, f'<?xml version="1.0"?>\n<Prices>\n<Price>{row}</Price>\n</Prices>', "a.xml")

    assert by_code(read(report("1.5"))) == {"MCPCRR": 1.5}
    assert read(report("x")).problem.line == 3


def test_energy_only_offers_and_paths(tmp_path):
    offers = "Delivery Date,Hour Ending,Settlement Point,QSE Name,Energy Only Offer Award in MW,Offer ID"
    paths = "Delivery Date,Hour Ending,QSE Name,Settlement Point Source,Settlement Point Sink,PtP Bid Award - MW,Bid ID"
    saved(tmp_path, table(offers, "07/09/2026,1,HB_WEST,Q,5,1"), "a.csv")
    saved(tmp_path, table(paths, "07/09/2026,1,Q,HB_WEST,LZ_WEST,7,1"), "b.csv")
    assert by_code(read(tmp_path)) == {"DAES Q HB_WEST": 5, "RTOBL Q HB_WEST LZ_WEST": 7}


def test_yearly_15_minute_capacity_prices_and_corrected_lmps(tmp_path):
    yearly = "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,AS Type,MCPC"
    lmps = "SCEDTimestamp,RepeatedHourFlag,SettlementPointName,LMPOriginal,LMPCorrected,PriceCorrectionTime"
    saved(tmp_path, table(yearly, "07/09/2026,1,2,N,ECRS,3"), "a.csv")
    saved(tmp_path, table(lmps, "07/09/2026 00:00:19,N,A_RN,1,2,07/10/2026 15:00:00"), "b.csv")
    assert by_code(read(tmp_path)) == {"RTMCPCECR": 3, "RTLMP A_RN": 2}


def test_an_operating_plan_is_not_taken_for_telemetry(tmp_path):
    header = "Delivery Date,Hour Ending,QSE Name,Resource Name,Status,High Sustained Limit,High Emergency Limit"
    assert read(saved(tmp_path, table(header, "07/09/2026,1,Q,U,ON,9,9"))).skipped == ["a.csv"]
