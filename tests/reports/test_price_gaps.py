from qse_shadow.cli import main
from qse_shadow.reports.price_gaps import describe_checks, describe_gaps
from tests.gui.settlement import books

PUBLISHED = "operating_day,hour_ending,interval,point,determinant,value\n2026-02-03,10,1,,RTMCPCRU,30\n"
NO_ADDERS = "".join(line for line in books.SCED.splitlines(True) if "RTRDPA" not in line)


def test_the_command_names_the_adders_and_their_report(tmp_path, capsys):
    runs = "".join(f"2026-02-03 09:{minute}:00,HB_WEST,20\n" for minute in ("00", "15"))
    (tmp_path / "sced.csv").write_text("sced_time,point,RTLMP\n" + runs)
    (tmp_path / "published.csv").write_text(PUBLISHED.replace(",RTMCPCRU", "HB_WEST,RTSPP"))
    assert main(["check-prices", str(tmp_path)]) == 0
    note, cure, verdict = capsys.readouterr().err.splitlines()[-3:]
    assert "2026-02-03: 1 published price could not be checked, of Real-time settlement point price (RTSPP)." in note
    assert cure.startswith("- Load Price adders by SCED run (NP6-323-CD), for Reliability") and cure.endswith(
        "(RTRDPA)."
    )
    assert verdict == "Nothing was checked: inputs are missing for 1 published price."


def test_each_published_price_is_either_checked_or_a_gap(shadow_of):
    more = ("03,10,1,HB_WEST,RTSPP,9", "03,10,1,HB_NORTH,RTSPP,9", "08,1,1,,RTMCPCRU,3", "09,1,1,,RTMCPCRU,3")
    published = PUBLISHED + "".join(f"2026-02-{row}\n" for row in more)
    shadow = shadow_of({"sced.csv": books.SCED, "published.csv": published})
    checks, gaps = shadow.price_checks(), shadow.price_gaps()
    assert gaps[["price", "unchecked", "missing"]].to_numpy().tolist() == [
        ["RTSPP", 2, "RTLMP RTRDPA"],
        *[["RTMCPCRU", 1, "RTMCPCRUS RTRDPARUS"]] * 2,
    ]
    assert describe_checks(checks, gaps) == "0 of 1 prices differ. 4 more could not be checked."
    energy, capacity = describe_gaps(gaps)
    assert "2026-02-08 to 2026-02-09" in capacity and "NP6-332-CD" in capacity and "NP6-788-CD" in energy


def test_a_check_that_takes_the_adder_as_zero_says_so(shadow_of):
    shadow = shadow_of({"sced.csv": NO_ADDERS, "published.csv": PUBLISHED})
    gaps = shadow.price_gaps()
    assert gaps[["unchecked", "assumed", "missing"]].to_numpy().tolist() == [[0, 1, "RTRDPARUS"]]
    assert "missing for 1 of those checked" in describe_checks(shadow.price_checks(), gaps)
    assert describe_gaps(gaps)[0].endswith("(NP6-323-CD), for Reg-Up price adder of a SCED run (RTRDPARUS).")


def test_sced_prices_alone_ask_for_the_published_ones(shadow_of):
    (gap,) = describe_gaps(shadow_of({"sced.csv": books.SCED}).price_gaps())
    assert "2026-02-03: SCED prices are loaded, but no" in gap and "NP6-331-CD" in gap


def test_a_meters_price_asks_for_the_lmps_of_buses(shadow_of):
    gaps = shadow_of(
        {"meter.csv": "operating_day,hour_ending,interval,bus,RTRMPR\n2026-02-03,10,1,B1,9\n"}
    ).price_gaps()
    assert "NP6-787-CD" in gaps["to_load"][0] and "NP6-788-CD" not in describe_gaps(gaps)[0]
