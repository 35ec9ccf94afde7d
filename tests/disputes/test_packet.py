import zipfile
from datetime import date

import pytest

from qse_shadow.api import ShadowError, Time
from qse_shadow.disputes.own_codes import LISTED
from qse_shadow.rules import rulebook
from tests.disputes.market import CONTACT, DAY
from tests.disputes.packets import read_packet

TRICKY = "<b>bold</b> & <img src='x'/> =1+1"


@pytest.fixture
def packet(market, disputes, tmp_path):
    """Call it with a dispute to get the text of its PDF, its sheets and its text."""
    return lambda dispute: read_packet(disputes, dispute, tmp_path)


def test_it_holds_the_claim_its_formula_and_both_sides_inputs(market, packet):
    market.short_award()
    pdf, sheets, text = packet(market.filed())
    assert all(
        fact in pdf
        for fact in ("$1,912.50", "PCRUAMT", "MCPCRU", "4.6.4.1.1", "1-1001", "55 MW 40 MW $25.50/MW $382.50")
    )
    assert sheets["Lines"]["disputed"].tolist() == [382.5] * 5
    awards = sheets["Inputs"].query("determinant == 'PCRUR'")
    assert awards[["our_value", "ercot_value", "our_line"]].to_numpy().tolist() == [[55, 40, n] for n in range(2, 7)]
    assert "Amount:\n$1,912.50 due to the QSE" in text and "submits nothing" in text
    assert "Please note" not in text


def test_markup_and_formulas_stay_text(market, disputes, packet, tmp_path):
    market.short_award()
    market.shadow.findings.annotate(market.findings()[0], TRICKY)
    pdf, sheets, text = packet(disputes.update(market.dispute(), entity="=1+1", **CONTACT))
    assert TRICKY in pdf and TRICKY in text
    assert {"=1+1", TRICKY} <= set(sheets["Dispute"]["text"])
    with zipfile.ZipFile(tmp_path / "packet.xlsx") as workbook:
        assert not any(b"<f>" in workbook.read(name) for name in workbook.namelist())


def estimate(market):
    market.hourly("DARUO", 10, qse="QSE1")
    market.hourly("MCPCRU", 5)
    market.statement("DARUAMT", {14: 80})


def provisional(market):
    market.hourly("RUFQ", 10, "2023-02-06", qse="QSE1")
    market.hourly("MCPCRU", 5, "2023-02-06")
    market.statement("RUFQAMT", {14: 80}, "RTM_INITIAL", day="2023-02-06")


def hint(market):
    market.short_award(extract=False)


def override(market):
    market.short_award()
    market.shadow.data.override("MCPCRU", Time.of(date.fromisoformat(DAY), 14), {}, 30, "From the notice")


@pytest.mark.parametrize(
    ("arrange", "words"),
    [(estimate, "is an estimate"), (provisional, "provisional rule"), (hint, "is a hint"), (override, "by hand")],
)
def test_every_part_owns_up_to_what_the_claim_rests_on(market, packet, arrange, words):
    arrange(market)
    pdf, sheets, text = packet(market.dispute())
    assert words in pdf and words in text and sheets["Dispute"]["text"].str.contains(words).any()


def test_all_three_files_are_saved_or_none(market, disputes, tmp_path):
    market.short_award()
    (tmp_path / "out" / "packet.txt").mkdir(parents=True)
    with pytest.raises(ShadowError, match=r"packet\.txt"):
        disputes.packet(market.dispute(), tmp_path / "out" / "packet.pdf")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["packet.txt"]


VALUES = ("our_value", "ercot_value", "price", "dollars")


def test_each_cause_has_its_rows_and_other_resources_are_one_row_without_names(market, disputes, packet):
    """Of four units, ERCOT has too little for two. ELSE's difference is left out of the dispute."""
    awards = {"UNIT1": (55, 40), "UNIT2": (10, 4), "IDLE": (7, 7), "ELSE": (9, 8)}
    rows = [f"{DAY},14,,,,,,MCPCRU,25.5,{side}" for side in ("own", "ercot")]
    for unit, values in awards.items():
        rows += [
            f"{DAY},14,,,QSE1,{unit},,PCRUR,{mw},{side}" for side, mw in zip(("own", "ercot"), values, strict=True)
        ]
    with market.together():
        market.values("inputs", rows)
        market.statement("PCRUAMT", {14: -59 * 25.5})
    found = packet(disputes.make([each for each in market.findings() if each.cents > 2550])[0])
    assert found.differences(*VALUES) == [[55, 40, 25.5, 382.5], [10, 4, 25.5, 153]]
    assert "IDLE" not in found.everything and "ELSE" not in found.everything
    assert "Rest of the QSE's position, not shown here 16 • 15 MW" in found.pdf
    assert "Difference $561.00 Claimed in this dispute $535.50" in found.pdf


