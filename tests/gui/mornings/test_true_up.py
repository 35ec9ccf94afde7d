from pypdf import PdfReader

from tests.gui.settlement.books import shown
from tests.reconcile.statements import Books
from tests.reports.desk import awarded
from tests.rules.kit import NODAL, quarter


def test_a_true_up_of_six_months_ago_reaches_a_saved_packet_from_today(
    it_is, window, load, saved, mouse, answers, tmp_path
):
    # 640 MW bought for a quarter of an hour at $300 is $48,000. The True-Up of 2 September leaves the trade out.
    it_is("2025-09-04")
    bought = {"qse": "Q", "point": "HB_NORTH"}
    books = awarded(awarded(Books()), "2025-09-02", stated=None).put(quarter(NODAL), **bought, RTQQEP=640)
    books.put(quarter(NODAL), point="HB_NORTH", RTSPP=300).state(quarter(NODAL), "RTM_FINAL", 2, RTEIAMT=-48000)
    load(saved(books))
    today = window.current_page
    assert today is window.page("today")
    assert shown(today.table, "text") == [("The RTM True-Up statement of Mar 4 is not loaded. It was due on Sep 2.",)]
    today.arrived.clear.click()
    window.scope_bar._set_days(*[window.scope_bar.extent.days[-1]] * 2)

    morning = awarded(Books(), "2025-09-02", stated=-150).state(quarter(NODAL), "RTM_TRUEUP", 3, RTEIAMT=0)
    morning.rows = Books().put(quarter(NODAL), side="ercot", **bought, RTQQEP=0).rows
    answers.paths += [list(saved(morning).iterdir()), tmp_path / "packet.pdf"]
    scope = window.session.scope
    mouse.on(window.import_button)
    assert window.current_page is today and window.session.scope == scope
    assert shown(today.table, "due", "amount") == [("2025-09-16", "48,000.00"), ("2025-09-18", "400.00")]
    assert "$48,400.00 short" in today.banner.text.text()
    arrived = shown(today.arrived.table, "what", "moved", "variance")
    assert arrived[:2] == [
        ("RTM True-Up statement, Mar 4", "48,000.00", "48,000.00"),
        ("DAM statement, Sep 2", "−150.00", "400.00"),
    ]

    mouse.cell(today.table, "text", amount=48000)
    mouse.on(today.decisions.dispute)
    mouse.on(window.current_page.views["cases"].detail.save_packet)
    assert mouse.clicks <= 5
    packet = " ".join(page.extract_text() for page in PdfReader(tmp_path / "packet.pdf").pages)
    assert "$48,000.00" in packet and "True-Up" in packet and "RTQQEP" in packet

    assert mouse.page("today") is today
    assert "Not yet filed: $48,000.00 in 1 dispute, to be filed by 2025-09-16." in today.banner.text.text()
    assert shown(today.table, "kind", "due")[0] == ("Dispute", "2025-09-16")
