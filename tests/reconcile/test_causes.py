"""Which input gets the blame, in the awkward cases."""

from tests.reconcile.statements import Books, rows
from tests.rules.kit import RTC, hour, quarter, stamp

H, Q = hour(RTC), quarter(RTC)
RUNS = [Q.after(seconds) for seconds in (0, 300, 600, 900)]


def parts(books):
    with books.opened() as shadow:
        return rows(shadow.review().parts, "cause", "cause_keys", "cents")


def test_two_inputs_share_a_variance_exactly():
    books = Books().own(H, resource="G", PCRUR=55).put(H, MCPCRU=10).state(H, PCRUAMT=-480)
    books.own(H, resource="G", side="ercot", PCRUR=40).put(H, side="ercot", MCPCRU=12)
    assert parts(books) == [("PCRUR", "qse=Q; resource=G", 18000), ("MCPCRU", "market=DAM", -11000)]
    assert books.reconcile("variance", "cause", "cause_keys") == [(70, "PCRUR", "qse=Q; resource=G")]


def test_what_ercots_own_inputs_do_not_give_is_formula():
    books = Books().both(H, qse="Q", resource="G", PCRUR=5).both(H, MCPCRU=10).state(H, PCRUAMT=-43)
    assert parts(books) == [("FORMULA", "", 700)]


def test_without_ercots_inputs_for_the_qse_there_is_no_cause():
    books = Books().own(H, resource="G", PCRUR=55).both(H, MCPCRU=10).state(H, PCRUAMT=-200)
    assert books.reconcile("cause") == [("",)]


def test_a_position_absent_from_ercots_inputs_is_zero_there():
    books = Books().own(H, resource="G", PCRUR=5).both(H, qse="Q", resource="G", PCRDR=1).both(H, MCPCRU=10, MCPCRD=3)
    assert parts(books.state(H, PCRDAMT=-3)) == [("PCRUR", "qse=Q; resource=G", 5000)]


def test_an_intermediate_gets_the_blame_where_ercot_gives_nothing_deeper():
    books = Books().own(H, resource="G", PCRUR=55).both(H, MCPCRU=10).own(H, side="ercot", PCRU=40)
    assert parts(books.state(H, PCRUAMT=-400)) == [("PCRU", "qse=Q", 15000)]


def test_the_deepest_input_gets_the_blame_although_both_sides_load_what_follows_from_it():
    books = Books().both(H, qse="Q", DARUOAWD=12).state(Q, "RTM_INITIAL", RTRUOAMT=60)
    books.put(RUNS, RTMCPCRUS=10).put(Q, RTMCPCRU=10).put(Q, side="ercot", RTMCPCRU=20)
    books.put(RUNS[1:], side="ercot", RTMCPCRUS=10).put(RUNS[0], side="ercot", RTMCPCRUS=40)
    assert parts(books) == [("RTMCPCRUS", "", 3000)]


def test_our_published_price_against_ercots_sced_prices():
    books = Books().both(H, qse="Q", DARUOAWD=12).state(Q, "RTM_INITIAL", RTRUOAMT=60)
    assert parts(books.put(Q, RTMCPCRU=10).put(RUNS, side="ercot", RTMCPCRUS=20)) == [("RTMCPCRU", "", 3000)]


def test_our_awards_by_resource_against_ercots_by_point():
    books = Books().both(H, point="P", DASPP=10).own(H, point="P", side="ercot", DAES=25).state(H, DAESAMT=-250)
    books.own(H, point="P", resource="A", DAES=10).own(H, point="P", resource="B", DAES=20)
    assert parts(books) == [("DAES", "qse=Q; point=P", 5000)]


def test_a_run_before_midnight_is_blamed_for_the_next_days_first_interval():
    runs = [stamp(text) for text in ("2026-02-02 23:58:00", f"{RTC} 00:05:00", f"{RTC} 00:15:00")]
    books = Books().both(runs, RTMCPCRUS=36).both(runs[1:], qse="Q", resource="A", RTRUAWDS=10)
    books.own(runs[0], resource="A", RTRUAWDS=10).own(runs[0], resource="A", side="ercot", RTRUAWDS=4)
    books.own(runs, resource="B", RTRUAWDS=10).own([runs[0], runs[2]], resource="B", side="ercot", RTRUAWDS=10)
    books.own(runs[1], resource="B", side="ercot", RTRUAWDS=9).state(quarter(RTC, 1), "RTM_INITIAL", RTRUIMBAMT=-156)
    assert parts(books) == [("RTRUAWDS", "qse=Q; resource=A", 1800), ("RTRUAWDS", "qse=Q; resource=B", 600)]
