"""Every amount here is worked by hand from the zonal Protocols."""

import pandas as pd
import pytest

from qse_shadow import api

DAY = "2010-11-30"


@pytest.fixture
def inputs(tmp_path):
    """Values are written 'CODE value key=name ...', with ';' between them. They hold for hour 15 unless told."""

    def write(text, day=DAY):
        rows = []
        for code, value, *keys in map(str.split, text.split(";")):
            row = {"operating_day": day, "hour_ending": 15, "determinant": code, "value": value}
            rows.append(row | dict(key.split("=") for key in keys))
        pd.DataFrame(rows).to_csv(tmp_path / "inputs.csv", index=False)
        return tmp_path / "inputs.csv"

    return write


@pytest.fixture
def settle(inputs):
    def lines(text, charge, day=DAY):
        table = api.settle(inputs(text, day))
        return table[table.charge == charge]

    return lines


def amounts(lines):
    return dict(zip(lines.qse, lines.amount, strict=True))


PRICES = "MCPCRU 10 market=DAM; MCPCRU 14 market=AP1; MCPCRU 12 market=AP2; MCPCRU 11 market=AP10"


def test_an_award_is_paid_the_highest_mcpc_of_its_market_and_later_ones(settle):
    awards = "CRU 5 qse=A; CRU 3 qse=B market=AP2; CRU 2 qse=C market=AP10; CRU 1 qse=A market=AP2"
    assert amounts(settle(f"{PRICES}; {awards}", "PCRUAMT")) == {"A": -(5 * 14 + 12), "B": -36, "C": -22}


def test_default_markets_and_the_derived_price_lift_no_mcpc(settle):
    text = "MCPCRR 10; MCPCRR 90 market=DEFAULT1; MCPCRR 99 market=DEFAULT2; DPRR 50; CRR 5 qse=A; CESRR 4 qse=A"
    text += "; CRR 2 qse=B market=DEFAULT1"
    assert amounts(settle(text, "PCRRAMT")) == {"A": -50, "B": -180}
    assert amounts(settle(text, "PCESRRAMT")) == {"A": -200}


def test_each_market_is_rounded_on_its_own_and_halves_go_away_from_zero(settle):
    assert amounts(settle("MCPCNS 1.01 market=AP1; MCPCNS 1; CNS 0.5 qse=A; CNS 0.5 qse=A market=AP1", "PCNSAMT")) == {
        "A": -1.02
    }


def test_a_missing_dam_price_is_that_of_the_preceding_day(settle):
    yesterday = "MCPCRD 7 operating_day=2010-11-29; MCPCRD 70 operating_day=2010-11-29 market=AP1; CRD 10 qse=A"
    (line,) = settle(yesterday, "PCRDAMT").itertuples()
    assert line.amount == -70 and "preceding day" in line.note
    assert amounts(settle(f"{yesterday}; MCPCRD 8 market=AP1", "PCRDAMT")) == {"A": -80}
    (line,) = settle(f"{yesterday}; MCPCRD 6", "PCRDAMT").itertuples()
    assert (line.amount, line.note) == (-60, "")


def test_the_preceding_day_counts_although_it_is_outside_the_dates_asked_for(inputs):
    assert api.settle(inputs("MCPCRD 7 operating_day=2010-11-29; CRD 10 qse=A"), first=DAY).amount.tolist() == [-70]


@pytest.mark.parametrize(
    "text",
    [
        "CRU 5 qse=A; MCPCRU 9 operating_day=2010-11-28",
        "CRU 5 qse=A; MCPCRU 9 market=AP1",
        "CRU 5 qse=A; MCPCRU 9; CRU 1 qse=B market=AP1",
        "CRU 5 qse=A market=AP1; MCPCRU 9; MCPCRU 9 market=AP1 operating_day=2010-11-29",
    ],
)
def test_a_market_that_ran_needs_its_price(settle, text):
    line = settle(text, "PCRUAMT").iloc[0]
    assert pd.isna(line.amount) and line.missing == "MCPCRU"