def test_a_price_gets_its_quantity_and_a_market_total_no_rate(market, disputes, packet):
    """DARUAMT is 10 MW × 800 / 100, but ERCOT has payments of $900. It pays 55 MW at $20 in place of $25.50."""
    rows = []
    for side, price, paid in (("own", 25.5, -800), ("ercot", 20, -900)):
        wide = {"MCPCRU": price, "PCRUAMTTOT": paid, "DARUQTOT": 100}
        rows += [f"{DAY},14,,,,,,{code},{value},{side}" for code, value in wide.items()]
        rows += [f"{DAY},14,,,QSE1,UNIT1,,PCRUR,55,{side}", f"{DAY},14,,,QSE1,,,DARUO,10,{side}"]
    with market.together():
        market.values("inputs", rows)
        market.statement("PCRUAMT", {14: -1100})
        market.statement("DARUAMT", {14: 90})
    price, total = map(packet, disputes.make(market.findings()))
    assert price.differences(*VALUES, "quantity") == [[25.5, 20, None, 302.5, 55]] and "UNIT1" not in price.pdf
    assert total.differences(*VALUES, "quantity") == [[-800, -900, None, 10, None]]


def test_a_sced_award_is_its_mean_over_the_runs(market, disputes, packet):
    """ERCOT lacks 30 MW for 5 minutes at $10, and 12 MW for 10 at $40: $25 + $80, on a mean of 18 MW."""
    rows = []
    for side, awards in (("own", (30, 60, 60)), ("ercot", (0, 48, 60))):
        for minute, price, award in zip((0, 5, 15), (10, 40, 40), awards, strict=True):
            at = f",,,2026-02-03 09:{minute:02}:00"
            rows += [f"{at},,,,RTMCPCRUS,{price},{side}", f"{at},,,,RTRDPARUS,0,{side}"]
            rows += [f"{at},QSE1,UNIT1,,RTRUAWDS,{award},{side}", f"{at},QSE1,IDLE,,RTRUAWDS,4,{side}"]
    with market.together():
        market.values("sced", rows)
        market.statement_rows(["2026-02-03,10,1,QSE1,RTM_INITIAL,1,RTRUIMBAMT,-350"])
    found = packet(market.dispute())
    assert found.differences(*VALUES) == [[50, 32, pytest.approx(105 / 18 * 4), 105]]
    assert "Rest of the QSE's position, not in dispute 30.00 30.00" in found.pdf and "IDLE" not in found.everything


def test_a_true_up_shows_the_difference_and_what_of_it_is_claimed(market, packet):
    market.high_charge()
    market.hourly("RUINFQ", 40, qse="QSE1", side="ercot")
    market.final([1020] * 5, kind="RTM_TRUEUP")
    found = packet(market.dispute())
    assert found.differences(*VALUES, "claimed") == [[10, 40, 25.5, 765, 255]] * 5
    assert "Total $3,825.00 $1,275.00" in found.pdf and "On the statement before $765.00" in found.pdf


