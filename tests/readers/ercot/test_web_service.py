import re
from collections import Counter

import pytest

from qse_shadow.readers.ercot import service_messages
from qse_shadow.records import Rank, Values
from tests.readers.ercot import service_builders as build
from tests.readers.ercot.builders import tag, tags
from tests.readers.ercot.reading import line_of, read
from tests.readers.ercot.service_builders import at, point

H10, H11 = "2026-02-03 hour 10", "2026-02-03 hour 11"
AWARDS = build.award_set(
    build.service_award("RES1 ", "Reg-Up", at(9), at(11), "5", ".75"),
    build.service_award("RES1", "RRSPF", at(9), at(10), "0.1"),
    build.service_award("RES1", "RRSFF", at(9), at(10), "0.2"),
    build.award("AwardedEnergyOffer", at(9), at(10), tags(resource="RES1", awardedMWh="40")),
    build.award("AwardedEnergyOffer", at(10), at(11), tags(resource="RES1", awardedMWh="-8")),
    build.award("AwardedEnergyOnlyOffer", at(9), at(10), tags(awardedMWh=3, bidId="a", sp="HB_NORTH")),
    build.award("AwardedEnergyBid", at(9), at(10), tags(awardedMWh=10, spp=0, bidId="a", sp="LZ_WEST")),
    build.award("AwardedEnergyBid", at(9), at(10), tags(awardedMWh=10, spp=0, bidId="b", sp="LZ_WEST")),
    build.award("AwardedPTPObligation", at(9), at(10), tags(awardedMW=6, source="HB_NORTH", sink="LZ_WEST", price=1)),
)
OBLIGATIONS = build.obligations("Non-Spin", point(at(9), value1="1.23456"), point(at(10), value1=2), end=at(12))
SELF_ARRANGED = build.bid_set(
    build.self_arranged("Reg-Up", point(at(9), at(10), value1=1)),
    build.self_arranged("Non-Spin", point(at(9), at(10), value1=2, nspnm_value=2)),
    build.self_arranged("ECRS", point(at(9), at(10), value1=3, ecrsm_value="0.5")),
    build.self_arranged(
        "RRS",
        point(at(9), at(10), value1=99),
        point(at(10), at(11), value1=99),
        tag("rrs_values", tags(rrspf_value=1, rrsff_value=2, rrsuf_value=4)),
        tag("rrs_values", tags(rrsuf_value=8)),
    ),
    build.self_arranged("Reg-Down", point(at(9), at(10), value1=1), status="REJECTED"),
)
TEN_MW = point(at(9), at(10), value1=10)
TRADES = build.payload(
    "ConfirmedTrades",
    build.trade("QALPHA", "QB", "RRSPF", TEN_MW),
    build.trade("QALPHA", "QC", "RRSPF", TEN_MW, owner="QC"),
    build.trade("QB", "QALPHA", "Reg-Up", TEN_MW),
    build.trade("QALPHA", "QB", "HB_NORTH", point(at(9, 15), at(9, 45), value1=25)),
)
SELF_SCHEDULE = build.bid_set(
    tag("SelfSchedule", tags(source="HB_NORTH", sink="LZ_WEST"), tag("EnergySchedule", TEN_MW))
)
QUARTER = {"DeliveryDate": "11/01/2026", "DeliveryHour": "2", "DeliveryInterval": 3}
RUN = {"SCEDTimestamp": "11/01/2026 01:05:17"}
CORRECTED = {"ASType": "REGUP", "MCPCOriginal": 1, "MCPCCorrected": 2, "PriceCorrectionTime": "11/02/2026 10:00:00"}
ADDERS = dict(zip(("RTRDPA", "RTRDPRU", "RTRDPRD", "RTRDPRRS", "RTRDPECRS", "RTRDPNS"), range(6), strict=True))
AGAIN = "2026-11-01 hour 2 (repeated) interval 3"
PRICES = {
    build.rows("MCPCs", "MCPCSchedule", {"time": at(9), "value1": "4.10", "asType": "Non-Spin"}): {
        ("MCPCNS", H10, "DAM"): 4.1
    },
    build.rows(
        "SPPs",
        "SPP",
        {"time": at(9), "ending": at(10), "value1": 1, "sp": "LZ_WEST"},
        {"time": at(9), "ending": at(9, 15), "value1": 2, "sp": "LZ_WEST", "spType": "LZ"},
        {"time": at(9), "ending": at(9, 15), "value1": 3, "sp": "LZ_WEST", "spType": "LZEW"},
    ): {
        ("DASPP", H10, "LZ_WEST"): 1,
        ("RTSPP", f"{H10} interval 1", "LZ_WEST"): 2,
        ("RTSPPEW", f"{H10} interval 1", "LZ_WEST"): 3,
    },
    build.rows("MCPC15Mins", "MCPC15Min", QUARTER | {"RepeatedHourFlag": "Y", "ASType": "ECRS", "MCPC": 7}): {
        ("RTMCPCECR", AGAIN): 7
    },
    build.rows("SCEDMCPCS", "SCEDMCPC", RUN | {"RepeatedHourFlag": "Y", "ASType": "NSPIN", "MCPC": 8}): {
        ("RTMCPCNSS", "2026-11-01 01:05:17 (repeated)"): 8
    },
    build.rows("RT15MinPriceAdders", "RT15MinPriceAdder", QUARTER | ADDERS | {"RepeatedHourFlag": "Y"}): {
        ("RTRDP" if code == "RTRDPA" else code, AGAIN): value for code, value in ADDERS.items()
    },
    build.rows(
        "RTSCEDPriceAdders",
        "RTSCEDPriceAdder",
        RUN | {"RepeatedHourFlag": "N", "SystemLambda": 30, "RTRDPA": 1, "RTRDPARRS": 2, "RTOLHSL": 70000},
    ): {("RTRDPA", "2026-11-01 01:05:17"): 1, ("RTRDPARRS", "2026-11-01 01:05:17"): 2},
    build.rows(
        "RTMPriceCorrectionMCPCSPPs", "RTMPriceCorrectionMCPCSPP", QUARTER | CORRECTED | {"RepeatedHourFlag": "Y"}
    ): {("RTMCPCRU", AGAIN): 2},
    build.rows(
        "RTMPriceCorrectionMCPCSCEDs", "RTMPriceCorrectionMCPCSCED", RUN | CORRECTED | {"RepeatedHourFlag": "N"}
    ): {("RTMCPCRUS", "2026-11-01 01:05:17"): 2},
}