def test_a_later_market_with_no_price_and_no_award_did_not_run(settle):
    assert amounts(settle("CRU 5 qse=A; MCPCRU -2; CRU 0 qse=A market=AP1", "PCRUAMT")) == {"A": 10}


def test_the_rules_change_after_2010_11_30(settle):
    text = "MCPCRU 10; MCPCRU 14 market=AP1; CRU 5 qse=A; PCRUR 3 qse=A resource=R; CESRU 1 qse=A; DPRU 2"
    assert amounts(settle(text, "PCRUAMT", "2010-11-30")) == {"A": -70}
    assert amounts(settle(text, "PCRUAMT", "2010-12-01")) == {"A": -30}
    assert settle(text, "PCESRUAMT", "2010-12-01").empty


def test_load_pays_for_what_it_did_not_self_arrange(settle):
    text = "PCRUAMTTOT -9000; RULRSOBTOT 1000; RUSAQTOT 400; RULRSOB 50 qse=A; RUSAQ 20 qse=A; RUSAQ 2 qse=B"
    assert amounts(settle(text, "LARUAMT")) == {"A": 30 * 15, "B": -2 * 15}
    assert amounts(settle(f"{text}; PCOOMRUAMTTOT -600", "LARUAMT"))["A"] == 30 * 16
    assert settle("RULRSOB 50 qse=A; RULRSOBTOT 1000; RUSAQTOT 400", "LARUAMT").missing.tolist() == ["PCRUAMTTOT"]


def test_a_defaulting_qse_pays_the_whole_cost_of_the_markets_opened_for_it(settle):
    text = "DFLTRR 10 qse=A market=DEFAULT1; MCPCRR 30 market=DEFAULT1"
    text += "; DFLTRR 4 qse=A market=DEFAULT2; MCPCRR 5 market=DEFAULT2"
    assert amounts(settle(text, "DFLTRRAMT")) == {"A": 320}
    text += "; PCDFLTRRAMTTOT -450 market=DEFAULT1"
    assert amounts(settle(text, "DFLTRRAMT")) == {"A": 470}
    assert amounts(settle(f"{text}; DFLTRRTOT 15 market=DEFAULT1", "DFLTRRAMT")) == {"A": 320}
    assert settle("DFLTRR 10 qse=A; MCPCRR 30", "DFLTRRAMT").amount.isna().all()


def test_rprs_is_paid_the_highest_mcpc_of_its_zone(settle):
    prices = "MCPCRP 6 point=NORTH market=AP1; MCPCRP 4 point=NORTH market=AP2; MCPCRP 9 point=SOUTH market=AP1"
    awards = "CRP 120 qse=A resource=R point=NORTH market=AP2; CRP 10 qse=A resource=S point=SOUTH"
    assert amounts(settle(f"{prices}; {awards}", "PCRPAMT")) == {"A": -(720 + 90)}
    assert settle(f"{prices}; CRP 1 qse=A resource=R point=WEST", "PCRPAMT").missing.tolist() == ["MCPCRP"]


def test_rprs_for_local_congestion_is_paid_as_bid_or_the_oomc_price(settle):
    own = "qse=A resource=R"
    text = f"CRPLC 100 {own}; RPCAPPR 4.5 {own}; RPHRPR 2.75 {own}; RPHOURS 3 {own}; OOMCPR 9 resource=R"
    assert amounts(settle(text, "PCRPLCAMT")) == {"A": -425}
    assert amounts(settle(f"{text}; RPNOSOL 1 {own}", "PCRPLCAMT")) == {"A": -900}


CSC = "RPCSCSP 5 sink=N_TO_H; CSCSF 0.1 point=NORTH sink=N_TO_H; CSCSF -0.3 point=HOUSTON sink=N_TO_H"