def test_hundreds_of_intervals_over_a_clock_change_add_up_on_the_first_page(market, disputes, packet):
    """ERCOT's meter is 1 MWh short at $20, and 3 MWh short in the repeated hour."""
    hours = [(day, hour, "N") for day in ("2025-11-01", "2025-11-02") for hour in range(1, 25)]
    head, inputs, stated = "operating_day,hour_ending,repeated_hour,interval,qse", [], []
    for day, hour, repeated in [*hours, ("2025-11-02", 2, "Y")]:
        for when in (f"{day},{hour},{repeated},{interval}" for interval in range(1, 5)):
            theirs = 2 if repeated == "Y" else 4
            for side, mwh in (("own", 5), ("ercot", theirs)):
                inputs += [f"{when},QSE1,G,N,RTMG,{mwh},{side}", f"{when},,,N,RTSPP,20,{side}"]
            stated.append(f"{when},QSE1,RTM_INITIAL,1,RTEIAMT,{-20 * theirs}")
    with market.together():
        market.load("inputs", [f"{head},resource,point,determinant,value,side", *inputs])
        market.load("statement", [f"{head},statement,version,charge,amount", *stated])
    found = packet(disputes.make([each for each in market.findings() if each.cents])[0])
    rows = found.differences("repeated_hour", *VALUES)
    assert len(rows) == 196 and rows.count(["Y", 5, 2, 20, 60]) == 4 and rows.count(["N", 5, 4, 20, 20]) == 192
    assert "2025-11-02 hour 2 (repeated) interval 4 5 MWh 2 MWh $20.00/MWh $60.00" in found.pdf
    assert "183 more rows, in the workbook $3,660.00 Total $4,080.00" in found.pdf
    assert "worked: 2025-11-02 hour 2 (repeated) interval 1" in found.pdf and "RTMG is priced at RTSPP" in found.pdf


def test_an_hours_total_of_a_charge_by_interval_is_worked_from_its_intervals(market, disputes, packet):
    """ERCOT's meter lacks 2 MWh at $20 in the third interval."""
    rows = [f"{DAY},14,,,,,N,RTSPP,20,{side}" for side in ("own", "ercot")]
    for side, third in (("own", 5), ("ercot", 3)):
        rows += [f"{DAY},14,{n},,QSE1,G,N,RTMG,{mwh},{side}" for n, mwh in enumerate((5, 5, third, 5), 1)]
    with market.together():
        market.values("inputs", rows)
        market.statement("RTEIAMT", {14: -360}, "RTM_INITIAL")
    found = packet(disputes.make([each for each in market.findings() if each.cents])[0])
    assert found.differences("interval", *VALUES) == [[3, 5, 3, 20, 40]]
    assert "(RTEIAMT): hour 14 interval 3 −100.00 • −60.00" in found.pdf and "not in dispute −300.00" in found.pdf


def test_our_own_codes_are_all_in_the_rulebook():
    assert all(rulebook().find(code.replace("xx", "RU")) for code in LISTED.split())


def test_a_ruc_dispute_names_the_interval_that_differs_and_the_rules_that_matter(market, packet):
    """No start, and 10 MWh an interval at $50 against $20: $300 each. ERCOT lacks one of the eight."""
    day, unit = "2026-02-03", "QSE1,GT1"
    flat = {"COPLSL": 40, "MEO": 50, "MECAP": 60, "RTEOCOST": 30, "RUCSUFLAG": 0}
    rows = []
    for side in ("own", "ercot"):
        rows += [
            f"{day},,,,,,GT1_RN,RTSPP,20,{side}",
            *(f"{day},{h},,,{unit},GT1_RN,RUCCOMMIT,1,{side}" for h in (7, 8)),
        ]
        rows += [f"{day},{h},,,{unit},,{code},{value},{side}" for code, value in flat.items() for h in (7, 8)]
        metered = {(h, n): 0 if (side, h, n) == ("ercot", 8, 3) else 10 for h in (7, 8) for n in (1, 2, 3, 4)}
        rows += [f"{day},{h},{n},,{unit},GT1_RN,RTMG,{mwh},{side}" for (h, n), mwh in metered.items()]
    with market.together():
        market.values("inputs", rows)
        market.statement("RUCMWAMT", {7: -1050, 8: -1050}, "RTM_INITIAL", day=day)
    finding = next(each for each in market.findings() if "RUCMWAMT" in each.charges)
    dispute = next(each for each in market.shadow.disputes.make(finding) if each.charge == "RUCMWAMT")
    found = packet(dispute)
    assert found.differences("hour_ending", "interval", *VALUES) == [[8, 3, 10, 0, None, 300]]
    assert "in hour 8 interval 3; we have 10 MWh" in dispute.reasons and dispute.cents == 30_000
    assert "RUC guarantee (RUCG)" in found.pdf and "EMREPRGEN" not in found.everything