def one_award(start, end, **more):
    return build.award_set(build.service_award("RES1", "Reg-Up", start, end, 5, **more), day=start[:10])


def test_awards_add_up_over_blocks_bids_and_sub_types(tmp_path):
    outcome = read(tmp_path, AWARDS)
    assert outcome.values == {
        ("PCRUR", H10, "QALPHA", "RES1"): 5.75,
        ("PCRUR", H11, "QALPHA", "RES1"): 5.75,
        ("PCRRR", H10, "QALPHA", "RES1"): 0.3,
        ("DAES", H10, "QALPHA", "RES1"): 40,
        ("DAEP", H11, "QALPHA", "RES1"): 8,
        ("DAES", H10, "QALPHA", "HB_NORTH"): 3,
        ("DAEP", H10, "QALPHA", "LZ_WEST"): 20,
        ("RTOBL", H10, "QALPHA", "HB_NORTH", "LZ_WEST"): 6,
    }
    assert outcome.of(Values)[0].line[0] == line_of(AWARDS, "<xvalue>5<")


@pytest.mark.parametrize(
    "wrapped",
    [
        build.response(AWARDS),
        build.envelope(AWARDS),
        build.envelope(build.compressed(AWARDS, "zip")),
        build.envelope(build.compressed(AWARDS, "gzip")),
        build.envelope(tag("Document", f"<![CDATA[{AWARDS}]]>")),
        re.sub(' xmlns="[^"]*"', "", AWARDS),
    ],
    ids=["message", "envelope", "zip", "gzip", "document", "no namespace"],
)
def test_the_wrapping_changes_nothing(tmp_path, wrapped):
    assert read(tmp_path, wrapped).values == read(tmp_path, AWARDS).values


def test_compressed_payloads_are_limited_and_checked(tmp_path, monkeypatch):
    packed = build.compressed(AWARDS, "gzip")
    assert "payload is damaged" in read(tmp_path, build.envelope(packed[:60] + packed[68:])).problems
    late_doctype = f"<!--{' ' * 300_000}--><!DOCTYPE a [<!ENTITY e '5'>]>" + AWARDS.replace(">5<", ">&e;<")
    assert "DOCTYPE" in read(tmp_path, build.envelope(build.compressed(late_doctype, "zip"))).problems
    monkeypatch.setattr(service_messages, "TREE_BYTES", 1000)
    assert "more than the limit" in read(tmp_path, build.envelope(packed)).problems


def test_an_error_reply_is_refused_with_ercots_words(tmp_path):
    assert "'ERROR': 'Not entitled'" in read(tmp_path, build.envelope("", code="ERROR", error="Not entitled")).problems