def test_zonal_congestion_is_charged_on_the_impact_less_pcrs(settle):
    text = f"{CSC}; RPSCHED 100 qse=A point=NORTH; RPSCHED -100 qse=A point=HOUSTON; RPPCR 15 qse=A sink=N_TO_H"
    assert amounts(settle(f"{text}; RPSCHED 50 qse=B point=HOUSTON", "RPCSCAMT")) == {"A": 5 * (40 - 15), "B": 0}
    assert settle(f"{CSC}; RPSCHED 1 qse=A point=WEST", "RPCSCAMT").missing.tolist() == ["CSCSF"]


def test_the_rest_of_rprs_is_uplifted_or_credited_by_load_ratio_share(settle):
    text = "HLRS 0.25 qse=A; PCRPAMTTOT -1000; PCRPLCAMTTOT -400"
    assert amounts(settle(text, "LARPLCAMT")) == {"A": 100}
    assert amounts(settle(f"{text}; RPCSCAMTTOT 200", "LARPAMT")) == {"A": 200}
    assert amounts(settle(f"{text}; RPCSCAMTTOT 1200", "LARPAMT")) == {"A": -50}


def test_deployed_energy_is_paid_the_mcpe_and_a_bul_also_the_non_spin_price(settle):
    text = "MCPE 40 point=NORTH interval=2; MCPE 60 point=SOUTH interval=2; MCPCNS 3"
    for code, mw, zone in (
        ("BEDEP", 20, "NORTH"),
        ("BULDEP", 8, "SOUTH"),
        ("RRDEP", 12, "NORTH"),
        ("RDDEP", 4, "NORTH"),
    ):
        text += f"; {code} {mw} qse=A point={zone} interval=2"
    assert amounts(settle(text, "BEAMT")) == {"A": -(5 * 40 + 2 * 60)}
    assert amounts(settle(text, "ASDEAMT")) == {"A": -2 * 40}
    (line,) = settle(text, "BULAMT").itertuples()
    assert (line.interval, line.amount) == (2, -6) and "provisional" in line.note.lower()


@pytest.fixture
def statement(tmp_path):
    def write(amount, kind="RTM_INITIAL"):
        header = "operating_day,hour_ending,qse,statement,version,charge,amount"
        (tmp_path / "statement.csv").write_text(f"{header}\n{DAY},15,A,{kind},1,PCRUAMT,{amount}\n")
        return tmp_path / "statement.csv"

    return write


@pytest.mark.parametrize("kind", ["RTM_INITIAL", "DAM"])
def test_reconcile_names_the_later_price_that_ercot_left_out(inputs, statement, kind):
    theirs = "CRU 5 qse=A side=ercot; MCPCRU 10 side=ercot; MCPCRU 9 market=AP1 side=ercot"
    given = inputs(f"CRU 5 qse=A; MCPCRU 10; MCPCRU 14 market=AP1; {theirs}")
    (line,) = api.reconcile([given, statement(-50, kind)]).itertuples()
    assert (line.expected, line.variance, line.status, line.cause) == (-70, 20, "variance", "MCPCRU")
    assert "AP1" in line.cause_keys
    assert api.reconcile([given, statement(-70, kind)]).empty


def test_explain_shows_the_prices_behind_the_highest(inputs):
    text = api.explain(inputs(f"{PRICES}; CRU 5 qse=A"), "PCRUAMT", DAY, 15)
    assert "-$70.00" in text and "Zonal 6.8.1.1" in text and "AP1" in text and "inputs.csv" in text


def test_explain_shows_a_schedule_in_each_zone(inputs):
    text = api.explain(
        inputs(f"{CSC}; RPSCHED 100 qse=A point=NORTH; RPSCHED -100 qse=A point=HOUSTON"), "RPCSCAMT", DAY, 15
    )
    assert "$200.00" in text and "NORTH" in text and "HOUSTON" in text
