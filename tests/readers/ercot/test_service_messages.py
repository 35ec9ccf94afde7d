"""The web service's corrections and pushed messages, and ERCOT's own samples."""

from collections import Counter
from datetime import UTC, datetime

import pytest

from qse_shadow.records import Rank, Values
from tests.readers.ercot import service_builders as build
from tests.readers.ercot.builders import tag, tags
from tests.readers.ercot.reading import read
from tests.readers.ercot.service_builders import at

SPP = {"time": at(9), "ending": at(9, 15), "value1": 900, "sp": "HB_NORTH"}
RUN = {"SCEDTimestamp": "02/03/2026 09:00:10", "ASType": "RRS"}


def ranked(outcome):
    return sorted((values.code, value, values.rank) for values in outcome.accepted(Values) for value in values.value)


@pytest.mark.parametrize(
    ("code", "root", "name", "row"),
    [
        ("RTSPP", "SPPs", "SPP", SPP),
        ("RTLMP", "LMPs", "LMP", {"time": at(9, 5), "value1": 900, "bus": "B1"}),
        ("MCPCRR", "MCPCs", "MCPCSchedule", {"time": at(9), "value1": 900, "asType": "RRS"}),
    ],
)
def test_value2_is_the_corrected_price(tmp_path, code, root, name, row):
    original, corrected = build.rows(root, name, row), build.rows(root, name, row | {"value2": 0})
    assert ranked(read(tmp_path, original)) == [(code, 900, Rank.NORMAL)]
    for text in (corrected, build.envelope(corrected, noun=f"{root}PC")):
        assert ranked(read(tmp_path, text)) == [(code, 0, Rank.CORRECTION)]
    assert "value2 is missing" in read(tmp_path, build.envelope(original, noun=f"{root}PC")).problems


@pytest.mark.parametrize("name", ["CappedMCPCCorrected", "MCPCCappedCorrected", "MCPCCorrectedCapped"])
def test_the_latest_capped_correction_holds_and_keeps_its_time(tmp_path, name):
    def correction(price, day, **more):
        prices = {name.replace("Capped", "Uncapped"): 99, name: price}
        return RUN | prices | {"PriceCorrectionTime": f"02/{day:02d}/2026 16:00:00"} | more

    rows = (correction(2, 9), correction(1, 4), correction(3, 5, SCEDTimestamp="02/03/2026 09:05:10"))
    outcome = read(tmp_path, build.rows("RTMPriceCorrectionMCPCSCEDs", "RTMPriceCorrectionMCPCSCED", *rows))
    assert {values.posted: values.value.tolist() for values in outcome.accepted(Values)} == {
        datetime(2026, 2, 9, 22, tzinfo=UTC).timestamp(): [2],
        datetime(2026, 2, 5, 22, tzinfo=UTC).timestamp(): [3],
    }


def test_a_capped_adder(tmp_path):
    text = build.rows("RTSCEDPriceAdders", "RTSCEDPriceAdder", RUN | {"UncappedRTRDPA": 9, "CappedRTRDPA": 5})
    assert ranked(read(tmp_path, text)) == [("RTRDPA", 5, Rank.NORMAL)]


@pytest.mark.parametrize(
    ("day", "expected"), [("12/04/2025", [("RTORDPA", 2), ("RTORPA", 1)]), ("12/05/2025", [("RTRDPA", 2)])]
)
def test_corrected_adders_count_once_for_all_generators(tmp_path, day, expected):
    row = {"ScedTimestamp": f"{day} 09:00:10", "RTORPACorrected": 1, "RTRDPAOriginal": 9, "RTRDPACorrected": 2}
    rows = (row | {"ResourceName": name} for name in "AB")
    outcome = read(tmp_path, build.rows("RTMPriceCorrectionSOGLMPS", "RTMPriceCorrectionSOGLMP", *rows))
    assert (ranked(outcome), outcome.notes) == ([(*pair, Rank.CORRECTION) for pair in expected], "")


def test_each_pushed_message_is_read_under_its_own_noun(tmp_path):
    messages = (
        build.response(build.rows("SPPs", "SPP", SPP | {"value2": 35}), noun="SPPsPC"),
        build.response(build.rows("SPPs", "SPP", SPP | {"sp": "HB_WEST"}), noun="SPPs"),
    )
    text = tag("Notify", *(tag("NotificationMessage", tag("Message", message)) for message in messages))
    assert ranked(read(tmp_path, text)) == [("RTSPP", 35, Rank.CORRECTION), ("RTSPP", 900, Rank.NORMAL)]