def test_repeated_awards_count_once_and_conflicting_ones_are_refused(tmp_path):
    five, six = (build.service_award("RES1", "Reg-Up", at(9), at(10), mw) for mw in (5, 6))
    repeated = read(tmp_path, build.award_set(five, five))
    assert list(repeated.values.values()) == [5]
    assert "counted once" in repeated.notes
    assert "two values: 5 and 6" in read(tmp_path, build.award_set(five, six)).problems


def test_supplemental_awards_name_their_market(tmp_path):
    text = one_award(at(9), at(10), market="SASM").replace("</AwardedAS>", "<SASMid>2</SASMid></AwardedAS>")
    assert read(tmp_path, text).values == {("RTPCRU", H10, "QALPHA", "RES1", "SASM2"): 5}
    assert "which of the day's markets" in read(tmp_path, text.replace(">2</SASM", ">morning</SASM")).problems
    for time, name in (("20260203081500", "SASM815"), ("2026-02-03T00:05:10", "SASM2405")):
        timed = text.replace(">2</SASM", f">{time}</SASM")
        assert read(tmp_path, timed).values == {("RTPCRU", H10, "QALPHA", "RES1", name): 5}


@pytest.mark.parametrize(
    ("start", "end", "expected", "noted"),
    [
        ("2026-11-01T01:00:00-05:00", "2026-11-01T01:00:00-06:00", "2026-11-01 hour 2", False),
        ("2026-11-01T01:00:00-06:00", "2026-11-01T02:00:00-06:00", "2026-11-01 hour 2 (repeated)", False),
        ("2026-03-08T01:00:00-06:00", "2026-03-08T02:00:00-06:00", "2026-03-08 hour 2", False),
        ("2026-02-03T15:00:00Z", "2026-02-03T16:00:00Z", H10, False),
        ("2026-02-03T09:00:00", "2026-02-03T10:00:00", H10, False),
        ("2026-02-03T00:00:00-05:00", "2026-02-03T01:00:00-05:00", "2026-02-03 hour 1", True),
        ("2026-07-03T09:00:00-06:00", "2026-07-03T10:00:00-06:00", "2026-07-03 hour 11", True),
    ],
)
def test_times(tmp_path, start, end, expected, noted):
    outcome = read(tmp_path, one_award(start, end))
    assert [place[1] for place in outcome.values] == [expected]
    assert ("season" in outcome.notes) == noted


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ("2026-11-01T01:00:00", "2026-11-01T02:00:00", "that hour comes twice"),
        (at(9), at(9, 30), "does not start and end on the hour"),
        ("1996-01-01T00:00:00+14:00", "1996-01-01T01:00:00+14:00", "outside the years"),
        (at(9), at(8), "does not end after its start"),
    ],
)
def test_unclear_times_are_refused(tmp_path, start, end, words):
    assert words in read(tmp_path, one_award(start, end)).problems


@pytest.mark.parametrize(
    ("noun", "rank"),
    [("ASObligationsAdvisory", Rank.ADVISORY), ("ASObligationsFinal", Rank.NORMAL), ("ASObligations", Rank.NORMAL)],
)
def test_obligations(tmp_path, noun, rank):
    outcome = read(tmp_path, build.envelope(OBLIGATIONS, noun=noun))
    assert outcome.values == {
        ("DANSO", H10, "QALPHA"): 1.23456,
        ("DANSO", H11, "QALPHA"): 2,
        ("DANSO", "2026-02-03 hour 12", "QALPHA"): 2,
    }
    assert outcome.of(Values)[0].rank is rank


def test_bare_obligations_say_how_they_were_taken(tmp_path):
    assert "taken as final" in read(tmp_path, OBLIGATIONS).notes
    assert read(tmp_path, {"advisory.xml": OBLIGATIONS}).of(Values)[0].rank is Rank.ADVISORY


def test_self_arranged(tmp_path):
    outcome = read(tmp_path, SELF_ARRANGED)
    assert outcome.values == {
        ("DASARUQ", H10, "QALPHA"): 1,
        ("DASANSQ", H10, "QALPHA"): 4,
        ("DASAECRQ", H10, "QALPHA"): 3.5,
        ("DASARRQ", H10, "QALPHA"): 7,
        ("DASARRQ", H11, "QALPHA"): 8,
    }
    assert "REJECTED" in outcome.notes


@pytest.mark.parametrize("qse", ["", "QALPHA"])
def test_trades_add_up_for_the_own_qse_only(tmp_path, qse):
    assert read(tmp_path, TRADES, qse=qse).values == {
        ("RRTP", H10, "QALPHA"): 20,
        ("RUTS", H10, "QALPHA"): 10,
        ("RTQQEP", f"{H10} interval 2", "QALPHA", "HB_NORTH"): 25,
        ("RTQQEP", f"{H10} interval 3", "QALPHA", "HB_NORTH"): 25,
    }


