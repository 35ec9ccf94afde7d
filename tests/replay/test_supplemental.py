import pytest

from qse_shadow.records import Refusal
from tests.replay.running import NODAL_DAY, by, facts, per_bid, run, run_example

BIDS = "qse,bid,service,mw,price,block,link,expires;"


def sasm(needs, bids="Q,a,RRS,50,9"):
    return run("sasm", NODAL_DAY, bids=BIDS + bids, needs="service,mw,notice;" + needs)


def rsasm(positions, bids):
    return run(
        "rsasm", NODAL_DAY, bids=BIDS + bids, positions="qse,service,responsibility_mw,cop_mw,submitted;" + positions
    )


def notices(rows):
    header = "qse,resource,service,mw,start,stop,notified,substituted_mw,traded_mw,feasible;"
    return run("infeasibility", notices=header + rows)


def test_a_sasm_follows_its_timeline_and_the_day_ahead_shares():
    found = run_example("sasm")
    assert [time[11:] for time in found.tables["timeline"].time] == ["11:30", "12:00", "12:05", "12:15", "12:30"]
    assert by(found.tables["obligations"], "qse", "additional_mw") == {"QALPHA": 20, "QBRAVO": 60}
    assert facts(found, "RTSARRQ") == [("QALPHA", 10)]  # QBRAVO came five minutes late
    # 80 + 25 - 10 MW in hour 15, and hour 16 is left out.
    assert facts(found, "RTPCRR") == [("QALPHA", 40), ("QBRAVO", 25), ("QDELTA", 0), ("QECHO", 30)]
    assert facts(found, "MCPCRR") == [("", 18.5)]
    assert "left this hour out" in found.tables["awards"].reason.iloc[-1]


@pytest.mark.parametrize(("notice", "awarded"), [("12:00", 20), ("12:01", 0)])
def test_a_sasm_needs_two_hours_notice(notice, awarded):
    assert per_bid(sasm(f"RRS,20,{NODAL_DAY} {notice}"), "awarded_mw") == {"a": awarded}


def test_an_hour_with_late_notice_and_no_offers_still_says_so():
    found = run(
        "sasm", NODAL_DAY, bids=BIDS + "Q,a,RRS,5,9", needs=f"hour_ending,service,mw,notice; 9,RRS,5,{NODAL_DAY} 07:00"
    )
    assert "less than two hours" in found.notes[0]
    assert found.notes[1] == "bids: needs has nothing for the hour of line 2."


def test_sasm_offers_must_live_until_the_run_and_have_no_zonal_price_cap():
    bids = f"Q,gone,RRS,50,1,,,{NODAL_DAY} 11:34; Q,dear,RRS,50,4000,,,{NODAL_DAY} 11:35"
    assert per_bid(sasm(f"RRS,20,{NODAL_DAY} 11:00", bids), "awarded_mw") == {"dear": 20, "gone": 0}


def test_a_sasm_outside_the_nodal_years_is_refused():
    with pytest.raises(Refusal, match="line 2: 2026-02-03 hour 15 is not in the nodal market"):
        run("sasm", "2026-02-03", bids=BIDS + "Q,a,RRS,5,9", needs="service,mw,notice; RRS,5,2026-02-03 09:00")


def test_the_rsasm_buys_what_qses_that_offer_enough_nominate():
    found = run_example("rsasm")
    assert [time[11:] for time in found.tables["timeline"].time] == ["08:45", "09:00", "09:15", "09:30"]
    assert by(found.tables["nominations"], "qse", "outcome") == {"QALPHA": "accepted", "QBRAVO": "rejected"}
    assert per_bid(found, "awarded_mw") == {"CC1": 0, "ST2": 10, "CT7": 20}
    assert (facts(found, "RRUFQ"), facts(found, "MCPCRU")) == ([("QALPHA", 30)], [("", 14)])


def test_the_rsasm_does_not_run_unless_offers_cover_the_total():
    found = rsasm("Q,REGUP,10,0; Q,RRS,10,0", "Q,ru,REGUP,10,5,,L; Q,rr,RRS,10,5,,L")
    assert per_bid(found, "awarded_mw") == {"ru": 10, "rr": 0}
    assert not facts(found, "RRRFQ") and "did not run" in per_bid(found, "reason")["rr"]


def test_the_rsasm_takes_neither_late_nominations_nor_morning_hours():
    assert "after 08:45" in rsasm(f"Q,RRS,10,0,{NODAL_DAY} 08:46", "Q,a,RRS,10,5").rejections[0].rule
    positions = "hour_ending,qse,service,responsibility_mw,cop_mw; 12,Q,RRS,9,0; 13,Q,RRS,9,0"
    found = run("rsasm", NODAL_DAY, bids="hour_ending,qse,bid,service,mw,price; ,Q,a,RRS,9,5", positions=positions)
    assert found.tables["nominations"].reconfigured_mw.tolist() == [0, 9]


def test_a_notice_less_feasible_substitution_and_trades_gives_the_infeasible_quantity():
    found = run_example("infeasibility")
    assert facts(found, "RRINFQ") == [("QALPHA", 45 - 12 - 8 + 20), ("QALPHA", 25)]
    old = found.tables["quantities"].iloc[0]
    assert (old.unpaid_mw, old.charged_mw, old.amount) == (15, 15, 15 * 9 + 138)
    assert facts(found, "RRRP") == [("QBRAVO", 30)]


@pytest.mark.parametrize(("day", "outcome"), [("2017-10-31", "rejected"), ("2017-11-01", "accepted")])
def test_two_hours_notice_was_needed_only_before_november_2017(day, outcome):
    found = notices(f"Q,R,RRS,10,{day} 14:00,{day} 15:00,{day} 12:01")
    assert found.tables["quantities"].outcome.tolist() == [outcome]


def test_a_notice_covers_every_hour_it_touches_and_overlaps_count_once():
    found = notices("Q,R,RRS,10,2018-11-04 00:30,2018-11-04 02:10; Q,R,RRS,14,2018-11-04 02:10,2018-11-04 03:00")
    assert facts(found, "RRINFQ") == [("Q", 10), ("Q", 10), ("Q", 10), ("Q", 14)]  # the clocks go back that night