def test_linked_obligations_add_up_and_say_that_they_are_inferred(tmp_path):
    path = {"source": "HB_WEST", "sink": "LZ_WEST", "crrId": 7}
    awards = [build.award("AwardedCRR", at(9), at(10), tags(awardedMW=4, **path, offerId=offer)) for offer in "ab"]
    outcome = read(tmp_path, build.award_set(*awards))
    assert ranked(outcome) == [("RTOBLLO", 8, Rank.NORMAL)]
    assert "inferred" in outcome.notes


def test_other_messages_are_skipped_by_name(tmp_path):
    forecast = build.rows("RTDIndicativeLMPs", "RTDIndicativeLMP", {"SettlementPoint": "HB_WEST", "LMP": 1})
    for text in (forecast, build.envelope(forecast)):
        assert "RTDIndicativeLMPs" in read(tmp_path, text).skipped
    hourly = build.rows("LMPs", "LMP", {"time": at(9), "ending": at(10), "value1": 1, "bus": "B1"})
    assert "day-ahead LMPs" in read(tmp_path, hourly).skipped


# The sum of each determinant over all its hours or intervals, or the name that the sample is skipped by.
SAMPLES = {
    "ancillary-service-obligation-1": {"DAECRO": 112.2, "DANSO": 169.3, "DARDO": 66.1, "DARUO": 40.6, "DARRO": 446.7},
    "ancillary-service-trade-ast-1": {"NSTS": 6 * 38 + 2 * 35 + 3 * 41, "RRTP": 22, "ECRTP": 32 + 25},
    "ancillary-service-trade-ast-2": "ASTrade without a schedule",
    "awardedcrr-1": {"RTOBLLO": 3},
    "awardedenergybid-1": {"DAEP": 3},
    "awardedenergyoffer-1": {"DAES": 126.6},
    "awardedenergyonlyoffer-1": {"DAES": 3},
    "awardedptpobligation-1": {"RTOBL": 0},
    "awardset-1": {"DAES": 3, "PCNSR": 0, "RTOBL": 0, "RTOBLLO": 3, "DAEP": 3},
    "confirmedtrades-1": "CapacityTrade",
    "energy-trade-et-1": {"RTQQEP": 96 * 89, "RTQQES": 96 * 89},
    "energy-trade-et-2": "EnergyTrade",
    "getreports-1": "Reports",
    "market-lmps-1": {"DASPP": 4 * 43},
    "market-lmps-2": {"RTLMP": 4 * 716.1},
    "market-mcpcs-1": {"MCPCECR": 0, "MCPCNS": 0.01, "MCPCRD": 3.69, "MCPCRU": 4, "MCPCRR": 12},
    "rt-price-adder-ordc-1": {"RTRSVPOR": 0, "RTRSVPOFF": 0, "RTRDP": 0},
    "sced-ordc-price-adders-1": {"RTORPA": 0, "RTOFFPA": 0, "RTORDPA": 0},
    "self-arranged-ancillary-service-quantities-saa-1": {"DASANSQ": 8, "DASARRQ": 100.1 + 50.1 + 400.1, "DASAECRQ": 10},
    "self-arranged-ancillary-service-quantities-saa-2": "SelfArrangedAS",
    "self-schedule-ss-1": {"SSSR": 96 * 6353, "SSSK": 96 * 6353},
    "self-schedule-ss-2": "SelfSchedule",
    "unconfirmedtrades-1": "unconfirmed trades",
}


@pytest.mark.ercot_files
def test_each_of_ercots_samples_loads_or_is_skipped_by_name(tmp_path, shared):
    paths = sorted((shared / "ercot-schemas/services/ews-samples").glob("*.xml"))
    assert {path.stem for path in paths} == set(SAMPLES)
    for path in paths:
        outcome, expected, sums = read(tmp_path, path.read_bytes()), SAMPLES[path.stem], Counter()
        for values in outcome.accepted(Values):
            sums[values.code] += values.value.sum()
        if isinstance(expected, str):
            assert (expected in outcome.skipped, dict(sums)) == (True, {}), path.name
        else:
            assert dict(sums) == pytest.approx(expected), path.name