def test_equal_trades_need_an_id(tmp_path):
    def both(*numbers):
        return build.bid_set(*(build.trade("QALPHA", "QB", "Reg-Up", TEN_MW, number=number) for number in numbers))

    assert read(tmp_path, both("T1", "T2")).values == {("RUTP", H10, "QALPHA"): 20}
    assert "ambiguous" in read(tmp_path, both(None, None)).problems


def test_a_self_schedule_has_a_source_and_a_sink(tmp_path):
    values = read(tmp_path, SELF_SCHEDULE, qse="QALPHA").values
    assert len(values) == 8
    assert values["SSSR", f"{H10} interval 1", "QALPHA", "HB_NORTH"] == 10
    assert values["SSSK", f"{H10} interval 4", "QALPHA", "LZ_WEST"] == 10


def test_a_trade_of_unknown_ownership_says_so(tmp_path):
    outcome = read(tmp_path, build.bid_set(build.trade("QA", "QB", "Reg-Up", TEN_MW, owner=None)))
    assert outcome.values == {("RUTP", H10, "QA"): 10, ("RUTS", H10, "QB"): 10}
    assert "whose trades" in outcome.notes


def test_unconfirmed_trades_are_not_loaded(tmp_path):
    outcome = read(tmp_path, TRADES.replace("ConfirmedTrades", "UnconfirmedTrades"))
    assert "unconfirmed trades" in outcome.skipped + outcome.problems
    assert not outcome.of(Values)


@pytest.mark.parametrize("text", PRICES, ids=lambda text: text[1:].partition(" ")[0])
def test_prices(tmp_path, text):
    outcome = read(tmp_path, text)
    assert outcome.values == PRICES[text]
    assert {values.rank for values in outcome.of(Values)} == {Rank.CORRECTION if "Correction" in text else Rank.NORMAL}


def test_the_capped_price_settles_and_hours_may_be_decimals(tmp_path):
    capped = RUN | {"ASType": "RRS", "CappedMCPC": 5, "UncappedMCPC": 9}
    assert list(read(tmp_path, build.rows("SCEDMCPCS", "SCEDMCPC", capped)).values.values()) == [5]
    row = {"DeliveryDate": "02/03/2026", "DeliveryHour": "10.0", "DeliveryInterval": "1.0", "ASType": "RRS", "MCPC": 1}
    assert read(tmp_path, build.rows("MCPC15Mins", "MCPC15Min", row)).values == {("RTMCPCRR", f"{H10} interval 1"): 1}
    flagged = build.rows("MCPC15Mins", "MCPC15Min", row | {"RepeatedHourFlag": "Y"})
    assert "repeated hour that does not exist" in read(tmp_path, flagged).problems


@pytest.mark.ercot_files
def test_ercots_example_of_awards(tmp_path, shared):
    text = (shared / "ercot-schemas/ews/AwardedASOnly-Example.xml").read_text(encoding="utf-8")
    prices = {
        (service, int(hour) + 1): float(price)
        for hour, service, price in re.findall(r"Offer>.*?T(\d\d):.*?asType>(.*?)<.*?y1value>(.*?)<", text, re.DOTALL)
    }
    services = {"DAECROAWD": "ECRSS", "DANSOAWD": "Non-Spin", "DARDOAWD": "Reg-Down", "DARROAWD": "RRSPF"}
    awards, megawatts, dollars = Counter(), Counter(), Counter()
    for (code, time, qse), value in read(tmp_path, text).values.items():
        assert (time[:10], qse) == ("2025-06-10", "QSAMP")
        service = services.get(code, "Reg-Up")
        awards[service] += 1
        megawatts[service] += value
        dollars[service] += value * prices[service, int(time.split()[-1])]
    assert {name: (awards[name], round(megawatts[name], 6), round(dollars[name], 6)) for name in awards} == {
        "ECRSS": (24, 94.5, 4503.15),
        "Non-Spin": (24, 240.0, 16114.70),
        "Reg-Down": (24, 20.0, 287.80),
        "RRSPF": (24, 176.4, 8855.30),
        "Reg-Up": (1, 0, 0),
    }


@pytest.mark.ercot_files
def test_an_offer_is_not_an_award(tmp_path, shared):
    outcome = read(tmp_path, (shared / "ercot-schemas/ews/ASOnlyOffer-Example.xml").read_bytes())
    assert not outcome.of(Values)
    assert "ASOnlyOffer" in outcome.skipped + outcome.problems
