from datetime import datetime

import pytest

from qse_shadow.market.runs import Run
from qse_shadow.market.runs import StatementKind as Kind
from qse_shadow.records import Note, Side, Values
from tests.readers.ercot.extract_builders import extract, qse_row, reference, series, tables
from tests.readers.ercot.reading import read
from tests.readers.ercot.service_builders import zipped

HOURS = list(range(1, 25))
AWARD = series("PCRUR_123_UNIT_1", HOURS, QSECODE=123, UIDRESOURCE=71)
INPUTS = tables(
    "MKTINPUT",
    AWARD,
    series("MCPCRU_SASM1", [9.5] * 24, UIDASMARKET=2),
    series("RTSPP_HB_NORTH", [None, *[20.25] * 95], 900, UIDSETLPOINT=81),
    series("RTOBL_123", [5] * 24, QSECODE=123, UIDSOURCESETLPOINT=81, UIDSINKSETLPOINT=82),
    series("SYS_GEN_DISCFACTOR", 0.98),
)
CODE_ZIP = "ext.00011113.0001234567892000.20260330.041500123.RTM_CODE_20260203_RTM_FINAL2_CSV.zip"


def read_series(tmp_path, *all_series, family="MKTINPUT", suffix="", run="RTM_FINAL2", **context):
    files = extract(tables(family, *all_series, suffix=suffix), run=run) | reference()
    return read(tmp_path, files, **({"qse": "QALPHA"} | context))


@pytest.mark.parametrize("form", ["csv", "headed", "xml"])
def test_values_with_their_keys_side_and_run(tmp_path, form):
    files = {CODE_ZIP: zipped(dict(reversed(extract(INPUTS, form).items()))), "z_PRDE.zip": zipped(reference(form))}
    outcome = read(tmp_path, files, qse="QALPHA")
    values = outcome.values
    assert len(values) == 24 * 3 + 95 + 1
    assert values["PCRUR", "2026-02-03 hour 7", "QALPHA", "UNIT_1"] == 7
    assert values["MCPCRU", "2026-02-03 hour 24", "SASM1"] == 9.5
    assert values["RTSPP", "2026-02-03 hour 1 interval 2", "HB_NORTH"] == 20.25
    assert values["RTOBL", "2026-02-03 hour 1", "QALPHA", "HB_NORTH", "LZ_WEST"] == 5
    assert values["SYS_GEN_DISCFACTOR", "2026-02-03"] == 0.98
    assert {(one.side, one.run) for one in outcome.of(Values)} == {(Side.ERCOT, Run(Kind.RTM_FINAL, 2))}
    assert not outcome.notes


def test_lookups_are_remembered_or_found_beside_the_extract(tmp_path):
    code = {CODE_ZIP: zipped(extract(INPUTS))}
    refused = read(tmp_path, code, qse="QALPHA").problems
    assert "line 1, column UIDRESOURCE: No RESOURCENODAL lookup names the number 71" in refused
    assert "PRDE" in refused
    later = read(tmp_path, code, qse="QALPHA", memory=read(tmp_path, reference()).memory).values
    assert later == read(tmp_path, code | reference(), qse="QALPHA").values
    assert later == read(tmp_path, code | {"renamed.zip": zipped(reference())}, qse="QALPHA").values


def test_each_day_in_a_folder_uses_its_own_header_table(tmp_path):
    other = tables("MKTINPUT", series("PCRDR_123_UNIT_1", HOURS, day=(2026, 2, 4), QSECODE=123, UIDRESOURCE=71))
    files = extract(tables("MKTINPUT", AWARD)) | extract(other, day="20260204") | reference()
    assert {(code, time[:10]) for code, time, *_ in read(tmp_path, files).values} == {
        ("PCRUR", "2026-02-03"),
        ("PCRDR", "2026-02-04"),
    }


def test_an_interval_table_needs_its_header_table(tmp_path):
    files = {name: text for name, text in extract(INPUTS).items() if "HEADER" not in name}
    assert "MKTINPUTHEADER, did not come with it" in read(tmp_path, files).problems


@pytest.mark.parametrize("form", ["headed", "xml"])
def test_renamed_files_are_known_by_content(tmp_path, form):
    files = {f"file{n}.txt": text for n, text in enumerate((extract(INPUTS, form) | reference(form)).values())}
    outcome = read(tmp_path, files, qse="QALPHA")
    assert outcome.values["PCRUR", "2026-02-03 hour 7", "QALPHA", "UNIT_1"] == 7
    assert "does not give the settlement run" in outcome.notes


def test_semicolons_and_decimal_commas(tmp_path):
    files = extract(INPUTS) | reference()
    saved = {name: text.replace(",", ";").replace(".", ",").encode("utf-16") for name, text in files.items()}
    assert read(tmp_path, saved).values == read(tmp_path, files).values


@pytest.mark.parametrize(
    ("token", "run"),
    [
        ("RTM_INITIAL", (Kind.RTM_INITIAL, 1)),
        ("RTM_FINAL3", (Kind.RTM_FINAL, 3)),
        ("RTM_RESETTLEMENT2", (Kind.RTM_RESETTLEMENT, 2)),
        ("RTM_TRUEUP4", (Kind.RTM_TRUEUP, 4)),
        ("DAM", (Kind.DAM, 1)),
        ("DAM_INITIAL", (Kind.DAM, 1)),
        ("DAM_RESETTLEMENT2", (Kind.DAM_RESETTLEMENT, 2)),
    ],
)
def test_runs(tmp_path, token, run):
    assert read_series(tmp_path, AWARD, family="DAMOUTPUT", run=token).accepted(Values)[0].run == run


def test_only_the_channel_of_the_run_is_read(tmp_path):
    final = series("PCRUR_123_UNIT_1", [50] * 24, QSECODE=123, UIDRESOURCE=71, SAVECHANNEL=2)
    assert set(read_series(tmp_path, final, AWARD, family="RTMOUTPUT").values.values()) == {50}


@pytest.mark.parametrize(
    ("day", "count", "seconds", "expected"),
    [
        ((2026, 3, 8), 92, 900, {"2026-03-08 hour 4 interval 1": 8, "2026-03-08 hour 24 interval 4": 91}),
        ((2026, 11, 1), 100, 900, {"2026-11-01 hour 2 (repeated) interval 1": 8, "2026-11-01 hour 24 interval 4": 99}),
        ((2026, 11, 1), 25, 3600, {"2026-11-01 hour 2 (repeated)": 2, "2026-11-01 hour 3": 3}),
    ],
)
def test_days_when_the_clocks_change(tmp_path, day, count, seconds, expected):
    values = read_series(tmp_path, series("RTSPP_X", list(range(count)), seconds, day, UIDSETLPOINT=81)).values
    assert {time: values["RTSPP", time, "HB_NORTH"] for time in expected} == expected


def test_five_minute_values_carry_their_start(tmp_path):
    five = series("AVGTG5M_123", list(range(288)), 300, QSECODE=123, UIDRESOURCE=71, UIDSETLPOINT=81)
    values = read_series(tmp_path, five, suffix="_5MIN").values
    assert values["AVGTG5M", "2026-02-03 23:55:00", "QALPHA", "UNIT_1", "HB_NORTH"] == 287


@pytest.mark.parametrize(
    ("day", "changes", "words"),
    [
        ((2026, 3, 8), {}, "24 intervals of 3600 seconds, but 2026-03-08 has 23"),
        ((2026, 11, 1), {}, "24 intervals of 3600 seconds, but 2026-11-01 has 25"),
        ((2026, 2, 3), {"INT025": 1}, "announces 24 intervals but has more"),
        ((2026, 2, 3), {"INT007": "n/a"}, "line 1, column INT007: 'n/a' is not a number"),
        ((2026, 2, 3), {"SPI": 7}, "7 seconds are not known"),
        ((2026, 2, 3), {"UIDMKTINPUTHEADER": 99}, "Header 99 is not in MKTINPUTHEADER"),
    ],
)
def test_rows_that_cannot_be_placed_are_refused(tmp_path, day, changes, words):
    assert words in read_series(tmp_path, series("MCPCRU", HOURS, day=day, changes=changes)).problems


def test_a_row_cut_short_is_refused(tmp_path):
    files = extract(tables("MKTINPUT", series("MCPCRU", HOURS)))
    cut = {name: text.partition(",13,14,")[0] for name, text in files.items()}
    assert "ends before its last interval" in read(tmp_path, cut).problems


def test_the_total_is_a_checksum(tmp_path):
    outcome = read_series(tmp_path, series("MCPCRU", HOURS, changes={"TOTAL": 301}))
    assert "do not add up to TOTAL for MCPCRU on line 1" in outcome.notes
    assert len(outcome.values) == 24


def test_unknown_codes_are_reported_once_and_never_guessed(tmp_path):
    outcome = read_series(tmp_path, series("PCRURX_123", HOURS), series("LREPUFE_4_123", HOURS, UIDRESOURCE=9), AWARD)
    assert {code for code, *_ in outcome.values} == {"PCRUR", "PCRURX"}
    assert [note.text for note in outcome.of(Note)] == [
        "No rule uses these determinants, so they change no amount: PCRURX.",
        "Left out for want of a key in their header: LREPUFE (no lookup names it).",
    ]


def test_positions_add_up_over_keys_that_the_rules_lack_and_prices_do_not(tmp_path):
    path = {"QSECODE": 123, "UIDSOURCESETLPOINT": 81, "UIDSINKSETLPOINT": 82}
    paths = [series("RTOBL_123", [mw] * 24, CRRID=n, **path) for n, mw in enumerate((0.1, 0.2))]
    prices = [series("DASPP_X", [n] * 24, UIDSETLPOINT=81, TDSPCODE=n) for n in (1, 2)]
    outcome = read_series(tmp_path, *paths, *prices)
    assert set(outcome.values.values()) == {0.3}
    assert "more finely than the rules do: DASPP" in outcome.notes


def test_supplemental_awards_are_not_added_to_day_ahead_ones(tmp_path):
    awards = [
        series("PCRUR_123", [mw] * 24, QSECODE=123, UIDRESOURCE=71, UIDASMARKET=uid) for uid, mw in ((1, 5), (2, 7))
    ]
    values = read_series(tmp_path, *awards).values
    assert values["PCRUR", "2026-02-03 hour 1", "QALPHA", "UNIT_1"] == 5
    assert values["RTPCRU", "2026-02-03 hour 1", "QALPHA", "UNIT_1", "SASM1"] == 7


def test_a_supplemental_price_without_its_market_number_is_not_the_dams(tmp_path):
    values = read_series(tmp_path, series("MCPCRU_SASM2", [9.5] * 24)).values
    assert values["MCPCRU", "2026-02-03 hour 1", "SASM2"] == 9.5


def test_values_are_never_averaged_or_spread(tmp_path):
    outcome = read_series(
        tmp_path,
        series("MCPCRU", [7] * 96, 900),
        series("MCPCRD", list(range(96)), 900),
        series("RTEIAMTTOT", 1000),
        series("DASPP", HOURS),
    )
    assert outcome.values == {("MCPCRU", f"2026-02-03 hour {hour}"): 7 for hour in HOURS}
    assert "not those that the rules use: MCPCRD" in outcome.notes
    assert "not those that the rules use: RTEIAMTTOT" in outcome.notes
    assert "DASPP (point)" in outcome.notes


@pytest.mark.parametrize("stop", [None, datetime(2026, 12, 31, 23, 59, 59), datetime(4712, 12, 31)])
def test_a_lasting_scalar_holds_on_the_day_of_the_extract(tmp_path, stop):
    fee = series("LAFF", 0.63, day=(2026, 1, 1), changes={"STOPTIME": stop})
    assert read_series(tmp_path, fee).values == {("LAFF", "2026-02-03"): 0.63}


@pytest.mark.parametrize(
    ("name", "context", "expected"),
    [
        ("QALPHA", {}, ("QALPHA",)),
        ("QALPHA", {"qse": "QBETA"}, ("QALPHA",)),
        ("Alpha Energy LLC (QSE)", {"qse": "QALPHA"}, ("QALPHA",)),
        ("Alpha Energy LLC (QSE)", {"memory": {"account": {"1234567892000": "QALPHA"}}}, ("QALPHA",)),
        ("Alpha Energy LLC (QSE)", {}, ()),
    ],
)
def test_whose_extract_it_is(tmp_path, name, context, expected):
    outcome = read(tmp_path, extract(tables("MKTINPUT", AWARD)) | reference(QSE=[qse_row(123, name)]), **context)
    assert {place[2:-1] for place in outcome.values} == {expected}
    assert ("is not known yet" in outcome.notes) == (not expected)


def test_two_qses_in_one_extract_stay_apart(tmp_path):
    both = tables("MKTINPUT", *(series(f"DARUO_{code}", [code] * 24, QSECODE=code) for code in (1, 2)))
    assert "No QSE lookup names the number 1" in read(tmp_path, extract(both), qse="QA").problems
    values = read(tmp_path, extract(both) | reference(QSE=[qse_row(1, "QA", "11"), qse_row(2, "QB", "22")])).values
    assert {(place[2], value) for place, value in values.items()} == {("QA", 1), ("QB", 2)}


def test_other_tables_are_skipped(tmp_path):
    files = {CODE_ZIP: zipped(extract(INPUTS) | reference() | {"1-MKTINPUTSTATUS_CODE_RTM(20260203_X).csv": "1,2\n"})}
    outcome = read(tmp_path, files)
    assert "MKTINPUTSTATUS is not used" in outcome.skipped
    assert not outcome.problems
